//! Whether the assertions hold where a machine stands. A verdict depends only on the machine, so
//! it is the same whichever way the run came there.

use nucleus_analysis::{Calls, Loops};
use nucleus_axioms::{Options, State};
use nucleus_compiler::{Assertion, Compiled, Content, Formula};
use nucleus_formula::decreases::{self, Arrival, Ceiling};
use nucleus_formula::{Evaluator, Explanation, Number};

use crate::activation::{Activation, Measure};
use crate::machine::Machine;

pub struct AssertionChecker<'c> {
    compiled: &'c Compiled,
    pub evaluator: Evaluator<'c>,
    loops: Loops,
    calls: Calls,
}

impl<'c> AssertionChecker<'c> {
    pub fn new(compiled: &'c Compiled, options: Options) -> AssertionChecker<'c> {
        let (loops, calls) = (Loops::new(&compiled.program), Calls::new(&compiled.program));
        AssertionChecker { compiled, evaluator: Evaluator::new(compiled, options), loops, calls }
    }

    /// Prose has no verdict.
    pub fn verdict(
        &mut self,
        assertion: &Assertion,
        machine: &mut Machine,
    ) -> Option<Result<(), Explanation>> {
        match &assertion.content {
            Content::Formula(formula) => Some(self.evaluator.test(formula, machine)),
            Content::Decreases(measure) => Some(self.test_measure(assertion, measure, machine)),
            Content::Prose(_) => None,
        }
    }

    fn test_measure(
        &mut self,
        assertion: &Assertion,
        measure: &Formula,
        machine: &mut Machine,
    ) -> Result<(), Explanation> {
        let value = self.evaluator.value(measure, machine)?.number.into();
        decreases::test(measure, &value, self.ceiling(assertion, machine))
    }

    /// The ceiling of a measure, with the value that the machine remembers for it.
    fn ceiling<'m>(
        &self,
        measure: &Assertion,
        machine: &'m Machine,
    ) -> Option<(Ceiling, &'m Number)> {
        let analyses = (&self.loops, &self.calls);
        let ceiling = decreases::ceiling(self.compiled, analyses, measure, machine.arrival())?;
        let (remembered, wanted) = match ceiling {
            Ceiling::LastRound => (&machine.activation().loop_measures, measure.id),
            Ceiling::Caller(theirs) => (&machine.caller()?.entry_measures, theirs),
        };
        let (_, value) = remembered.iter().find(|(id, _)| *id == wanted)?;
        Some((ceiling, value.as_ref()?))
    }

    /// The activation as it is once control leaves this point, if there are measures to remember.
    pub fn remember_measures(&mut self, machine: &mut Machine) -> Option<Activation> {
        let mut values = Vec::<Measure>::new();
        for assertion in machine.assertions_due() {
            if let Some(measure) = decreases::measure(assertion) {
                let value = self.evaluator.value(measure, machine).ok();
                values.push((assertion.id, value.map(|value| value.number.into())));
            }
        }
        if values.is_empty() {
            return None;
        }
        let (mut activation, point) = (machine.activation().clone(), machine.state().point());
        if !matches!(machine.arrival(), Arrival::From(_)) {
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
