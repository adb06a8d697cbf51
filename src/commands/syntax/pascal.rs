//! The grammar of Pascal, and advice for those who write another language in it.

use nucleus_text::Diagnostic;

pub const GRAMMAR: &str = include_str!("pascal.ebnf");

/// Characters that Pascal lacks, and what it has for them.
const ADVICE: &[(&str, &str)] = &[
    ("\"“”„`", "a string is written `'like this'`"),
    ("_", "a name has only letters and digits"),
    ("!≠", "type `<>` for unequal, and `not` for negation"),
    ("%", "type `mod` for the remainder"),
    ("&", "type `and`"),
    ("|", "type `or`"),
    ("≤", "type `<=`"),
    ("≥", "type `>=`"),
    ("↑", "type `^`"),
    ("}", "no comment is open here: the first `}` or `*)` ends one"),
];

/// Replaces the parser's guess at a repair, where the faulty character says more.
pub fn advise(error: Diagnostic, text: &str) -> Diagnostic {
    let first = text.get(error.span.range()).and_then(|written| written.chars().next());
    match ADVICE.iter().find(|(characters, _)| first.is_some_and(|it| characters.contains(it))) {
        Some(&(_, help)) if error.code == "syntax" => {
            Diagnostic::error(error.code, error.span, error.message).with_help(help)
        }
        _ => error,
    }
}
