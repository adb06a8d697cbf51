//! The INCLUDEs at the head of a file.
//!
//! They are read apart from the diagrams, because INCLUDE is not a reserved word.

use nucleus_text::{Diagnostic, Span};

use super::lexer::file_tokens;
use super::token::{Token, TokenKind};

#[derive(Default)]
pub(crate) struct Includes {
    /// The name of each unit.
    pub names: Vec<Span>,
    /// From the first INCLUDE to the last `;`. Without any, it is empty, at the file's start.
    pub span: Span,
    pub errors: Vec<Diagnostic>,
}

impl Includes {
    pub fn read(text: &str, file: Span) -> Includes {
        let mut includes =
            Includes { span: Span { end: file.start, ..file }, ..Includes::default() };
        let mut tokens = file_tokens(text, file).peekable();
        while let Some(word) = tokens.next_if(|token| is_include(text, token)) {
            let mut list = Vec::new();
            // A reserved word ends the list too, so that a missing `;` costs nothing more.
            while list.last().is_none_or(|last: &Token| last.kind != TokenKind::Semicolon)
                && let Some(token) = tokens.next_if(|token| !token.kind.is_reserved_word())
            {
                list.push(token);
            }
            includes.add(word.span, &list);
        }
        includes
    }

    pub fn is_empty(&self) -> bool {
        self.span.start == self.span.end
    }

    /// Takes what follows one INCLUDE: `name {"," name} ";"`.
    fn add(&mut self, word: Span, list: &[Token]) {
        let whole = list.last().map_or(word, |last| word.to(last.span));
        self.span = if self.is_empty() { whole } else { self.span.to(whole) };
        let mut rest = list.iter();
        let (found, expected) = loop {
            match rest.next() {
                Some(token) if token.kind == TokenKind::Name => self.names.push(token.span),
                other => break (other, "the name of a unit"),
            }
            match rest.next() {
                Some(token) if token.kind == TokenKind::Semicolon => return,
                Some(token) if token.kind == TokenKind::Comma => {}
                other => break (other, "`,` or `;`"),
            }
        };
        let span = found.map_or(Span { start: whole.end, ..whole }, |token| token.span);
        self.errors.push(
            Diagnostic::error("syntax", span, format!("expected {expected}"))
                .with_help("`INCLUDE cards, sums;` names the units in cards.nuc and sums.nuc"),
        );
    }
}

pub(super) fn is_include(text: &str, token: &Token) -> bool {
    token.kind == TokenKind::Name && text[token.span.range()].eq_ignore_ascii_case("INCLUDE")
}
