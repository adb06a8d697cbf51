//! Subscripts in parentheses, as in `list(t) := a`.
//!
//! The parser repairs one lexeme at a time. It takes `list(t)` for a call, and blames the `:=`.

use nucleus_diagrams::Lexeme;
use nucleus_text::{Diagnostic, Span};

use crate::parser::{Checked, Parser};

/// These can follow a variable, but never a call.
const AFTER_VARIABLE: [&str; 5] = [":=", ".", "^", "@", "["];

/// Blames the parentheses, if the text with square brackets in their place has no more errors.
pub(super) fn explain_parentheses(
    parser: &Parser<'_>,
    text: &str,
    checked: Checked,
) -> Result<Checked, Vec<Diagnostic>> {
    let suspects: Vec<Suspect> =
        checked.errors.iter().filter_map(|error| suspect(text, &checked.lexemes, error)).collect();
    if suspects.is_empty() || checked.unreported > 0 {
        return Ok(checked);
    }
    let mut mended = text.to_owned();
    for suspect in &suspects {
        mended.replace_range(suspect.opening.range(), "[");
        mended.replace_range(suspect.closing.range(), "]");
    }
    let mut other = parser.check(&mended)?;
    if other.errors.len() + suspects.len() > checked.errors.len() {
        return Ok(checked);
    }
    other.errors.extend(suspects.iter().map(|suspect| suspect.error(text)));
    other.errors.sort_by_key(|error| error.span.start);
    Ok(other)
}

/// A pair of parentheses, and the lexeme after them at which an error was seen.
struct Suspect {
    opening: Span,
    closing: Span,
    seen: Span,
}

fn suspect(text: &str, lexemes: &[Lexeme], error: &Diagnostic) -> Option<Suspect> {
    let written = |index: usize| &text[lexemes[index].span.range()];
    let seen = lexemes.binary_search_by_key(&error.span.start, |each| each.span.start).ok()?;
    let closing = seen.checked_sub(1)?;
    if written(closing) != ")" || !AFTER_VARIABLE.contains(&written(seen)) {
        return None;
    }
    let mut depth = 0;
    let opening = (0..=closing).rev().find(|&index| {
        depth += i32::from(written(index) == ")") - i32::from(written(index) == "(");
        depth == 0
    })?;
    let [opening, closing, seen] = [opening, closing, seen].map(|index| lexemes[index].span);
    Some(Suspect { opening, closing, seen })
}

impl Suspect {
    fn error(&self, text: &str) -> Diagnostic {
        let message = format!("`{}` cannot follow a call", &text[self.seen.range()]);
        Diagnostic::error("syntax", self.seen, message)
            .with_related(self.opening, "write `[` instead")
            .with_related(self.closing, "write `]` instead")
            .with_help("subscripts go in square brackets")
    }
}
