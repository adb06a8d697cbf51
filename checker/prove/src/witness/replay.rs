//! What `check` sees on a deck.

use nucleus_axioms::{Options, Point, RunError, explain};
use nucleus_check::{CheckError, Checker, Ending, Failure, Run, Settings};
use nucleus_formula::MAX_WORK;
use nucleus_text::Span;
use rustc_hash::FxHashMap;

use crate::goals::{Target, Task, claim_of};
use crate::job::Job;
use crate::report::Claim;

/// The work that is given to a deck from the user or the solver.
pub(super) const LIKELY_WORK: u64 = 500_000_000;

const WORK_OF_A_STEP: u64 = 10;

/// Runs decks, and says which tasks they fail.
pub(crate) struct Replayer<'a> {
    pub job: &'a Job<'a>,
    checker: Checker<'a>,
    tasks: &'a [&'a Task],
    /// The numbers of the tasks of each target.
    by_target: FxHashMap<Target, Vec<usize>>,
}

#[derive(Default)]
pub(super) struct Replay {
    /// If not, or if the deck cannot be run, there are no failures.
    pub meets_the_assumptions: bool,
    pub failures: Vec<RealFailure>,
    pub work: u64,
    pub ends: bool,
}

/// A failed assertion or a trap, in a real run.
#[derive(Clone, Copy)]
pub(super) struct RealFailure {
    pub target: Target,
    /// The point from which control came to an assertion.
    pub from: Option<Point>,
    pub step: u64,
    pub span: Span,
    pub inner_span: Option<Span>,
}

impl<'a> Replayer<'a> {
    pub fn new(job: &'a Job<'a>, options: Options, tasks: &'a [&'a Task]) -> Replayer<'a> {
        let mut by_target = FxHashMap::<_, Vec<_>>::default();
        for (number, task) in tasks.iter().enumerate() {
            by_target.entry(task.target()).or_default().push(number);
        }
        let checker = Checker::new(job.compiled, options, Settings::default());
        Replayer { job, checker, tasks, by_target }
    }

    pub fn meets_the_assumptions(&self, deck: &str) -> bool {
        self.replay(deck, LIKELY_WORK).meets_the_assumptions
    }

    /// Whether the deck fails the task's operation or assertion, whichever way it is reached.
    pub fn fails(&self, deck: &str, task: &Task) -> bool {
        self.replay(deck, LIKELY_WORK).failures.iter().any(|each| each.target == task.target())
    }

    /// The number of the task that is about this way to the failure.
    pub(super) fn task_of(&self, failure: &RealFailure) -> Option<usize> {
        let all = self.by_target.get(&failure.target)?;
        let is_this_way = |&&task: &&usize| {
            failure.from.is_some_and(|from| self.tasks[task].sources.contains(&from))
        };
        all.iter().find(is_this_way).or(all.first()).copied()
    }

    pub(super) fn replay(&self, deck: &str, most_work: u64) -> Replay {
        let deadline = self.job.deadline();
        let mut watch = |steps| steps * WORK_OF_A_STEP < most_work && !deadline.has_passed();
        let inspect = |result: Result<Run, CheckError>, ending: Ending<'_>| {
            let replay = self.inspect(result, &ending).unwrap_or_default();
            Replay { work: replay.work + ending.state.steps() * WORK_OF_A_STEP, ..replay }
        };
        self.checker.run_and_inspect(deck.as_bytes(), &mut watch, inspect).unwrap_or_default()
    }

    fn inspect(&self, result: Result<Run, CheckError>, ending: &Ending<'_>) -> Option<Replay> {
        let (failures, outcome) = match result {
            Ok(run) => (run.failures, Some(run.outcome)),
            Err(CheckError::Stopped { error: RunError::Interrupted, failures, .. })
                if ending.state.steps() > 0 =>
            {
                (failures, None)
            }
            Err(_) => return None,
        };
        if failures.iter().any(|each| each.step == 0) {
            return None;
        }
        let work = MAX_WORK * failures.iter().filter(|it| it.explanation.is_limit).count() as u64;
        let real = failures.iter().filter(|each| !each.explanation.is_limit);
        let mut failures: Vec<_> = real.map(|each| self.failed_assertion(each)).collect();
        if outcome.is_some_and(|outcome| outcome.trap().is_some()) {
            failures.extend(self.trap(ending));
        }
        Some(Replay { meets_the_assumptions: true, failures, work, ends: outcome.is_some() })
    }

    fn failed_assertion(&self, failure: &Failure) -> RealFailure {
        let assertion = self.job.compiled.assertions.get(failure.assertion);
        let from = match failure.path[..] {
            [.., from, last] if last == assertion.point => Some(from),
            _ => failure.path.last().copied(),
        };
        let target = Target { claim: claim_of(assertion), span: assertion.span };
        let (span, inner_span) = (failure.explanation.span, failure.explanation.within);
        RealFailure { target, from, step: failure.step, span, inner_span }
    }

    fn trap(&self, ending: &Ending<'_>) -> Option<RealFailure> {
        let (compiled, state) = (self.job.compiled, ending.state);
        let fault = explain(&compiled.program, self.job.options, state)?;
        let span = fault.span.unwrap_or_else(|| compiled.source_map.span(state.point()));
        let target = Target { claim: Claim::NoTrap(fault.trap), span };
        Some(RealFailure { target, from: None, step: state.steps(), span, inner_span: None })
    }
}
