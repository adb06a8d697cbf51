//! Assertions that are free text, as all were in 1973.

use nucleus_axioms::Part;
use nucleus_text::Diagnostic;

use super::Version;
use super::scope::{Scope, machine_part};
use crate::syntax::{character_constant, upper_case};

/// Prose is cut where it names a variable, so that conditions can rename it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Piece {
    Text(String),
    State(Part, Version),
}

/// The pieces of a text, with each run of white space as one blank.
pub(super) fn pieces(scope: &Scope<'_>, text: &str) -> Vec<Piece> {
    let (mut pieces, mut plain) = (Vec::new(), String::new());
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let colon = usize::from(first == ':');
        let word = &rest[colon..];
        let word = &word[..word.find(|each: char| !each.is_alphanumeric()).unwrap_or(word.len())];
        let name = upper_case(word);
        let variable = || scope.variables.get(&*name).map(|&id| Part::Variable(id));
        if let Some(part) = if first == ':' { machine_part(&name) } else { variable() } {
            rest = &rest[colon + word.len()..];
            let on_entry =
                rest.strip_prefix(".0").filter(|after| !after.starts_with(char::is_alphanumeric));
            rest = on_entry.unwrap_or(rest);
            pieces.push(Piece::Text(std::mem::take(&mut plain)));
            pieces.push(Piece::State(
                part,
                if on_entry.is_some() { Version::Entry } else { Version::Current },
            ));
        } else if first.is_whitespace() {
            rest = rest.trim_start();
            plain.extend((!rest.is_empty()).then_some(' '));
        } else {
            let whole = if first.is_alphanumeric() { word.len() } else { first.len_utf8() };
            let length = character_constant(rest).map_or(whole, |(_, length)| length);
            plain.push_str(&rest[..length]);
            rest = &rest[length..];
        }
    }
    pieces.push(Piece::Text(plain));
    pieces
}

/// The warning for an assertion that stopped being a formula at this fault.
pub(super) fn warning(assertion: &str, fault: Diagnostic) -> Diagnostic {
    let message = format!("{assertion} is prose, so it is neither checked nor proved");
    let mut warning = Diagnostic::warning("prose", fault.span, message).with_label(fault.message);
    warning.help = fault.help;
    warning
}
