//! The interpreter for specifications within the subset of section 5: a table and no stacks.
//!
//! Blocks of ASCII take the fast loop. What that leaves is done here, a character at a time.

mod block;
mod table;

use std::hint::select_unpredictable;
use std::io::BufRead;
use std::ops::Range;

pub(crate) use table::PlainTable;

use super::window::Window;
use super::{Fault, FaultKind, Found, FoundToken, Limit, Position, Stop};
use crate::limits;
use crate::tables::{Alphabet, Class, Kind};
use block::Block;
use cranelift_entity::EntityRef;
use table::{Effect, Move};

pub(super) struct Plain<'s> {
    table: &'s PlainTable,
    alphabet: &'s Alphabet,
    row: usize,
    /// Of the next character.
    here: Position,
    /// Where the last token, or round of the outermost procedure, began.
    start: Position,
    block: Box<Block>,
    /// How things stood when the block began.
    origin: Origin,
    kept: String,
    /// The part of `kept` that is the text of the last token.
    text: Range<usize>,
}

#[derive(Clone, Copy)]
struct Origin {
    here: Position,
    start: Position,
    kept_length: usize,
}

impl<'s> Plain<'s> {
    pub fn new(table: &'s PlainTable, alphabet: &'s Alphabet) -> Self {
        let first = Position::FIRST;
        Plain {
            table,
            alphabet,
            row: 0,
            here: first,
            start: first,
            block: Block::new().into(),
            origin: Origin { here: first, start: first, kept_length: 0 },
            kept: String::new(),
            text: 0..0,
        }
    }

    pub fn find<R: BufRead>(&mut self, window: &mut Window<R>) -> Result<Found, Stop> {
        loop {
            if let Some(token) = self.noted_token() {
                return Ok(Found::Token(token));
            }
            if let Some(found) = self.go_on(window)? {
                return Ok(found);
            }
        }
    }

    /// The next token of the block, if it has more.
    #[inline]
    pub fn noted_token(&mut self) -> Option<FoundToken> {
        let note = self.block.next_note()?;
        let Origin { here, start, kept_length } = self.origin;
        let start = note.start.position(here).unwrap_or(start);
        let end = here.offset + note.end.bytes();
        self.end_text(note.has_text, kept_length + note.end.kept());
        Some(FoundToken { kind: Kind::new(note.kind.into()), start, end })
    }

    #[inline]
    pub fn text(&self) -> &str {
        &self.kept[self.text.clone()]
    }

    /// Runs a block, or if the next move is not one for the fast loop, makes that.
    fn go_on<R: BufRead>(&mut self, window: &mut Window<R>) -> Result<Option<Found>, Stop> {
        self.kept.drain(..self.text.end);
        self.text = 0..0;
        if self.kept.len() > limits::KEPT_BYTES {
            return Err(Stop::Exceeded { limit: Limit::KeptBytes, at: self.start });
        }
        let next = window.peek(self.here.offset, self.here.offset)?;
        let taken = self.move_on(next);
        let mut found = None;
        match (taken.effect, next) {
            (Effect::Consume, Some('\0'..='\x7F')) => self.run_block(window),
            (Effect::Consume, Some(character)) => {
                if taken.emits_first {
                    found = Some(self.emit(taken));
                }
                self.enter(taken);
                self.kept.extend(taken.keeps.then_some(character));
                self.here.advance(character);
            }
            (Effect::Emit, _) => {
                self.enter(taken);
                found = Some(self.emit(taken));
            }
            (Effect::Fail, _) => {
                self.enter(taken);
                found = Some(Found::Fault(self.recover(next, window)?));
            }
            _ => found = Some(Found::End(self.here)),
        }
        Ok(found)
    }

    fn run_block<R: BufRead>(&mut self, window: &Window<R>) {
        let here = self.here;
        self.origin = Origin { here, start: self.start, kept_length: self.kept.len() };
        // No token that ends in the block can then be past the limit.
        let bytes = window.text_from(here.offset).as_bytes();
        let length = bytes.len().min(limits::KEPT_BYTES + 1 - self.kept.len());
        let outcome = self.block.run(self.table, self.row, &bytes[..length]);
        self.row = outcome.row;
        self.here = outcome.end.position(here).unwrap_or(here);
        self.start = outcome.start.position(here).unwrap_or(self.start);
        self.kept.push_str(outcome.kept);
    }

    fn emit(&mut self, taken: Move) -> Found {
        self.end_text(taken.has_text, self.kept.len());
        let kind = Kind::new(taken.kind.into());
        Found::Token(FoundToken { kind, start: self.start, end: self.here.offset })
    }

    /// A token's text is what was kept since that of the last.
    #[inline]
    fn end_text(&mut self, has_text: bool, kept_length: usize) {
        self.text = select_unpredictable(has_text, self.text.end, kept_length)..kept_length;
    }

    /// Skips from `first` to a character that the row takes.
    #[cold]
    fn recover<R: BufRead>(
        &mut self,
        first: Option<char>,
        window: &mut Window<R>,
    ) -> Result<Fault, Stop> {
        let start = self.here;
        let mut next = first;
        while let Some(character) = next {
            self.here.advance(character);
            next = window.peek(self.here.offset, self.here.offset)?;
            if self.move_on(next).effect != Effect::Fail {
                break;
            }
        }
        let (kind, start) = match (first, next) {
            (_, Some(_)) => (FaultKind::Skipped, start),
            (Some(_), None) => (FaultKind::SkippedToEnd, start),
            (None, None) => (FaultKind::PrematureEnd, self.start),
        };
        if next.is_none() {
            self.row = 0;
        }
        Ok(Fault { character: first, ..Fault::new(kind, start, self.here.offset) })
    }

    fn move_on(&self, next: Option<char>) -> Move {
        let class = next.map_or(Class::END, |each| self.alphabet.class(each));
        self.table.moves[self.row + class.index()]
    }

    fn enter(&mut self, taken: Move) {
        self.row = taken.next as usize;
        if taken.begins {
            self.start = self.here;
        }
    }
}
