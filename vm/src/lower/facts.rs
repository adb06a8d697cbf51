//! What the lowering of an expression may count on: the ranges of values, and saved registers.

use nucleus_analysis::{Interval, Ranges};
use nucleus_axioms::{Cell, Expression, Operator};

use super::redundancy::Redundancy;
use super::subexpression::Subexpression;
use crate::operand::Register;

/// Without the analysis, each question gets the answer that is always safe.
#[derive(Clone, Copy, Default)]
pub struct Facts<'a>(Option<(&'a Ranges<'a>, &'a Redundancy<'a>)>);

impl<'a> Facts<'a> {
    pub fn new(ranges: &'a Ranges<'a>, redundancy: &'a Redundancy<'a>) -> Facts<'a> {
        Facts(Some((ranges, redundancy)))
    }

    /// The register that already holds the value, if it was saved.
    pub fn register(self, subexpression: Subexpression<'_>) -> Option<Register> {
        self.0?.1.registers.get(&subexpression.identity()).copied()
    }

    /// The expression's value, if it always has the same one and never traps.
    pub fn constant(self, expression: &Expression) -> Option<i64> {
        let ranges = self.0?.0;
        ranges.value(expression).constant().filter(|_| !ranges.can_trap(expression))
    }

    pub fn range(self, expression: &Expression) -> Option<Interval> {
        Some(self.0?.0.value(expression))
    }

    /// The operator that has this right operand, with what is known of it.
    pub fn operation(self, operator: Operator, operand: &Expression) -> Operation {
        let Some((ranges, _)) = self.0 else { return Operation::unknown(operator) };
        let known = ranges.operation(operand);
        Operation {
            operator,
            may_overflow: known.may_overflow,
            may_trap: known.may_overflow || known.may_divide_by_zero,
            left_may_be_negative: !known.left.is_non_negative(),
        }
    }

    pub fn may_be_out_of_bounds(self, cell: &Cell) -> bool {
        self.0.is_none_or(|(ranges, _)| ranges.access(cell).may_be_out_of_bounds)
    }

    pub fn may_be_unset(self, cell: &Cell) -> bool {
        self.0.is_none_or(|(ranges, _)| ranges.access(cell).may_be_unset)
    }
}

#[derive(Clone, Copy)]
pub struct Operation {
    pub operator: Operator,
    pub may_overflow: bool,
    pub may_trap: bool,
    pub left_may_be_negative: bool,
}

impl Operation {
    pub fn unknown(operator: Operator) -> Operation {
        let may_overflow = operator.is_arithmetic() && operator != Operator::Remainder;
        Operation { operator, may_overflow, may_trap: true, left_may_be_negative: true }
    }
}
