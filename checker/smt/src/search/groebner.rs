//! Buchberger's algorithm over the integers, cut short. It finds how a polynomial follows from
//! equations, and records which multiple of each it used, so that lemmas can tell the solver.

use std::collections::{BTreeMap, VecDeque};

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Signed;

use crate::logic::{Monomial, Polynomial, Term};

/// How many steps of reduction a basis may take, and then each polynomial. Invariants need a few
/// dozen, and a whole basis can need exponentially many.
const MOST_BASIS_STEPS: usize = 400;
const MOST_STEPS: usize = 60;

/// A polynomial or a cofactor with more monomials is reduced no further, and joins no basis.
const MOST_MONOMIALS: usize = 60;

/// Nor is one with a longer coefficient in a cofactor. Such a lemma stalls the solver.
const MOST_BITS: u64 = 24;

/// A polynomial that is the sum of each given term times its cofactor.
#[derive(Clone, Default)]
pub(super) struct Combination {
    pub polynomial: Polynomial,
    pub cofactors: BTreeMap<Term, Polynomial>,
}

/// Combinations of the equations, none of whose leading monomials divides another's.
#[derive(Clone)]
pub(super) struct Basis {
    rows: Vec<Combination>,
    /// No polynomial of a higher degree is made.
    most_degree: usize,
}

impl Combination {
    /// A term by itself, given its polynomial.
    pub fn given(term: Term, polynomial: Polynomial) -> Combination {
        Combination { polynomial, cofactors: [(term, Polynomial::constant(1.into()))].into() }
    }

    fn add_multiple(&mut self, other: &Combination, monomial: Monomial, factor: BigInt) {
        let multiplier = Polynomial::monomial(monomial, factor);
        self.polynomial.add_product(&other.polynomial, &multiplier);
        for (term, cofactor) in &other.cofactors {
            self.cofactors.entry(*term).or_default().add_product(cofactor, &multiplier);
        }
    }

    fn lead(&self) -> Option<(&Monomial, &BigInt)> {
        self.polynomial.monomials().next()
    }

    pub fn is_small(&self) -> bool {
        let is_small = |polynomial: &Polynomial| {
            let mut monomials = polynomial.monomials();
            monomials.len() <= MOST_MONOMIALS
                && monomials.all(|(_, factor)| factor.bits() <= MOST_BITS)
        };
        self.cofactors.values().all(is_small) && self.polynomial.monomials().len() <= MOST_MONOMIALS
    }
}

impl Basis {
    pub fn new(most_degree: usize) -> Basis {
        Basis { rows: Vec::new(), most_degree }
    }

    /// Adds polynomials that are 0, and what follows from them in pairs.
    pub fn extend(&mut self, equations: impl IntoIterator<Item = Combination>) {
        let (mut pending, mut steps) = (VecDeque::from_iter(equations), MOST_BASIS_STEPS);
        while steps > 0
            && let Some(row) = pending.pop_front()
        {
            steps -= 1;
            let row = self.reduce_within(row, &mut steps);
            let Some((lead, _)) = row.lead().filter(|_| row.is_small()) else { continue };
            let is_reducible = |other: &mut Combination| {
                other.lead().is_some_and(|it| divide(it.0, lead).is_some())
            };
            self.rows.extract_if(.., is_reducible).for_each(|other| pending.push_front(other));
            pending.extend(self.rows.iter().filter_map(|other| self.s_polynomial(&row, other)));
            self.rows.push(row);
        }
    }

    /// A positive multiple of the combination, less multiples of the equations.
    pub fn reduce(&self, row: Combination) -> Combination {
        self.reduce_within(row, &mut { MOST_STEPS })
    }

    fn reduce_within(&self, mut row: Combination, steps: &mut usize) -> Combination {
        while *steps > 0
            && row.is_small()
            && let Some(next) = self.reduce_once(&row)
        {
            (row, *steps) = (next, *steps - 1);
        }
        row
    }

    /// Cancels the greatest monomial that a leading one divides.
    fn reduce_once(&self, row: &Combination) -> Option<Combination> {
        row.polynomial.monomials().find_map(|(monomial, factor)| {
            self.rows.iter().find_map(|other| {
                let (lead, lead_factor) = other.lead()?;
                let rest = divide(monomial, lead)?;
                Some(cancel((row, Monomial::default(), factor), (other, rest, lead_factor)))
            })
        })
    }

    /// The combination in which two leading monomials cancel, if they share a variable.
    fn s_polynomial(&self, first: &Combination, second: &Combination) -> Option<Combination> {
        let ((a, a_factor), (b, b_factor)) = (first.lead()?, second.lead()?);
        let (only_a, only_b) = (without(a, b), without(b, a));
        let degree = a.factors().len() + only_b.factors().len();
        (only_a != *a && degree <= self.most_degree)
            .then(|| cancel((first, only_b, a_factor), (second, only_a, b_factor)))
    }
}

/// A row, a monomial to multiply it by, and the coefficient in it that is to cancel.
type Multiple<'r> = (&'r Combination, Monomial, &'r BigInt);

fn cancel((first, m, a): Multiple<'_>, (second, n, b): Multiple<'_>) -> Combination {
    let (common, mut result) = (a.gcd(b) * b.signum(), Combination::default());
    result.add_multiple(first, m, b / &common);
    result.add_multiple(second, n, -a / &common);
    result
}

fn divide(dividend: &Monomial, divisor: &Monomial) -> Option<Monomial> {
    let is_possible = divisor.factors().iter().all(|each| dividend.factors().contains(each));
    let rest = is_possible.then(|| without(dividend, divisor))?;
    (rest.factors().len() + divisor.factors().len() == dividend.factors().len()).then_some(rest)
}

/// The factors of the first that the second does not have, counted with repetition.
fn without(first: &Monomial, second: &Monomial) -> Monomial {
    let mut rest = first.factors().to_vec();
    for factor in second.factors() {
        if let Some(place) = rest.iter().position(|each| each == factor) {
            rest.remove(place);
        }
    }
    Monomial::new(rest)
}
