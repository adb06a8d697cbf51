//! Carries out operations on intervals, and narrows variables by what checks and tests show.

use cranelift_entity::{EntityRef, SecondaryMap};
use nucleus_analysis::Interval;
use nucleus_analysis::arithmetic::{self, Wide};
use nucleus_axioms::Operator;

use crate::region::{Kind, OperationId, Operations, divides};

/// How far down an expression a fact is followed to its variables.
const MAX_DEPTH: u32 = 8;

/// The range of each scalar. Where a function gives `None`, no run has such a state.
pub type State = Vec<Interval>;

pub struct Evaluator<'a> {
    operations: &'a Operations,
    integers: Interval,
    /// The range of each operation when it was last carried out, and whether it may fail.
    pub results: SecondaryMap<OperationId, (Interval, bool)>,
}

impl<'a> Evaluator<'a> {
    pub fn new(operations: &'a Operations, integers: Interval) -> Evaluator<'a> {
        Evaluator { operations, integers, results: SecondaryMap::with_default((integers, true)) }
    }

    pub fn range(&self, id: OperationId) -> Interval {
        self.results[id].0
    }

    pub fn carry_out(&mut self, id: OperationId, state: &mut State) -> Option<()> {
        let known = self.operations[id];
        let (range, may_fail) = match known.kind {
            Kind::Constant | Kind::Element { .. } => (known.range, false),
            Kind::RequireSet { .. } => (known.range, true),
            Kind::Scalar(scalar) => {
                state[scalar.index()] = state[scalar.index()].meet(known.range)?;
                (state[scalar.index()], false)
            }
            Kind::Guard { operand, allowed } => {
                self.narrow(operand, allowed.into(), state, MAX_DEPTH)?;
                (self.range(operand).meet(allowed)?, !self.range(operand).is_within(allowed))
            }
            Kind::Binary(operator, left, right) => self.binary(operator, left, right)?,
            Kind::Not(operand) => (arithmetic::not(self.range(operand)), false),
            Kind::Transfer(to, operand) => (arithmetic::transfer(self.range(operand), to), false),
        };
        self.results[id] = (range.meet(known.range)?, may_fail && known.may_fail);
        Some(())
    }

    fn binary(
        &self,
        operator: Operator,
        x: OperationId,
        y: OperationId,
    ) -> Option<(Interval, bool)> {
        let (left, right) = (self.range(x), self.range(y));
        let exact = match operator {
            Operator::Add => arithmetic::add(left, right),
            Operator::Subtract => arithmetic::subtract(left, right),
            Operator::Multiply => arithmetic::multiply(left, right),
            Operator::Divide => arithmetic::divide(left, right)?,
            Operator::Remainder => arithmetic::remainder(left, right)?,
            Operator::And => {
                Interval { least: left.least & right.least, most: left.most & right.most }.into()
            }
            Operator::Or => {
                Interval { least: left.least | right.least, most: left.most | right.most }.into()
            }
            relation => arithmetic::compare(relation, arithmetic::subtract(left, right)).into(),
        };
        let may_fail = !exact.is_within(self.integers) || divides(operator) && right.contains(0);
        Some((exact.clip(self.integers)?, may_fail))
    }

    /// Narrows the state to where a condition, which has been carried out, has this truth value.
    pub fn assume(&self, condition: OperationId, truth: bool, state: &mut State) -> Option<()> {
        self.narrow(condition, Interval::only(truth.into()).into(), state, MAX_DEPTH)
    }

    fn narrow(&self, id: OperationId, to: Wide, state: &mut State, depth: u32) -> Option<()> {
        let range = to.clip(self.range(id))?;
        if range == self.range(id) || depth == 0 {
            return Some(());
        }
        let mut narrow = |operand, to: Wide| self.narrow(operand, to, state, depth - 1);
        match self.operations[id].kind {
            Kind::Scalar(scalar) => state[scalar.index()] = state[scalar.index()].meet(range)?,
            Kind::Guard { operand, .. } => narrow(operand, range.into())?,
            Kind::Not(operand) => narrow(operand, arithmetic::not(range).into())?,
            Kind::Binary(operator, x, y) => {
                let (left, right) = operands(operator, self.range(x), self.range(y), range)?;
                narrow(x, left)?;
                narrow(y, right)?;
            }
            _ => {}
        }
        Some(())
    }
}

/// What a result shows of the operands. The result of a test is one truth value.
fn operands(
    operator: Operator,
    left: Interval,
    right: Interval,
    result: Interval,
) -> Option<(Wide, Wide)> {
    Some(match (operator, result.least) {
        (Operator::Add, _) => {
            (arithmetic::subtract(result, right), arithmetic::subtract(result, left))
        }
        (Operator::Subtract, _) => {
            (arithmetic::add(result, right), arithmetic::subtract(left, result))
        }
        (Operator::Multiply, _) => (
            arithmetic::factor(left, result, right)?.into(),
            arithmetic::factor(right, result, left)?.into(),
        ),
        (Operator::And, 1) | (Operator::Or, 0) => (result.into(), result.into()),
        (relation, 1) if relation.is_relation() => related(relation, left, right)?,
        (relation, _) if relation.is_relation() => {
            related(arithmetic::opposite(relation), left, right)?
        }
        _ => (left.into(), right.into()),
    })
}

/// What `left relation right` shows of each side.
fn related(relation: Operator, left: Interval, right: Interval) -> Option<(Wide, Wide)> {
    let below = |other: Interval, gap| Wide::at_most(i128::from(other.most) - gap);
    let above = |other: Interval, gap| Wide::at_least(i128::from(other.least) + gap);
    let unlike =
        |own: Interval, other: Interval| other.constant().map_or(Some(own), |it| own.without(it));
    Some(match relation {
        Operator::Less => (below(right, 1), above(left, 1)),
        Operator::LessOrEqual => (below(right, 0), above(left, 0)),
        Operator::Greater => (above(right, 1), below(left, 1)),
        Operator::GreaterOrEqual => (above(right, 0), below(left, 0)),
        Operator::Equal => (right.into(), left.into()),
        _ => (unlike(left, right)?.into(), unlike(right, left)?.into()),
    })
}
