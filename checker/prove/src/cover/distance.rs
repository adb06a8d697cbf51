//! How far a test is from coming out the other way. It guides mutation toward a rare branch.

use nucleus_axioms::{Expression, ExpressionKind, Operator, State, Type};

/// The distance of a test that cannot be worked out, as when it is about to trap.
const FAR: u64 = u64::MAX;

/// How much the operands must change for the test to be `wanted`; 0 if it is. This is the branch
/// distance of search-based testing.
pub(super) fn distance(test: &Expression, wanted: bool, machine: &Machine<'_>) -> u64 {
    let (first, rest) = match &test.kind {
        ExpressionKind::Not(operand) => return distance(operand, !wanted, machine),
        ExpressionKind::Chain(first, rest) => (first, rest),
        _ => return machine.value(test).map_or(FAR, |value| u64::from((value != 0) != wanted)),
    };
    let operands = || std::iter::once(&**first).chain(rest.iter().map(|(_, operand)| operand));
    let distances = || operands().map(|operand| distance(operand, wanted, machine));
    match (rest[0].0, wanted) {
        (Operator::And, true) | (Operator::Or, false) => distances().fold(0, u64::saturating_add),
        (Operator::And | Operator::Or, _) => distances().min().unwrap_or(FAR),
        (relation, _) => {
            let Some((left, right)) = machine.value(first).zip(machine.value(&rest[0].1)) else {
                return FAR;
            };
            let holds = relation.apply(left.into(), right.into()) == Some(1);
            if holds == wanted { 0 } else { left.abs_diff(right).saturating_add(1) }
        }
    }
}

/// A machine at rest, with the bounds of its arrays.
pub(super) struct Machine<'m> {
    pub program: &'m nucleus_axioms::Program,
    pub state: &'m dyn State,
}

impl Machine<'_> {
    /// `None` if it traps.
    fn value(&self, expression: &Expression) -> Option<i64> {
        match &expression.kind {
            ExpressionKind::Constant(value) => Some(*value),
            ExpressionKind::Cell(cell) => {
                let subscript = cell.subscript.as_ref().map_or(Some(0), |each| self.value(each))?;
                let cells = self.program.variable(cell.variable).cells();
                let subscript = usize::try_from(subscript).ok().filter(|&each| each < cells)?;
                Some(self.state.cell(cell.variable, subscript))
            }
            ExpressionKind::Negate(operand) => self.value(operand)?.checked_neg(),
            ExpressionKind::Not(operand) => Some(1 - self.value(operand)?),
            ExpressionKind::Transfer(operand) => {
                self.value(operand).map(|value| match expression.ty {
                    Type::Integer => value,
                    Type::Boolean => (value % 2).abs(),
                    Type::Character => (value % 64).abs(),
                })
            }
            ExpressionKind::Chain(first, rest) => {
                rest.iter().try_fold(self.value(first)?, |left, (operator, right)| {
                    operator.apply(left.into(), self.value(right)?.into())?.try_into().ok()
                })
            }
        }
    }
}
