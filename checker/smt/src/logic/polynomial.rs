//! Polynomials in normal form. Their variables are the terms that are neither sums nor products.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_traits::Zero;

use super::store::Logic;
use super::term::{Function, Kind, Term};

/// A product that would have more monomials stays whole, since multiplying out is exponential.
const MOST_MONOMIALS: usize = 48;

/// So does one whose sums and products nest deeper, as those of repeated squaring do.
const MOST_NESTING: u32 = 7;

/// A product of variables, the greatest first.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Monomial(Vec<Term>);

/// The coefficient of each monomial. None is zero.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Polynomial(BTreeMap<Monomial, BigInt>);

impl Monomial {
    pub fn new(mut factors: Vec<Term>) -> Monomial {
        factors.sort_by(|a, b| b.cmp(a));
        Monomial(factors)
    }

    pub fn factors(&self) -> &[Term] {
        &self.0
    }
}

/// The graded lexicographic order: by degree, and then by the greatest variables.
impl Ord for Monomial {
    fn cmp(&self, other: &Monomial) -> Ordering {
        (self.0.len(), &self.0).cmp(&(other.0.len(), &other.0))
    }
}

impl PartialOrd for Monomial {
    fn partial_cmp(&self, other: &Monomial) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Polynomial {
    /// The term, multiplied out.
    pub fn of(logic: &Logic, term: Term) -> Polynomial {
        let sum = logic.as_linear(term);
        let mut total = Polynomial::constant(sum.constant);
        for (summand, factor) in sum.summands {
            let expanded = Polynomial::expand(logic, summand, MOST_NESTING);
            let own = expanded.unwrap_or_else(|| Polynomial::variable(summand));
            total.add_product(&own, &Polynomial::constant(factor));
        }
        total
    }

    pub fn constant(value: BigInt) -> Polynomial {
        Polynomial::monomial(Monomial::default(), value)
    }

    pub fn monomial(monomial: Monomial, factor: BigInt) -> Polynomial {
        Polynomial((!factor.is_zero()).then_some((monomial, factor)).into_iter().collect())
    }

    /// The monomials with their coefficients, the greatest first.
    pub fn monomials(&self) -> impl ExactSizeIterator<Item = (&Monomial, &BigInt)> {
        self.0.iter().rev()
    }

    /// Adds `left · right`.
    pub fn add_product(&mut self, left: &Polynomial, right: &Polynomial) {
        for (first, first_factor) in &left.0 {
            for (second, second_factor) in &right.0 {
                let monomial = Monomial::new([first.factors(), second.factors()].concat());
                *self.0.entry(monomial).or_default() += first_factor * second_factor;
            }
        }
        self.0.retain(|_, factor| !factor.is_zero());
    }

    pub fn times(&self, other: &Polynomial) -> Polynomial {
        let mut product = Polynomial::default();
        product.add_product(self, other);
        product
    }

    /// A sum in which each monomial is always the same term.
    pub fn to_term(&self, logic: &mut Logic) -> Term {
        let mut summands = Vec::new();
        for (monomial, factor) in &self.0 {
            let factors = monomial.0.iter().rev().copied();
            let product = factors.reduce(|all, each| logic.product(all, each));
            summands.push((product.unwrap_or(Term::ONE), factor.clone()));
        }
        logic.linear(summands, 0.into())
    }

    fn variable(term: Term) -> Polynomial {
        Polynomial::monomial(Monomial(vec![term]), 1.into())
    }

    /// `None` if the term is too large to multiply out.
    fn expand(logic: &Logic, term: Term, nesting: u32) -> Option<Polynomial> {
        let operand = |each| Polynomial::expand(logic, each, nesting.checked_sub(1)?);
        let expanded = match (logic.kind(term), logic.operands(term)) {
            (Kind::Integer(value), _) => Polynomial::constant(value.clone()),
            (Kind::Linear(factors, constant), summands) => {
                let mut total = Polynomial::constant(constant.clone());
                for (&summand, factor) in summands.iter().zip(factors) {
                    total.add_product(&operand(summand)?, &Polynomial::constant(factor.clone()));
                }
                total
            }
            (Kind::Apply(Function::Multiply), &[left, right]) => {
                operand(left)?.times(&operand(right)?)
            }
            _ => Polynomial::variable(term),
        };
        (expanded.0.len() <= MOST_MONOMIALS).then_some(expanded)
    }
}
