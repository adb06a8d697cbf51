//! Finds the loops that invariant subexpressions can be hoisted out of.

use nucleus_axioms::{Instruction, Point, Program};

use super::inline::Plan;
use super::subexpression::Variables;

/// An innermost loop with one way in and one jump back, and with no calls but inlined ones that do
/// not loop. A run that has left optimised code within it is therefore soon at its head again.
#[derive(Clone, Copy)]
pub struct InnerLoop {
    pub head: Point,
    /// The jump back to the head.
    pub end: Point,
    pub altered: Variables,
    /// The first point that a turn may skip.
    pub first_conditional: Point,
}

/// The lowest and the highest point that leads to a point.
#[derive(Clone, Copy)]
pub struct Sources {
    pub lowest: Point,
    pub highest: Point,
}

/// For each point, its sources, if it has any within its procedure.
pub fn sources(program: &Program) -> Vec<Option<Sources>> {
    let mut sources: Vec<Option<Sources>> = vec![None; program.instructions.len()];
    for from in (0..program.instructions.len()).map(Point::new) {
        for to in (0..).map_while(|way| program.successor(from, way)) {
            let lowest = sources[to.index()].map_or(from, |earlier| earlier.lowest);
            sources[to.index()] = Some(Sources { lowest, highest: from });
        }
    }
    sources
}

/// The loop that has its head at this point, if there is one.
pub fn inner_loop(
    program: &Program,
    plans: &[Plan],
    sources: &[Option<Sources>],
    head: Point,
) -> Option<InnerLoop> {
    let end = sources[head.index()]?.highest;
    if end <= head || *program.instruction(end) != Instruction::JumpTo(head) {
        return None;
    }
    let (mut altered, mut first_conditional) = (Variables::default(), end);
    for point in (head.index()..=end.index()).map(Point::new) {
        let is_side_entry = |from: Sources| from.lowest < head || from.highest >= point;
        if point != head && sources[point.index()].is_some_and(is_side_entry) {
            return None;
        }
        if point != end && program.successors(point).contains(&head) {
            return None;
        }
        altered = altered.with(Variables::stored_by(program.instruction(point)));
        match program.instruction(point) {
            Instruction::Enter(callee) => {
                let plan =
                    Some(plans[callee.index()]).filter(|plan| plan.is_inlined && !plan.loops)?;
                altered = altered.with(plan.altered);
            }
            Instruction::If { .. } | Instruction::Case(_) | Instruction::JumpTo(_)
                if point != head =>
            {
                first_conditional = first_conditional.min(point.next());
            }
            _ => {}
        }
    }
    Some(InnerLoop { head, end, altered, first_conditional })
}
