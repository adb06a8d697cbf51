//! The steps of an engine, taken a batch at a time.
//!
//! The engine and the checker each run faster in a loop of their own. So the engine runs ahead, and
//! leaves an [`Event`] for each step. A READ or a WRITE is a batch by itself, so that the cells and
//! the records that it touched are still there to be looked at.

use nucleus_axioms::{
    Files, Instruction, Outcome, Point, Program, Progress, RunError, Stepper, VariableId,
};

/// A batch of this many events still fits in the processor's first cache.
const BATCH: usize = 512;

pub struct Trace {
    /// By point.
    kinds: Vec<Kind>,
    events: Vec<Event>,
    /// How many of the events have been followed.
    followed: usize,
    /// How many events came before this batch.
    earlier: u64,
    /// How the run ended, once the engine has come that far.
    pub outcome: Option<Outcome>,
}

/// What one completed instruction did.
#[derive(Clone, Copy)]
pub struct Event {
    pub key: Key,
    /// The subscript that it assigned, the level that an ENTER pushed, or where an EXIT went.
    pub subscript: i64,
    /// The value that it assigned, the point that an ENTER pushed, or `:LVL` after an EXIT.
    pub value: i64,
}

/// Where an instruction went and which variable it assigned, packed to be compared at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Key(u64);

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Plain,
    Enter,
    Exit,
    Transfer,
}

impl Key {
    /// No point and no variable has this index.
    const NONE: u32 = u32::MAX;
    /// The run has ended.
    const ENDED: Key = Key(u64::MAX);
    /// An EXIT has returned. Its path is the same wherever it returns to.
    pub const RETURNED: Key = Key(u64::MAX - 1);

    #[inline]
    fn new(to: Point, assigned: Option<VariableId>) -> Key {
        let variable = assigned.map_or(Key::NONE, |variable| variable.index() as u32);
        Key(u64::from(variable) << 32 | to.index() as u64)
    }

    pub fn assigned(self) -> Option<VariableId> {
        let variable = (self.0 >> 32) as u32;
        (variable != Key::NONE).then(|| VariableId::new(variable as usize))
    }
}

impl Event {
    /// The next point, unless the run has ended.
    pub fn to(&self) -> Option<Point> {
        match self.key {
            Key::ENDED => None,
            Key::RETURNED => Some(Point::new(self.subscript as usize)),
            Key(key) => Some(Point::new(key as u32 as usize)),
        }
    }
}

impl Trace {
    pub fn new(program: &Program) -> Trace {
        let kind = |instruction: &Instruction| match instruction {
            Instruction::Enter(_) => Kind::Enter,
            Instruction::Exit => Kind::Exit,
            Instruction::Read(_) | Instruction::Write(_) => Kind::Transfer,
            _ => Kind::Plain,
        };
        let kinds = program.instructions.iter().map(kind).collect();
        Trace { kinds, events: Vec::new(), followed: 0, earlier: 0, outcome: None }
    }

    /// How many events have been followed in all, which is `:STEP`.
    #[inline]
    pub fn steps(&self) -> u64 {
        self.earlier + self.followed as u64
    }

    #[inline]
    pub fn next(&self) -> Option<Event> {
        self.events.get(self.followed).copied()
    }

    #[inline]
    pub fn unfollowed(&self) -> &[Event] {
        &self.events[self.followed..]
    }

    /// What `:STEP` will be once the whole batch has been followed.
    #[inline]
    pub fn steps_at_end(&self) -> u64 {
        self.earlier + self.events.len() as u64
    }

    /// Notes that all but so many events of the batch have been followed.
    #[inline]
    pub fn leave_unfollowed(&mut self, count: usize) {
        self.followed = self.events.len() - count;
    }

    /// The event that was followed last.
    #[inline]
    pub fn last(&self) -> Event {
        self.events[self.followed - 1]
    }

    /// Replaces the batch, all of which has been followed. The new one is empty only at a trap.
    #[inline(never)]
    pub fn refill(
        &mut self,
        engine: &mut impl Stepper,
        files: &mut dyn Files,
    ) -> Result<(), RunError> {
        (self.earlier, self.followed) = (self.steps(), 0);
        self.events.clear();
        if self.outcome.is_some() {
            return Ok(());
        }
        let mut kind = self.kinds[engine.point().index()];
        let room = if kind == Kind::Transfer { 1 } else { BATCH };
        for _ in 0..room {
            let (to, assigned) = match engine.step(files)? {
                Progress::Went { to, assigned } => (to, assigned),
                Progress::Ended(outcome) => {
                    self.end(outcome, engine.pending_calls());
                    break;
                }
            };
            let key = Key::new(to, assigned.map(|each| each.variable));
            self.events.push(match (assigned, kind) {
                (Some(each), _) => {
                    Event { key, subscript: each.subscript.into(), value: each.value }
                }
                (None, Kind::Enter) => {
                    let level = engine.pending_calls() - 1;
                    let value = engine.return_point(level).index() as i64;
                    Event { key, subscript: level as i64, value }
                }
                (None, Kind::Exit) => {
                    let value = engine.pending_calls() as i64 - 1;
                    Event { key: Key::RETURNED, subscript: to.index() as i64, value }
                }
                (None, _) => Event { key, subscript: 0, value: 0 },
            });
            kind = self.kinds[to.index()];
            if kind == Kind::Transfer {
                break;
            }
        }
        Ok(())
    }

    /// HALT and the last EXIT are steps, but an instruction that traps is not.
    fn end(&mut self, outcome: Outcome, pending_calls: usize) {
        self.outcome = Some(outcome);
        if outcome.trap().is_none() {
            self.events.push(Event {
                key: Key::ENDED,
                subscript: 0,
                value: pending_calls as i64 - 1,
            });
        }
    }
}
