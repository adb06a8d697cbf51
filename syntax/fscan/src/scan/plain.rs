//! The plain table loop, for specifications within the subset of section 5.

use std::io::BufRead;

use super::flatten::{Effect, Move, PlainTable};
use super::window::Window;
use super::{Fault, FaultKind, Found, Limit, Position, Stop};
use crate::limits;
use crate::tables::{Alphabet, Class};

pub(super) struct Plain<'s> {
    table: &'s PlainTable,
    alphabet: &'s Alphabet,
    row: usize,
    /// The index in the window of the next character.
    at: usize,
    /// The position of an earlier character, from which all up to `at` are ASCII and on one line.
    anchor: Position,
    token: Start,
    round: Start,
    /// Has room for the rest of the window after its first `kept_length` bytes.
    kept: Vec<u8>,
    kept_length: usize,
    /// The length of the text of the last token.
    text_length: usize,
}

/// Where something began. The loop notes only an index; a position is made of it when needed.
struct Start {
    index: usize,
    settled: Position,
}

impl Start {
    /// In `index`, when `settled` holds the position.
    const SETTLED: usize = usize::MAX;
    const FIRST: Start = Start { index: Start::SETTLED, settled: Position::FIRST };
}

impl<'s> Plain<'s> {
    pub fn new(table: &'s PlainTable, alphabet: &'s Alphabet) -> Self {
        Plain {
            table,
            alphabet,
            row: 0,
            at: 0,
            anchor: Position::FIRST,
            token: Start::FIRST,
            round: Start::FIRST,
            kept: Vec::new(),
            kept_length: 0,
            text_length: 0,
        }
    }

    #[inline]
    pub fn find<R: BufRead>(&mut self, window: &mut Window<R>) -> Result<Found, Stop> {
        loop {
            let taken = match self.run(window.text.as_bytes()) {
                Some(taken) if taken.effect == Effect::Emit => taken,
                _ => match self.take_one(window)? {
                    taken @ Move { effect: Effect::Emit, .. } => taken,
                    Move { effect: Effect::Fail, .. } => {
                        return self.recover(window).map(Found::Fault);
                    }
                    Move { effect: Effect::End, .. } => return Ok(Found::End(self.here(window))),
                    _ => continue,
                },
            };
            self.enter(taken);
            self.check_kept(window)?;
            self.text_length = std::mem::take(&mut self.kept_length) * usize::from(taken.keeps);
            let (start, end) = (self.position(&self.token, window), window.base + self.at as u64);
            return Ok(Found::Token { kind: taken.kind, start, end });
        }
    }

    #[inline]
    pub fn text<'a, R>(&'a self, window: &'a Window<R>) -> &'a str {
        // Mostly every character is kept, and then the window has them as a checked string.
        let whole = window.text.get(self.token.index..self.at);
        let whole = whole.filter(|whole| whole.len() == self.text_length);
        whole.unwrap_or_else(|| str::from_utf8(&self.kept[..self.text_length]).unwrap_or_default())
    }

    /// Consumes ASCII within a line, up to a move that does something else.
    ///
    /// This is where the time goes. Only leaving the loop is a branch that the input decides.
    #[inline]
    fn run(&mut self, bytes: &[u8]) -> Option<Move> {
        let (moves, kept) = (&self.table.moves[..], &mut self.kept[..]);
        let (mut row, mut at, mut length) = (self.row, self.at, self.kept_length);
        let (mut token, mut round) = (self.token.index, self.round.index);
        let pending = loop {
            let Some(&byte) = bytes.get(at) else { break None };
            let taken = &moves[row + usize::from(self.table.columns[usize::from(byte)])];
            if taken.effect != Effect::Consume {
                break Some(*taken);
            }
            token = std::hint::select_unpredictable(taken.begins_token, at, token);
            round = std::hint::select_unpredictable(taken.begins_round, at, round);
            kept[length] = byte;
            length += usize::from(taken.keeps);
            (row, at) = (taken.next as usize, at + 1);
        };
        (self.row, self.at, self.kept_length) = (row, at, length);
        (self.token.index, self.round.index) = (token, round);
        pending
    }

    /// Finds the move for any character, and makes it unless it emits.
    fn take_one<R: BufRead>(&mut self, window: &mut Window<R>) -> Result<Move, Stop> {
        let next = self.peek(window)?;
        let taken = self.move_on(next);
        if taken.effect != Effect::Emit {
            self.enter(taken);
        }
        if let (Effect::Consume, Some(character)) = (taken.effect, next) {
            let length = character.encode_utf8(&mut self.kept[self.kept_length..]).len();
            self.kept_length += length * usize::from(taken.keeps);
            self.pass(character, window);
        }
        Ok(taken)
    }

    #[cold]
    fn recover<R: BufRead>(&mut self, window: &mut Window<R>) -> Result<Fault, Stop> {
        let (first, mut start) = (self.peek(window)?, self.here(window));
        let mut next = first;
        while let Some(character) = next {
            self.pass(character, window);
            next = self.peek(window)?;
            if self.move_on(next).effect != Effect::Fail {
                break;
            }
        }
        let kind = match (first, next) {
            (_, Some(_)) => FaultKind::Skipped,
            (Some(_), None) => FaultKind::SkippedToEnd,
            (None, None) => {
                start = self.position(&self.round, window);
                FaultKind::PrematureEnd
            }
        };
        if next.is_none() {
            self.row = 0;
        }
        Ok(Fault { character: first, ..Fault::new(kind, start, self.here(window).offset) })
    }

    fn move_on(&self, next: Option<char>) -> Move {
        self.table.moves
            [self.row + next.map_or(Class::END, |each| self.alphabet.class(each)).index()]
    }

    #[inline]
    fn enter(&mut self, taken: Move) {
        self.row = taken.next as usize;
        if taken.begins_token {
            self.token.index = self.at;
        }
        if taken.begins_round {
            self.round.index = self.at;
        }
    }

    fn pass<R>(&mut self, character: char, window: &Window<R>) {
        self.settle(window);
        self.anchor.advance(character);
        self.at += character.len_utf8();
    }

    fn peek<R: BufRead>(&mut self, window: &mut Window<R>) -> Result<Option<char>, Stop> {
        if self.at == window.text.len() {
            self.check_kept(window)?;
            self.settle(window);
            window.extend(self.anchor.offset)?;
            self.at = 0;
            self.kept.resize(self.kept.len().max(self.kept_length + window.text.len()), 0);
        }
        Ok(window.text[self.at..].chars().next())
    }

    #[inline]
    fn check_kept<R>(&self, window: &Window<R>) -> Result<(), Stop> {
        if self.kept_length > limits::KEPT_BYTES {
            let at = self.position(&self.token, window);
            return Err(Stop::Exceeded { limit: Limit::KeptBytes, at });
        }
        Ok(())
    }

    /// Moves the anchor up to the next character.
    fn settle<R>(&mut self, window: &Window<R>) {
        self.token = Start { index: Start::SETTLED, settled: self.position(&self.token, window) };
        self.round = Start { index: Start::SETTLED, settled: self.position(&self.round, window) };
        self.anchor = self.here(window);
    }

    fn here<R>(&self, window: &Window<R>) -> Position {
        self.locate(window.base + self.at as u64)
    }

    #[inline]
    fn position<R>(&self, start: &Start, window: &Window<R>) -> Position {
        match start.index {
            Start::SETTLED => start.settled,
            index => self.locate(window.base + index as u64),
        }
    }

    #[inline]
    fn locate(&self, offset: u64) -> Position {
        Position {
            offset,
            column: self.anchor.column + (offset - self.anchor.offset),
            ..self.anchor
        }
    }
}
