//! Polynomials, kept as sums of distinct monomials in order.

use std::collections::BTreeMap;

use num_integer::Integer;

use super::{Expr, Kind};

/// A product that would have more terms than this is not multiplied out.
const MOST_TERMS: usize = 64;

impl Expr {
    pub fn number(value: i128) -> Expr {
        Expr::raw(Kind::Linear(Vec::new(), value), Vec::new())
    }

    /// Its value, if it is a number or a truth value.
    pub fn constant(&self) -> Option<i128> {
        match self.kind() {
            Kind::Linear(coefficients, constant) if coefficients.is_empty() => Some(*constant),
            Kind::Truth(value) => Some((*value).into()),
            _ => None,
        }
    }

    /// Each expression times its coefficient, plus the constant.
    pub fn linear(terms: impl IntoIterator<Item = (Expr, i128)>, mut constant: i128) -> Expr {
        let mut sum = BTreeMap::<Expr, i128>::new();
        for (expr, factor) in terms {
            constant = constant.wrapping_add(factor.wrapping_mul(expr.offset()));
            for (monomial, coefficient) in expr.terms() {
                let total = sum.entry(monomial).or_default();
                *total = total.wrapping_add(factor.wrapping_mul(coefficient));
            }
        }
        let (mut monomials, coefficients): (Vec<_>, Vec<_>) =
            sum.into_iter().filter(|(_, coefficient)| *coefficient != 0).unzip();
        if constant == 0 && coefficients == [1] {
            return monomials.remove(0);
        }
        Expr::raw(Kind::Linear(coefficients, constant), monomials)
    }

    /// Its monomials with their coefficients, but for the constant.
    pub fn terms(&self) -> Vec<(Expr, i128)> {
        match self.kind() {
            Kind::Linear(coefficients, _) => {
                self.operands().iter().cloned().zip(coefficients.iter().copied()).collect()
            }
            Kind::Truth(_) => Vec::new(),
            _ => vec![(self.clone(), 1)],
        }
    }

    /// Its constant term.
    pub fn offset(&self) -> i128 {
        match self.kind() {
            Kind::Linear(_, constant) => *constant,
            _ => self.constant().unwrap_or(0),
        }
    }

    pub fn without_offset(&self) -> Expr {
        Expr::linear(self.terms(), 0)
    }

    pub fn coefficient(&self, monomial: &Expr) -> i128 {
        self.terms().iter().find(|(each, _)| each == monomial).map_or(0, |term| term.1)
    }

    /// The greatest common divisor of the coefficients, or 0 if there are none.
    pub(super) fn content(&self) -> i128 {
        let magnitudes = self.terms().into_iter().map(|term| term.1.unsigned_abs());
        magnitudes.fold(0, |all: u128, each| all.gcd(&each)).try_into().unwrap_or(1)
    }

    pub fn plus(&self, amount: i128) -> Expr {
        Expr::linear([(self.clone(), 1)], amount)
    }

    pub fn add(&self, other: &Expr) -> Expr {
        Expr::linear([(self.clone(), 1), (other.clone(), 1)], 0)
    }

    pub fn minus(&self, other: &Expr) -> Expr {
        Expr::linear([(self.clone(), 1), (other.clone(), -1)], 0)
    }

    pub fn scaled(&self, factor: i128) -> Expr {
        Expr::linear([(self.clone(), factor)], 0)
    }

    pub fn times(&self, other: &Expr) -> Expr {
        let (left, right) = (self.terms(), other.terms());
        if left.len() * right.len() > MOST_TERMS {
            return Expr::raw(Kind::Product, vec![self.clone(), other.clone()]);
        }
        let mut terms =
            vec![(other.clone(), self.offset()), (self.without_offset(), other.offset())];
        for ((first, a), (second, b)) in itertools::iproduct!(&left, &right) {
            let mut factors = [first.factors(), second.factors()].concat();
            factors.sort();
            terms.push((Expr::raw(Kind::Product, factors), a.wrapping_mul(*b)));
        }
        Expr::linear(terms, 0)
    }

    pub fn factors(&self) -> &[Expr] {
        if *self.kind() == Kind::Product { self.operands() } else { std::slice::from_ref(self) }
    }

    pub fn quotient(&self, divisor: &Expr) -> Expr {
        self.divide(Kind::Quotient, divisor, i128::checked_div)
    }

    pub fn remainder(&self, divisor: &Expr) -> Expr {
        self.divide(Kind::Remainder, divisor, i128::checked_rem)
    }

    fn divide(&self, kind: Kind, divisor: &Expr, compute: fn(i128, i128) -> Option<i128>) -> Expr {
        match self.constant().zip(divisor.constant()).and_then(|(a, b)| compute(a, b)) {
            Some(value) => Expr::number(value),
            None => Expr::raw(kind, vec![self.clone(), divisor.clone()]),
        }
    }

    /// The value of the unknown at which this is 0, if its coefficient is 1 or -1 and it occurs
    /// nowhere else.
    pub fn solve_for(&self, unknown: &Expr) -> Option<Expr> {
        let coefficient = self.coefficient(unknown);
        let rest = self.minus(&unknown.scaled(coefficient));
        (matches!(coefficient, 1 | -1) && !rest.contains(unknown))
            .then(|| rest.scaled(-coefficient))
    }
}
