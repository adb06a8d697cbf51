//! Interval arithmetic: from operands to a result, and from a result back to its operands.

use nucleus_axioms::{Operator, Type};

use super::interval::Interval;

/// Bounds on a mathematical result, which need not fit in an integer of the machine.
#[derive(Clone, Copy, Debug)]
pub struct Wide {
    pub least: i128,
    pub most: i128,
}

impl From<Interval> for Wide {
    fn from(interval: Interval) -> Wide {
        Wide { least: interval.least.into(), most: interval.most.into() }
    }
}

impl Wide {
    pub fn at_most(most: i128) -> Wide {
        Wide { least: i128::MIN, most }
    }

    pub fn at_least(least: i128) -> Wide {
        Wide { least, most: i128::MAX }
    }

    /// The values that are also in the interval, if there are any.
    pub fn clip(self, to: Interval) -> Option<Interval> {
        let (least, most) = (self.least.max(to.least.into()), self.most.min(to.most.into()));
        (least <= most).then_some(Interval { least: least as i64, most: most as i64 })
    }

    pub fn is_within(self, interval: Interval) -> bool {
        i128::from(interval.least) <= self.least && self.most <= interval.most.into()
    }

    fn join(self, other: Wide) -> Wide {
        Wide { least: self.least.min(other.least), most: self.most.max(other.most) }
    }
}

pub fn add(left: Interval, right: Interval) -> Wide {
    let (left, right) = (Wide::from(left), Wide::from(right));
    Wide { least: left.least + right.least, most: left.most + right.most }
}

pub fn subtract(left: Interval, right: Interval) -> Wide {
    let (left, right) = (Wide::from(left), Wide::from(right));
    Wide { least: left.least - right.most, most: left.most - right.least }
}

pub fn multiply(left: Interval, right: Interval) -> Wide {
    corners(left, right, |x, y| i128::from(x) * i128::from(y))
}

/// `x * x`, which is never negative.
pub fn square(operand: Interval) -> Wide {
    let product = multiply(operand, operand);
    Wide { least: product.least.max(0), ..product }
}

/// `None` if the divisor is always zero.
pub fn divide(left: Interval, right: Interval) -> Option<Wide> {
    let quotient = |x: i64, y: i64| x.checked_div(y).map_or(-i128::from(x), i128::from);
    let signs = [Interval { least: i64::MIN, most: -1 }, Interval { least: 1, most: i64::MAX }];
    let divisors = signs.into_iter().filter_map(|sign| right.meet(sign));
    divisors.map(|divisor| corners(left, divisor, quotient)).reduce(Wide::join)
}

/// `None` if the divisor is always zero.
pub fn remainder(left: Interval, right: Interval) -> Option<Wide> {
    let right = right.without(0)?;
    if let (Some(x), Some(y)) = (left.constant(), right.constant()) {
        return Some(Interval::only(x.wrapping_rem(y)).into());
    }
    if left.is_non_negative() && left.most < right.least {
        return Some(left.into());
    }
    let greatest = i128::from(right.least.unsigned_abs().max(right.most.unsigned_abs())) - 1;
    let left = Wide::from(left);
    Some(Wide { least: left.least.clamp(-greatest, 0), most: left.most.clamp(0, greatest) })
}

/// The range of an operation that is monotonic in each operand.
fn corners(left: Interval, right: Interval, operation: impl Fn(i64, i64) -> i128) -> Wide {
    let (a, b) = (operation(left.least, right.least), operation(left.least, right.most));
    let (c, d) = (operation(left.most, right.least), operation(left.most, right.most));
    Wide { least: a.min(b).min(c).min(d), most: a.max(b).max(c).max(d) }
}

/// The truth value of `left relation right`, given the range of `left - right`.
pub fn compare(relation: Operator, gap: Wide) -> Interval {
    let can_hold = |relation| match relation {
        Operator::Less => gap.least < 0,
        Operator::LessOrEqual => gap.least <= 0,
        Operator::GreaterOrEqual => gap.most >= 0,
        Operator::Greater => gap.most > 0,
        Operator::Equal => gap.least <= 0 && gap.most >= 0,
        _ => gap.least != 0 || gap.most != 0,
    };
    match (can_hold(relation), can_hold(opposite(relation))) {
        (true, false) => Interval::TRUE,
        (false, true) => Interval::FALSE,
        _ => Interval::BOOLEANS,
    }
}

/// The relation that holds exactly when this one does not.
pub fn opposite(relation: Operator) -> Operator {
    match relation {
        Operator::Less => Operator::GreaterOrEqual,
        Operator::LessOrEqual => Operator::Greater,
        Operator::GreaterOrEqual => Operator::Less,
        Operator::Greater => Operator::LessOrEqual,
        Operator::Equal => Operator::NotEqual,
        _ => Operator::Equal,
    }
}

pub fn not(truth: Interval) -> Interval {
    Interval { least: 1 - truth.most, most: 1 - truth.least }
}

/// Every value of the type that a transfer function leaves as it is. `None` stands for all.
pub fn kept_by_transfer(to: Type) -> Option<Interval> {
    match to {
        Type::Integer => None,
        Type::Boolean => Some(Interval::BOOLEANS),
        Type::Character => Some(Interval::CHARACTERS),
    }
}

/// `INTEGER(x)`, `BOOLEAN(x)` or `CHARACTER(x)`.
pub fn transfer(operand: Interval, to: Type) -> Interval {
    match (kept_by_transfer(to), operand.constant()) {
        (Some(kept), Some(value)) => Interval::only((value % (kept.most + 1)).abs()),
        (Some(kept), None) if !operand.is_within(kept) => kept,
        _ => operand,
    }
}

/// Narrows a factor, given the product and the other factor.
pub fn factor(factor: Interval, product: Interval, other: Interval) -> Option<Interval> {
    if other.contains(0) { Some(factor) } else { divide(product, other)?.clip(factor) }
}

/// Narrows a number, given its square.
pub fn root(root: Interval, square: Interval) -> Option<Interval> {
    let most = square.most.checked_isqrt()?;
    root.meet(Interval { least: -most, most })
}
