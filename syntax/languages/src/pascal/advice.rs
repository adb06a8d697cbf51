//! Advice for those who come to Pascal from other languages.

use nucleus_text::Diagnostic;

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
pub(super) fn advise(error: Diagnostic, text: &str) -> Diagnostic {
    let written = text.get(error.span.range()).unwrap_or_default();
    if written.eq_ignore_ascii_case("not") {
        return call_operators_binary(error);
    }
    let first = written.chars().next();
    match ADVICE.iter().find(|(characters, _)| first.is_some_and(|it| characters.contains(it))) {
        Some(&(_, help)) if error.code == "syntax" => {
            Diagnostic::error(error.code, error.span, error.message).with_help(help)
        }
        _ => error,
    }
}

/// `not` is an operator too, so a message that refuses it must not ask for just "an operator".
fn call_operators_binary(mut error: Diagnostic) -> Diagnostic {
    for words in error.notes.iter_mut().chain([&mut error.message]) {
        *words = words.replace("an operator", "a binary operator");
    }
    error
}
