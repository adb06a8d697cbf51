//! Finds the loops that can be vectorised.
//!
//! Such a loop is a WHILE that compares a counter, with only assignments for its body. All that one
//! turn may hand to the next in simple variables is counters and totals. Whether it hands anything
//! on in an array is known only when the subscripts are.

use nucleus_axioms::{Expression, ExpressionKind, Instruction, Operator, Point, Program, Type};

use super::operation::{Id, Operation, Step, Store};
use super::turn::Turn;
use crate::layout::Layout;
use crate::operand::Range;

/// Fewer turns do not repay the pause.
pub const MIN_TURNS: usize = 96;

pub struct Plan {
    pub operations: Vec<Operation>,
    /// The loop goes on while this relation holds. Its operations come first.
    pub test: (Id, Operator, Id),
    pub far: Far,
    /// At most one for each array.
    pub stores: Vec<Store>,
    /// The word of each simple variable that is assigned, and its value after a turn.
    pub results: Vec<(u32, Id)>,
    /// The point of the jump back.
    pub end: Point,
    /// Those of one turn.
    pub steps: u64,
}

/// How to tell, from the difference of the test's sides, that enough turns are left to vectorise.
#[derive(Clone, Copy)]
pub struct Far {
    /// The word of the counter's step, if that is a variable: [`MIN_TURNS`] steps are added.
    pub stride: Option<u32>,
    pub range: Range,
}

impl Plan {
    /// The plan for the loop whose test is at `head`, if it is one that vectorising may speed up.
    pub fn new(program: &Program, layout: &Layout, head: Point) -> Option<Plan> {
        let Instruction::If { condition, then, otherwise } = program.instruction(head) else {
            return None;
        };
        let (left, relation, right) = Plan::sides(condition)?;
        let body = program.instructions.get(head.next().index()..otherwise.index())?;
        let (&Instruction::JumpTo(back), assignments) = body.split_last()? else { return None };
        if *then != head.next() || back != head || layout.has_flags {
            return None;
        }
        let mut turn = Turn::new(layout);
        let test = (turn.value(left)?, relation, turn.value(right)?);
        for instruction in assignments {
            let Instruction::Assign { cell, value } = instruction else { return None };
            turn.assign(cell, value)?;
        }
        let results = turn.results()?;
        let Turn { operations, stores, .. } = turn;
        let far = far(&operations, test).filter(|_| has_room(&operations, &stores))?;
        let (end, steps) = (Point::new(otherwise.index() - 1), body.len() as u64 + 1);
        Some(Plan { operations, test, far, stores, results, end, steps })
    }

    /// The parts of a condition that is one relation between integers.
    pub fn sides(condition: &Expression) -> Option<(&Expression, Operator, &Expression)> {
        let ExpressionKind::Chain(left, rest) = &condition.kind else { return None };
        let [(relation, right)] = &rest[..] else { return None };
        (left.ty == Type::Integer).then_some((left, *relation, right))
    }
}

/// None unless a side is a counter, and the other is no small limit.
fn far(operations: &[Operation], (left, relation, right): (Id, Operator, Id)) -> Option<Far> {
    use Operation::{Constant, Counter};
    let (step, sign, limit) = match (operations[left.0], operations[right.0]) {
        (Counter { step: Step::Variable(word), .. }, _) => {
            let range = Range::of(Operator::LessOrEqual, 0)?;
            let rises = matches!(relation, Operator::Less | Operator::LessOrEqual);
            return rises.then_some(Far { stride: Some(word), range });
        }
        (Counter { step: Step::Constant(step), .. }, limit) if step != 0 => (step, -1, limit),
        (limit, Counter { step: Step::Constant(step), .. }) if step != 0 => (step, 1, limit),
        _ => return None,
    };
    let reach = step.checked_mul(MIN_TURNS as i64)?;
    if matches!(limit, Constant(limit) if (1..reach).contains(&limit)) {
        return None;
    }
    let edge = reach.checked_mul(sign)?;
    let beyond = if edge < 0 { Operator::LessOrEqual } else { Operator::GreaterOrEqual };
    Some(Far { stride: None, range: Range::of(beyond, edge)? })
}

/// A loop over nothing but short arrays is likely to be short.
fn has_room(operations: &[Operation], stores: &[Store]) -> bool {
    let read = operations.iter().filter_map(|operation| match operation {
        Operation::Element { array, .. } => Some(array.cells),
        _ => None,
    });
    let longest = read.chain(stores.iter().map(|store| store.array.cells)).max();
    longest.is_none_or(|cells| cells as usize >= MIN_TURNS)
}
