//! Static branch prediction: guesses which IFs seldom hold.
//!
//! The arm of such an IF is laid out after the rest of the code. The usual way then falls through,
//! and stays within one superinstruction.

use nucleus_axioms::{
    Expression, ExpressionKind, Instruction, Operator, Point, Program, VariableId,
};

/// A longer arm is likely to be the main work of its loop.
const LONGEST_RARE_ARM: usize = 8;

/// If the instruction is an IF with no ELSE that seems seldom to hold, the point after its arm.
pub fn end_of_rare_arm(program: &Program, test: Point) -> Option<Point> {
    let &Instruction::If { ref condition, then, otherwise } = program.instruction(test) else {
        return None;
    };
    let arm = program.instructions.get(then.index()..otherwise.index())?;
    let is_plain =
        |each: &Instruction| !matches!(each, Instruction::JumpTo(_) | Instruction::Case(_));
    let (last, rest) = arm.split_last()?;
    if then != test.next() || arm.len() > LONGEST_RARE_ARM || !rest.iter().all(is_plain) {
        return None;
    }
    // A test for a new record, a shorter path or a disorder soon stops holding.
    let corrects = |each: &Instruction| matches!(each, Instruction::Assign { cell, .. } if compares(condition, cell.variable));
    let is_rare = match last {
        Instruction::JumpTo(_) | Instruction::Case(_) => false,
        Instruction::Halt => true,
        _ => asks_for_equality(condition) || arm.iter().any(corrects),
    };
    is_rare.then_some(otherwise)
}

/// Whether the condition, or one of its conjuncts, has the variable as one side of a relation
/// other than `<>`.
pub fn compares(condition: &Expression, variable: VariableId) -> bool {
    let is_it = |side: &Expression| matches!(&side.kind, ExpressionKind::Cell(cell) if cell.variable == variable);
    any_conjunct(condition, &|left, relation, right| {
        relation != Operator::NotEqual && (is_it(left) || is_it(right))
    })
}

fn asks_for_equality(condition: &Expression) -> bool {
    any_conjunct(condition, &|_, relation, _| relation == Operator::Equal)
}

fn any_conjunct(
    condition: &Expression,
    is_wanted: &dyn Fn(&Expression, Operator, &Expression) -> bool,
) -> bool {
    let ExpressionKind::Chain(first, rest) = &condition.kind else { return false };
    match &rest[..] {
        [(Operator::And, _), ..] => {
            any_conjunct(first, is_wanted)
                || rest.iter().any(|(_, each)| any_conjunct(each, is_wanted))
        }
        [(relation, right)] => relation.is_relation() && is_wanted(first, *relation, right),
        _ => false,
    }
}
