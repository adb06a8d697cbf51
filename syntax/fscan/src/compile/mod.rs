//! The compiler: the phases of section 3, each of which runs only if those before found no error.

mod automaton;
mod context;
mod determinize;
mod lexer;
mod lookahead;
mod parser;
mod sets;
mod symbols;
mod tree;
mod verify;
mod witness;
mod worklist;

use nucleus_text::{Diagnostic, Span};

use crate::limits;
use crate::tables::Tables;

/// Errors past this many add nothing that a user would read.
const MAX_ERRORS: usize = 100;

type Checked<T> = Result<T, Vec<Diagnostic>>;

pub(crate) fn compile(text: &str) -> Checked<Tables> {
    if text.len() > limits::SPECIFICATION_BYTES {
        let what = "bytes in a specification";
        return Err(too_many(Span::default(), limits::SPECIFICATION_BYTES, what));
    }
    let mut program = parser::parse(text)?;
    symbols::identify(&mut program)?;
    let alphabet = sets::create(&mut program)?;
    context::check(&program, &alphabet)?;
    let automaton = automaton::build(&program)?;
    let mut code = determinize::generate(automaton, alphabet)?;
    verify::verify(&program, &code)?;
    code.tables.merge_classes();
    Ok(code.tables)
}

/// An error that a section of the 1979 manual calls for.
fn error(code: &'static str, section: &str, span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::error(code, span, message).with_note(format!("see {section} of the 1979 manual"))
}

fn too_many(span: Span, limit: usize, what: &str) -> Vec<Diagnostic> {
    vec![Diagnostic::error("out-of-range", span, format!("more than the limit of {limit} {what}"))]
}

/// Ends a phase, with its errors in the order of the text.
fn conclude(mut errors: Vec<Diagnostic>) -> Checked<()> {
    errors.sort_by_key(|error| error.span.start);
    errors.dedup();
    let has_more = errors.len() > MAX_ERRORS;
    errors.truncate(MAX_ERRORS);
    let Some(last) = errors.last_mut() else { return Ok(()) };
    last.notes.extend(has_more.then(|| "more errors follow".to_owned()));
    Err(errors)
}
