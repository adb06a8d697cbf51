//! From the findings on each obligation to what may be said of the program.

use nucleus_axioms::Point;
use nucleus_compiler::{Assertion, AssertionId};
use nucleus_formula::decreases;
use nucleus_text::Diagnostic;
use rustc_hash::FxHashMap;

use crate::assumptions::Assumptions;
use crate::goals::{Conditions, Task, claim_of};
use crate::job::Job;
use crate::report::{Arrival, Finding, Obligation, Report, TerminationGap, Verdict};

/// Adds the assumptions and the prose, and withdraws what rests on impossible assumptions.
pub(crate) fn report(
    job: &Job<'_>,
    mut obligations: Vec<Obligation>,
    assumptions: Assumptions,
    gap: Option<TerminationGap>,
    warnings: Vec<Diagnostic>,
) -> Report {
    let (program, assertions) = (&job.compiled.program, &job.compiled.assertions);
    obligations.extend(assumptions.obligations.iter().cloned());
    if assumptions.are_vacuous() {
        for each in &mut obligations {
            each.finding = Finding::Vacuous;
            job.announce(each);
        }
    }
    let is_open = obligations.iter().any(|each| each.verdict() != Verdict::Proved);
    let prose = assertions.all().iter().filter(|it| it.is_prose() && job.speaks_of(it.point));
    obligations.extend(prose.map(|each @ &Assertion { point, span, .. }| {
        Task::new(program.procedure_of(point), claim_of(each), point, Arrival::Any, span)
            .obligation(Finding::Prose)
    }));
    let start = |each: &Obligation| {
        each.claim.assertion().map_or(each.span, |id| assertions.get(id).span).start
    };
    obligations.sort_by_key(|each| (each.point, start(each)));
    Report {
        obligations,
        termination_gap: gap.or(is_open.then_some(TerminationGap::OpenObligations)),
        warnings: [assumptions.warnings(job), warnings].concat(),
        assumptions: assumptions.listed,
        standard_units: job.standard_units.all.clone(),
    }
}

/// A cycle that no DECREASES covers.
pub(crate) fn missing_measure(job: &Job<'_>) -> Option<TerminationGap> {
    let is_bare = |point: Point| {
        job.compiled.assertions.at(point).iter().all(|each| decreases::measure(each).is_none())
    };
    job.procedures().find_map(|id| {
        let (procedure, loops) = (job.compiled.program.procedure(id), &job.loops);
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

/// A node of the graph of what rests on what.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node {
    Assertion(AssertionId),
    /// The index of a procedure's conditions, and that of a fact among them.
    Fact(usize, usize),
    Task(usize),
}

/// Marks each proof that was given, directly or through others, an assertion that is not proved.
/// The obligations are those of the procedures' tasks, in order.
pub(crate) fn mark_conditional_proofs(procedures: &[Conditions], obligations: &mut [Obligation]) {
    let open = obligations.iter().filter(|each| each.verdict() != Verdict::Proved);
    let roots: Vec<AssertionId> = open.filter_map(|each| each.claim.assertion()).collect();
    if roots.is_empty() {
        return;
    }
    let mut dependents = dependents(procedures, obligations);
    for root in roots {
        let mut pending = vec![Node::Assertion(root)];
        while let Some(next) = pending.pop() {
            if let Node::Task(number) = next
                && let Finding::Proved { assuming } = &mut obligations[number].finding
            {
                assuming.get_or_insert(root);
            }
            pending.extend(dependents.remove(&next).unwrap_or_default());
        }
    }
}

/// For each node, those that rest on it directly.
fn dependents(procedures: &[Conditions], obligations: &[Obligation]) -> FxHashMap<Node, Vec<Node>> {
    let mut dependents = FxHashMap::<Node, Vec<Node>>::default();
    let mut link = |from, to| dependents.entry(from).or_default().push(to);
    let mut numbers = 0..;
    for (procedure, conditions) in procedures.iter().enumerate() {
        for (index, fact) in conditions.facts.all().iter().enumerate() {
            let before = fact.before.iter().flatten().map(|it| Node::Fact(procedure, it.index()));
            for from in before.chain(fact.source.map(Node::Assertion)) {
                link(from, Node::Fact(procedure, index));
            }
        }
        for (task, number) in conditions.tasks.iter().zip(&mut numbers) {
            let rounds = conditions.rounds.iter().take_while(|_| obligations[number].uses_frames);
            let within_loops = rounds.flat_map(|round| &round.ways_back).map(|&(_, known)| known);
            for fact in task.goals.iter().map(|goal| goal.known).chain(within_loops).flatten() {
                link(Node::Fact(procedure, fact.index()), Node::Task(number));
            }
            if let Some(id) = task.claim.assertion() {
                link(Node::Task(number), Node::Assertion(id));
            }
        }
    }
    dependents
}
