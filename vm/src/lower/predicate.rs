//! If-conversion: a short IF becomes predicated instructions, which need no jump.
//!
//! `IF X < M THEN M := X; FI` is then `Load X; Compare M; Test < 0; MoveIf M, X`. That saves a
//! dispatch, and the cost of a branch that the processor cannot guess.

use nucleus_axioms::{
    Expression, ExpressionKind, Instruction as Reduced, Point, Program, VariableId,
};

use crate::machine::Instruction;
use crate::operand::Register;

/// Both arms are always carried out, so together they may have only this many assignments.
const MOST_ASSIGNMENTS: usize = 2;
/// How far back to look for an assignment to a variable that the IF both tests and alters.
const LOOK_BACK: usize = 8;

/// The instructions of the arms of the IF at this point, and the point where they join, if they
/// are few enough. They are assignments, with a jump between the arms if there is an ELSE.
pub fn short_arms(program: &Program, test: Point) -> Option<(Vec<Point>, Point)> {
    let &Reduced::If { ref condition, then, otherwise } = program.instruction(test) else {
        return None;
    };
    if then != test.next() || otherwise <= then {
        return None;
    }
    let before_else = Point::new(otherwise.index() - 1);
    let (join, jump) = match *program.instruction(before_else) {
        Reduced::JumpTo(join) if join > otherwise => (join, Some(before_else)),
        _ => (otherwise, None),
    };
    if join.index() - then.index() > MOST_ASSIGNMENTS + usize::from(jump.is_some()) {
        return None;
    }
    let points: Vec<Point> = (then.index()..join.index()).map(Point::new).collect();
    let is_fit = |&point: &Point| match program.instruction(point) {
        Reduced::Assign { cell, .. } => {
            jump.is_some() || !keeps_record(program, test, condition, cell.variable)
        }
        _ => Some(point) == jump,
    };
    points.iter().all(is_fit).then_some((points, join))
}

/// The predicated form of an assignment's code, if it has one.
pub fn predicated(code: &[Instruction]) -> Option<Instruction> {
    use Instruction::*;
    Some(match *code {
        [Load(from), Store(to)] => MoveIf(to, from),
        [Increment(to, amount)] => AddIf(to, to, Register::Constant(amount)),
        [Load(left), Add(right), Store(to)] => AddIf(to, left, right),
        [Load(left), Subtract(right), Store(to)] => SubtractIf(to, left, right),
        [Load(right), SubtractFrom(left), Store(to)] => SubtractIf(to, left, right),
        _ => return None,
    })
}

/// Whether the IF seems to keep a running maximum or the like. Its branch is seldom taken, and so
/// is guessed well, while predication would make each turn of the loop wait for the one before.
fn keeps_record(
    program: &Program,
    test: Point,
    condition: &Expression,
    variable: VariableId,
) -> bool {
    let entry = program.procedure(program.procedure_of(test)).entry.index();
    let earlier =
        &program.instructions[test.index().saturating_sub(LOOK_BACK).max(entry)..test.index()];
    let is_loop_test = |each: &Reduced| match *each {
        Reduced::If { otherwise, .. } => otherwise > test && ends_loop(program, otherwise),
        _ => false,
    };
    let mut this_turn = earlier.iter().rev().take_while(|each| !is_loop_test(each));
    let is_fresh = this_turn
        .any(|each| matches!(each, Reduced::Assign { cell, .. } if cell.variable == variable));
    !is_fresh && compares(condition, variable)
}

/// Whether the instruction before this point jumps back.
fn ends_loop(program: &Program, after: Point) -> bool {
    matches!(program.instructions[after.index() - 1], Reduced::JumpTo(target) if target < after)
}

/// Whether the variable is one whole side of the condition.
fn compares(condition: &Expression, variable: VariableId) -> bool {
    let is_it = |side: &Expression| match &side.kind {
        ExpressionKind::Cell(cell) => cell.variable == variable,
        _ => false,
    };
    let ExpressionKind::Chain(left, rest) = &condition.kind else { return false };
    is_it(left) || rest.iter().any(|(_, right)| is_it(right))
}
