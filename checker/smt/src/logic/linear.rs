//! Sums of integers, in a normal form: each summand once, in order, with its coefficient.

use num_bigint::BigInt;
use num_traits::{One, Zero};

use super::interval::Interval;
use super::store::{Logic, Variables};
use super::term::{Kind, Level, Term};

/// A longer sum is not opened up, so that the partial sums of a long one take linear space.
const WIDEST_SUM: usize = 16;

/// Terms with their coefficients, in order and none of them zero, and a constant.
pub(crate) struct Linear {
    pub summands: Vec<(Term, BigInt)>,
    pub constant: BigInt,
}

impl Logic {
    pub fn integer(&mut self, value: impl Into<BigInt>) -> Term {
        self.intern(Kind::Integer(value.into()), &[])
    }

    pub fn constant(&self, term: Term) -> Option<&BigInt> {
        if let Kind::Integer(value) = self.kind(term) { Some(value) } else { None }
    }

    pub fn add(&mut self, left: Term, right: Term) -> Term {
        self.linear([(left, 1.into()), (right, 1.into())], 0.into())
    }

    pub fn subtract(&mut self, left: Term, right: Term) -> Term {
        self.linear([(left, 1.into()), (right, (-1).into())], 0.into())
    }

    pub fn offset(&mut self, term: Term, amount: i64) -> Term {
        self.linear([(term, 1.into())], amount.into())
    }

    pub fn negate(&mut self, term: Term) -> Term {
        self.scale(term, -1)
    }

    pub(crate) fn scale(&mut self, term: Term, factor: impl Into<BigInt>) -> Term {
        self.linear([(term, factor.into())], 0.into())
    }

    /// Each term times its coefficient, plus the constant.
    pub fn linear(
        &mut self,
        summands: impl IntoIterator<Item = (Term, BigInt)>,
        constant: BigInt,
    ) -> Term {
        let Linear { summands, constant } = self.gather(summands, constant);
        match &summands[..] {
            [] => self.integer(constant),
            [(term, factor)] if factor.is_one() && constant.is_zero() => *term,
            _ => {
                let (terms, factors): (Vec<_>, Vec<_>) = summands.into_iter().unzip();
                self.intern(Kind::Linear(factors.into(), constant), &terms)
            }
        }
    }

    /// The summands of `left - right`.
    pub(crate) fn difference(&self, left: Term, right: Term) -> Linear {
        self.gather([(left, 1.into()), (right, (-1).into())], 0.into())
    }

    /// The summands of a term, which need not be a sum.
    pub(crate) fn as_linear(&self, term: Term) -> Linear {
        self.difference(term, Term::ZERO)
    }

    /// Bounds on `right - left`.
    pub fn gap(&self, left: Term, right: Term) -> Interval {
        self.difference(right, left).range(|term| self.range(term))
    }

    /// The most indices that the range `low..high` can have, if bounds show that.
    pub(crate) fn length(&self, low: Term, high: Term) -> Option<usize> {
        usize::try_from(self.gap(low, high).high?.checked_add(1)?).ok()
    }

    /// The term as `factor * index + rest`, if the rest does not read the index of this level.
    pub(crate) fn as_line(&mut self, term: Term, level: Level) -> Option<(BigInt, Term)> {
        let Linear { mut summands, constant } = self.as_linear(term);
        let place =
            summands.iter().position(|(each, _)| *self.kind(*each) == Kind::Index(level))?;
        let (_, factor) = summands.remove(place);
        let is_line = summands.iter().all(|(each, _)| !self.reads(*each, level));
        is_line.then(|| (factor, self.linear(summands, constant)))
    }

    /// Two terms that add up to this one: its summands that read the index, and the others.
    pub(crate) fn separate(&mut self, term: Term, level: Level) -> (Term, Term) {
        self.separate_by(term, 1 << level)
    }

    pub(super) fn separate_by(&mut self, term: Term, variables: Variables) -> (Term, Term) {
        let Linear { summands, constant } = self.as_linear(term);
        let (reading, others): (Vec<_>, Vec<_>) =
            summands.into_iter().partition(|(each, _)| self.free(*each) & variables != 0);
        (self.linear(reading, 0.into()), self.linear(others, constant))
    }

    fn gather(&self, parts: impl IntoIterator<Item = (Term, BigInt)>, constant: BigInt) -> Linear {
        let mut sum = Linear { summands: Vec::new(), constant };
        for (term, factor) in parts {
            match self.kind(term) {
                Kind::Integer(value) => sum.constant += value * factor,
                Kind::Linear(factors, constant) if factors.len() <= WIDEST_SUM => {
                    let scaled = factors.iter().map(|each| each * &factor);
                    sum.summands.extend(self.operands(term).iter().copied().zip(scaled));
                    sum.constant += constant * factor;
                }
                _ => sum.summands.push((term, factor)),
            }
        }
        sum.summands.sort_by_key(|(term, _)| *term);
        sum.summands.dedup_by(|(term, factor), (kept, total)| {
            let is_repeated = term == kept;
            if is_repeated {
                *total += &*factor;
            }
            is_repeated
        });
        sum.summands.retain(|(_, factor)| !factor.is_zero());
        sum
    }
}

impl Linear {
    /// Bounds on the sum, given bounds on each term.
    pub(super) fn range(&self, mut range: impl FnMut(Term) -> Interval) -> Interval {
        let scaled = |(term, factor): &(Term, BigInt)| range(*term).times(Interval::of(factor));
        self.summands.iter().map(scaled).fold(Interval::of(&self.constant), Interval::plus)
    }
}
