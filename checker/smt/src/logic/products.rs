//! Products and division. By a constant they are linear, and the solver decides them. Otherwise
//! they are applications, which lemmas describe.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

use super::interval::Interval;
use super::linear::Linear;
use super::store::Logic;
use super::term::{Function, Kind, Term};

/// A larger product of constants is not worked out, since squaring doubles its size.
const MOST_BITS: u64 = 1 << 16;

impl Logic {
    pub fn absolute(&mut self, term: Term) -> Term {
        let (is_natural, negated) = (self.at_most(Term::ZERO, term), self.negate(term));
        self.ite(is_natural, term, negated)
    }

    pub fn multiply(&mut self, left: Term, right: Term) -> Term {
        for (factor, other) in [(left, right), (right, left)] {
            // k · a is a sum with one summand.
            if let Some(constant) = self.constant(factor)
                && self.has_small_constants(factor)
                && self.has_small_constants(other)
            {
                return self.scale(other, constant.clone());
            }
            // (a / b) · b = a - a % b
            if self.applied(factor) == Some(Function::Quotient)
                && let [dividend, divisor] = self.parts(factor)
                && divisor == other
            {
                let remainder = self.remainder(dividend, divisor);
                return self.subtract(dividend, remainder);
            }
        }
        self.product(left, right)
    }

    /// The product as an application, with its factors in order and nothing else simplified.
    pub(crate) fn product(&mut self, left: Term, right: Term) -> Term {
        self.apply(Function::Multiply, &[left.min(right), left.max(right)])
    }

    /// Truncates toward zero.
    pub fn quotient(&mut self, dividend: Term, divisor: Term) -> Term {
        match self.constant(divisor).cloned() {
            None => self.apply(Function::Quotient, &[dividend, divisor]),
            Some(divisor) if divisor.is_zero() => Term::ZERO,
            Some(divisor) => {
                let quotient = self.by_sign(dividend, divisor.abs(), Logic::floor);
                self.scale(quotient, divisor.signum())
            }
        }
    }

    /// Takes the sign of the dividend.
    pub fn remainder(&mut self, dividend: Term, divisor: Term) -> Term {
        match self.constant(divisor).cloned() {
            None => self.apply(Function::Remainder, &[dividend, divisor]),
            Some(divisor) if divisor.is_zero() => dividend,
            Some(divisor) => self.by_sign(dividend, divisor.abs(), Logic::modulo),
        }
    }

    /// `a mod d`, which is `a - d · (a div d)` wherever that quotient simplifies.
    pub(crate) fn modulo(&mut self, dividend: Term, divisor: BigInt) -> Term {
        let quotient = self.floor(dividend, divisor.clone());
        if *self.kind(quotient) == Kind::Floor(divisor.clone())
            && self.operands(quotient) == [dividend]
        {
            return self.intern(Kind::Modulo(divisor), &[dividend]);
        }
        self.linear([(dividend, 1.into()), (quotient, -divisor)], 0.into())
    }

    /// `a div d`. It is worked out if `d` divides every coefficient, or if bounds leave one value.
    pub(crate) fn floor(&mut self, dividend: Term, divisor: BigInt) -> Term {
        let Linear { summands, constant } = self.as_linear(dividend);
        if summands.iter().all(|(_, factor)| factor.is_multiple_of(&divisor)) {
            let summands = summands.into_iter().map(|(term, factor)| (term, factor / &divisor));
            return self.linear(summands, constant.div_floor(&divisor));
        }
        match self.range(dividend).floor(&divisor) {
            Interval { low: Some(low), high: Some(high) } if low == high => self.integer(low),
            _ => self.intern(Kind::Floor(divisor), &[dividend]),
        }
    }

    /// `ite(0 ≤ a, divide(a, d), -divide(-a, d))`, which turns rounding down into truncation.
    fn by_sign(
        &mut self,
        dividend: Term,
        divisor: BigInt,
        divide: fn(&mut Logic, Term, BigInt) -> Term,
    ) -> Term {
        let (is_natural, negated) = (self.at_most(Term::ZERO, dividend), self.negate(dividend));
        let [above, below] = [dividend, negated].map(|each| divide(self, each, divisor.clone()));
        let below = self.negate(below);
        self.ite(is_natural, above, below)
    }

    fn has_small_constants(&self, term: Term) -> bool {
        let is_small = |value: &BigInt| value.bits() <= MOST_BITS;
        match self.kind(term) {
            Kind::Linear(factors, constant) => factors.iter().all(is_small) && is_small(constant),
            Kind::Integer(value) => is_small(value),
            _ => true,
        }
    }
}
