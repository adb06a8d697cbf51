//! Integers: sums in a normal form, products, division and relations.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::{Function, Interval, Kind, Level, Logic, Sort, Term};

/// A longer sum is not opened up, so that the partial sums of a long one take linear space.
const WIDEST_SUM: usize = 16;

/// A larger product of constants is not worked out, since squaring doubles its size.
const MOST_BITS: u64 = 1 << 16;

/// Terms with their coefficients, in order and none of them zero, and a constant.
#[derive(Default)]
struct Linear {
    summands: Vec<(Term, BigInt)>,
    constant: BigInt,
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
        self.subtract(Term::ZERO, term)
    }

    pub fn absolute(&mut self, term: Term) -> Term {
        let (is_natural, negated) = (self.at_most(Term::ZERO, term), self.negate(term));
        self.ite(is_natural, term, negated)
    }

    pub fn multiply(&mut self, left: Term, right: Term) -> Term {
        let factor = |term| self.constant(term).filter(|value| value.bits() <= MOST_BITS).cloned();
        let is_small = |term| match self.kind(term) {
            Kind::Linear(factors, constant) => {
                factors.iter().chain([constant]).all(|each| each.bits() <= MOST_BITS)
            }
            Kind::Integer(value) => value.bits() <= MOST_BITS,
            _ => true,
        };
        match (factor(left), factor(right)) {
            (Some(factor), _) if is_small(right) => self.linear([(right, factor)], 0.into()),
            (_, Some(factor)) if is_small(left) => self.linear([(left, factor)], 0.into()),
            _ => self.apply(Function::Multiply, &[left.min(right), left.max(right)]),
        }
    }

    /// Truncates toward zero.
    pub fn quotient(&mut self, dividend: Term, divisor: Term) -> Term {
        let Some(divisor) = self.constant(divisor).cloned() else {
            return self.apply(Function::Quotient, &[dividend, divisor]);
        };
        if divisor.is_zero() {
            return Term::ZERO;
        }
        let (is_natural, negated) = (self.at_most(Term::ZERO, dividend), self.negate(dividend));
        let [above, below] = [dividend, negated].map(|each| self.floor(each, divisor.abs()));
        let below = self.negate(below);
        let quotient = self.ite(is_natural, above, below);
        self.linear([(quotient, divisor.signum())], 0.into())
    }

    /// Takes the sign of the dividend.
    pub fn remainder(&mut self, dividend: Term, divisor: Term) -> Term {
        let Some(divisor) = self.constant(divisor).map(BigInt::abs) else {
            return self.apply(Function::Remainder, &[dividend, divisor]);
        };
        if divisor.is_zero() {
            return dividend;
        }
        let (is_natural, negated) = (self.at_most(Term::ZERO, dividend), self.negate(dividend));
        let [above, below] = [dividend, negated].map(|each| self.modulo(each, divisor.clone()));
        let below = self.negate(below);
        self.ite(is_natural, above, below)
    }

    pub fn modulo(&mut self, dividend: Term, divisor: BigInt) -> Term {
        let quotient = self.floor(dividend, divisor.clone());
        if (self.kind(quotient), self.operands(quotient))
            == (&Kind::Floor(divisor.clone()), &[dividend])
        {
            return self.intern(Kind::Modulo(divisor), &[dividend]);
        }
        self.linear([(dividend, 1.into()), (quotient, -divisor)], 0.into())
    }

    pub fn floor(&mut self, dividend: Term, divisor: BigInt) -> Term {
        let Linear { summands, constant } = self.gather([(dividend, 1.into())], 0.into());
        if summands.iter().all(|(_, factor)| factor.is_multiple_of(&divisor)) {
            let summands = summands.into_iter().map(|(term, factor)| (term, factor / &divisor));
            return self.linear(summands, constant.div_floor(&divisor));
        }
        match self.range(dividend).floor(&divisor) {
            Interval { low: Some(low), high: Some(high) } if low == high => self.integer(low),
            _ => self.intern(Kind::Floor(divisor), &[dividend]),
        }
    }

    pub fn at_most(&mut self, left: Term, right: Term) -> Term {
        match self.gap(left, right) {
            gap if gap.is_at_least(0) => Term::TRUE,
            gap if gap.is_at_most(-1) => Term::FALSE,
            _ => self.intern(Kind::AtMost, &[left, right]),
        }
    }

    pub fn less(&mut self, left: Term, right: Term) -> Term {
        let opposite = self.at_most(right, left);
        self.not(opposite)
    }

    pub fn between(&mut self, low: Term, term: Term, high: Term) -> Term {
        let (above, below) = (self.at_most(low, term), self.at_most(term, high));
        self.and(above, below)
    }

    pub fn within(&mut self, term: Term, least: i64, most: i64) -> Term {
        let (least, most) = (self.integer(least), self.integer(most));
        self.between(least, term, most)
    }

    /// Of two integers, or of two truth values.
    pub fn equal(&mut self, left: Term, right: Term) -> Term {
        if self.sort(left) == Sort::Boolean {
            return self.equivalent(left, right);
        }
        match self.gap(left, right) {
            gap if gap == Interval::new(0, 0) => Term::TRUE,
            gap if gap.is_at_least(1) || gap.is_at_most(-1) => Term::FALSE,
            _ if let Some(test) = self.choice_of(left, right) => test,
            _ => self.intern(Kind::Equal, &[left, right]),
        }
    }

    pub fn differ(&mut self, left: Term, right: Term) -> Term {
        let equal = self.equal(left, right);
        self.not(equal)
    }

    /// When a choice between two constants is equal to a constant.
    fn choice_of(&mut self, choice: Term, value: Term) -> Option<Term> {
        self.constant(value).filter(|_| *self.kind(choice) == Kind::Ite)?;
        let [test, then, other] = self.parts(choice);
        self.constant(then).and(self.constant(other))?;
        let [then, other] = [then, other].map(|each| self.boolean(each == value));
        Some(self.ite(test, then, other))
    }

    /// Bounds on `right - left`.
    pub fn gap(&self, left: Term, right: Term) -> Interval {
        let Linear { summands, constant } =
            self.gather([(right, 1.into()), (left, (-1).into())], 0.into());
        if summands.is_empty() {
            // Clamped, so that constants of any size compare.
            return match Interval::of(&constant) {
                Interval::ALL if constant.is_positive() => Interval::at_least(1),
                Interval::ALL => Interval::at_least(1).negated(),
                exact => exact,
            };
        }
        let ranges =
            summands.iter().map(|(term, each)| self.range(*term).times(Interval::of(each)));
        ranges.fold(Interval::of(&constant), Interval::plus)
    }

    /// The term as `factor * index + rest`, if the rest does not read the index of this level.
    pub fn as_line(&mut self, term: Term, level: Level) -> Option<(BigInt, Term)> {
        let Linear { mut summands, constant } = self.gather([(term, 1.into())], 0.into());
        let place =
            summands.iter().position(|(each, _)| *self.kind(*each) == Kind::Index(level))?;
        let (_, factor) = summands.remove(place);
        let is_line = summands.iter().all(|(each, _)| !self.reads(*each, level));
        is_line.then(|| (factor, self.linear(summands, constant)))
    }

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

    fn gather(
        &self,
        summands: impl IntoIterator<Item = (Term, BigInt)>,
        constant: BigInt,
    ) -> Linear {
        let mut sum = Linear { summands: Vec::new(), constant };
        for (term, factor) in summands {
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
