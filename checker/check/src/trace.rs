//! The steps of an engine, taken a batch at a time.
//!
//! The engine and the checker each run faster in a loop of their own. So the engine runs ahead, and
//! leaves an [`Event`] for each step.

use nucleus_axioms::{Files, Instruction, Outcome, Program, Progress, RunError, State, Stepper};
use nucleus_vm::{Event, RecordingVm};

/// An engine whose trace can be checked.
pub trait Tracer {
    fn state(&self) -> &impl State;

    /// Does what [`RecordingVm::run_batch`] does.
    fn run_batch(
        &mut self,
        files: &mut dyn Files,
        events: &mut Vec<Event>,
    ) -> Result<Option<Outcome>, RunError>;
}

/// An engine that gives one step in each batch.
pub struct Stepping<'p, S> {
    pub program: &'p Program,
    pub engine: S,
}

#[derive(Default)]
pub struct Trace {
    events: Vec<Event>,
    /// How many of the events have been followed.
    followed: usize,
    /// How many events came before this batch.
    earlier: u64,
    /// How the run ended, once the engine has come that far.
    pub outcome: Option<Outcome>,
}

impl Trace {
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
    pub fn refill(
        &mut self,
        engine: &mut impl Tracer,
        files: &mut dyn Files,
    ) -> Result<(), RunError> {
        (self.earlier, self.followed) = (self.steps(), 0);
        self.events.clear();
        if self.outcome.is_none() {
            self.outcome = engine.run_batch(files, &mut self.events)?;
        }
        Ok(())
    }
}

impl Tracer for RecordingVm<'_> {
    fn state(&self) -> &impl State {
        self
    }

    fn run_batch(
        &mut self,
        files: &mut dyn Files,
        events: &mut Vec<Event>,
    ) -> Result<Option<Outcome>, RunError> {
        RecordingVm::run_batch(self, files, events)
    }
}

impl<S: Stepper> Tracer for Stepping<'_, S> {
    fn state(&self) -> &impl State {
        &self.engine
    }

    fn run_batch(
        &mut self,
        files: &mut dyn Files,
        events: &mut Vec<Event>,
    ) -> Result<Option<Outcome>, RunError> {
        let instruction = self.program.instruction(self.engine.point());
        let progress = self.engine.step(files)?;
        let level = self.engine.pending_calls() as i64 - 1;
        events.push(match (progress, instruction) {
            // An instruction that traps is not a step.
            (Progress::Ended(outcome), _) => {
                events.extend(outcome.trap().is_none().then_some(Event::ended(level)));
                return Ok(Some(outcome));
            }
            (Progress::Went { to, assigned: None }, Instruction::Enter(_)) => {
                Event::entered(to, level, self.engine.return_point(level as usize))
            }
            (Progress::Went { to, assigned: None }, Instruction::Exit) => {
                Event::returned(to, level)
            }
            (Progress::Went { to, assigned }, _) => Event::went(to, assigned),
        });
        Ok(None)
    }
}
