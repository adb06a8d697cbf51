//! Follows the INCLUDEs of a program, and of its units in turn.

use std::sync::Arc;

use nucleus_text::{Diagnostic, MAX_SOURCE_BYTES, Span};
use rustc_hash::FxHashSet;

use super::standard::standard_units;
use super::table::{Resolver, SourceFile, Unit, Units};
use crate::errors::{MAX_NESTING, too_long};
use crate::suggestion::suggest;
use crate::syntax::Includes;

/// The units of the program in this file, and an error for each that cannot be had.
pub(crate) fn load(file: &str, text: &str, resolver: &dyn Resolver) -> (Units, Vec<Diagnostic>) {
    let mut loader = Loader {
        resolver,
        units: Vec::new(),
        loaded: FxHashSet::default(),
        open_files: vec![file.to_owned()],
        total_bytes: text.len(),
        end: text.len(),
        errors: Vec::new(),
    };
    let own_errors = loader.include_all(text, false);
    loader.errors.extend(own_errors);
    (Units { all: loader.units }, loader.errors)
}

struct Loader<'r> {
    resolver: &'r dyn Resolver,
    units: Vec<Unit>,
    /// The name of each unit, and whether it is the standard one of that name.
    loaded: FxHashSet<(String, bool)>,
    /// The files whose INCLUDEs are being followed, outermost first.
    open_files: Vec<String>,
    /// The size of all files that have been read, the open ones among them.
    total_bytes: usize,
    /// The end of the joined text so far.
    end: usize,
    errors: Vec<Diagnostic>,
}

type Loading<T> = Result<T, Box<Diagnostic>>;

impl Loader<'_> {
    /// Loads what a file includes. The errors have spans in that file's own text.
    fn include_all(&mut self, text: &str, is_standard: bool) -> Vec<Diagnostic> {
        let names = Includes::read(text, Span::new(0, text.len())).names;
        let failure = |span: Span| {
            let name = text[span.range()].to_ascii_lowercase();
            self.include(name, span, is_standard).err().map(|error| *error)
        };
        names.into_iter().filter_map(failure).collect()
    }

    /// A standard unit includes only standard units, so it means the same in every folder.
    fn include(&mut self, name: String, span: Span, only_standard: bool) -> Loading<()> {
        if self.loaded.contains(&(name.clone(), only_standard)) {
            return Ok(());
        }
        let beside = if only_standard { None } else { self.find_beside(&name, span)? };
        let is_standard = beside.is_none();
        if self.loaded.contains(&(name.clone(), is_standard)) {
            return Ok(());
        }
        let found = beside.or_else(|| find_standard(&name)).ok_or_else(|| missing(&name, span))?;
        self.admit(&name, &found, span)?;
        self.open_files.push(found.name.clone());
        let errors = self.include_all(&found.text, is_standard);
        self.open_files.pop();
        self.append(name, found, is_standard, errors);
        Ok(())
    }

    fn find_beside(&self, name: &str, span: Span) -> Loading<Option<SourceFile>> {
        self.resolver.resolve(name).map_err(|error| {
            Box::new(undefined_unit(span, format!("cannot read {name}.nuc: {error}")))
        })
    }

    /// Refuses a file that closes a cycle, or that passes a limit.
    fn admit(&mut self, name: &str, file: &SourceFile, span: Span) -> Loading<()> {
        if let Some(first) = self.open_files.iter().position(|open| *open == file.name) {
            return Err(Box::new(cycle(name, &self.open_files[first..], span)));
        }
        if self.open_files.len() > MAX_NESTING {
            let message =
                format!("units include each other deeper than the limit of {MAX_NESTING}");
            return Err(Box::new(Diagnostic::error("out-of-range", span, message)));
        }
        if self.total_bytes + file.text.len() > MAX_SOURCE_BYTES {
            return Err(Box::new(too_long(span)));
        }
        self.total_bytes += file.text.len();
        Ok(())
    }

    /// Gives a unit its place in the joined text, and moves its errors there.
    fn append(
        &mut self,
        name: String,
        file: SourceFile,
        is_standard: bool,
        errors: Vec<Diagnostic>,
    ) {
        let start = self.end + 1;
        self.end = start + file.text.len();
        for mut error in errors {
            let range = error.span.range();
            error.span = Span::new(start + range.start, start + range.end);
            self.errors.push(error);
        }
        self.loaded.insert((name.clone(), is_standard));
        let (text, span) = (Arc::from(file.text), Span::new(start, self.end));
        self.units.push(Unit { name, file: file.name, text, span, is_standard });
    }
}

fn find_standard(name: &str) -> Option<SourceFile> {
    let &(_, text) = standard_units().iter().find(|&&(each, _)| each == name)?;
    Some(SourceFile { name: format!("<standard>/{name}.nuc"), text: text.to_owned() })
}

fn missing(name: &str, span: Span) -> Diagnostic {
    let standard: Vec<_> = standard_units().iter().map(|&(name, _)| name).collect();
    let error = undefined_unit(span, format!("there is no unit {name}"))
        .with_label(format!("no file {name}.nuc is beside this one"))
        .with_note(format!("the standard units are: {}", standard.join(", ")));
    suggest(error, name, standard.into_iter())
}

fn cycle(name: &str, files: &[String], span: Span) -> Diagnostic {
    let chain = format!("{} includes {}", files.join(" includes "), files[0]);
    let error = undefined_unit(span, format!("the unit {name} includes itself")).with_note(chain);
    match find_standard(name) {
        Some(_) => error.with_help(format!("rename {}, which hides the standard unit", files[0])),
        None => error,
    }
}

fn undefined_unit(span: Span, message: String) -> Diagnostic {
    Diagnostic::error("undefined-unit", span, message)
}
