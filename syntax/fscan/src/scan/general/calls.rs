//! The ways to call a procedure, to return from it, and to back out of it.
//!
//! When a call is made, `state` is already the one to return to.

use cranelift_entity::EntityRef;

use super::General;
use crate::limits;
use crate::scan::kept::{Cursor, Kept};
use crate::scan::{Fault, FaultKind, Found, Limit, Position, Stop};
use crate::tables::{Choice, Count, Procedure, State};

/// A call in progress.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    next: State,
    purpose: Purpose,
}

#[derive(Clone, Copy)]
enum Purpose {
    Call,
    /// A round of `**`.
    Round {
        base: Procedure,
        left: u64,
        count: Count,
    },
    /// A round of `?*`, which has an attempt.
    OptionalRound {
        base: Procedure,
        left: u64,
    },
    /// An operand of `ELSE` before the last, which has an attempt.
    Operand {
        choice: Choice,
        index: usize,
    },
    Screening,
}

/// What a failure restores.
pub(super) struct Attempt {
    pub cursor: Cursor,
    last_start: Position,
    /// The index of its frame.
    frame: usize,
    bookmarks: usize,
    kept_length: usize,
    held: usize,
    held_text: usize,
}

pub(super) struct Screening {
    pub text: Kept,
    /// The position of its first character.
    pub start: Position,
    /// How things stood outside.
    pub bookmarks: usize,
    outer_cursor: Cursor,
    frame: usize,
    attempts: usize,
}

impl General<'_> {
    pub(super) fn call(&mut self, callee: Procedure) -> Result<(), Stop> {
        if self.frames.is_empty() {
            self.last_start = self.cursor.position;
        }
        self.enter(callee, Purpose::Call)
    }

    pub(super) fn repeat(
        &mut self,
        base: Procedure,
        rounds: u64,
        count: Count,
    ) -> Result<(), Stop> {
        let Some(left) = rounds.checked_sub(1) else { return Ok(()) };
        self.enter(base, Purpose::Round { base, left, count })
    }

    pub(super) fn try_rounds(&mut self, base: Procedure, rounds: u64) -> Result<(), Stop> {
        let Some(left) = rounds.checked_sub(1) else { return Ok(()) };
        self.attempt(base, Purpose::OptionalRound { base, left })
    }

    pub(super) fn try_in_turn(&mut self, choice: Choice, index: usize) -> Result<(), Stop> {
        match self.tables.choices[choice.index()][index..] {
            [last] => self.call(last),
            ref operands => self.attempt(operands[0], Purpose::Operand { choice, index }),
        }
    }

    /// Screens what was kept since there were `start` bytes.
    pub(super) fn screen(&mut self, screener: Procedure, start: usize) -> Result<(), Stop> {
        let mut text = std::mem::take(&mut self.kept);
        let cursor = text.seal(start, self.cursor.position);
        self.screened_bytes += text.text.len();
        self.screenings.push(Screening {
            text,
            start: cursor.position,
            bookmarks: self.bookmarks.len(),
            outer_cursor: std::mem::replace(&mut self.cursor, cursor),
            frame: self.frames.len(),
            attempts: self.attempts.len(),
        });
        self.enter(screener, Purpose::Screening)
    }

    /// Returns from a procedure, with `character` next.
    pub(super) fn finish(&mut self, character: Option<char>) -> Result<(), Stop> {
        let Some(&Frame { next, purpose }) = self.frames.last() else { return self.end() };
        if let Purpose::Screening = purpose {
            let (start, end) = (self.cursor.position, self.leave_screening());
            let left_over =
                Fault { character, ..Fault::new(FaultKind::LeftOverInScreening, start, end) };
            return character.map_or(Ok(()), |_| self.report(left_over));
        }
        self.frames.pop();
        self.state = next;
        match purpose {
            Purpose::Call | Purpose::Screening => Ok(()),
            Purpose::Round { base, left, count } => self.repeat(base, left, count),
            Purpose::OptionalRound { base, left } => {
                self.attempts.pop();
                self.try_rounds(base, left)
            }
            Purpose::Operand { .. } => {
                self.attempts.pop();
                Ok(())
            }
        }
    }

    pub(super) fn end(&mut self) -> Result<(), Stop> {
        self.hold(Found::End(self.cursor.position), self.held_text.len())
    }

    /// Fails the innermost attempt, unless screening began since. False if there is none.
    pub(super) fn back_up(&mut self) -> Result<bool, Stop> {
        let outside = self.screenings.last().map_or(0, |screening| screening.attempts);
        let is_inside = self.attempts.len() > outside;
        let Some(attempt) = self.attempts.pop_if(|_| is_inside) else { return Ok(false) };
        (self.cursor, self.last_start) = (attempt.cursor, attempt.last_start);
        self.bookmarks.truncate(attempt.bookmarks);
        self.kept.truncate(attempt.kept_length);
        self.held.truncate(attempt.held);
        self.held_text.truncate(attempt.held_text);
        if let Purpose::Operand { choice, index } = self.unwind(attempt.frame) {
            self.try_in_turn(choice, index + 1)?;
        }
        Ok(true)
    }

    /// Abandons the innermost screening, and returns the offset at which its alternative ended.
    pub(super) fn leave_screening(&mut self) -> u64 {
        if let Some(screening) = self.screenings.pop() {
            self.unwind(screening.frame);
            self.bookmarks.truncate(screening.bookmarks);
            self.cursor = screening.outer_cursor;
            self.screened_bytes -= screening.text.text.len();
            self.kept = screening.text;
            self.kept.truncate(0);
        }
        self.cursor.consumed_to
    }

    /// Whether the innermost call is one of a number that the specification fixes.
    pub(super) fn is_in_fixed_count(&self) -> bool {
        let purpose = self.frames.last().map(|frame| frame.purpose);
        matches!(purpose, Some(Purpose::Round { count: Count::Fixed(_), .. }))
    }

    fn attempt(&mut self, callee: Procedure, purpose: Purpose) -> Result<(), Stop> {
        self.attempts.push(Attempt {
            cursor: self.cursor,
            last_start: self.last_start,
            frame: self.frames.len(),
            bookmarks: self.bookmarks.len(),
            kept_length: self.kept.text.len(),
            held: self.held.len(),
            held_text: self.held_text.len(),
        });
        self.enter(callee, purpose)
    }

    #[inline]
    fn enter(&mut self, callee: Procedure, purpose: Purpose) -> Result<(), Stop> {
        let next = std::mem::replace(&mut self.state, self.tables.entry(callee));
        self.frames.push(Frame { next, purpose });
        self.enforce(self.frames.len() <= limits::CALL_DEPTH, Limit::CallDepth)
    }

    /// Leaves the frame with this index, and all within it.
    fn unwind(&mut self, frame: usize) -> Purpose {
        let Frame { next, purpose } = self.frames[frame];
        self.frames.truncate(frame);
        self.state = next;
        purpose
    }
}
