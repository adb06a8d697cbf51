//! What the user asks a run to stop at, or not to stop at.

use std::collections::BTreeMap;

use nucleus_axioms::{Overwritten, Point, Program, State, VariableId};
use nucleus_compiler::{AssertionId, Formula};
use nucleus_formula::Evaluator;
use nucleus_formula::decreases::Arrival;

use crate::machine::Machine;
use crate::reason::{Change, Reason, TriggerId};

#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Trigger {
    /// Stops before the instruction at a point, if the condition is true there.
    Break {
        point: Point,
        /// At a point 0, this passes over a loop or a jump that comes back to it.
        only_on_entry: bool,
        condition: Option<Formula>,
    },
    /// Stops after a step that changes the variable, or this one of its cells.
    Watch { variable: VariableId, subscript: Option<u32> },
    /// Lets an assertion fail without stopping.
    Ignore(AssertionId),
}

pub(super) struct Triggers {
    all: BTreeMap<TriggerId, Trigger>,
    last: u32,
    /// How many there are at each point, so that passing one costs the same however many there are.
    breakpoints: Vec<u32>,
}

impl Triggers {
    pub fn new(program: &Program) -> Triggers {
        Triggers { all: BTreeMap::new(), last: 0, breakpoints: vec![0; program.instructions.len()] }
    }

    pub fn add(&mut self, trigger: Trigger) -> TriggerId {
        if let Trigger::Break { point, .. } = trigger {
            self.breakpoints[point.index()] += 1;
        }
        self.last += 1;
        self.all.insert(TriggerId(self.last), trigger);
        TriggerId(self.last)
    }

    pub fn remove(&mut self, id: TriggerId) -> bool {
        let removed = self.all.remove(&id);
        if let Some(Trigger::Break { point, .. }) = removed {
            self.breakpoints[point.index()] -= 1;
        }
        removed.is_some()
    }

    pub fn is_breakpoint(&self, point: Point) -> bool {
        self.breakpoints[point.index()] > 0
    }

    pub fn ignores(&self, assertion: AssertionId) -> bool {
        self.all.values().any(|each| matches!(each, Trigger::Ignore(id) if *id == assertion))
    }

    /// Adds a reason for each breakpoint that holds where the machine stands.
    pub fn arrive(
        &self,
        machine: &mut Machine,
        evaluator: &mut Evaluator,
        reasons: &mut Vec<Reason>,
    ) {
        for (&id, trigger) in &self.all {
            if let Trigger::Break { point, only_on_entry, condition } = trigger
                && *point == machine.state().point()
                && (!only_on_entry || !matches!(machine.arrival(), Arrival::From(_)))
            {
                match condition.as_ref().map(|each| evaluator.value(each, machine)) {
                    Some(Err(explanation)) => reasons.push(Reason::Undecided(id, explanation)),
                    Some(Ok(value)) if value.number == 0.into() => {}
                    _ => reasons.push(Reason::Breakpoint(id)),
                }
            }
        }
    }

    /// Adds a reason for each watch that a step sets off, given the state after that step.
    pub fn watch(&self, overwritten: &[Overwritten], after: &dyn State, reasons: &mut Vec<Reason>) {
        for (&id, trigger) in &self.all {
            let &Trigger::Watch { variable, subscript } = trigger else { continue };
            let is_watched = |cell: &&Overwritten| {
                cell.variable == variable && subscript.is_none_or(|one| one == cell.subscript)
            };
            let change = |&Overwritten { subscript, value, .. }: &Overwritten| {
                let (old, new) = (value.unwrap_or(0), after.cell(variable, subscript as usize));
                (old != new).then_some(Change { variable, subscript, old, new, others: 0 })
            };
            let mut changes = overwritten.iter().filter(is_watched).filter_map(change);
            if let Some(first) = changes.next() {
                reasons.push(Reason::Changed(id, Change { others: changes.count(), ..first }));
            }
        }
    }
}
