//! Assertions that are free text, as all were in 1973.

use nucleus_axioms::Part;

use super::formula::Version;
use super::model::Piece;
use super::scope::{Scope, is_machine_word, machine_part};
use crate::syntax::{character_constant, comment_length, upper_case};

/// The pieces of a text, with each run of white space as one blank.
pub(super) fn pieces(scope: &Scope<'_>, text: &str) -> Vec<Piece> {
    let (mut pieces, mut plain) = (Vec::new(), String::new());
    let mut rest = text.trim_start();
    while !rest.trim_start().is_empty() {
        if let Some((_, length)) = character_constant(rest) {
            plain.push_str(&rest[..length]);
            rest = &rest[length..];
        } else if rest.starts_with(char::is_whitespace) {
            plain.push(' ');
            rest = rest.trim_start();
        } else if let Some((part, after)) = state(scope, rest) {
            let on_entry =
                after.strip_prefix(".0").filter(|next| !next.starts_with(char::is_alphanumeric));
            let version = if on_entry.is_some() { Version::Entry } else { Version::Current };
            pieces.extend([Piece::Text(std::mem::take(&mut plain)), Piece::State(part, version)]);
            rest = on_entry.unwrap_or(after);
        } else {
            let (kept, after) = rest.split_at(kept_length(rest));
            plain.push_str(&Vec::from_iter(kept.split_whitespace()).join(" "));
            rest = after;
        }
    }
    pieces.push(Piece::Text(plain));
    pieces
}

/// The variable or the part of the machine that a text begins with, and the text after it.
fn state<'t>(scope: &Scope<'_>, text: &'t str) -> Option<(Part, &'t str)> {
    let after_colon = text.strip_prefix(':');
    let (word, rest) = split_word(after_colon.unwrap_or(text));
    let name = upper_case(word);
    let part = match after_colon {
        Some(_) => machine_part(&name)?,
        None => Part::Variable(*scope.variables.get(&*name)?),
    };
    Some((part, rest))
}

/// How many bytes at the start of a text stay as they are, whatever names they hold.
fn kept_length(text: &str) -> usize {
    let word_length = split_word(text).0.len();
    if word_length > 0 {
        return word_length;
    }
    comment_length(text).or_else(|| machine_word_length(text)).unwrap_or(text.ceil_char_boundary(1))
}

/// The length of `:LOC`, `:RDFL` or the like, which no variable of that name may capture.
fn machine_word_length(text: &str) -> Option<usize> {
    let (word, _) = split_word(text.strip_prefix(':')?);
    is_machine_word(&upper_case(word)).then_some(1 + word.len())
}

fn split_word(text: &str) -> (&str, &str) {
    text.split_at(text.find(|each: char| !each.is_alphanumeric()).unwrap_or(text.len()))
}
