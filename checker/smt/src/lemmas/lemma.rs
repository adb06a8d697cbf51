//! Lemmas, and the list of assertions that only they can extend.

use std::ops::Deref;

use rustc_hash::FxHashSet;

use crate::logic::{Logic, Term};

/// A ground instance of a schema.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lemma {
    formula: Term,
    conclusion: Term,
}

impl Lemma {
    /// `premises  →  conclusion`, unless that has a free variable.
    pub(super) fn rule<const N: usize>(
        logic: &mut Logic,
        premises: [Term; N],
        conclusion: Term,
    ) -> Option<Lemma> {
        let premise = logic.conjunction(premises);
        let formula = logic.implies(premise, conclusion);
        logic.is_ground(formula).then_some(Lemma { formula, conclusion })
    }

    /// All of these, with no premise.
    pub(super) fn facts<const N: usize>(logic: &mut Logic, facts: [Term; N]) -> Option<Lemma> {
        let conclusion = logic.conjunction(facts);
        Lemma::rule(logic, [], conclusion)
    }

    pub(super) fn equation(logic: &mut Logic, left: Term, right: Term) -> Option<Lemma> {
        let conclusion = logic.equal(left, right);
        Lemma::rule(logic, [], conclusion)
    }

    pub fn formula(self) -> Term {
        self.formula
    }

    pub fn conclusion(self) -> Term {
        self.conclusion
    }
}

/// `None` unless all the terms are ground. A schema asks this of any term that it puts under a
/// fold, which could otherwise capture an index.
pub(super) fn require_ground(logic: &Logic, terms: &[Term]) -> Option<()> {
    terms.iter().all(|&each| logic.is_ground(each)).then_some(())
}

/// The caller's hypotheses and then lemmas, each once. If they contradict each other, the
/// hypotheses alone do.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Assertions {
    terms: Vec<Term>,
    known: FxHashSet<Term>,
}

impl Assertions {
    pub(crate) fn new(hypotheses: &[Term]) -> Assertions {
        let mut assertions = Assertions::default();
        for &hypothesis in hypotheses {
            assertions.push(hypothesis);
        }
        assertions
    }

    /// Adds a lemma, and says whether it is new.
    pub(crate) fn add(&mut self, lemma: Lemma) -> bool {
        self.push(lemma.formula)
    }

    /// All but the first so many.
    pub(crate) fn after(&self, count: usize) -> Assertions {
        Assertions::new(&self.terms[count..])
    }

    fn push(&mut self, term: Term) -> bool {
        let is_new = term != Term::TRUE && self.known.insert(term);
        self.terms.extend(is_new.then_some(term));
        is_new
    }
}

impl Deref for Assertions {
    type Target = [Term];

    fn deref(&self) -> &[Term] {
        &self.terms
    }
}
