//! What a cut point's assertions might lack: facts that `prove` carries over it, and `vcs` does not.

use std::collections::BTreeSet;

use nucleus_analysis::{Calls, Ranges};
use nucleus_axioms::{Instruction, Part, Point, Type, VariableId};
use nucleus_compiler::{Content, Formula, FormulaKind, Mentions, Notation, part_name};

use crate::job::Job;

/// Each candidate costs a query when a goal fails, so only the first are tried.
const MOST_CANDIDATES: usize = 60;

/// Formulas that are likely to hold at the point, with their text. The better ones come first.
pub(super) fn candidates(
    job: &Job<'_>,
    ranges: &Ranges<'_>,
    point: Point,
) -> Vec<(String, Formula)> {
    let program = &job.compiled.program;
    let procedure = program.procedure_of(point);
    let levels = &job.levels[procedure.index()];
    let mut texts = vec![format!("{} <= :LVL <= {}", levels.least, levels.greatest)];
    texts.extend(earlier_claims(job, point));
    texts.extend(frames(job, point));
    if let Some(known) = ranges.at(point) {
        let is_simple_integer = |&id: &VariableId| {
            let variable = program.variable(id);
            variable.ty == Type::Integer && variable.bound.is_none()
        };
        // A bound on what a loop leaves alone needs no further argument, so it is the better advice.
        let mut ids: Vec<_> = program.variable_ids().filter(is_simple_integer).collect();
        let altered = altered_between(job, point, point);
        ids.sort_by_key(|&id| altered.contains(&Part::Variable(id)));
        for id in ids {
            let (name, range) = (&program.variable(id).name, known.variable(id));
            let has = [
                range.least > job.options.least_integer(),
                range.most < job.options.greatest_integer(),
            ];
            texts.extend(has[0].then(|| format!("{name} >= {}", range.least)));
            texts.extend(has[1].then(|| format!("{name} <= {}", range.most)));
        }
    }
    let parsed = |text: String| Some((job.compiled.formula(&text).ok()?.0, text));
    texts
        .into_iter()
        .filter_map(parsed)
        .map(|(formula, text)| (text, formula))
        .take(MOST_CANDIDATES)
        .collect()
}

/// What is asserted earlier in the procedure, of parts that nothing has altered since.
fn earlier_claims(job: &Job<'_>, point: Point) -> Vec<String> {
    let (program, assertions) = (&job.compiled.program, &job.compiled.assertions);
    let mut texts = Vec::new();
    for earlier in assertions.within(program, program.procedure_of(point)).iter().rev() {
        let Content::Formula(formula) = &earlier.content else { continue };
        if earlier.point >= point {
            continue;
        }
        let altered = altered_between(job, earlier.point, point);
        let claims = if let FormulaKind::Both(parts) = &formula.kind {
            &parts[..]
        } else {
            std::slice::from_ref(formula)
        };
        let stands = |claim: &&Formula| {
            Mentions::of(claim, assertions.definitions()).current.is_disjoint(&altered)
        };
        texts.extend(
            claims.iter().filter(stands).map(|claim| job.compiled.spell(claim, Notation::Keyboard)),
        );
    }
    texts
}

/// `X = X.0` for each simple part whose `.0` the procedure mentions, and that is not yet altered.
fn frames(job: &Job<'_>, point: Point) -> Vec<String> {
    let (program, procedure) = (&job.compiled.program, job.compiled.program.procedure_of(point));
    let altered = altered_between(job, program.procedure(procedure).entry, point);
    let all = job.compiled.assertions.within(program, procedure).iter();
    let mentioned: BTreeSet<Part> =
        all.flat_map(|each| each.mentions.entry.iter().copied()).collect();
    mentioned
        .difference(&altered)
        .map(|&part| format!("{0} = {0}.0", part_name(program, part)))
        .collect()
}

/// What may be altered by the instructions from one point up to a later one, and by the loops that
/// hold the later point and not the earlier.
fn altered_between(job: &Job<'_>, from: Point, to: Point) -> BTreeSet<Part> {
    let program = &job.compiled.program;
    let points = program.procedure(program.procedure_of(to)).points();
    let heads: Vec<Point> =
        points.filter(|&head| head >= from && job.loops.contains(head, to)).collect();
    let mut altered = BTreeSet::from([Part::Step]);
    for point in program.procedure(program.procedure_of(to)).points() {
        if (from..to).contains(&point) || heads.iter().any(|&head| job.loops.contains(head, point))
        {
            altered.extend(Calls::altered_by(program.instruction(point)));
            if let Instruction::Enter(callee) = *program.instruction(point) {
                altered.extend(job.calls.alterable(callee));
            }
        }
    }
    altered
}
