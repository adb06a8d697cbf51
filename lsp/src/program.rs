//! A program as it was compiled at one moment, with the files that it is made of.

use std::cell::RefCell;
use std::collections::HashMap;
use std::io;
use std::sync::Arc;

use lsp_types::{Location, Position, Range};
use nucleus_axioms::{Options, ProcedureId};
use nucleus_compiler::{Compiled, Errors, Input, Names, Role, SourceFile, Translation, Unit};
use nucleus_report::{Loaded, Source};
use nucleus_text::Span;

use crate::address::Address;
use crate::text::Text;

pub struct Program {
    /// Its own file and then its units, in the order of their spans.
    pub files: Vec<File>,
    /// If there are errors, this has only what could be made out.
    pub loaded: Loaded,
    pub errors: Errors,
    pub names: Names,
}

pub struct File {
    pub address: Address,
    pub text: Arc<Text>,
    /// Where it lies in the text that the program's spans point into.
    pub span: Span,
}

/// Where the texts of a program come from.
pub trait Texts {
    /// None if there is no such file.
    fn text(&self, address: &Address) -> io::Result<Option<Arc<Text>>>;

    fn standard_unit(&self, unit: &Unit) -> (Address, Arc<Text>);
}

impl Program {
    /// None if its own file cannot be read.
    pub fn compile(address: &Address, texts: &dyn Texts, options: &Options) -> Option<Program> {
        let text = texts.text(address).ok()??;
        let found = RefCell::new(HashMap::new());
        let resolver = |name: &str| {
            let Some(unit) = address.beside(&format!("{name}.nuc")) else { return Ok(None) };
            let Some(text) = texts.text(&unit)? else { return Ok(None) };
            let file = SourceFile { name: unit.file_name().into(), text: text.plain().into() };
            found.borrow_mut().insert(file.name.clone(), (unit, text));
            Ok(Some(file))
        };
        let mut input = Input::new(text.plain());
        (input.file, input.resolver) = (address.file_name(), &resolver);
        input.role = Role::of(text.plain());
        let translation = nucleus_compiler::translate(input, options);
        let names = translation.names();
        let Translation { compiled, errors, .. } = translation;

        let source = Source::new(address.file_name(), text.plain()).with_units(&compiled.units);
        let span = Span::new(0, text.plain().len());
        let mut files = vec![File { address: address.clone(), text, span }];
        for unit in compiled.units.all() {
            let own = found.borrow_mut().remove(&unit.file);
            let (address, text) = own.unwrap_or_else(|| texts.standard_unit(unit));
            files.push(File { address, text, span: unit.span });
        }
        Some(Program { files, loaded: Loaded { source, compiled }, errors, names })
    }

    pub fn own_file(&self) -> &File {
        &self.files[0]
    }

    pub fn file(&self, address: &Address) -> Option<&File> {
        self.files.iter().find(|file| file.address == *address)
    }

    pub fn file_around(&self, span: Span) -> &File {
        &self.files[self.files.partition_point(|file| file.span.start <= span.start) - 1]
    }

    pub fn location(&self, span: Span) -> Location {
        let file = self.file_around(span);
        Location::new(file.address.uri(), file.range(span))
    }

    pub fn compiled(&self) -> &Compiled {
        &self.loaded.compiled
    }

    /// What spans point into.
    pub fn text(&self) -> &str {
        &self.loaded.source.text
    }

    pub fn source(&self, span: Span) -> &str {
        &self.text()[span.range()]
    }

    /// The procedure of this name, in upper case.
    pub fn procedure(&self, name: &str) -> Option<ProcedureId> {
        let program = &self.compiled().program;
        program.procedure_ids().find(|&id| program.procedure(id).name == name)
    }

    /// Whether all that is known of the other holds of this one.
    pub fn is_same(&self, other: &Program) -> bool {
        let is_same = |(own, other): (&File, &File)| own.text == other.text;
        self.files.len() == other.files.len()
            && self.files.iter().zip(&other.files).all(is_same)
            && self.errors == other.errors
    }
}

impl File {
    pub fn contains(&self, span: Span) -> bool {
        self.span.to(span) == self.span
    }

    /// The offset in the program's text of a position in this file.
    pub fn offset(&self, position: Position) -> usize {
        self.span.start as usize + self.text.offset(position)
    }

    pub fn position(&self, offset: usize) -> Position {
        self.text.position(offset.saturating_sub(self.span.start as usize))
    }

    pub fn range(&self, span: Span) -> Range {
        Range::new(self.position(span.start as usize), self.position(span.end as usize))
    }

    /// The tokens outside its assertions, with spans in the program's text.
    pub fn tokens(&self) -> Vec<nucleus_compiler::Token> {
        let mut tokens = nucleus_compiler::tokens(self.text.plain());
        for token in &mut tokens {
            token.span.start += self.span.start;
            token.span.end += self.span.start;
        }
        tokens
    }
}
