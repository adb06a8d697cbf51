//! What `check` sees on a deck.

use nucleus_axioms::{Options, Point, RunError, explain};
use nucleus_check::{CheckError, Checker, Ending, FailedUse, Failure, Run, Settings};
use nucleus_text::Span;
use rustc_hash::FxHashMap;

use crate::goals::{Target, Task, claim_of};
use crate::job::Job;
use crate::report::Claim;

/// Work is counted in operations of formulas, and a step takes as long as this many.
const WORK_OF_A_STEP: u64 = 50;

/// The work that is given to a deck for which nothing speaks.
pub(super) const PLAIN_WORK: u64 = 200_000 * WORK_OF_A_STEP;

/// The work that is given to a deck from the user or the solver.
pub(super) const LIKELY_WORK: u64 = 50_000_000 * WORK_OF_A_STEP;

/// Runs decks, and says which tasks they fail.
pub(crate) struct Replayer<'a> {
    pub job: &'a Job<'a>,
    /// One stops after the work of a plain deck, and the other after that of a likely one.
    checkers: [Checker<'a>; 2],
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
        let checkers = [PLAIN_WORK, LIKELY_WORK].map(|work| {
            let mut settings = Settings::default();
            (settings.assertions_only, settings.most_work) = (true, Some(work));
            Checker::new(job.compiled, options, settings)
        });
        Replayer { job, checkers, tasks, by_target }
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
            Replay { work: ending.work + ending.state.steps() * WORK_OF_A_STEP, ..replay }
        };
        let checker = &self.checkers[usize::from(most_work > PLAIN_WORK)];
        checker.run_and_inspect(deck.as_bytes(), &mut watch, inspect).unwrap_or_default()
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
        let real = failures.iter().filter(|each| !each.explanation.is_limit);
        let mut failures: Vec<_> = real.map(|each| self.failed_assertion(each)).collect();
        let real = ending.failed_uses.iter().filter(|each| !each.explanation.is_limit);
        failures.extend(real.filter_map(|each| self.failed_use(each)));
        if outcome.is_some_and(|outcome| outcome.trap().is_some()) {
            failures.extend(self.trap(ending));
        }
        Some(Replay { meets_the_assumptions: true, failures, work: 0, ends: outcome.is_some() })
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

    /// `None` if it is the lemma that fails, and not an argument. The lemma has its own obligation.
    fn failed_use(&self, failed: &FailedUse) -> Option<RealFailure> {
        let each = &self.job.compiled.assertions.uses()[failed.index];
        let target = Target { claim: Claim::Definition(each.lemma), span: each.span };
        let (span, inner_span) = (failed.explanation.span, failed.explanation.within);
        let is_in_an_argument = inner_span.is_none();
        is_in_an_argument.then_some(RealFailure {
            target,
            from: None,
            step: failed.step,
            span,
            inner_span,
        })
    }

    fn trap(&self, ending: &Ending<'_>) -> Option<RealFailure> {
        let (compiled, state) = (self.job.compiled, ending.state);
        let fault = explain(&compiled.program, self.job.options, state)?;
        let span = fault.span.unwrap_or_else(|| compiled.source_map.span(state.point()));
        let target = Target { claim: Claim::NoTrap(fault.trap), span };
        Some(RealFailure { target, from: None, step: state.steps(), span, inner_span: None })
    }
}
