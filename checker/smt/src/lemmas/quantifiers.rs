//! Quantifiers.

use super::lemma::{Lemma, require_ground};
use crate::logic::{Interval, Kind, Level, Logic, Sort, Term};

/// `(∀ k ∈ lo..hi: p(k))  →  lo ≤ i ≤ hi  →  p(i)`
pub(crate) fn instance(logic: &mut Logic, quantifier: Term, index: Term) -> Option<Lemma> {
    let holds = holds_at(logic, quantifier, index)?;
    Lemma::rule(logic, [quantifier], holds)
}

/// `¬(∀ k ∈ lo..hi: p(k))  →  lo ≤ w ≤ hi ∧ ¬p(w)`, and the new symbol `w`.
pub(crate) fn witness(logic: &mut Logic, quantifier: Term) -> Option<(Lemma, Term)> {
    let witness = logic.fresh("witness", Sort::Integer, Interval::ALL);
    let holds = holds_at(logic, quantifier, witness)?;
    let (is_false, fails) = (logic.not(quantifier), logic.not(holds));
    Some((Lemma::rule(logic, [is_false], fails)?, witness))
}

/// `t ∧ p(a)  →  p(ite(t, a, b))` and `¬t ∧ p(b)  →  p(ite(t, a, b))`, for several tests at once.
pub(crate) fn by_branches(logic: &mut Logic, claim: Term, tests: &[(Term, bool)]) -> Option<Lemma> {
    let (mut way, mut simpler) = (Term::TRUE, claim);
    for &(test, value) in tests {
        require_ground(logic, &[test])?;
        let taken = if value { test } else { logic.not(test) };
        way = logic.and(way, taken);
        simpler = logic.take_branch(simpler, test, value);
    }
    Lemma::rule(logic, [way, simpler], claim)
}

/// A sequence `f` that is thought to rise by at least `step` from each index to the next.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Rising {
    /// `f(k)`, where `k` is the index of this level.
    pub value: Term,
    pub level: Level,
    pub step: Term,
}

/// `(∀ k ∈ lo..hi: f(k) + step ≤ f(k + 1)) ∧ lo ≤ i ≤ j ≤ hi + 1  →  f(i) + step · (j - i) ≤ f(j)`
pub(crate) fn telescope(
    logic: &mut Logic,
    Rising { value, level, step }: Rising,
    [low, high]: [Term; 2],
    [from, to]: [Term; 2],
) -> Option<Lemma> {
    require_ground(logic, &[step, low, high, from, to])?;
    let index = logic.index(level);
    let next = logic.offset(index, 1);
    let [next, first, last] = [next, from, to].map(|each| logic.substitute(value, level, each));
    let raised = logic.add(value, step);
    let rises = logic.at_most(raised, next);
    let (past, distance) = (logic.offset(high, 1), logic.subtract(to, from));
    let premises = [
        logic.between(low, from, to),
        logic.at_most(to, past),
        logic.forall(level, low, high, rises),
    ];
    let gain = logic.multiply(step, distance);
    let least = logic.add(first, gain);
    let conclusion = logic.at_most(least, last);
    Lemma::rule(logic, premises, conclusion)
}

/// `lo ≤ i ≤ hi  →  p(i)`
fn holds_at(logic: &mut Logic, quantifier: Term, index: Term) -> Option<Term> {
    let Kind::Forall(level) = *logic.kind(quantifier) else { return None };
    require_ground(logic, &[index])?;
    let [low, high, body] = logic.parts(quantifier);
    let (is_in_range, holds) =
        (logic.between(low, index, high), logic.substitute(body, level, index));
    Some(logic.implies(is_in_range, holds))
}
