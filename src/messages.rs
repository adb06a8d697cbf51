//! Messages on standard error, and errors as JSON.

use std::io::Write;

use nucleus_compiler::MAX_ERRORS;
use nucleus_report::{Source, diagnostic};
use nucleus_text::Diagnostic;

use crate::failure::{Exit, Failure};
use crate::output;

pub fn error(message: &str) {
    write(&diagnostic::render_error(message));
}

/// A line on standard error, with colour only where that is wanted.
pub fn write(line: &str) {
    // There is nowhere left to report a failure.
    let _ = anstream::stderr().write_all(format!("{line}\n").as_bytes());
}

/// Shows diagnostics on standard error, and then how many more there are.
pub fn show(source: &Source, diagnostics: &[Diagnostic], unreported: usize) {
    for each in diagnostics {
        write(&format!("{}\n", diagnostic::render(source, each)));
    }
    if unreported > 0 {
        write(&format!("... and {unreported} more"));
    }
}

/// Shows as many diagnostics as anyone would read, and counts the rest.
pub fn show_first(source: &Source, diagnostics: &[Diagnostic]) {
    let (shown, rest) = diagnostics.split_at(diagnostics.len().min(MAX_ERRORS));
    show(source, shown, rest.len());
}

/// Ends a command whose program or specification has errors. A binary file gets just one.
pub fn refuse(source: &Source, errors: &[Diagnostic], unreported: usize, json: bool) -> Failure {
    let binary = source.binary_error().map(|error| [error]);
    let (errors, unreported) = binary.as_ref().map_or((errors, unreported), |only| (only, 0));
    if !json {
        show(source, errors, unreported);
    } else if let Err(failure) =
        output::print_json(&diagnostic::errors_json(source, errors, unreported))
    {
        return failure;
    }
    Failure::Reported(Exit::Errors)
}
