//! The words of a specification, and its dialect.

use nucleus_text::{Diagnostic, Span, describe, plain_spelling};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Dialect {
    /// Comments lie between two sharps, and actions may be integers.
    Of1978,
    /// Comments run to the end of the line, and the program ends with a period.
    Of1979,
}

#[derive(Clone, Copy)]
pub(super) struct Word {
    /// A terminal of the grammar, or what is wrong with the word.
    pub kind: Result<&'static str, Flaw>,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Flaw {
    Stray(char),
    UnclosedString,
    UnclosedComment,
}

const KEYWORDS: [&str; 5] = ["SCANNER", "END", "ELSE", "LIST", "NOT"];
const SIGNS: [&str; 14] =
    ["->", "=>", "**", "?*", "*", "+", "?", "|", "(", ")", ":", ";", "=", "."];
const OTHER_SPELLINGS: [(char, &str); 3] = [('/', "|"), ('→', "->"), ('⇒', "=>")];

/// A final period marks the dialect of 1979, unless it lies in a comment of 1978.
pub(super) fn read(text: &str) -> (Dialect, Vec<Word>) {
    let [old, new] = [Dialect::Of1978, Dialect::Of1979].map(|dialect| words(text, dialect));
    let ends_with = |words: &[Word], end: &[&'static str]| {
        let last = &words[words.len().saturating_sub(end.len())..];
        last.iter().map(|word| word.kind).eq(end.iter().copied().map(Ok))
    };
    if ends_with(&new, &["END", "name", "."])
        || ends_with(&new, &["."]) && !ends_with(&old, &["END", "name"])
    {
        (Dialect::Of1979, new)
    } else {
        (Dialect::Of1978, old)
    }
}

fn words(text: &str, dialect: Dialect) -> Vec<Word> {
    let mut words = Vec::new();
    let mut start = 0;
    while let Some(first) = text[start..].chars().next() {
        let (kind, length) = word(first, &text[start..], dialect);
        words.extend(kind.map(|kind| Word { kind, span: Span::new(start, start + length) }));
        start += length;
    }
    words
}

/// The kind, if it is no blank or comment, and the length of the word that begins `text`.
fn word(first: char, text: &str, dialect: Dialect) -> (Option<Result<&'static str, Flaw>>, usize) {
    let run = |belongs: fn(&u8) -> bool| text.bytes().take_while(belongs).count();
    let (kind, length) = match first {
        _ if first.is_whitespace() => return (None, first.len_utf8()),
        '#' if dialect == Dialect::Of1979 => return (None, run(|&byte| byte != b'\n')),
        '#' => match text[1..].find('#') {
            Some(length) => return (None, length + 2),
            None => (Err(Flaw::UnclosedComment), run(|&byte| byte != b'\n')),
        },
        '"' | '\'' => string(first, text),
        '0'..='9' => (Ok("integer"), run(u8::is_ascii_digit)),
        'A'..='Z' | 'a'..='z' => {
            let name = &text[..run(u8::is_ascii_alphanumeric)];
            let keyword = KEYWORDS.into_iter().find(|each| each.eq_ignore_ascii_case(name));
            (Ok(keyword.unwrap_or("name")), name.len())
        }
        _ => match SIGNS.into_iter().find(|sign| text.starts_with(sign)) {
            Some(sign) => (Ok(sign), sign.len()),
            None => {
                let other = OTHER_SPELLINGS.into_iter().find(|&(each, _)| each == first);
                (other.map(|(_, sign)| sign).ok_or(Flaw::Stray(first)), first.len_utf8())
            }
        },
    };
    (Some(kind), length)
}

fn string(quote: char, text: &str) -> (Result<&'static str, Flaw>, usize) {
    let mut is_escaped = false;
    for (offset, character) in text.char_indices().skip(1) {
        match character {
            '\n' => return (Err(Flaw::UnclosedString), offset),
            _ if is_escaped => is_escaped = false,
            '#' => is_escaped = true,
            _ if character == quote => return (Ok("string"), offset + 1),
            _ => {}
        }
    }
    (Err(Flaw::UnclosedString), text.len())
}

/// The characters that a quoted string stands for.
pub(super) fn unquote(string: &str) -> String {
    let mut inside = string[1..string.len() - 1].chars();
    std::iter::from_fn(|| {
        inside.next().and_then(|c| if c == '#' { inside.next() } else { Some(c) })
    })
    .collect()
}

impl Flaw {
    pub fn diagnostic(self, span: Span) -> Diagnostic {
        let error = |message| Diagnostic::error("syntax", span, message);
        match self {
            Flaw::Stray(character) => {
                let mut error = error(format!("{} has no meaning in FSCAN", describe(character)));
                error.help = plain_spelling(character).map(|plain| format!("type `{plain}`"));
                error
            }
            Flaw::UnclosedString => error("this string is not closed on its line".into())
                .with_help("in a string, write `##` for a sharp, and `#'` or `#\"` for a quote"),
            Flaw::UnclosedComment => error("this comment is not closed by a second `#`".into()),
        }
    }
}
