//! The program that a command is given.

use std::path::Path;

use nucleus_axioms::Options;
use nucleus_compiler::{Compiled, Errors, MAX_ERRORS, compile};
use nucleus_text::Severity;

use crate::failure::Failure;
use crate::input::Source;
use crate::messages;

pub struct Loaded {
    pub source: Source,
    pub compiled: Compiled,
}

impl Loaded {
    /// Reads and compiles it. Its errors go to standard error, or as JSON to standard output.
    pub fn new(path: &Path, options: &Options, json: bool) -> Result<Loaded, Failure> {
        let source = Source::read(path, json)?;
        match compile(&source.text, options) {
            Ok(compiled) => Ok(Loaded { source, compiled }),
            Err(errors) => Err(refuse(&source, &errors, json)),
        }
    }

    /// What `--strict` asks: prose is an error.
    pub fn require_formulas(&self, json: bool) -> Result<(), Failure> {
        let mut prose: Vec<_> =
            self.compiled.warnings.iter().filter(|each| each.code == "prose").cloned().collect();
        for each in &mut prose {
            each.severity = Severity::Error;
            each.notes.push("--strict takes only formulas".to_owned());
        }
        if prose.is_empty() { Ok(()) } else { Err(refuse(&self.source, &prose.into(), json)) }
    }

    pub fn show_warnings(&self) {
        let warnings = &self.compiled.warnings;
        let shown = warnings.len().min(MAX_ERRORS);
        messages::show(&self.source, &warnings[..shown], warnings.len() - shown);
    }
}

pub fn refuse(source: &Source, errors: &Errors, json: bool) -> Failure {
    messages::refuse(source, &errors.diagnostics, errors.unreported, json)
}
