//! Arithmetic on machine integers, falling back to large ones where a result does not fit.

use std::cmp::Ordering;

use nucleus_axioms::Operator;

use super::{Executor, Outcome, undefined};
use crate::code::Operand;
use crate::limits::MAX_BITS;
use crate::number::Number;
use crate::undefined::{Limit, Undefined};
use crate::world::World;

/// An operation on large integers allocates, which takes about as long as this many small ones.
const LARGE_OPERATION: u64 = 20;

impl Executor {
    #[inline(always)]
    pub(super) fn compare<W: World>(
        &self,
        left: &Operand,
        right: &Operand,
        frame: usize,
        world: &W,
    ) -> Ordering {
        match (self.small(left, frame, world), self.small(right, frame, world)) {
            (Some(left), Some(right)) => left.cmp(&right),
            _ => self.compare_large(left, right, frame, world),
        }
    }

    #[cold]
    fn compare_large<W: World>(
        &self,
        left: &Operand,
        right: &Operand,
        frame: usize,
        world: &W,
    ) -> Ordering {
        self.get(left, frame, world).cmp(&self.get(right, frame, world))
    }

    #[inline(always)]
    pub(super) fn calculate<W: World>(
        &mut self,
        operator: Operator,
        left: &Operand,
        right: &Operand,
        frame: usize,
        world: &W,
    ) -> Outcome<Number> {
        if let (Some(left), Some(right)) =
            (self.small(left, frame, world), self.small(right, frame, world))
            && let Some(result) = match operator {
                Operator::Add => left.checked_add(right),
                Operator::Subtract => left.checked_sub(right),
                Operator::Multiply => left.checked_mul(right),
                Operator::Divide => left.checked_div(right),
                _ => left.checked_rem(right),
            }
        {
            return Ok(Number::Small(result));
        }
        self.calculate_large(operator, left, right, frame, world)
    }

    #[cold]
    fn calculate_large<W: World>(
        &mut self,
        operator: Operator,
        left: &Operand,
        right: &Operand,
        frame: usize,
        world: &W,
    ) -> Outcome<Number> {
        let (left, right) = (self.get(left, frame, world), self.get(right, frame, world));
        // A byte costs an operation, which bounds the memory held as well as the time.
        let is_linear = matches!(operator, Operator::Add | Operator::Subtract);
        let products = if is_linear { 0 } else { (left.bits() / 64) * (right.bits() / 64) };
        self.charge(LARGE_OPERATION + (left.bits() + right.bits()) / 8 + products)?;
        match left.calculate(operator, &right) {
            None => undefined(Undefined::Division),
            Some(result) if result.bits() > MAX_BITS => undefined(Undefined::Limit(Limit::Size)),
            Some(result) => Ok(result),
        }
    }
}
