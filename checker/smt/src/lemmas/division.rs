//! Division by an unknown. Below, `q` is `a / b` and `r` is `a % b`.

use super::lemma::Lemma;
use super::products::Product;
use crate::logic::{Logic, Term};

/// `a = q·b + r  ∧  ite(b = 0, q = 0, |r| < |b|)  ∧  ite(0 ≤ a, 0 ≤ r ≤ a, a ≤ r ≤ 0)`
pub(crate) fn definition(logic: &mut Logic, [a, b]: [Term; 2]) -> Option<Lemma> {
    let (q, r) = (logic.quotient(a, b), logic.remainder(a, b));
    let whole = logic.product(q, b);
    let total = logic.add(whole, r);
    let [size_b, size_r] = [b, r].map(|each| logic.absolute(each));
    let (is_by_zero, is_none) = (logic.equal(b, Term::ZERO), logic.equal(q, Term::ZERO));
    let (is_small, is_natural) = (logic.less(size_r, size_b), logic.at_most(Term::ZERO, a));
    let (above, below) = (logic.between(Term::ZERO, r, a), logic.between(a, r, Term::ZERO));
    let facts = [
        logic.equal(a, total),
        logic.ite(is_by_zero, is_none, is_small),
        logic.ite(is_natural, above, below),
    ];
    Lemma::facts(logic, facts)
}

/// `|q| ≤ |a|  ∧  (1 < |b| ∧ a ≠ 0  →  |q| < |a|)  ∧  (0 ≤ a ∧ 1 ≤ b  →  0 ≤ q)`
pub(crate) fn quotient_bounds(logic: &mut Logic, [a, b]: [Term; 2]) -> Option<Lemma> {
    let q = logic.quotient(a, b);
    let [size_a, size_b, size_q] = [a, b, q].map(|each| logic.absolute(each));
    let shrinks = [logic.less(Term::ONE, size_b), logic.differ(a, Term::ZERO)];
    let (shrinks, is_smaller) = (logic.conjunction(shrinks), logic.less(size_q, size_a));
    let are_natural = [logic.at_most(Term::ZERO, a), logic.at_most(Term::ONE, b)];
    let (are_natural, is_natural) = (logic.conjunction(are_natural), logic.at_most(Term::ZERO, q));
    let facts = [
        logic.at_most(size_q, size_a),
        logic.implies(shrinks, is_smaller),
        logic.implies(are_natural, is_natural),
    ];
    Lemma::facts(logic, facts)
}

/// `(|a| < |b|  →  q = 0)  ∧  (0 ≤ a - b < b  →  q = 1)  ∧  (a = b ∨ |b| = 1  →  r = 0)`
pub(crate) fn easy_cases(logic: &mut Logic, [a, b]: [Term; 2]) -> Option<Lemma> {
    let (q, r, rest) = (logic.quotient(a, b), logic.remainder(a, b), logic.subtract(a, b));
    let [size_a, size_b] = [a, b].map(|each| logic.absolute(each));
    let (is_short, is_none) = (logic.less(size_a, size_b), logic.equal(q, Term::ZERO));
    let goes_once = [logic.at_most(Term::ZERO, rest), logic.less(rest, b)];
    let (goes_once, is_one) = (logic.conjunction(goes_once), logic.equal(q, Term::ONE));
    let (is_same, is_by_one) = (logic.equal(a, b), logic.equal(size_b, Term::ONE));
    let (divides, is_exact) = (logic.or(is_same, is_by_one), logic.equal(r, Term::ZERO));
    let facts = [
        logic.implies(is_short, is_none),
        logic.implies(goes_once, is_one),
        logic.implies(divides, is_exact),
    ];
    Lemma::facts(logic, facts)
}

/// `d = b ∧ 1 ≤ b ∧ 0 ≤ a ∧ 0 ≤ c - a ≤ b  →  c / d = q + carry ∧ c % d = s - b · carry`, where `s`
/// is `r + c - a`, and `carry` is 1 if `b ≤ s` and otherwise 0.
pub(crate) fn near_dividends(
    logic: &mut Logic,
    [a, b]: [Term; 2],
    [c, d]: [Term; 2],
) -> Option<Lemma> {
    let (q, r, gap) = (logic.quotient(a, b), logic.remainder(a, b), logic.subtract(c, a));
    let premises = [
        logic.equal(b, d),
        logic.at_most(Term::ONE, b),
        logic.at_most(Term::ZERO, a),
        logic.between(Term::ZERO, gap, b),
    ];
    let moved = logic.add(r, gap);
    let (carries, wrapped) = (logic.at_most(b, moved), logic.subtract(moved, b));
    let (remainder, carry) = (logic.ite(carries, wrapped, moved), logic.number(carries));
    let quotient = logic.add(q, carry);
    let conclusion = divides_as(logic, [c, d], quotient, remainder);
    Lemma::rule(logic, premises, conclusion)
}

/// `m = b ∧ 0 ≤ n ∧ 0 ≤ a - nm < b  →  q = n ∧ r = a - nm`
pub(crate) fn near_multiple(
    logic: &mut Logic,
    [a, b]: [Term; 2],
    product: Product,
) -> Option<Lemma> {
    let ([n, m], gap) = (product.factors(), logic.subtract(a, product.value()));
    let premises = [
        logic.equal(m, b),
        logic.at_most(Term::ZERO, n),
        logic.at_most(Term::ZERO, gap),
        logic.less(gap, b),
    ];
    let conclusion = divides_as(logic, [a, b], n, gap);
    Lemma::rule(logic, premises, conclusion)
}

/// `c = b ∧ a % b = 0 ∧ c % d = 0  →  a % d = 0`
pub(crate) fn divisor_of_divisor(
    logic: &mut Logic,
    [a, b]: [Term; 2],
    [c, d]: [Term; 2],
) -> Option<Lemma> {
    let [first, second, third] = [[a, b], [c, d], [a, d]].map(|[dividend, divisor]| {
        let remainder = logic.remainder(dividend, divisor);
        logic.equal(remainder, Term::ZERO)
    });
    let is_same = logic.equal(b, c);
    Lemma::rule(logic, [is_same, first, second], third)
}

/// `a % b = remainder ∧ a / b = quotient`
fn divides_as(logic: &mut Logic, [a, b]: [Term; 2], quotient: Term, remainder: Term) -> Term {
    let (q, r) = (logic.quotient(a, b), logic.remainder(a, b));
    let both = [logic.equal(r, remainder), logic.equal(q, quotient)];
    logic.conjunction(both)
}
