//! The interpreter for the whole language, with its stacks (section 4).

mod calls;
mod recovery;

use std::collections::VecDeque;
use std::io::BufRead;
use std::ops::Range;

use super::kept::{Cursor, Kept};
use super::window::Window;
use super::{Fault, Found, FoundToken, Limit, Position, Stop};
use crate::limits;
use crate::tables::{Bookmarks, Class, Count, Kind, Operation, State, Step, Tables};
use calls::{Attempt, Frame, Screening};
use cranelift_entity::EntityRef;

pub(super) struct General<'s> {
    tables: &'s Tables,
    /// Whether any `**` has a fixed count above one, as where columns of cards matter.
    counts_columns: bool,
    state: State,
    cursor: Cursor,
    /// Where the last token or variable in the input, or round of the outermost procedure, began.
    last_start: Position,
    frames: Vec<Frame>,
    /// The operands of `ELSE` and rounds of `?*` that may yet fail.
    attempts: Vec<Attempt>,
    screenings: Vec<Screening>,
    /// The length of the texts of `screenings` together.
    screened_bytes: usize,
    bookmarks: Vec<Bookmark>,
    kept: Kept,
    variables: Vec<u64>,
    /// What was found, with its part of `held_text`. It is given out once no attempt can fail.
    held: VecDeque<(Found, Range<usize>)>,
    held_text: String,
    /// The text of the token last given out.
    given: Range<usize>,
    steps_left: u64,
    /// The furthest offset reached, and that up to which steps have been earned.
    furthest: u64,
    earned_to: u64,
}

/// Where a token or a variable may have begun.
#[derive(Clone, Copy)]
struct Bookmark {
    position: Position,
    kept_length: usize,
}

impl<'s> General<'s> {
    pub fn new(tables: &'s Tables) -> Self {
        let is_counted =
            |step: &Step| matches!(step.operation, Operation::Exactly(_, Count::Fixed(2..)));
        General {
            tables,
            counts_columns: tables.steps.iter().any(is_counted),
            state: State::START,
            cursor: Cursor::at(Position::FIRST),
            last_start: Position::FIRST,
            frames: Vec::new(),
            attempts: Vec::new(),
            screenings: Vec::new(),
            screened_bytes: 0,
            bookmarks: Vec::new(),
            kept: Kept::default(),
            variables: vec![0; tables.variables],
            held: VecDeque::new(),
            held_text: String::new(),
            given: 0..0,
            steps_left: limits::FIRST_STEPS,
            furthest: 0,
            earned_to: 0,
        }
    }

    pub fn find<R: BufRead>(&mut self, window: &mut Window<R>) -> Result<Found, Stop> {
        if self.held.is_empty() {
            self.held_text.clear();
        }
        loop {
            if self.attempts.is_empty()
                && let Some((found, text)) = self.held.pop_front()
            {
                self.given = text;
                return Ok(found);
            }
            self.take_step(window)?;
        }
    }

    pub fn text(&self) -> &str {
        &self.held_text[self.given.clone()]
    }

    #[inline]
    fn take_step<R: BufRead>(&mut self, window: &mut Window<R>) -> Result<(), Stop> {
        self.spend_step()?;
        let character = self.peek(window)?;
        let &Step { operation, bookmarks, next } = self.step_on(character);
        if operation == Operation::Fail {
            return self.fail(character, window);
        }
        let start = self.update_bookmarks(bookmarks);
        self.state = next;
        match (operation, character) {
            (Operation::Keep, Some(character)) => {
                self.kept.push(character, self.cursor.position);
                self.advance(character);
                if self.screened_bytes + self.kept.text.len() > limits::KEPT_BYTES {
                    let at = self.bookmarks.last().unwrap_or(&start).position;
                    return Err(Stop::Exceeded { limit: Limit::KeptBytes, at });
                }
            }
            (Operation::Delete, Some(character)) => self.advance(character),
            (Operation::Keep | Operation::Delete | Operation::Fail, _) => {
                unreachable!("sound tables consume nothing at the end, and failure is dealt with")
            }
            (Operation::Finish, _) => self.finish(character)?,
            (Operation::Call(callee), _) => self.call(callee)?,
            (Operation::Else(choice), _) => self.try_in_turn(choice, 0)?,
            (Operation::Exactly(base, count), _) => self.repeat(base, self.value(count), count)?,
            (Operation::AtMost(base, count), _) => self.try_rounds(base, self.value(count))?,
            (Operation::Screen(screener), _) => self.screen(screener, start.kept_length)?,
            (Operation::Emit { kind, has_text }, _) => self.emit(kind, has_text, start)?,
            (Operation::Evaluate(variable), _) => {
                self.variables[variable.index()] = self.evaluate(start)
            }
        }
        Ok(())
    }

    #[inline]
    fn step_on(&self, character: Option<char>) -> &'s Step {
        let class = character.map_or(Class::END, |each| self.tables.alphabet.class(each));
        self.tables.step(self.state, class)
    }

    /// Returns the bookmark that an action would use.
    #[inline]
    fn update_bookmarks(&mut self, change: Bookmarks) -> Bookmark {
        let here = Bookmark { position: self.cursor.position, kept_length: self.kept.text.len() };
        if change.add {
            self.bookmarks.push(here);
            if self.screenings.is_empty() {
                self.last_start = here.position;
            }
        }
        let newest = self.bookmarks.len().wrapping_sub(1);
        let used = *self.bookmarks.get(newest.wrapping_sub(change.used.into())).unwrap_or(&here);
        let mut dropped = change.dropped;
        while let Some(age) = dropped.checked_ilog2() {
            self.bookmarks.remove(self.bookmarks.len() - 1 - age as usize);
            dropped ^= 1 << age;
        }
        used
    }

    fn emit(&mut self, kind: Kind, has_text: bool, start: Bookmark) -> Result<(), Stop> {
        let end = self.cursor.consumed_to.max(start.position.offset);
        let text_start = self.held_text.len();
        if has_text {
            self.held_text.push_str(self.kept.since(start.kept_length));
        }
        // Tokens do not nest, so nothing else wants what is kept.
        self.kept.truncate(0);
        self.hold(Found::Token(FoundToken { kind, start: start.position, end }), text_start)
    }

    fn report(&mut self, fault: Fault) -> Result<(), Stop> {
        self.hold(Found::Fault(fault), self.held_text.len())
    }

    fn hold(&mut self, found: Found, text_start: usize) -> Result<(), Stop> {
        self.held.push_back((found, text_start..self.held_text.len()));
        self.enforce(self.held.len() <= limits::HELD_EVENTS, Limit::HeldEvents)
    }

    /// No input is long enough to tell a greater number from the greatest.
    fn evaluate(&mut self, start: Bookmark) -> u64 {
        let digits =
            self.kept.since(start.kept_length).chars().filter_map(|each| each.to_digit(10));
        let value =
            digits.fold(0_u64, |sum, digit| sum.saturating_mul(10).saturating_add(digit.into()));
        if self.bookmarks.len() == self.screenings.last().map_or(0, |inner| inner.bookmarks) {
            self.kept.truncate(0);
        }
        value
    }

    fn value(&self, count: Count) -> u64 {
        match count {
            Count::Fixed(value) => value,
            Count::Variable(variable) => self.variables[variable.index()],
        }
    }

    #[inline]
    fn peek<R: BufRead>(&mut self, window: &mut Window<R>) -> Result<Option<char>, Stop> {
        if let Some(screening) = self.screenings.last() {
            return Ok(screening.text.peek(&self.cursor));
        }
        let offset = self.cursor.position.offset;
        let needed = &self.attempts.first().map_or(&self.cursor, |first| &first.cursor).position;
        if offset - needed.offset > limits::BACKUP_BYTES as u64 {
            return Err(Stop::Exceeded { limit: Limit::BackupBytes, at: *needed });
        }
        Ok(window.peek(offset, needed.offset)?)
    }

    #[inline]
    fn advance(&mut self, character: char) {
        match self.screenings.last() {
            Some(screening) => screening.text.advance(&mut self.cursor, character),
            None => self.cursor.advance(character),
        }
        self.furthest = self.furthest.max(self.cursor.position.offset);
    }

    /// Backing up can take exponential time, and `**` can idle for any number of rounds.
    #[inline]
    fn spend_step(&mut self) -> Result<(), Stop> {
        if self.steps_left == 0 {
            let progress = self.furthest - std::mem::replace(&mut self.earned_to, self.furthest);
            self.steps_left =
                progress.saturating_mul(limits::STEPS_PER_BYTE).min(limits::SAVED_STEPS);
            self.enforce(self.steps_left > 0, Limit::Steps)?;
        }
        self.steps_left -= 1;
        Ok(())
    }

    #[inline]
    fn enforce(&self, is_within: bool, limit: Limit) -> Result<(), Stop> {
        if is_within { Ok(()) } else { Err(Stop::Exceeded { limit, at: self.cursor.position }) }
    }
}
