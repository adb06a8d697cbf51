//! Gives a symbol a new name, unless that would change what a program means.

use std::collections::BTreeMap;
use std::io;
use std::sync::Arc;

use lsp_types::{Range, TextEdit, WorkspaceEdit};
use nucleus_compiler::{Symbol, SymbolKind, TokenKind, Unit, tokens};
use nucleus_text::Span;

use super::edits;
use super::navigation::{Places, Uses};
use crate::address::Address;
use crate::client::{Abilities, Refusal};
use crate::program::{Program, Texts};
use crate::text::Text;
use crate::workspace::{View, Workspace};

/// The name that would be changed.
pub fn prepare(view: View, offset: usize) -> Result<Range, Refusal> {
    renamable(view.program, offset).map(|(span, _)| view.file.range(span))
}

pub fn rename(
    workspace: &Workspace,
    view: View,
    offset: usize,
    name: &str,
    abilities: Abilities,
) -> Result<WorkspaceEdit, Refusal> {
    let (_, symbol) = renamable(view.program, offset)?;
    if !is_name(name) {
        let rule = "a name is a letter and then letters or digits, and is not a reserved word";
        return Err(Refusal::failed(format!("`{name}` is not a name: {rule}")));
    }
    let Uses { programs, places } = Uses::find(workspace, view.program, symbol);
    let renamed = Renamed::new(workspace, &places, name);
    for before in &programs {
        let after = Program::compile(&before.own_file().address, &renamed, &workspace.options);
        if let Some(harm) = after.and_then(|after| harm(before, &after)) {
            let file = &before.loaded.source.name;
            return Err(Refusal::failed(format!("with the name {name}, in {file} {harm}")));
        }
    }
    let edit = |range| TextEdit::new(range, name.to_owned());
    let edits =
        places.into_iter().map(|(file, ranges)| (file, ranges.into_iter().map(edit).collect()));
    Ok(edits::for_editor(edits.collect(), workspace, abilities))
}

fn renamable(program: &Program, offset: usize) -> Result<(Span, &Symbol), Refusal> {
    match program.names.at(offset) {
        None => Err(Refusal::failed("there is no declared name here")),
        Some((_, symbol)) if symbol.kind == SymbolKind::Unit => {
            Err(Refusal::failed("a unit has the name of its file; rename the file"))
        }
        Some((_, symbol)) if program.compiled().units.is_standard(symbol.span) => {
            Err(Refusal::failed(format!("{} belongs to a standard unit", symbol.name)))
        }
        Some(found) => Ok(found),
    }
}

fn is_name(text: &str) -> bool {
    let whole = Span::new(0, text.len());
    matches!(tokens(text)[..], [only] if only.kind == TokenKind::Name && only.span == whole)
}

/// What the new name does to a program, if it does anything. Compiling the result finds every
/// kind of clash: with a global, an index, a parameter or a word of formulas.
fn harm(before: &Program, after: &Program) -> Option<String> {
    let complaints = |program: &'_ Program| {
        [&program.errors.diagnostics[..], &program.compiled().warnings].concat()
    };
    let (old, new) = (complaints(before), complaints(after));
    if new.len() > old.len() {
        let is_fresh = |message: &&String| old.iter().all(|each| each.message != **message);
        let messages = || new.iter().map(|each| &each.message);
        return messages().find(is_fresh).or(messages().next()).cloned();
    }
    (bindings(before) != bindings(after)).then(|| "a name would change its meaning".to_owned())
}

/// For each name in the text, the rank of its declaration. A harmless renaming keeps these.
fn bindings(program: &Program) -> Vec<usize> {
    let mut declarations: Vec<_> = program.names.symbols().iter().map(|each| each.span).collect();
    declarations.sort();
    let rank = |symbol: &Symbol| declarations.partition_point(|&span| span < symbol.span);
    program.names.occurrences().map(|(_, symbol)| rank(symbol)).collect()
}

/// The workspace as it would be after the renaming.
struct Renamed<'a> {
    workspace: &'a Workspace<'a>,
    texts: BTreeMap<Address, Arc<Text>>,
}

impl<'a> Renamed<'a> {
    fn new(workspace: &'a Workspace<'a>, places: &Places, name: &str) -> Renamed<'a> {
        let mut texts = BTreeMap::new();
        for (address, ranges) in places {
            let Ok(Some(text)) = workspace.text(address) else { continue };
            let (mut result, mut copied) = (String::new(), 0);
            for range in ranges {
                result.extend([&text.plain()[copied..text.offset(range.start).max(copied)], name]);
                copied = text.offset(range.end).max(copied);
            }
            result += &text.plain()[copied..];
            texts.insert(address.clone(), Arc::new(Text::new(result, workspace.encoding)));
        }
        Renamed { workspace, texts }
    }
}

impl Texts for Renamed<'_> {
    fn text(&self, address: &Address) -> io::Result<Option<Arc<Text>>> {
        match self.texts.get(address) {
            Some(text) => Ok(Some(text.clone())),
            None => self.workspace.text(address),
        }
    }

    fn standard_unit(&self, unit: &Unit) -> (Address, Arc<Text>) {
        self.workspace.standard_unit(unit)
    }
}
