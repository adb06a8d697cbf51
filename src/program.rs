//! The program that a command is given.

use std::path::Path;

use nucleus_axioms::Options;
use nucleus_compiler::{Errors, compile};
use nucleus_report::{Loaded, Source};

use crate::failure::Failure;
use crate::messages;
use crate::source::read_source;

/// Reads and compiles it. Its errors go to standard error, or as JSON to standard output.
pub fn load(path: &Path, options: &Options, json: bool) -> Result<Loaded, Failure> {
    let source = read_source(path, json)?;
    match compile(&source.text, options) {
        Ok(compiled) => Ok(Loaded { source, compiled }),
        Err(errors) => Err(refuse(&source, &errors, json)),
    }
}

/// What `--strict` asks: prose is an error.
pub fn require_formulas(loaded: &Loaded, json: bool) -> Result<(), Failure> {
    let prose = loaded.prose_errors();
    if prose.is_empty() { Ok(()) } else { Err(refuse(&loaded.source, &prose.into(), json)) }
}

pub fn show_warnings(loaded: &Loaded) {
    messages::show_first(&loaded.source, &loaded.compiled.warnings);
}

pub fn refuse(source: &Source, errors: &Errors, json: bool) -> Failure {
    messages::refuse(source, &errors.diagnostics, errors.unreported, json)
}
