//! Names for characters in messages, and for those that word processors put in.

/// Each group of characters, its name, and what was probably typed.
const LOOKALIKES: &[(&str, &str, &str)] = &[
    ("‘’‚‛′´", "a curly quote", "'"),
    ("“”„‟″", "a curly double quote", "\""),
    ("‐‑‒–—―−", "a long dash", "-"),
    ("…", "an ellipsis", "..."),
    ("×∗·", "a multiplication sign", "*"),
    ("÷∕⁄", "a division sign", "/"),
    ("\u{37e}；", "a look-alike of the semicolon", ";"),
    ("：", "a wide colon", ":"),
    ("，", "a wide comma", ","),
    ("（", "a wide parenthesis", "("),
    ("）", "a wide parenthesis", ")"),
    ("←≔", "an assignment sign", ":="),
];

/// Names a character so that it can be found even if it is invisible: "`’` (U+2019, a curly quote)".
pub fn describe(character: char) -> String {
    let code = u32::from(character);
    let invisible = character.is_control()
        || character.is_whitespace()
        || matches!(code, 0xAD | 0x200B..=0x200F | 0x202A..=0x202E | 0x2060..=0x2069 | 0xFEFF);
    match lookalike(character) {
        Some((_, name, _)) => format!("`{character}` (U+{code:04X}, {name})"),
        None if character == ' ' => "a blank".to_owned(),
        None if invisible => format!("the invisible character U+{code:04X}"),
        None if character.is_ascii() => format!("`{character}`"),
        None => format!("`{character}` (U+{code:04X})"),
    }
}

/// What to type in place of a character that a word processor put in.
pub fn plain_spelling(character: char) -> Option<&'static str> {
    lookalike(character).map(|(_, _, plain)| *plain)
}

fn lookalike(character: char) -> Option<&'static (&'static str, &'static str, &'static str)> {
    LOOKALIKES.iter().find(|(group, ..)| group.contains(character))
}
