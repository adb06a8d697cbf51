//! What a scan yields.

use std::{fmt, io};

use nucleus_text::{Span, describe};

use crate::limits;

/// A token, or an error from which the scan recovered.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Event<'s, Text = String> {
    Token(Token<'s, Text>),
    Fault(Fault),
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Token<'s, Text = String> {
    /// The string or the integer of the action.
    pub kind: &'s str,
    /// The kept characters; empty for a deleted-token.
    pub text: Text,
    /// The first character, kept or deleted, that the token's alternative consumed.
    pub start: Position,
    /// The offset just past the last one.
    pub end: u64,
}

/// A place in the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    /// In bytes, from 0.
    pub offset: u64,
    /// From 1.
    pub line: u64,
    /// In characters, from 1.
    pub column: u64,
}

/// A recoverable error of section 4.3.1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fault {
    pub kind: FaultKind,
    /// The start of what was cut, skipped, left over or left unfinished.
    pub start: Position,
    /// The offset just past it.
    pub end: u64,
    /// The first character that was skipped or left over.
    pub character: Option<char>,
    /// Whether the scanner counts columns, and a line is too short for it or lacks its end: what
    /// [`Options::cards`](crate::Options::cards) mends.
    pub is_short_line: bool,
}

/// The errors by their numbers in section 4.3.1. Errors 9 and 10 cannot arise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FaultKind {
    TokenTooLong = 1,
    Skipped = 2,
    SkippedInScreening = 3,
    LeftOverInScreening = 4,
    SkippedToEndOfScreening = 5,
    PrematureEnd = 6,
    SkippedToEnd = 7,
    PrematureEndOfScreening = 8,
}

/// Why a scan cannot go on.
#[derive(Debug, thiserror::Error)]
pub enum Stop {
    #[error(transparent)]
    Input(#[from] io::Error),
    #[error("{limit}")]
    Exceeded { limit: Limit, at: Position },
}

/// The limits that a scan can pass. They include the fatal errors of section 4.3.2.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Limit {
    #[error("more than the limit of {} calls are in progress", limits::CALL_DEPTH)]
    CallDepth,
    #[error("more than the limit of {} bytes are kept for one token", limits::KEPT_BYTES)]
    KeptBytes,
    #[error(
        "`ELSE` or `?*` may back up over more than the limit of {} bytes",
        limits::BACKUP_BYTES
    )]
    BackupBytes,
    #[error("`ELSE` or `?*` holds back more than the limit of {} tokens", limits::HELD_EVENTS)]
    HeldEvents,
    #[error("the scanner takes more than the limit of {} steps a byte", limits::STEPS_PER_BYTE)]
    Steps,
}

impl<Text> Token<'_, Text> {
    pub fn span(&self) -> Span {
        self.start.span_to(self.end)
    }
}

impl Position {
    pub(super) const FIRST: Position = Position { offset: 0, line: 1, column: 1 };

    #[inline]
    pub(super) fn advance(&mut self, character: char) {
        self.offset += character.len_utf8() as u64;
        self.column += 1;
        if character == '\n' {
            (self.line, self.column) = (self.line + 1, 1);
        }
    }

    fn span_to(self, end: u64) -> Span {
        let narrow = |offset| usize::try_from(offset).unwrap_or(usize::MAX);
        Span::new(narrow(self.offset), narrow(end))
    }
}

impl Fault {
    pub(super) fn new(kind: FaultKind, start: Position, end: u64) -> Fault {
        Fault { kind, start, end, character: None, is_short_line: false }
    }

    /// Its number in section 4.3.1.
    pub fn number(&self) -> u8 {
        self.kind as u8
    }

    pub fn span(&self) -> Span {
        self.start.span_to(self.end)
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let first = match self.character {
            Some('\n') | None => "the end of the line".to_owned(),
            Some(character) => describe(character),
        };
        let length = self.end.saturating_sub(self.start.offset);
        let is_alone = self.character.is_some_and(|each| each.len_utf8() as u64 == length);
        let skipped = if is_alone { "it is skipped" } else { "text is skipped up to what can" };
        match self.kind {
            FaultKind::TokenTooLong => write!(f, "this token is too long, and its text is cut"),
            FaultKind::Skipped => write!(f, "{first} cannot come next; {skipped}"),
            FaultKind::SkippedInScreening => {
                write!(f, "{first} cannot come next in the screened text; {skipped}")
            }
            FaultKind::LeftOverInScreening => {
                write!(f, "screening finishes before {first}; the rest of its text is ignored")
            }
            FaultKind::SkippedToEndOfScreening => {
                write!(f, "{first} cannot come next, nor can the rest of the screened text")
            }
            FaultKind::PrematureEnd => {
                write!(f, "the input ends before what begins here is complete")
            }
            FaultKind::SkippedToEnd => {
                write!(f, "{first} cannot come next, nor can the rest of the input")
            }
            FaultKind::PrematureEndOfScreening => {
                write!(f, "the screened text that begins here ends too soon")
            }
        }
    }
}
