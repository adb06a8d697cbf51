//! Products of unknowns. Each lemma is linear in the products, so that most proofs need none of a
//! solver's nonlinear arithmetic, which differs much between solvers.

use num_bigint::BigInt;

use super::lemma::Lemma;
use crate::logic::{Function, Logic, Polynomial, Term};

/// Terms `a`, `b` and `ab`, of which the last is the product of the others. The schemas speak of
/// positive factors, and negating a product carries them to the other signs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Product {
    a: Term,
    b: Term,
    ab: Term,
}

impl Product {
    pub fn of(logic: &Logic, term: Term) -> Option<Product> {
        let [a, b] = (logic.applied(term)? == Function::Multiply).then(|| logic.parts(term))?;
        Some(Product { a, b, ab: term })
    }

    pub fn factors(self) -> [Term; 2] {
        [self.a, self.b]
    }

    pub fn value(self) -> Term {
        self.ab
    }

    /// `b · a = ab`
    pub fn swapped(self) -> Product {
        Product { a: self.b, b: self.a, ab: self.ab }
    }

    /// `(-a) · b = -ab`
    pub fn negated(self, logic: &mut Logic) -> Product {
        Product { a: logic.negate(self.a), b: self.b, ab: logic.negate(self.ab) }
    }
}

/// `p = the normal form of p`
pub(crate) fn multiply_out(logic: &mut Logic, term: Term) -> Option<Lemma> {
    let normal = Polynomial::of(logic, term).to_term(logic);
    Lemma::equation(logic, term, normal)
}

/// `p = 0  →  p · q = 0`, with the product in normal form.
pub(crate) fn multiply_equation(logic: &mut Logic, p: Term, q: &Polynomial) -> Option<Lemma> {
    let product = Polynomial::of(logic, p).times(q).to_term(logic);
    let (premise, conclusion) = (logic.equal(p, Term::ZERO), logic.equal(product, Term::ZERO));
    Lemma::rule(logic, [premise], conclusion)
}

/// `m = 0 ∨ |m| = |d| ∨ 2|d| ≤ |m|`, where `m` is `d · q` in normal form.
pub(crate) fn small_multiple(logic: &mut Logic, d: Term, q: &Polynomial) -> Option<Lemma> {
    let multiple = Polynomial::of(logic, d).times(q).to_term(logic);
    let [size, unit] = [multiple, d].map(|each| logic.absolute(each));
    let twice = logic.scale(unit, 2);
    let premises = [logic.differ(size, Term::ZERO), logic.less(size, twice)];
    let conclusion = logic.equal(size, unit);
    Lemma::rule(logic, premises, conclusion)
}

/// `a = x  →  ab = x · b`, for a constant `x`.
pub(crate) fn constant_factor(logic: &mut Logic, product: Product, x: BigInt) -> Option<Lemma> {
    let Product { a, b, ab } = product;
    let (multiple, x) = (logic.scale(b, x.clone()), logic.integer(x));
    let (premise, conclusion) = (logic.equal(a, x), logic.equal(ab, multiple));
    Lemma::rule(logic, [premise], conclusion)
}

/// `x ≤ a ∧ y ≤ b  →  x·b + y·a - x·y ≤ ab`, for constants `x` and `y`.
pub(crate) fn tangent_plane(
    logic: &mut Logic,
    product: Product,
    [x, y]: [BigInt; 2],
) -> Option<Lemma> {
    let Product { a, b, ab } = product;
    let plane = logic.linear([(b, x.clone()), (a, y.clone())], -(&x * &y));
    let [x, y] = [x, y].map(|each| logic.integer(each));
    let (premises, conclusion) =
        ([logic.at_most(x, a), logic.at_most(y, b)], logic.at_most(plane, ab));
    Lemma::rule(logic, premises, conclusion)
}

/// `|a| ≤ x  →  |ab| ≤ x · |b|`, for a constant `x`.
pub(crate) fn bounded_factor(logic: &mut Logic, product: Product, x: BigInt) -> Option<Lemma> {
    let [a, b, ab] = [product.a, product.b, product.ab].map(|each| logic.absolute(each));
    let (most, x) = (logic.scale(b, x.clone()), logic.integer(x));
    let (premise, conclusion) = (logic.at_most(a, x), logic.at_most(ab, most));
    Lemma::rule(logic, [premise], conclusion)
}

/// `c = a + n ∧ d = b  →  cd = ab + n · b`, for a constant `n`.
pub(crate) fn shared_factor(logic: &mut Logic, products: [Product; 2], n: i64) -> Option<Lemma> {
    let [Product { a, b, ab }, Product { a: c, b: d, ab: cd }] = products;
    let (moved, more) =
        (logic.offset(a, n), logic.linear([(ab, 1.into()), (b, n.into())], 0.into()));
    let (premises, conclusion) =
        ([logic.equal(d, b), logic.equal(c, moved)], logic.equal(cd, more));
    Lemma::rule(logic, premises, conclusion)
}

/// `0 ≤ a + 1 ≤ c ∧ 0 ≤ b ≤ d  →  ab + b ≤ cd`
pub(crate) fn monotone(logic: &mut Logic, products: [Product; 2]) -> Option<Lemma> {
    let [Product { a, b, ab }, Product { a: c, b: d, ab: cd }] = products;
    let (next, more) = (logic.offset(a, 1), logic.add(ab, b));
    let premises = [logic.between(Term::ZERO, next, c), logic.between(Term::ZERO, b, d)];
    let conclusion = logic.at_most(more, cd);
    Lemma::rule(logic, premises, conclusion)
}
