//! After paths join, a quantifier is often a known fact on the path that the model takes. Saying
//! so is far cheaper than proving it again at a witness.

use super::state::Search;
use crate::lemmas::quantifiers;
use crate::logic::{Kind, Logic, Term};
use crate::solver::Model;

/// A lemma covers one way through the joins, and past this many there are too many ways.
const MOST_JOINS: usize = 12;

impl Search<'_> {
    /// Says whether it found that a false quantifier is a true one, on the model's path.
    pub fn trace_to_fact(&mut self, quantifier: Term, model: &mut Model) -> bool {
        let (mut traced, mut tests) = (quantifier, Vec::new());
        while tests.len() < MOST_JOINS
            && let Some(test) = latest_join(self.logic, traced)
        {
            model.extend_to(self.logic, test);
            let is_taken = model.truth(test).unwrap_or(true);
            traced = self.logic.take_branch(traced, test, is_taken);
            tests.push((test, is_taken));
            let is_known = |&each: &Term| {
                !matches!(self.logic.kind(each), Kind::Forall(_)) || model.truth(each) == Some(true)
            };
            if self.logic.conjuncts(traced).iter().all(is_known) {
                let lemma = quantifiers::by_branches(self.logic, quantifier, &tests);
                return self.assert(lemma);
            }
        }
        false
    }
}

/// The test of the latest join that the term depends on.
fn latest_join(logic: &Logic, term: Term) -> Option<Term> {
    let choices = logic
        .subterms(&[term], |_| true)
        .into_iter()
        .filter(|&each| *logic.kind(each) == Kind::Ite);
    let tests = choices.map(|each| logic.operands(each)[0]);
    Some(tests.filter_map(|test| Some((logic.join_number(test)?, test))).max()?.1)
}
