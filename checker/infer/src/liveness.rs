//! Which variables may still be read at each point. Only those are worth a guess.
//!
//! A procedure is told only of what it touches, so that one caller's variables do not become live
//! in another. READ counts as setting its whole array, which is nearly true.

use std::collections::BTreeSet;

use nucleus_axioms::{Expression, Instruction, Part, Point};
use nucleus_compiler::{Formula, Mentions, Version};

use crate::problem::Problem;

pub type Parts = BTreeSet<Part>;

/// The live parts before each point.
pub fn live_parts(problem: &Problem<'_>) -> Vec<Parts> {
    let program = problem.program;
    let points = || (0..program.instructions.len()).map(Point::new);
    let mut live: Vec<Parts> = points().map(|point| used_at(problem, point)).collect();
    let mut is_changed = true;
    while std::mem::take(&mut is_changed) {
        for point in points().rev() {
            for (to, parts) in flows(problem, point, &live) {
                let before = live[to.index()].len();
                live[to.index()].extend(parts);
                is_changed |= live[to.index()].len() > before;
            }
        }
    }
    live
}

/// What becomes live, and where, because of what is live after this instruction.
fn flows(problem: &Problem<'_>, point: Point, live: &[Parts]) -> Vec<(Point, Parts)> {
    let successors = problem.program.successors(point);
    let mut after: Parts =
        successors.iter().flat_map(|each| &live[each.index()]).copied().collect();
    match *problem.program.instruction(point) {
        Instruction::Assign { ref cell, .. } if cell.subscript.is_none() => {
            after.remove(&Part::Variable(cell.variable));
        }
        Instruction::Read(array) => _ = after.remove(&Part::Variable(array)),
        Instruction::Enter(id) => {
            let callee = problem.program.procedure(id);
            let results = problem.calls.alterable(id).filter(|part| after.remove(part)).collect();
            after.extend(&live[callee.entry.index()]);
            return vec![(callee.exit, results), (point, after)];
        }
        _ => {}
    }
    vec![(point, after)]
}

/// What the instruction and the assertions of a point read.
fn used_at(problem: &Problem<'_>, point: Point) -> Parts {
    let program = problem.program;
    let read_by = |expression: &Expression| {
        Mentions::of(&Formula::from_expression(expression, &|_| Version::Current), &[]).current
    };
    let mut parts = match program.instruction(point) {
        Instruction::Assign { cell, value } => {
            cell.subscript.as_deref().into_iter().chain([value]).flat_map(read_by).collect()
        }
        Instruction::If { condition, .. } => read_by(condition),
        Instruction::Case(case) => read_by(&case.selector),
        Instruction::Write(array) => Parts::from([Part::Variable(*array)]),
        _ => Parts::new(),
    };
    let (assertions, procedure) = (&problem.compiled.assertions, program.procedure_of(point));
    parts.extend(assertions.at(point).iter().flat_map(|each| &each.mentions.current));
    if point == program.procedure(procedure).entry {
        let all = assertions.within(program, procedure);
        parts.extend(all.iter().flat_map(|each| &each.mentions.entry));
    }
    parts
}
