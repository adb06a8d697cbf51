//! Whether the assertions hold where a machine stands. A verdict depends only on the machine, so
//! it is the same whichever way the run came there.

use nucleus_axioms::{Options, State};
use nucleus_compiler::{Assertion, Calls, Compiled, Content, Formula, Loops};
use nucleus_formula::{Evaluator, Explanation};
use num_bigint::BigInt;

use super::activation::{Activation, Measure};
use super::machine::Machine;

pub struct Judge<'c> {
    compiled: &'c Compiled,
    pub evaluator: Evaluator<'c>,
    loops: Loops,
    calls: Calls,
}

impl<'c> Judge<'c> {
    pub fn new(compiled: &'c Compiled, options: Options) -> Judge<'c> {
        let (loops, calls) = (Loops::new(&compiled.program), Calls::new(&compiled.program));
        Judge { compiled, evaluator: Evaluator::new(compiled, options), loops, calls }
    }

    /// `None` for prose.
    pub fn verdict(
        &mut self,
        assertion: &Assertion,
        machine: &mut Machine,
    ) -> Option<Result<(), Explanation>> {
        match &assertion.content {
            Content::Formula(formula) => Some(self.evaluator.judge(formula, machine)),
            Content::Decreases(measure) => Some(self.decreases(assertion, measure, machine)),
            Content::Prose(_) => None,
        }
    }

    fn decreases(
        &mut self,
        assertion: &Assertion,
        measure: &Formula,
        machine: &mut Machine,
    ) -> Result<(), Explanation> {
        let value = self.evaluator.value(measure, machine)?.number;
        let reason = match self.earlier_value(assertion, machine) {
            _ if value < BigInt::ZERO => format!("the measure is {value}, which is below 0"),
            Some(earlier) if value >= *earlier => {
                let when = if machine.came_from().is_some() {
                    "the last time round"
                } else {
                    "on entry to the caller"
                };
                format!("the measure is {value}, and was {earlier} {when}")
            }
            _ => return Ok(()),
        };
        Err(Explanation::new(measure.span, reason))
    }

    /// What the measure must now be below: its value last time round, or the caller's on entry.
    fn earlier_value<'m>(&self, measure: &Assertion, machine: &'m Machine) -> Option<&'m BigInt> {
        let activation = machine.activation();
        let (_, value) = match machine.came_from() {
            Some(from) if self.loops.contains(measure.point, from) => {
                activation.loop_measures.iter().find(|(id, _)| *id == measure.id)?
            }
            Some(_) => return None,
            None => {
                let caller = machine.caller().filter(|caller| {
                    self.calls.are_in_one_group(caller.procedure, activation.procedure)
                })?;
                let before = &self.compiled.assertions.at(measure.point)[..measure.number - 1];
                let ordinal = before.iter().filter_map(measure_of).count();
                caller.entry_measures.get(ordinal).or(caller.entry_measures.first())?
            }
        };
        value.as_ref()
    }

    /// The activation as it is once control leaves this point, if there are measures to remember.
    pub fn measures(&mut self, machine: &mut Machine) -> Option<Activation> {
        let mut values = Vec::<Measure>::new();
        for assertion in machine.assertions_due() {
            if let Some(measure) = measure_of(assertion) {
                let value = self.evaluator.value(measure, machine).ok();
                values.push((assertion.id, value.map(|value| value.number)));
            }
        }
        if values.is_empty() {
            return None;
        }
        let (mut activation, point) = (machine.activation().clone(), machine.state().point());
        if machine.came_from().is_none() {
            activation.entry_measures = values.clone();
        }
        activation.loop_measures.retain(|(id, _)| {
            let head = self.compiled.assertions.get(*id).point;
            head != point && self.loops.contains(head, point)
        });
        activation.loop_measures.extend(values);
        Some(activation)
    }
}

fn measure_of(assertion: &Assertion) -> Option<&Formula> {
    if let Content::Decreases(measure) = &assertion.content { Some(measure) } else { None }
}
