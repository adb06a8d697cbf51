//! From the findings on each obligation to what may be said of the program.

use nucleus_axioms::Point;
use nucleus_compiler::{AssertionId, Content};
use nucleus_text::Diagnostic;
use rustc_hash::FxHashMap;

use super::goals::{Conditions, Task, claim_of};
use super::job::Job;
use super::{Arrival, Finding, Obligation, Report, TerminationGap, Verdict};

/// Adds the prose, and withdraws what rests on impossible assumptions.
pub(super) fn report(
    job: &Job<'_>,
    mut obligations: Vec<Obligation>,
    gap: Option<TerminationGap>,
    warnings: Vec<Diagnostic>,
) -> Report {
    if obligations.iter().any(|each| each.finding == Finding::Vacuous) {
        obligations.iter_mut().for_each(|each| each.finding = Finding::Vacuous);
    }
    let is_open = obligations.iter().any(|each| each.verdict() != Verdict::Proved);
    let prose = job.compiled.assertions.all().iter().filter(|each| each.is_prose());
    obligations.extend(prose.map(|each| {
        Task::new(claim_of(each), each.point, Arrival::Any, each.span).obligation(Finding::Prose)
    }));
    let start = |each: &Obligation| {
        each.claim.assertion().map_or(each.span, |id| job.compiled.assertions.get(id).span).start
    };
    obligations.sort_by_key(|each| (each.point, start(each)));
    let termination_gap = gap.or(is_open.then_some(TerminationGap::OpenObligations));
    Report { obligations, termination_gap, warnings }
}

/// A cycle that no DECREASES covers.
pub(super) fn missing_measure(job: &Job<'_>) -> Option<TerminationGap> {
    let program = &job.compiled.program;
    let is_bare = |point: Point| {
        !job.compiled
            .assertions
            .at(point)
            .iter()
            .any(|each| matches!(each.content, Content::Decreases(_)))
    };
    program.procedure_ids().find_map(|id| {
        let (procedure, loops) = (program.procedure(id), &job.loops);
        if loops.has_cycle_with_several_entries(id) {
            Some(TerminationGap::SeveralEntries(procedure.entry))
        } else if job.calls.is_recursive(id) && is_bare(procedure.entry) {
            Some(TerminationGap::Recursion(procedure.entry))
        } else {
            procedure
                .points()
                .find(|&each| loops.is_head(each) && is_bare(each))
                .map(TerminationGap::Loop)
        }
    })
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Link {
    Assertion(AssertionId),
    Fact(usize),
    Task(usize),
}

/// Marks each proof that was given, directly or through others, an assertion that is not proved.
/// The obligations are those of the tasks.
pub(super) fn trace_doubts(conditions: &Conditions, obligations: &mut [Obligation]) {
    let open = obligations.iter().filter(|each| each.verdict() != Verdict::Proved);
    let roots: Vec<AssertionId> = open.filter_map(|each| each.claim.assertion()).collect();
    if roots.is_empty() {
        return;
    }
    let mut supports = FxHashMap::<Link, Vec<Link>>::default();
    let mut link = |from, to| supports.entry(from).or_default().push(to);
    for (index, fact) in conditions.facts.all().iter().enumerate() {
        let before = fact.before.into_iter().flatten().map(|each| Link::Fact(each.index()));
        before
            .chain(fact.source.map(Link::Assertion))
            .for_each(|from| link(from, Link::Fact(index)));
    }
    for (index, task) in conditions.tasks.iter().enumerate() {
        let known = task.goals.iter().filter_map(|goal| goal.known);
        known.for_each(|fact| link(Link::Fact(fact.index()), Link::Task(index)));
        task.claim
            .assertion()
            .into_iter()
            .for_each(|id| link(Link::Task(index), Link::Assertion(id)));
    }
    for root in roots {
        let mut pending = vec![Link::Assertion(root)];
        while let Some(next) = pending.pop() {
            if let Link::Task(index) = next
                && let Finding::Proved { assuming } = &mut obligations[index].finding
            {
                assuming.get_or_insert(root);
            }
            pending.extend(supports.remove(&next).unwrap_or_default());
        }
    }
}
