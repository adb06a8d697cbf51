//! The points that may be given assertions, and what those may speak of.

use std::collections::BTreeSet;

use nucleus_analysis::Calls;
use nucleus_axioms::{Instruction, Part, Point, ProcedureId};
use nucleus_compiler::{CutPoints, Version};

use crate::expr::Expr;
use crate::liveness::{Parts, live_parts};
use crate::problem::Problem;

pub struct Site {
    pub point: Point,
    pub procedure: ProcedureId,
    pub role: Role,
    /// What `prove` knows nothing of here, unless an assertion tells it.
    pub altered: Parts,
    /// What a guess may read.
    pub vocabulary: BTreeSet<(Part, Version)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Invariant,
    Precondition,
    Postcondition,
}

impl Site {
    /// Whether it is the entry or the exit of a procedure that the user has given a postcondition.
    pub fn is_in_contract(&self, problem: &Problem<'_>) -> bool {
        let exit = problem.program.procedure(self.procedure).exit;
        !problem.loops.is_head(self.point)
            && self.role != Role::Invariant
            && !problem.claims_at(exit).is_empty()
    }

    /// Whether the user asserts nothing here.
    pub fn is_bare(&self, problem: &Problem<'_>) -> bool {
        problem.compiled.assertions.at(self.point).is_empty()
    }

    pub fn may_read(&self, problem: &Problem<'_>, expr: &Expr) -> bool {
        problem.reads(expr).is_subset(&self.vocabulary)
    }

    /// Whether it reads something that is altered. `prove` carries any other fact past by itself.
    pub fn is_affected(&self, problem: &Problem<'_>, expr: &Expr) -> bool {
        let is_altered = |&(part, version): &(Part, Version)| {
            version == Version::Current && self.altered.contains(&part)
        };
        self.role == Role::Precondition || problem.reads(expr).iter().any(is_altered)
    }
}

/// In the order of their points. The units that the program includes get none.
pub fn sites(problem: &Problem<'_>) -> Vec<Site> {
    let (program, live) = (problem.program, live_parts(problem));
    let cut_points = CutPoints::new(problem.compiled);
    let mut sites = Vec::new();
    for procedure in program.procedure_ids() {
        let is_own = |&point: &Point| problem.compiled.unit_of(point).is_none();
        for point in program.procedure(procedure).points().filter(is_own) {
            let Some(role) = role(problem, &cut_points, procedure, point) else { continue };
            let altered = altered(problem, procedure, point);
            let vocabulary = vocabulary(problem, &live, procedure, point);
            sites.push(Site { point, procedure, role, altered, vocabulary });
        }
    }
    sites
}

fn role(problem: &Problem<'_>, cuts: &CutPoints, id: ProcedureId, point: Point) -> Option<Role> {
    let (procedure, loops) = (problem.program.procedure(id), &problem.loops);
    let is_irregular = loops.has_cycle_with_several_entries(id) || !loops.is_reachable(point);
    let is_entered = problem.calls.is_entered(id);
    if is_entered && point == procedure.entry {
        Some(Role::Precondition)
    } else if loops.is_head(point) || is_irregular && cuts.bare_heads().contains(&point) {
        Some(Role::Invariant)
    } else {
        (is_entered && point == procedure.exit).then_some(Role::Postcondition)
    }
}

/// What the loop at this point may alter, or else what the procedure may.
fn altered(problem: &Problem<'_>, id: ProcedureId, head: Point) -> Parts {
    let procedure = problem.program.procedure(id);
    if !problem.loops.is_head(head) {
        return problem.calls.alterable(id).collect();
    }
    let mut parts = Parts::new();
    for point in procedure.points().filter(|&point| problem.loops.contains(head, point)) {
        match problem.program.instruction(point) {
            Instruction::Enter(callee) => parts.extend(problem.calls.alterable(*callee)),
            instruction => parts.extend(Calls::altered_by(instruction)),
        }
    }
    parts
}

/// What is live, and what the procedure was given. The heads count only if a claim speaks of their
/// files, and the level only where there is recursion.
fn vocabulary(
    problem: &Problem<'_>,
    live: &[Parts],
    id: ProcedureId,
    point: Point,
) -> BTreeSet<(Part, Version)> {
    let mentions = || problem.compiled.assertions.all().iter().map(|each| &each.mentions);
    let moves = |head| problem.calls.alterable(id).any(|each| each == head);
    let machine = [
        (
            Part::ReadHead,
            moves(Part::ReadHead)
                && mentions().any(|each| each.read_file || each.has(Part::ReadHead)),
        ),
        (
            Part::WriteHead,
            moves(Part::WriteHead) && mentions().any(|each| each.has(Part::WriteHead)),
        ),
        (Part::Step, mentions().any(|each| each.has(Part::Step))),
        (Part::Level, problem.calls.is_recursive(id)),
    ];
    let machine = machine.into_iter().filter(|each| each.1).map(|each| each.0);
    let now = live[point.index()].iter().copied().chain(machine.clone());
    let mut vocabulary: BTreeSet<_> = now.map(|part| (part, Version::Current)).collect();
    let entry = problem.program.procedure(id).entry;
    if problem.calls.is_entered(id) && (point != entry || problem.loops.is_head(point)) {
        let altered: Parts = problem.calls.alterable(id).chain([Part::Step]).collect();
        let version =
            |part| if altered.contains(&part) { Version::Entry } else { Version::Current };
        let given = live[entry.index()].iter().copied().chain(machine);
        vocabulary.extend(given.map(|part| (part, version(part))));
    }
    vocabulary.retain(|(part, _)| *part != Part::ReturnPoints);
    vocabulary
}
