//! Proofs that no run travels a path. They rest only on assertions that are proved.

use nucleus_analysis::Ranges;
use nucleus_compiler::AssertionId;
use nucleus_compiler::conditions::Path;
use nucleus_smt::logic::Term;
use rustc_hash::FxHashSet;

use super::search::Search;
use crate::goals::{Conditions, Goal};
use crate::job::Job;
use crate::portfolio::Portfolio;
use crate::proof;
use crate::report::Finding;
use crate::translate::{Conjunct, Translator};
use crate::travel::travels;

/// Marks the open paths that are shown to be infeasible.
pub(super) fn mark(job: &Job<'_>, translator: &Translator<'_>, search: &mut Search<'_>) {
    let program = &job.compiled.program;
    let ranges = Ranges::new(program, job.options);
    for index in search.open() {
        let is_reachable =
            search.paths[index].points.iter().all(|&point| ranges.is_reachable(point));
        search.is_infeasible[index] = search.ignores_deck || !is_reachable;
    }
    let (open, paths) = (search.open(), search.paths);
    if open.is_empty() {
        return;
    }
    let doubtful = doubtful_assertions(job);
    let procedure_of = |index: usize| program.procedure_of(paths[index].points[0]);
    for group in open.chunk_by(|&one, &other| procedure_of(one) == procedure_of(other)) {
        let mut conditions = Conditions::new(job, translator.clone(), procedure_of(group[0]), &[]);
        conditions.facts.withdraw(|assertion| doubtful.contains(&assertion));
        let goals: Vec<Goal> =
            group.iter().map(|&index| never(job, &mut conditions, &paths[index])).collect();
        let answers = job.map("looking for infeasible paths", &goals, |connection, goal| {
            goal.conjunct.holds == Term::TRUE
                || Portfolio::proves_quickly(job, &conditions, connection, goal)
        });
        group
            .iter()
            .zip(answers)
            .for_each(|(&index, is_proved)| search.is_infeasible[index] = is_proved);
    }
}

/// The assertions that have an obligation which is not proved, or whose proof rests on such a one.
fn doubtful_assertions(job: &Job<'_>) -> FxHashSet<AssertionId> {
    let obligations = proof::prove(job).obligations.into_iter();
    let open = obligations.filter(|each| each.finding != Finding::Proved { assuming: None });
    open.filter_map(|each| each.claim.assertion()).collect()
}

/// The goal that the pass over the path's procedure does not travel it.
fn never(job: &Job<'_>, conditions: &mut Conditions, path: &Path) -> Goal {
    let is_travelled = travels(&mut conditions.logic, &conditions.visits, path);
    let last = path.points[path.ways.len() - 1];
    let known =
        conditions.visits.iter().find(|visit| visit.point == last).and_then(|visit| visit.known);
    let (holds, span) = (conditions.logic.not(is_travelled), job.compiled.source_map.span(last));
    Goal::new(Term::TRUE, known, Conjunct { holds, span, inner_span: None })
}
