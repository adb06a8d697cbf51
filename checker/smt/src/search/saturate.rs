//! Lemmas chosen with no model to go by, in a few rounds of matching.

use super::effort::{ByEffort, Effort};
use super::state::{Origin, Search, Universal};
use super::triggers::{Trigger, triggers};
use crate::Deadline;
use crate::lemmas::{Assertions, quantifiers};
use crate::logic::{Logic, Term};

/// Each round matches the terms that the last one made. Few proofs need a longer chain.
const ROUNDS: ByEffort = ByEffort([0, 2, 2, 4, 3]);

/// How many instances a round may add. With more, the solver takes seconds to read them.
const INSTANCES_A_ROUND: ByEffort = ByEffort([0, 400, 1200, 2000, 10_000]);

/// How many of those one quantifier may have, so that it does not crowd out the others.
const INSTANCES_A_QUANTIFIER: ByEffort = ByEffort([0, 12, 24, 32, 400]);

/// A range that is known to have at most this many indices is written out whole.
const SHORT_RANGE: ByEffort = ByEffort([0, 0, 3, 16, 300]);

/// The exhaustive effort writes out this much of any other range, since witnesses are mostly short.
const LEADING_INDICES: usize = 25;

/// A goal seldom nests more quantifiers, so every quantifier is tried at this many of its witnesses.
const GOAL_WITNESSES: usize = 4;

/// A trigger matches only the applications nearest the goal, so that a round stays linear.
const MOST_MATCHES: usize = 200;

/// Terms that cannot all be true, if the goal holds.
#[derive(Clone, PartialEq, Eq)]
pub struct Query {
    pub assertions: Assertions,
    /// Whether the lemmas leave no fold or call any freedom.
    pub is_complete: bool,
    pub has_quantifiers: bool,
    pub has_products: bool,
}

/// Adds lemmas to the facts and the `focus`, which is the negated goal and the tests that lead to it.
pub fn saturate(
    logic: &mut Logic,
    focus: &[Term],
    facts: &[Term],
    effort: Effort,
    deadline: Deadline<'_>,
) -> Query {
    let mut search = Search::new(logic, &[focus, facts].concat(), effort, deadline);
    focus.iter().for_each(|&each| search.notice(each, Origin::GOAL));
    search.describe_all();
    let witnesses: Vec<Term> =
        search.found.witnesses.iter().copied().take(GOAL_WITNESSES).collect();
    let origin = Origin { is_focus: effort > Effort::Focused, ..Origin::GOAL };
    facts.iter().for_each(|&each| search.notice(each, origin));
    search.describe_all();
    for _ in 0..ROUNDS.at(effort) {
        search.compare_sums();
        search.compare_calls();
        search.describe_all();
        search.instantiate(&witnesses);
        search.describe_all();
    }
    search.compare_products();
    search.describe_all();
    let has_quantifiers = !search.found.universals.is_empty();
    Query {
        is_complete: !search.is_incomplete && !has_quantifiers,
        has_quantifiers,
        has_products: !search.found.products.is_empty(),
        assertions: search.assertions,
    }
}

impl Search<'_> {
    /// One round. Quantifiers that it uncovers take part in it, but the terms that it makes do not.
    fn instantiate(&mut self, witnesses: &[Term]) {
        self.spent.rounds += 1;
        let (most, mut next) = (INSTANCES_A_ROUND.at(self.effort) * self.spent.rounds, 0);
        while next < self.found.universals.len()
            && self.spent.instances < most
            && !self.deadline.has_passed()
        {
            let Universal { term, origin, .. } = self.found.universals[next];
            let [low, high] = self.logic.parts(term);
            let mut room = INSTANCES_A_QUANTIFIER.at(self.effort);
            for index in self.likely_indices(next, witnesses) {
                if room > 0
                    && self.logic.between(low, index, high) != Term::FALSE
                    && self.found.universals[next].tried.insert(index)
                {
                    room -= 1;
                    self.spent.instances += 1;
                    let lemma = quantifiers::instance(self.logic, term, index);
                    self.add_conclusion(lemma, Origin { is_focus: true, ..origin });
                }
            }
            next += 1;
        }
    }

    /// Where to try a quantifier, the likeliest first.
    fn likely_indices(&mut self, universal: usize, witnesses: &[Term]) -> Vec<Term> {
        let Universal { term, level, triggers: known, .. } = &mut self.found.universals[universal];
        let [low, high, body] = self.logic.parts(*term);
        let triggers = known.get_or_insert_with(|| triggers(self.logic, body, *level)).clone();
        let mut matches: Vec<_> = triggers.iter().flat_map(|each| self.matches(each)).collect();
        matches.sort_by_key(|&(distance, _)| distance);
        let length =
            self.logic.length(low, high).filter(|&length| length <= SHORT_RANGE.at(self.effort));
        let leading =
            length.unwrap_or(if self.effort == Effort::Exhaustive { LEADING_INDICES } else { 0 });
        let mut indices: Vec<_> =
            (0..leading as i64).map(|step| self.logic.offset(low, step)).collect();
        if matches.is_empty() || self.effort > Effort::Focused {
            indices.extend(witnesses);
        }
        indices.extend(matches.into_iter().map(|(_, index)| index));
        if triggers.is_empty() || self.effort > Effort::Wide {
            indices.extend([low, high]);
        }
        indices
    }

    /// The indices that a trigger gives, each after the number of applications nearer the goal.
    fn matches(&mut self, trigger: &Trigger) -> Vec<(usize, Term)> {
        let pattern = match trigger {
            Trigger::Argument(pattern) => pattern,
            Trigger::Index(index) => return vec![(0, *index)],
            Trigger::Counted { .. } => return Vec::new(),
        };
        let known = self.found.applications.get(&pattern.function).into_iter().flatten();
        let known = known.take_while(|(_, round)| *round < self.spent.rounds).take(MOST_MATCHES);
        let mut found = Vec::new();
        for (distance, &(application, _)) in known.enumerate() {
            found.extend(
                pattern.solve(self.logic, application).into_iter().map(|index| (distance, index)),
            );
        }
        found
    }
}
