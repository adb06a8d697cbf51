//! Runs an instrumented program, and shows its state as that of the original.

use std::io::Read;
use std::sync::atomic::AtomicBool;

use nucleus_axioms::{Outcome, Point, RunError, State, VariableId};
use nucleus_vm::Vm;

use super::emitter::Origin;
use super::program::Instrumented;
use crate::context::Context;
use crate::coverage::Coverage;
use crate::findings::{CheckError, Ending, Run};
use crate::shadow::Records;

/// The instructions between two calls of the watcher, which take about a millisecond.
const WATCH_INTERVAL: u64 = 1 << 20;

pub struct InstrumentedRun<'a> {
    context: &'a Context<'a>,
    instrumented: &'a Instrumented,
    vm: Vm<'a>,
    records: Records<'a>,
    /// Whether the instruction that the machine stands at has ended the run, and so was a step.
    has_ended: bool,
}

impl<'a> InstrumentedRun<'a> {
    /// Gives `None` if the VM refuses the program, as when a formula's constant is too wide for it.
    pub fn new(
        context: &'a Context<'a>,
        instrumented: &'a Instrumented,
        deck: &'a mut dyn Read,
    ) -> Option<InstrumentedRun<'a>> {
        let mut options = context.options;
        options.max_steps = None;
        let (vm, records) =
            (Vm::new(&instrumented.program, options).ok()?, Records::new(deck, context));
        Some(InstrumentedRun { context, instrumented, vm, records, has_ended: false })
    }

    /// Runs to the end, unless it must give up.
    pub fn finish(
        &mut self,
        watch: &mut dyn FnMut(u64) -> bool,
    ) -> Option<Result<Run, CheckError>> {
        let most_steps = self.context.options.max_steps.unwrap_or(u64::MAX);
        loop {
            let result =
                self.vm.run_for(WATCH_INTERVAL, &mut self.records, &AtomicBool::new(false));
            if self.steps() >= most_steps {
                return None;
            }
            match result {
                Ok(Some(outcome)) => {
                    return self.origin().is_original.then(|| Ok(self.ended(outcome)));
                }
                _ if !watch(self.steps()) => {
                    let (error, failures, mismatches) = (RunError::Interrupted, vec![], vec![]);
                    return Some(Err(CheckError::Stopped { error, failures, mismatches }));
                }
                Ok(None) => {}
                Err(_) => return None,
            }
        }
    }

    pub fn ending(&self) -> Ending<'_> {
        Ending {
            state: self,
            last_read: self.records.last_read(),
            failed_uses: &[],
            work: self.steps(),
        }
    }

    fn ended(&mut self, outcome: Outcome) -> Run {
        self.has_ended = outcome.trap().is_none();
        let assertions = &self.context.compiled.assertions;
        let arrivals = |point| self.vm.cell(self.instrumented.arrivals[&point], 0) as u64;
        let coverage = Coverage {
            arrivals: assertions.all().iter().map(|each| arrivals(each.point)).collect(),
            use_arrivals: assertions.uses().iter().map(|each| arrivals(each.point)).collect(),
            ..Coverage::default()
        };
        let (failures, failed_uses, mismatches, unfinished) = Default::default();
        let (point, steps) = (self.point(), self.steps());
        Run { outcome, point, steps, failures, failed_uses, mismatches, coverage, unfinished }
    }

    fn origin(&self) -> Origin {
        self.instrumented.origins[self.vm.point().index()]
    }
}

impl State for InstrumentedRun<'_> {
    fn point(&self) -> Point {
        self.origin().point
    }

    fn steps(&self) -> u64 {
        let counted = self.vm.cell(self.instrumented.steps, 0);
        (counted + self.origin().uncounted) as u64 + u64::from(self.has_ended)
    }

    fn read_head(&self) -> u64 {
        self.vm.read_head()
    }

    fn write_head(&self) -> u64 {
        self.vm.write_head()
    }

    fn pending_calls(&self) -> usize {
        self.vm.pending_calls()
    }

    fn return_point(&self, level: usize) -> Point {
        self.instrumented.origins[self.vm.return_point(level).index()].point
    }

    fn cell(&self, variable: VariableId, subscript: usize) -> i64 {
        self.vm.cell(variable, subscript)
    }

    fn is_set(&self, variable: VariableId, subscript: usize) -> bool {
        self.vm.is_set(variable, subscript)
    }
}
