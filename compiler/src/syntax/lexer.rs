//! Source text to tokens.

use std::borrow::Cow;

use nucleus_axioms::Character;
use nucleus_text::{Diagnostic, Span, describe, plain_spelling};

use super::token::{Token, TokenKind};

/// The tokens of a program, without its blanks and comments.
pub fn tokens(text: &str) -> Vec<Token> {
    Lexer { text, offset: 0, in_formula: false }.collect()
}

/// The tokens of one file of a text.
pub(crate) fn file_tokens(text: &str, file: Span) -> impl Iterator<Item = Token> {
    Lexer { text: &text[..file.end as usize], offset: file.start as usize, in_formula: false }
}

/// The tokens within an assertion, given the span of its [text](assertion_text).
pub fn formula_tokens(text: &str, span: Span) -> Vec<Token> {
    Lexer { text: &text[..span.end as usize], offset: span.start as usize, in_formula: true }
        .collect()
}

/// A name as it is compared and shown.
pub(crate) fn upper_case(name: &str) -> Cow<'_, str> {
    if name.bytes().any(|byte| byte.is_ascii_lowercase()) {
        name.to_ascii_uppercase().into()
    } else {
        name.into()
    }
}

/// The character constant that a text begins with, and its length in bytes.
pub(crate) fn character_constant(text: &str) -> Option<(Character, usize)> {
    let mut rest = text.chars();
    let quote = rest.next().filter(|quote| matches!(quote, '↑' | '\''))?;
    let character = match rest.next()? {
        '\t' => Character::BLANK,
        spelling => Character::from_char(spelling)?,
    };
    let is_closed = quote == '\'' && rest.as_str().starts_with('\'');
    Some((character, text.len() - rest.as_str().len() + usize::from(is_closed)))
}

/// The length in bytes of the comment that a text begins with.
pub(crate) fn comment_length(text: &str) -> Option<usize> {
    Some(text.strip_prefix('$')?.find('$')? + "$$".len())
}

/// Says what is wrong with an invalid token.
pub(crate) fn explain_invalid(text: &str, span: Span) -> Diagnostic {
    let start = span.start as usize;
    let mut characters = text[start..].chars();
    let first = characters.next().unwrap_or(' ');
    let error = |length, message: &str| {
        Diagnostic::error("syntax", Span::new(start, start + length), message)
    };
    match first {
        '$' => error(1, "this comment never ends").with_help("close it with another `$`"),
        'A' | 'a' => {
            error(ASSERT.len(), "this assertion never ends").with_help("close it with `;`")
        }
        '↑' | '\'' => {
            let found = characters.next().filter(|&next| next != '\n');
            let message = format!(
                "a character constant needs one of the 64 Nucleus characters, not {}",
                found.map_or("the end of the line".to_owned(), describe)
            );
            let error = error(span.range().len(), &message);
            match found.and_then(plain_spelling) {
                Some(plain) => error.with_help(format!("type `{plain}`")),
                None => error,
            }
        }
        _ => {
            let error = error(first.len_utf8(), &format!("{} cannot stand here", describe(first)));
            match advice(first) {
                Some(help) => error.with_help(help),
                None => error,
            }
        }
    }
}

fn advice(character: char) -> Option<String> {
    let fixed = match character {
        '"' | '“' | '”' | '`' => "a character constant is written `'A'`; there are no strings",
        '{' | '}' | '#' => "a comment is written `$ like this $`",
        '_' => "a name has only letters and digits",
        '!' => "type `|` for ∨, `~` for ¬, or `!=` for ≠",
        '^' => "type `~` for ¬, `&` for ∧, or `'` for ↑",
        '?' => "type `%` for ↓",
        '@' => "type `<=` for ≤",
        '\\' => "type `>=` for ≥",
        '→' | '≡' => "only assertions may use it",
        '\0' => "is this a binary file?",
        _ => return plain_spelling(character).map(|plain| format!("type `{plain}`")),
    };
    Some(fixed.to_owned())
}

const ASSERT: &str = "ASSERT";

struct Lexer<'t> {
    text: &'t str,
    offset: usize,
    in_formula: bool,
}

impl Iterator for Lexer<'_> {
    type Item = Token;

    fn next(&mut self) -> Option<Token> {
        self.skip_blanks_and_comments();
        let (start, rest) = (self.offset, &self.text[self.offset..]);
        let (kind, length) = match rest.chars().next()? {
            'A'..='Z' | 'a'..='z' => self.word(rest),
            '0'..='9' => (TokenKind::Number, run(rest, u8::is_ascii_digit)),
            '$' => (TokenKind::Invalid, rest.len()),
            quote @ ('↑' | '\'') => match character_constant(rest) {
                Some((_, length)) => (TokenKind::CharacterConstant, length),
                None => (TokenKind::Invalid, broken_constant(rest, quote)),
            },
            quote @ ('‘' | '’') => (TokenKind::Invalid, broken_constant(rest, quote)),
            first => self.symbol(rest).unwrap_or((TokenKind::Invalid, first.len_utf8())),
        };
        self.offset += length;
        Some(Token { kind, span: Span::new(start, self.offset) })
    }
}

impl Lexer<'_> {
    fn skip_blanks_and_comments(&mut self) {
        loop {
            let rest = self.text[self.offset..].trim_start();
            self.offset = self.text.len() - rest.len();
            match comment_length(rest) {
                Some(length) => self.offset += length,
                None => return,
            }
        }
    }

    fn word(&self, rest: &str) -> (TokenKind, usize) {
        let length = run(rest, u8::is_ascii_alphanumeric);
        match &*upper_case(&rest[..length]) {
            ASSERT if !self.in_formula => assertion(rest),
            word => (TokenKind::reserved(word).unwrap_or(TokenKind::Name), length),
        }
    }

    fn symbol(&self, rest: &str) -> Option<(TokenKind, usize)> {
        use TokenKind::*;
        let first = rest.chars().next()?;
        let kind = match rest.as_bytes() {
            [b'<', b'-', b'>', ..] if self.in_formula => Equivalent,
            [b'-', b'>', ..] if self.in_formula => Implies,
            [b'.', b'.', ..] if self.in_formula => Through,
            [b'<', b'=', ..] => LessOrEqual,
            [b'>', b'=', ..] => GreaterOrEqual,
            [b'<', b'>', ..] | [b'!', b'=', ..] => NotEqual,
            [b':', b'=', ..] => Becomes,
            _ => return self.single(first).map(|kind| (kind, first.len_utf8())),
        };
        Some((kind, kind.name().len()))
    }

    fn single(&self, symbol: char) -> Option<TokenKind> {
        use TokenKind::*;
        Some(match symbol {
            '+' => Plus,
            '-' => Minus,
            '*' => Times,
            '/' => Divide,
            '↓' | '%' => Remainder,
            '<' => Less,
            '≤' => LessOrEqual,
            '≥' => GreaterOrEqual,
            '>' => Greater,
            '=' => Equal,
            '≠' => NotEqual,
            '¬' | '~' => Not,
            '∧' | '&' => And,
            '∨' | '|' => Or,
            '(' => OpenParenthesis,
            ')' => CloseParenthesis,
            '[' => OpenBracket,
            ']' => CloseBracket,
            ',' => Comma,
            ';' => Semicolon,
            ':' => Colon,
            '.' if self.in_formula => Dot,
            '→' if self.in_formula => Implies,
            '≡' if self.in_formula => Equivalent,
            _ => return None,
        })
    }
}

fn run(text: &str, belongs: fn(&u8) -> bool) -> usize {
    text.bytes().take_while(belongs).count()
}

fn assertion(text: &str) -> (TokenKind, usize) {
    let mut offset = 0;
    while let Some(distance) = text[offset..].find([';', '↑', '\'']) {
        offset += distance;
        let rest = &text[offset..];
        if rest.starts_with(';') {
            return (TokenKind::Assertion, offset + 1);
        }
        offset += character_constant(rest).map_or(rest.ceil_char_boundary(1), |(_, length)| length);
    }
    (TokenKind::Invalid, text.len())
}

/// What was meant as one constant stays one token, so that it draws one message.
fn broken_constant(text: &str, quote: char) -> usize {
    let mut rest = text[quote.len_utf8()..].chars();
    let Some(inside) = rest.next().filter(|&next| next != '\n') else { return quote.len_utf8() };
    let closing = rest.next().filter(|next| matches!(next, '\'' | '‘' | '’'));
    quote.len_utf8() + inside.len_utf8() + closing.map_or(0, char::len_utf8)
}

/// The text of a [`TokenKind::Assertion`] token, between its first word and its semicolon.
pub fn assertion_text(text: &str, token: Span) -> Span {
    let end = token.end as usize - 1;
    Span::new(end - text[token.start as usize + ASSERT.len()..end].trim_start().len(), end)
}
