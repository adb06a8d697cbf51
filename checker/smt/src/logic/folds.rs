//! Quantifiers and sums over a range.

use num_traits::Signed;

use super::linear::Linear;
use super::series::Series;
use super::store::Logic;
use super::term::{Kind, Level, Term};

impl Logic {
    /// `∀ k ∈ low..high: body`, where `k` is the index of this level. Whatever conjuncts of the
    /// body need no quantifier are taken out of it.
    pub fn forall(&mut self, level: Level, low: Term, high: Term, body: Term) -> Term {
        let is_empty = self.less(high, low);
        if is_empty == Term::TRUE {
            return Term::TRUE;
        }
        let (mut outside, mut inside) = (Term::TRUE, Term::TRUE);
        for conjunct in self.conjuncts(body) {
            match self.at_worst(conjunct, level, low, high) {
                Some(worst) => outside = self.and(outside, worst),
                None => inside = self.and(inside, conjunct),
            }
        }
        if inside != Term::TRUE {
            inside = self.intern(Kind::Forall(level), &[low, high, inside]);
        }
        let outside = self.or(is_empty, outside);
        self.and(outside, inside)
    }

    /// A condition that ignores the index, or is a linear bound on it, holds all through a range
    /// if it holds at the worse end. The bounds on a subscript are of that kind.
    fn at_worst(&mut self, condition: Term, level: Level, low: Term, high: Term) -> Option<Term> {
        if !self.reads(condition, level) {
            return Some(condition);
        }
        let Linear { summands, constant } = self.slack(condition)?;
        let slack = self.linear(summands, constant);
        let (factor, rest) = self.as_line(slack, level)?;
        let end = if factor.is_positive() { low } else { high };
        let least = self.linear([(end, factor), (rest, 1.into())], 0.into());
        Some(self.at_most(Term::ZERO, least))
    }

    /// `Σ k ∈ low..high: body`, where `k` is the index of this level.
    pub fn sum(&mut self, level: Level, low: Term, high: Term, body: Term) -> Term {
        let is_empty = self.less(high, low);
        if is_empty == Term::TRUE {
            return Term::ZERO;
        }
        if self.reads(body, level) {
            return Series::new(self, level, body).sum(self, low, high);
        }
        let past = self.offset(high, 1);
        let count = self.subtract(past, low);
        let total = self.multiply(count, body);
        self.ite(is_empty, Term::ZERO, total)
    }
}
