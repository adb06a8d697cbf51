//! Sums, and counts, which are sums of 0 and 1.
//!
//! Below, `e(k)` is a summand and `P(n)` is its prefix sum. Every sum is a difference of two prefix
//! sums, so ranges split and join by arithmetic alone.

use num_bigint::BigInt;

use super::lemma::{Lemma, require_ground};
use crate::logic::{Logic, SPARE_LEVEL, Series, Term};

/// `Σ(lo..hi) = ite(hi < lo, 0, P(hi + 1) - P(lo))`
pub(crate) fn as_prefixes(logic: &mut Logic, sum: Term) -> Option<Lemma> {
    let series = Series::of(logic, sum)?;
    let [low, high] = logic.parts(sum);
    let past = logic.offset(high, 1);
    let (is_empty, rise) = (logic.less(high, low), series.rise(logic, low, past));
    let value = logic.ite(is_empty, Term::ZERO, rise);
    Lemma::equation(logic, sum, value)
}

/// `P(i + 1) - P(i) = e(i)`
pub(crate) fn step(logic: &mut Logic, series: &Series, index: Term) -> Option<Lemma> {
    require_ground(logic, &[index])?;
    let next = logic.offset(index, 1);
    let (rise, summand) = (series.rise(logic, index, next), series.at(logic, index));
    Lemma::equation(logic, rise, summand)
}

/// The summands `factor · e(k + shift)`.
pub(crate) struct Scaled<'s> {
    pub series: &'s Series,
    pub factor: BigInt,
    pub shift: Term,
}

impl Scaled<'_> {
    pub fn new(series: &Series, factor: impl Into<BigInt>) -> Scaled<'_> {
        Scaled { series, factor: factor.into(), shift: Term::ZERO }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Relation {
    AtMost,
    Equal,
}

/// `i ≤ j ∧ (∀ k ∈ i..j - 1: m ≤ e(k))  →  m · (j - i) ≤ P(j) - P(i)`, or the same with `=`.
///
/// Here `e` adds up any scaled series, and `P` their prefix sums. So this one schema bounds a sum,
/// orders or equates two, and distributes a sum over `+`.
pub(crate) fn termwise(
    logic: &mut Logic,
    (limit, relation): (Term, Relation),
    parts: &[Scaled<'_>],
    [from, to]: [Term; 2],
) -> Option<Lemma> {
    require_ground(logic, &[limit, from, to])?;
    let (mut summands, mut rises) = (Vec::new(), Vec::new());
    for Scaled { series, factor, shift } in parts {
        require_ground(logic, &[&[*shift], &series.arguments[..]].concat())?;
        let [index, from, to] =
            [logic.index(SPARE_LEVEL), from, to].map(|each| logic.add(each, *shift));
        summands.push((series.at(logic, index), factor.clone()));
        rises.push((series.rise(logic, from, to), factor.clone()));
    }
    let [summand, rise] = [summands, rises].map(|each| logic.linear(each, 0.into()));
    let (last, length) = (logic.offset(to, -1), logic.subtract(to, from));
    let total = logic.multiply(limit, length);
    let [each, together] = [(limit, summand), (total, rise)].map(|(left, right)| match relation {
        Relation::AtMost => logic.at_most(left, right),
        Relation::Equal => logic.equal(left, right),
    });
    let premises = [logic.at_most(from, to), logic.forall(SPARE_LEVEL, from, last, each)];
    Lemma::rule(logic, premises, together)
}

/// `Σ e = ite(t, Σ e[t := true], Σ e[t := false])`, for a test `t` that ignores the index.
pub(crate) fn by_cases(logic: &mut Logic, sum: Term, test: Term) -> Option<Lemma> {
    require_ground(logic, &[sum, test])?;
    let body = Series::of(logic, sum)?.body(logic);
    let [low, high] = logic.parts(sum);
    let [then, other] = [Term::TRUE, Term::FALSE].map(|value| {
        let body = logic.replace(body, test, value);
        logic.sum(SPARE_LEVEL, low, high, body)
    });
    let value = logic.ite(test, then, other);
    Lemma::equation(logic, sum, value)
}

/// `Σ(lo..hi) e = Σ(lo..hi) e' + ite(lo ≤ i ≤ hi, e(i) - e'(i), 0)`, where `e'` is `e` with false
/// for `k = i`. This takes a store out of the array that is summed.
pub(crate) fn apart_from(logic: &mut Logic, sum: Term, index: Term) -> Option<Lemma> {
    require_ground(logic, &[sum, index])?;
    let body = Series::of(logic, sum)?.body(logic);
    let [low, high] = logic.parts(sum);
    let own = logic.index(SPARE_LEVEL);
    let is_there = logic.equal(own, index);
    let elsewhere = logic.replace(body, is_there, Term::FALSE);
    let [actual, assumed] =
        [body, elsewhere].map(|each| logic.substitute(each, SPARE_LEVEL, index));
    let (is_in_range, change) = (logic.between(low, index, high), logic.subtract(actual, assumed));
    let change = logic.ite(is_in_range, change, Term::ZERO);
    let rest = logic.sum(SPARE_LEVEL, low, high, elsewhere);
    let value = logic.add(rest, change);
    Lemma::equation(logic, sum, value)
}
