//! Bounds on an integer. A bound that 128 bits cannot hold is dropped.

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interval {
    pub low: Option<i128>,
    pub high: Option<i128>,
}

impl Interval {
    pub const ALL: Interval = Interval { low: None, high: None };
    pub const CHARACTERS: Interval = Interval::new(0, 63);

    pub const fn new(low: i128, high: i128) -> Interval {
        Interval { low: Some(low), high: Some(high) }
    }

    pub const fn at_least(low: i128) -> Interval {
        Interval { low: Some(low), high: None }
    }

    pub fn of(value: &BigInt) -> Interval {
        match value.to_i128() {
            Some(value) => Interval::new(value, value),
            // Even a constant that is too large has a sign.
            None if value.is_positive() => Interval::at_least(1),
            None => Interval::at_least(1).negated(),
        }
    }

    pub fn is_at_least(self, bound: i128) -> bool {
        self.low.is_some_and(|low| low >= bound)
    }

    pub fn is_at_most(self, bound: i128) -> bool {
        self.high.is_some_and(|high| high <= bound)
    }

    /// The least interval that holds both.
    pub fn hull(self, other: Interval) -> Interval {
        self.combine(other, |a, b| Some(a.min(b)), |a, b| Some(a.max(b)))
    }

    /// The values that are in both.
    pub fn meet(self, other: Interval) -> Interval {
        let high = [self.high, other.high].into_iter().flatten().min();
        Interval { low: self.low.max(other.low), high }
    }

    pub fn plus(self, other: Interval) -> Interval {
        self.combine(other, i128::checked_add, i128::checked_add)
    }

    pub fn negated(self) -> Interval {
        Interval {
            low: self.high.and_then(i128::checked_neg),
            high: self.low.and_then(i128::checked_neg),
        }
    }

    pub fn times(self, other: Interval) -> Interval {
        let corner = |a: Option<i128>, b: Option<i128>| a?.checked_mul(b?);
        let corners = [self.low, self.high].map(|a| [other.low, other.high].map(|b| corner(a, b)));
        if let [[Some(a), Some(b)], [Some(c), Some(d)]] = corners {
            return Interval::new(a.min(b).min(c).min(d), a.max(b).max(c).max(d));
        }
        // An end is open, so only factors that each have one sign give a bound.
        let positive = |each: Interval| match () {
            () if each.is_at_least(0) => Some((each, false)),
            () if each.negated().is_at_least(0) => Some((each.negated(), true)),
            () => None,
        };
        let Some(((a, is_a_negated), (b, is_b_negated))) = positive(self).zip(positive(other))
        else {
            return Interval::ALL;
        };
        let size = Interval { low: corner(a.low, b.low).or(Some(0)), high: corner(a.high, b.high) };
        if is_a_negated == is_b_negated { size } else { size.negated() }
    }

    /// Bounds on `a div divisor`, for a positive divisor.
    pub(crate) fn floor(self, divisor: &BigInt) -> Interval {
        let divide = |bound: Option<i128>| Some(bound?.div_euclid(divisor.to_i128()?));
        Interval { low: divide(self.low), high: divide(self.high) }
    }

    /// A quotient is no further from zero than its dividend.
    pub(crate) fn quotient(self, divisor: Interval) -> Interval {
        let toward_zero = self.hull(Interval::new(0, 0));
        if divisor.is_at_least(0) { toward_zero } else { toward_zero.hull(toward_zero.negated()) }
    }

    /// A remainder lies between zero and its dividend, and is smaller than a positive divisor.
    pub(crate) fn remainder(self, divisor: Interval) -> Interval {
        let toward_zero = self.hull(Interval::new(0, 0));
        match divisor.high.filter(|_| divisor.is_at_least(1)) {
            Some(most) => Interval::new(
                toward_zero.low.unwrap_or(i128::MIN).max(1 - most),
                toward_zero.high.unwrap_or(i128::MAX).min(most - 1),
            ),
            None => toward_zero,
        }
    }

    /// How many integers lie from one in this interval to one in the other.
    pub(crate) fn count_to(self, high: Interval) -> Interval {
        let count = high.plus(self.negated()).plus(Interval::new(1, 1));
        Interval { low: Some(count.low.unwrap_or(0).max(0)), high: count.high.map(|n| n.max(0)) }
    }

    fn combine(
        self,
        other: Interval,
        low: fn(i128, i128) -> Option<i128>,
        high: fn(i128, i128) -> Option<i128>,
    ) -> Interval {
        Interval {
            low: self.low.zip(other.low).and_then(|(a, b)| low(a, b)),
            high: self.high.zip(other.high).and_then(|(a, b)| high(a, b)),
        }
    }
}
