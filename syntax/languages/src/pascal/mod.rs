//! ISO 7185 Pascal, level 1.

mod advice;
mod labels;
mod subscripts;

use std::sync::LazyLock;

use nucleus_diagrams::Grammar;
use nucleus_fscan::{Event, Scanner};
use nucleus_text::Diagnostic;

use crate::parser::{Checked, Parser};

/// Checks a text, with what the grammar cannot say. Fails only past one of the scanner's limits.
pub fn check(text: &str) -> Result<Checked, Vec<Diagnostic>> {
    let parser = Parser::new(scanner(), grammar())?;
    let mut checked = parser.check(text)?;
    if checked.errors.is_empty() {
        (checked.errors, checked.unreported) =
            labels::too_large(grammar(), text, &checked.lexemes, &checked.events);
        return Ok(checked);
    }
    checked = subscripts::explain_parentheses(&parser, text, checked)?;
    checked.errors = checked.errors.into_iter().map(|error| advice::advise(error, text)).collect();
    Ok(checked)
}

/// Whether the first word of the text is `program`.
pub fn begins(text: &str) -> bool {
    let first = scanner().scan(text.as_bytes()).next();
    matches!(first, Some(Ok(Event::Token(token))) if token.kind == "program")
}

pub fn grammar() -> &'static Grammar {
    static GRAMMAR: LazyLock<Grammar> = LazyLock::new(|| {
        Grammar::from_ebnf(include_str!("pascal.ebnf")).expect("the grammar is LL(1)")
    });
    &GRAMMAR
}

pub fn scanner() -> &'static Scanner {
    static SCANNER: LazyLock<Scanner> = LazyLock::new(|| {
        Scanner::compile(nucleus_fscan::PASCAL).expect("the specification compiles")
    });
    &SCANNER
}
