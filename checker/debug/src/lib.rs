//! A run that can be stopped, questioned and taken back.
//!
//! ```
//! use nucleus_debug::{Debugger, Motion, Reason, Settings};
//!
//! let source = "INTEGER N; PROCEDURE MAIN; N := 1; N := 2; ASSERT N < 2; EXIT; START MAIN";
//! let compiled = nucleus_compiler::compile(source, &Default::default()).unwrap();
//! let mut debugger = Debugger::new(&compiled, Settings::default(), Box::new(std::io::empty()));
//! let reasons = debugger.go(Motion::Continue, &mut |_| true);
//! assert!(matches!(reasons[..], [Reason::Failed(..)]));
//!
//! debugger.go(Motion::Back, &mut |_| true);
//! let (formula, _) = compiled.formula("10 * N").unwrap();
//! assert_eq!(debugger.value(&formula).unwrap().text, "10");
//! ```

mod activation;
mod assertions;
mod machine;
mod reason;
mod settings;
mod tape;
mod triggers;

use std::io::Read;

use nucleus_axioms::{Outcome, Overwritten, Part, Point, Record, State};
use nucleus_compiler::{AssertionId, Compiled, Formula};
use nucleus_formula::{Explanation, Situation, Value};

use assertions::AssertionChecker;
use machine::Machine;
pub use reason::{Change, Reason, TriggerId};
pub use settings::{MAX_ENTRY_CELLS, MAX_HISTORY_CELLS, Settings};
pub use triggers::Trigger;
use triggers::Triggers;

pub struct Debugger<'c> {
    machine: Machine<'c>,
    assertions: AssertionChecker<'c>,
    triggers: Triggers,
}

/// How far to go, if nothing stops the run sooner.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Motion {
    Step,
    /// One step, and all of the procedure that it enters.
    Next,
    /// Until this activation has exited.
    Finish,
    Continue,
    /// Undoes one step.
    Back,
    /// Continues backward.
    Rewind,
}

/// It is called after each step, forward or back, with the record that it wrote and its number.
/// It says whether to go on.
pub type Observer<'a> = dyn FnMut(Option<(u64, Record<'_>)>) -> bool + 'a;

impl<'c> Debugger<'c> {
    /// Stands before the first step.
    pub fn new(compiled: &'c Compiled, settings: Settings, deck: Box<dyn Read + 'c>) -> Self {
        Debugger {
            machine: Machine::new(compiled, settings, deck),
            assertions: AssertionChecker::new(compiled, settings.options),
            triggers: Triggers::new(&compiled.program),
        }
    }

    /// Begins the run again, with the same triggers.
    pub fn restart(&mut self, deck: Box<dyn Read + 'c>) {
        self.machine.restart(deck);
    }

    /// Gives no reason if the motion is complete and nothing else is to be said.
    pub fn go(&mut self, motion: Motion, observer: &mut Observer<'_>) -> Vec<Reason> {
        let depth = self.state().pending_calls();
        loop {
            let (mut reasons, written) = (Vec::new(), self.state().write_head());
            match motion {
                Motion::Back | Motion::Rewind => self.backward(&mut reasons),
                _ => self.forward(&mut reasons),
            }
            let head = self.state().write_head();
            let record = (head > written).then(|| self.written_record(head)).flatten();
            if !observer(record.map(|record| (head, record))) {
                reasons.push(Reason::Halted);
            }
            let is_complete = match motion {
                Motion::Step | Motion::Back => true,
                Motion::Next => self.state().pending_calls() <= depth,
                Motion::Finish => self.state().pending_calls() < depth,
                Motion::Continue | Motion::Rewind => false,
            };
            if is_complete || !reasons.is_empty() {
                return reasons;
            }
        }
    }

    fn forward(&mut self, reasons: &mut Vec<Reason>) {
        let measures = self.assertions.remember_measures(&mut self.machine);
        match self.machine.forward(measures) {
            Ok(Some(outcome)) => reasons.push(Reason::Ended(outcome)),
            Ok(None) => {
                self.triggers.watch(self.machine.overwritten(), self.state(), reasons);
                self.arrive(reasons);
            }
            Err(error) => reasons.push(Reason::Deck(error)),
        }
    }

    fn backward(&mut self, reasons: &mut Vec<Reason>) {
        self.triggers.watch(self.machine.overwritten(), self.state(), reasons);
        if self.machine.backward() { self.arrive(reasons) } else { reasons.push(Reason::Oldest) }
    }

    fn arrive(&mut self, reasons: &mut Vec<Reason>) {
        if self.triggers.is_breakpoint(self.state().point()) {
            self.triggers.arrive(&mut self.machine, &mut self.assertions.evaluator, reasons);
        }
        for assertion in self.machine.assertions_due() {
            if !self.triggers.ignores(assertion.id)
                && let Some(Err(explanation)) =
                    self.assertions.verdict(assertion, &mut self.machine)
            {
                reasons.push(Reason::Failed(assertion.id, explanation));
            }
        }
        reasons.extend(self.failed_uses());
    }

    /// A [`Reason::FailedUse`] for each instance of a lemma that fails at this point.
    pub fn failed_uses(&mut self) -> Vec<Reason> {
        let mut reasons = Vec::new();
        for each in self.machine.uses_due() {
            if let Err(why) = self.assertions.evaluator.test(&each.instance, &mut self.machine) {
                reasons.push(Reason::FailedUse(each.lemma, why));
            }
        }
        reasons
    }

    pub fn state(&self) -> &dyn State {
        self.machine.state()
    }

    /// How the run ended, if it has. A run that traps stays before that instruction.
    pub fn outcome(&self) -> Option<Outcome> {
        self.machine.outcome()
    }

    /// How many steps can be undone.
    pub fn history(&self) -> usize {
        self.machine.history()
    }

    /// The instruction of the last step and the cells that it changed, while it can be undone.
    pub fn last_step(&self) -> Option<(Point, &[Overwritten])> {
        self.machine.last_step()
    }

    /// The value of a formula here. See [`Debugger::knows_entry_value`] first.
    pub fn value(&mut self, formula: &Formula) -> Result<Value, Explanation> {
        self.assertions.evaluator.value(formula, &mut self.machine)
    }

    /// Whether `.0` of this part is kept: see [`MAX_ENTRY_CELLS`].
    pub fn knows_entry_value(&self, part: Part) -> bool {
        self.machine.knows_entry_value(part)
    }

    /// Each assertion at this point, with its verdict unless it is prose.
    pub fn verdicts(&mut self) -> Vec<(AssertionId, Option<Result<(), Explanation>>)> {
        let due = self.machine.assertions_due().iter();
        due.map(|each| (each.id, self.assertions.verdict(each, &mut self.machine))).collect()
    }

    /// A record of the deck, from 1, also beyond the head. `None` if it is forgotten or bad.
    pub fn read_record(&mut self, number: u64) -> Option<Record<'_>> {
        self.machine.read_record(number)
    }

    /// `None` if it is not written yet, or is forgotten.
    pub fn written_record(&self, number: u64) -> Option<Record<'_>> {
        self.machine.written_record(number)
    }

    pub fn add(&mut self, trigger: Trigger) -> TriggerId {
        self.triggers.add(trigger)
    }

    /// Says whether there was such a trigger.
    pub fn remove(&mut self, id: TriggerId) -> bool {
        self.triggers.remove(id)
    }
}
