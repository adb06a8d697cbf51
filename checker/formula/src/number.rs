//! Unbounded integers that cost little while they are small.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::rc::Rc;

use nucleus_axioms::{Operator, Point, Program};
use nucleus_compiler::Sort;
use num_bigint::BigInt;
use num_traits::ToPrimitive;

/// Any value of a formula: an integer, 0 or 1, a character's code or a point's index.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Number {
    Small(i64),
    /// It is never within the range of `Small`.
    Large(Rc<BigInt>),
}

impl Number {
    pub const TRUE: Number = Number::Small(1);

    /// Gives `None` if the divisor is zero.
    pub(crate) fn calculate(&self, operator: Operator, other: &Number) -> Option<Number> {
        if matches!(operator, Operator::Divide | Operator::Remainder) && *other == Number::Small(0)
        {
            return None;
        }
        let (left, right) = (&*self.big(), &*other.big());
        Some(Number::from(match operator {
            Operator::Add => left + right,
            Operator::Subtract => left - right,
            Operator::Multiply => left * right,
            Operator::Divide => left / right,
            _ => left % right,
        }))
    }

    /// Whether `self relation other`.
    #[inline]
    pub(crate) fn stands_in(&self, relation: Operator, other: &Number) -> bool {
        relation.apply(self.cmp(other) as i128, 0) == Some(1)
    }

    pub(crate) fn small(&self) -> Option<i64> {
        if let Number::Small(value) = self { Some(*value) } else { None }
    }

    pub(crate) fn bits(&self) -> u64 {
        if let Number::Large(value) = self { value.bits() } else { 64 }
    }

    /// Spells it as the language writes a constant of this sort.
    pub fn spell(&self, sort: Sort, program: &Program) -> String {
        match (self, sort.ty()) {
            (Number::Small(value), Some(ty)) => ty.spell(*value),
            (Number::Small(index), None) => program.point_name(Point::new(*index as usize)),
            (Number::Large(_), _) => self.to_string(),
        }
    }

    pub(crate) fn big(&self) -> Cow<'_, BigInt> {
        match self {
            Number::Small(value) => Cow::Owned(BigInt::from(*value)),
            Number::Large(value) => Cow::Borrowed(value),
        }
    }
}

impl From<BigInt> for Number {
    fn from(value: BigInt) -> Number {
        value.to_i64().map_or_else(|| Number::Large(Rc::new(value)), Number::Small)
    }
}

impl Ord for Number {
    fn cmp(&self, other: &Number) -> Ordering {
        match (self, other) {
            (Number::Small(left), Number::Small(right)) => left.cmp(right),
            _ => self.big().cmp(&other.big()),
        }
    }
}

impl PartialOrd for Number {
    fn partial_cmp(&self, other: &Number) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Number {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.big().fmt(formatter)
    }
}
