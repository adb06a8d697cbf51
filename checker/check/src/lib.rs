//! Checks a run: its assertions, and the verification conditions of the paths that it travels.
//!
//! The trace is followed an instruction at a time, down a trie of the paths seen so far. Each edge
//! of the trie holds, as code, the terms that the templates give its instruction and what symbolic
//! execution says of it. So nothing is enumerated, and nothing of the trace is kept.

mod bindings;
mod builder;
mod claims;
mod coverage;
mod edge;
#[cfg(test)]
mod faults;
mod follower;
mod judge;
mod monitor;
mod probes;
mod records;
mod replay;
mod report;
mod shadow;
mod shape;
mod trie;
mod valuation;
mod ways;

use std::io::Read;

use nucleus_axioms::{Interpreter, Options, Record, RunError, State, Stepper};
use nucleus_compiler::Compiled;
use nucleus_compiler::conditions::{Conditions, Style};
use nucleus_vm::{TracingVm, VmError};

pub use coverage::{Coverage, Passage, TermValues, Travel};
pub use report::{Failure, Mismatch, Run};

use follower::Follower;
use shape::Shape;

/// Checks runs of one program. Several decks may be checked at once, on threads.
pub struct Checker<'c> {
    compiled: &'c Compiled,
    options: Options,
    settings: Settings,
    conditions: Conditions<'c>,
    /// By procedure.
    shapes: Vec<Shape>,
    /// For each point, and one more, how many ways lead out of the points before it.
    first_ways: Vec<u32>,
    #[cfg(test)]
    fault: Option<faults::Fault>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// See [`Style::as_1973`].
    pub as_1973: bool,
    /// Takes the trace of the reference interpreter, in place of the VM's.
    pub uses_axioms: bool,
    /// Keeps the values of each term for [`Travel::first`] and [`Travel::first_failed`].
    pub keeps_values: bool,
}

/// Why a check did not come to an end.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum CheckError {
    #[error(transparent)]
    Vm(#[from] VmError),
    /// The run stopped short, with these findings so far.
    #[error("{error}")]
    Stopped { error: RunError, failures: Vec<Failure>, mismatches: Vec<Mismatch> },
}

/// The machine as a check left it.
#[non_exhaustive]
pub struct Ending<'a> {
    pub state: &'a dyn State,
    /// The record under the read head, with its number.
    pub last_read: Option<(u64, Record<'a>)>,
}

impl<'c> Checker<'c> {
    pub fn new(compiled: &'c Compiled, options: Options, settings: Settings) -> Checker<'c> {
        let mut style = Style::default();
        (style.as_1973, style.overflow) = (settings.as_1973, true);
        let (program, conditions) = (&compiled.program, Conditions::new(compiled, options, style));
        let shapes = program
            .procedure_ids()
            .map(|id| Shape::new(compiled, conditions.calls(), id, settings.as_1973))
            .collect();
        let mut first_ways = vec![0];
        for point in program.procedures.iter().flat_map(|each| each.points()) {
            first_ways
                .push(first_ways[point.index()] + program.successors(point).len().max(1) as u32);
        }
        Checker {
            compiled,
            options,
            settings,
            conditions,
            shapes,
            first_ways,
            #[cfg(test)]
            fault: None,
        }
    }

    /// The conditions that runs are held against.
    pub fn conditions(&self) -> &Conditions<'c> {
        &self.conditions
    }

    /// Checks the run on a deck. `watch` is told `:STEP` now and then, and says whether to go on.
    pub fn run(
        &self,
        deck: impl Read,
        watch: &mut dyn FnMut(u64) -> bool,
    ) -> Result<Run, CheckError> {
        self.run_and_inspect(deck, watch, |result, _| result)?
    }

    /// Like [`run`](Self::run), but shows the machine too, as the message for a trap needs.
    pub fn run_and_inspect<T>(
        &self,
        mut deck: impl Read,
        watch: &mut dyn FnMut(u64) -> bool,
        inspect: impl FnOnce(Result<Run, CheckError>, Ending<'_>) -> T,
    ) -> Result<T, VmError> {
        let (program, mut follower) = (&self.compiled.program, Follower::new(self, &mut deck));
        let (result, state) = if self.settings.uses_axioms {
            follow(&mut follower, Interpreter::new(program, self.options), watch)
        } else {
            follow(&mut follower, TracingVm::new(program, self.options)?, watch)
        };
        Ok(inspect(result, Ending { state: &*state, last_read: follower.last_read() }))
    }
}

fn follow<'e>(
    follower: &mut Follower<'_>,
    mut engine: impl Stepper + 'e,
    watch: &mut dyn FnMut(u64) -> bool,
) -> (Result<Run, CheckError>, Box<dyn State + 'e>) {
    (follower.follow(&mut engine, watch), Box::new(engine))
}
