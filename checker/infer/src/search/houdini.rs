//! Houdini, driven by the goal.
//!
//! Houdini assumes every candidate, drops each that then fails, and repeats until none does. Here
//! a candidate is checked only once some proof has used it, as the solver's unsatisfiable core
//! shows. Most are never checked, and those that are left are just the ones that the proof needs.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::Search;
use super::candidates::CandidateId;
use super::obligations::{Failure, Obligation};
use super::query::Patience;
use crate::guess::weaken;

/// What some obligations rest on, as far as they have been proved.
#[derive(Default)]
pub struct Closure {
    pub candidates: FxHashSet<CandidateId>,
    /// The obligations themselves, and those of the candidates, the nearest first.
    pub obligations: Vec<Obligation>,
}

impl Search<'_> {
    /// Proves these obligations and all that they rest on, or says that it cannot. Once proved,
    /// they stay so.
    pub(super) fn establish(&mut self, roots: &[Obligation]) -> bool {
        while !self.is_out_of_time() {
            let closure = self.closure(roots);
            let Some(&open) =
                closure.obligations.iter().find(|each| !self.supports.contains_key(each))
            else {
                self.established.extend(closure.candidates);
                return true;
            };
            let free = closure
                .candidates
                .iter()
                .chain(&self.established)
                .chain(&open.candidate)
                .copied()
                .collect();
            let is_doubtful =
                open.candidate.is_some_and(|id| self.candidates[id].guess.is_bound_by_number());
            let patience = if is_doubtful { Patience::SHORT } else { Patience::FULL };
            match self.attempt(open, patience, &free, &|_| true) {
                Ok(support) => _ = self.supports.insert(open, support),
                Err(_) if self.is_out_of_time() => break,
                Err(failure) => {
                    open.candidate.inspect(|&id| self.refute(id, &failure));
                    if roots.contains(&open) {
                        break;
                    }
                }
            }
            if roots
                .iter()
                .filter_map(|each| each.candidate)
                .any(|id| self.candidates[id].is_dropped)
            {
                break;
            }
        }
        false
    }

    pub(super) fn closure(&self, roots: &[Obligation]) -> Closure {
        let mut closure = Closure { obligations: roots.to_vec(), ..Closure::default() };
        let mut next = 0;
        while let Some(obligation) = closure.obligations.get(next) {
            for &id in self.supports.get(obligation).into_iter().flatten() {
                if closure.candidates.insert(id) {
                    closure.obligations.extend(self.obligations_of(id));
                }
            }
            next += 1;
        }
        closure
    }

    /// Drops a candidate, and the others of its site that the counterexample refutes. Weaker ones
    /// take their place, and the proofs that used them are to be done again.
    fn refute(&mut self, id: CandidateId, failure: &Failure) {
        let (site, state) = (self.candidates[id].site, &failure.state);
        if self.candidates[id].is_measure {
            return;
        }
        let is_refuted = |&other: &CandidateId| {
            let is_false = || state.value(&self.candidates[other].claim) == Some(0);
            other == id || failure.is_sure && !self.established.contains(&other) && is_false()
        };
        let refuted = self.candidates.standing(site).filter(is_refuted).collect_vec();
        refuted.iter().for_each(|&each| self.candidates.drop(each));
        self.supports
            .retain(|_, support| support.iter().all(|&each| !self.candidates[each].is_dropped));
        let guesses = refuted.iter().map(|&each| &self.candidates[each]);
        let guesses = guesses
            .filter(|each| state.value(&each.claim) == Some(0))
            .map(|each| each.guess.clone());
        let features = &self.guessers.at[site].features;
        for weaker in weaken(&guesses.collect_vec(), state, features, self.guessers.problem) {
            self.candidates.add(site, weaker);
        }
    }

    /// Leaves out each candidate, the dearest first, if the others can take its place.
    pub(super) fn prune(&mut self, roots: &[Obligation]) {
        let by_cost = |&id: &CandidateId| std::cmp::Reverse((self.candidates[id].cost, id));
        for id in self.closure(roots).candidates.into_iter().sorted_by_key(by_cost) {
            let Closure { candidates, obligations } = self.closure(roots);
            let uses_it =
                |each: &Obligation| each.candidate != Some(id) && self.supports[each].contains(&id);
            for user in obligations.into_iter().filter(uses_it).collect_vec() {
                if self.is_out_of_time() {
                    return;
                }
                match self.attempt(user, Patience::LEAST, &candidates, &|other| {
                    other != id && candidates.contains(&other)
                }) {
                    Ok(support) => _ = self.supports.insert(user, support),
                    Err(_) => break,
                }
            }
        }
    }
}
