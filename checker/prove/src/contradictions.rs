//! Assertions that nothing can meet. Anything follows from them, so what comes after them is
//! proved for no reason.

use std::collections::BTreeSet;

use nucleus_axioms::{Part, Point};
use nucleus_smt::logic::{Logic, Term};
use nucleus_smt::search::Refiner;
use nucleus_smt::solver::{Answer, Connection};
use nucleus_text::Diagnostic;

use crate::goals::{demands, level_of};
use crate::job::Job;
use crate::query::refine;
use crate::report::Place;
use crate::translate::{Slot, Translator};

/// A contradiction shows within a few models and resources, if it shows at all.
const MOST_MODELS: usize = 5;
const RESOURCES: u64 = 500_000;

/// How many points share one solver before it is cleared.
const BATCH: usize = 32;

/// A warning for each point whose assertions are shown to contradict each other.
pub(crate) fn warnings(job: &Job<'_>, mut translator: Translator<'_>) -> Vec<Diagnostic> {
    let points = assertions_alone(job, &mut translator);
    let distinct = Vec::from_iter(BTreeSet::from_iter(points.iter().map(|&(_, holds)| holds)));
    let batches: Vec<&[Term]> = distinct.chunks(BATCH).collect();
    let impossible = job.map("looking for contradictions", &batches, |connection, batch| {
        let logic = &mut translator.logic.clone();
        let all = batch.iter().copied();
        all.filter(|&holds| is_impossible(job, logic, connection, holds)).collect::<Vec<_>>()
    });
    let impossible = BTreeSet::from_iter(impossible.concat());
    let points = points.iter().filter(|(_, holds)| impossible.contains(holds));
    points.map(|&(point, _)| warning(job, point)).collect()
}

/// For each point, that its assertions hold of a state of which nothing else is known.
fn assertions_alone(job: &Job<'_>, translator: &mut Translator<'_>) -> Vec<(Point, Term)> {
    let (program, assertions) = (&job.compiled.program, &job.compiled.assertions);
    // All procedures share these, so that assertions that read alike are one term.
    let [mut entry, mut later] = [(); 2].map(|()| translator.state(Some(Place::Deck)));
    let is_standard = |id| job.standard_units.vouch_for(job.compiled.source_map.procedure(id));
    let mut points = Vec::new();
    for procedure in job.procedures().filter(|&id| !is_standard(id)) {
        let level = level_of(job, translator, procedure);
        entry.set(Slot::Part(Part::Level), level);
        later.set(Slot::Part(Part::Level), level);
        for together in assertions.within(program, procedure).chunk_by(|a, b| a.point == b.point) {
            let point = together[0].point;
            let is_first = point == program.procedure(procedure).entry;
            let mut state = if is_first { entry.clone() } else { later.clone() };
            let conjuncts: Vec<Term> = together
                .iter()
                .flat_map(|each| demands(translator, each, &mut state, &entry, None))
                .map(|each| each.holds)
                .collect();
            points.push((point, translator.logic.conjunction(conjuncts)));
        }
    }
    translator.finish();
    // The assumptions at the start have a verdict of their own.
    points.retain(|&(point, holds)| point != job.start() && holds != Term::TRUE);
    points
}

fn is_impossible(
    job: &Job<'_>,
    logic: &mut Logic,
    connection: &mut Connection,
    holds: Term,
) -> bool {
    let (mark, mut budget) = (logic.mark(), job.budget(RESOURCES));
    let refiner = Refiner::new(logic, &[holds], &[], budget.deadline);
    let answer = refine(refiner, connection, MOST_MODELS, &mut budget).answer;
    logic.rewind(mark);
    matches!(answer, Answer::Unsat)
}

fn warning(job: &Job<'_>, point: Point) -> Diagnostic {
    let (all, name) = (job.compiled.assertions.at(point), job.compiled.program.point_name(point));
    let span = all[0].span.to(all[all.len() - 1].span);
    Diagnostic::warning(
        "contradiction",
        span,
        format!("nothing can meet what is asserted at {name}"),
    )
    .with_note("so it is proved only if no run comes here, and anything after it follows from it")
}
