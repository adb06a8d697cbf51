//! Comparisons of integers, in a normal form. `a < b`, `a + 1 ≤ b`, `2b - 2a > 0` and `¬(b ≤ a)`
//! are one term, so that nothing else need know how a comparison was spelt.
//!
//! In that form the coefficients are positive and have no common divisor, no summand is on both
//! sides, the leading summand is on the left, and the constant is on the right.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

use super::interval::Interval;
use super::linear::Linear;
use super::store::{Logic, PARAMETERS};
use super::term::{Kind, Sort, Term};

impl Logic {
    pub fn at_most(&mut self, left: Term, right: Term) -> Term {
        let difference = self.difference(left, right);
        let range = difference.range(|term| self.range(term));
        if range.is_at_most(0) || range.is_at_least(1) {
            return self.boolean(range.is_at_most(0));
        }
        let (content, Linear { summands, constant }) = (self.content(&difference), difference);
        if content.is_positive() {
            // c·s + k ≤ 0  ↔  s ≤ ⌊-k / c⌋
            let sides = self.sides(summands, &content, (-constant).div_floor(&content));
            self.intern(Kind::AtMost, &sides)
        } else {
            // -c·s + k ≤ 0  ↔  ¬(s ≤ ⌊(k - 1) / c⌋)
            let sides = self.sides(summands, &content, (constant - 1_u8).div_floor(&content.abs()));
            let opposite = self.intern(Kind::AtMost, &sides);
            self.not(opposite)
        }
    }

    pub fn less(&mut self, left: Term, right: Term) -> Term {
        let opposite = self.at_most(right, left);
        self.not(opposite)
    }

    /// `low ≤ term ≤ high`
    pub fn between(&mut self, low: Term, term: Term, high: Term) -> Term {
        let (above, below) = (self.at_most(low, term), self.at_most(term, high));
        self.and(above, below)
    }

    /// `least ≤ term ≤ most`
    pub fn within(&mut self, term: Term, least: i64, most: i64) -> Term {
        let (least, most) = (self.integer(least), self.integer(most));
        self.between(least, term, most)
    }

    /// Compares two integers, or two truth values.
    pub fn equal(&mut self, left: Term, right: Term) -> Term {
        if self.sort(left) == Sort::Boolean {
            return self.equivalent(left, right);
        }
        let difference = self.difference(left, right);
        let range = difference.range(|term| self.range(term));
        if range == Interval::new(0, 0) {
            return Term::TRUE;
        }
        let (content, Linear { summands, constant }) = (self.content(&difference), difference);
        if range.is_at_least(1) || range.is_at_most(-1) || !constant.is_multiple_of(&content) {
            return Term::FALSE;
        }
        let [left, right] = self.sides(summands, &content, -constant / &content);
        self.which_constant(left, right).unwrap_or_else(|| self.intern(Kind::Equal, &[left, right]))
    }

    pub fn differ(&mut self, left: Term, right: Term) -> Term {
        let equal = self.equal(left, right);
        self.not(equal)
    }

    /// If the term is an inequality or the negation of one, the sum that it says is at least 0.
    pub(crate) fn slack(&self, term: Term) -> Option<Linear> {
        match (self.kind(term), self.operands(term)) {
            (Kind::AtMost, &[left, right]) => Some(self.difference(right, left)),
            (Kind::Not, &[opposite]) if *self.kind(opposite) == Kind::AtMost => {
                let [left, right] = self.parts(opposite);
                let Linear { summands, constant } = self.difference(left, right);
                Some(Linear { summands, constant: constant - 1 })
            }
            _ => None,
        }
    }

    /// `left - right`, if the term is `left ≤ right` or `left = right` between integers.
    pub(crate) fn compared(&mut self, term: Term) -> Option<Term> {
        match (self.kind(term), self.operands(term)) {
            (Kind::AtMost | Kind::Equal, &[left, right]) if self.sort(left) == Sort::Integer => {
                Some(self.subtract(left, right))
            }
            _ => None,
        }
    }

    /// `ite(t, a, b) = c  ↔  ite(t, a = c, b = c)`, for constants `a`, `b` and `c`.
    fn which_constant(&mut self, choice: Term, value: Term) -> Option<Term> {
        self.constant(value).filter(|_| *self.kind(choice) == Kind::Ite)?;
        let [test, then, other] = self.parts(choice);
        self.constant(then).and(self.constant(other))?;
        let [then, other] = [then, other].map(|each| self.boolean(each == value));
        Some(self.ite(test, then, other))
    }

    /// The greatest common divisor of the coefficients, with the sign of the leading one.
    ///
    /// The leading summand is one that reads the innermost index. So `A[k] < v` keeps its shape
    /// whatever `v` is, and counts of it are all one function.
    fn content(&self, sum: &Linear) -> BigInt {
        let divisor = sum.summands.iter().fold(BigInt::zero(), |all, (_, each)| all.gcd(each));
        let innermost = |term| (self.free(term) & !PARAMETERS).checked_ilog2();
        let leading =
            sum.summands.iter().max_by_key(|&&(term, _)| (innermost(term), self.applied(term)));
        if leading.is_some_and(|(_, factor)| factor.is_negative()) { -divisor } else { divisor }
    }

    /// The two sides that compare `summands / content` with the bound.
    fn sides(
        &mut self,
        summands: Vec<(Term, BigInt)>,
        content: &BigInt,
        bound: BigInt,
    ) -> [Term; 2] {
        let divided = summands.into_iter().map(|(term, factor)| (term, factor / content));
        let (left, right): (Vec<_>, Vec<_>) = divided.partition(|(_, factor)| factor.is_positive());
        let right = right.into_iter().map(|(term, factor)| (term, -factor));
        [self.linear(left, 0.into()), self.linear(right, bound)]
    }
}
