//! Model-based instantiation: the instances of true quantifiers that a model breaks or leaves open.
//!
//! Each has a cost, which is about the number of instances between it and the goal. The effort
//! caps the cost, so that the search ends. The cheapest are added first.

use rustc_hash::{FxHashMap, FxHashSet};

use super::effort::ByEffort;
use super::relevance::Relevant;
use super::state::{Origin, Search, Universal};
use super::triggers::{Pattern, Trigger, functions, triggers};
use crate::lemmas::{Lemma, quantifiers};
use crate::logic::{Function, Kind, Level, Logic, SPARE_LEVEL, Sort, Term};
use crate::solver::Model;

/// The greatest cost of an instance. Most proofs need a chain of no more than three.
const MOST_COST: ByEffort = ByEffort([0, 3, 5, 8, 8]);

/// A model costs as much as reading about this many instances, so dearer ones make up the number.
const FEWEST_INSTANCES: usize = 12;

/// More at once mostly add terms that are beside the point.
const MOST_INSTANCES: usize = 60;

/// A trigger matches only the applications nearest the goal, so that a round stays linear.
const MOST_MATCHES: usize = 300;

/// A range that is known to be this short is tried whole.
const SHORT_RANGE: usize = 16;

/// A goal seldom nests more quantifiers, so every quantifier is tried at this many witnesses.
const FIRST_WITNESSES: usize = 4;

/// Matching `A[K + 1]` makes a new cell each time, so it waits if the body also has `A[K]`.
const SHIFT_COST: usize = 2;

/// An index that no trigger suggests is a guess, unless the body has no trigger at all.
const GUESS_COST: usize = 3;

/// An instance at the value of a cell brings in new counts, so it comes after the plain ones.
/// If the query has witnesses, a cell that is not at one of them costs one more.
const COUNTED_COST: usize = 3;

/// An instance that the model can satisfy in several ways says little, and costs up to this more.
const MOST_DOUBT_COST: usize = 2;

/// A quantifier that shares no function with the goal waits this long.
const UNRELATED_DELAY: usize = 2;

/// So does an index that has the same value in the model as a cheaper one.
const TWIN_DELAY: usize = 3;

/// Each division is a search of its own for the solver, so this many in a body delay it by one.
const DIVISIONS_A_DELAY: usize = 3;
const MOST_DIVISION_DELAY: usize = 4;

/// An instance that may be added.
pub(super) struct Candidate {
    cost: usize,
    /// The cost plus any delays. The lowest are added first.
    rank: usize,
    universal: usize,
    index: Term,
    lemma: Lemma,
    generation: usize,
}

/// An index to try, with its cost and the generation of the terms that its instance makes.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Suggestion {
    index: Term,
    cost: usize,
    generation: usize,
}

impl Search<'_> {
    /// The candidates, in the order of their ranks.
    pub fn candidates_against(
        &mut self,
        model: &mut Model,
        relevant: &Relevant,
        goal_functions: &FxHashSet<Function>,
    ) -> Vec<Candidate> {
        let mut all = Vec::new();
        for universal in 0..self.found.universals.len() {
            let term = self.found.universals[universal].term;
            if !relevant.has(term) || model.truth(term) != Some(true) || self.deadline.has_passed()
            {
                continue;
            }
            let delay = delay(self.logic, self.logic.operands(term)[2], goal_functions);
            let suggestions = self.suggestions(universal, model, relevant).into_iter();
            let mut own: Vec<_> =
                suggestions.filter_map(|each| self.candidate(universal, each, model)).collect();
            own.sort_by_key(|each| each.cost);
            let mut values = FxHashSet::default();
            for each in &mut own {
                let is_twin = model.value(each.index).is_some_and(|value| !values.insert(value));
                each.rank += delay + if is_twin { TWIN_DELAY } else { 0 };
            }
            all.append(&mut own);
        }
        all.sort_by_key(|each| each.rank);
        all
    }

    /// Adds the first candidates. The instances that matter are most likely at a new witness, so
    /// if there is one, all but the surest wait for the next model.
    pub fn add_instances(&mut self, candidates: &[Candidate], has_new_witness: bool) {
        let most_cost = MOST_COST.at(self.effort);
        let affordable = candidates.iter().filter(|each| each.cost <= most_cost);
        let least = affordable.clone().next().map_or(0, |each| each.rank);
        let is_due = |&(count, each): &(usize, &Candidate)| match has_new_witness {
            true => each.rank == 0,
            false if count < FEWEST_INSTANCES => each.rank <= least + 1,
            false => each.rank <= least.max(1),
        };
        for (_, each) in affordable.enumerate().take(MOST_INSTANCES).take_while(is_due) {
            let universal = &mut self.found.universals[each.universal];
            universal.tried.insert(each.index);
            let origin = Origin { generation: each.generation, ..universal.origin };
            self.add_conclusion(Some(each.lemma), origin);
        }
    }

    /// The indices at which a pattern is a relevant application, each with that one's generation.
    pub fn matches_of(&mut self, pattern: &Pattern, relevant: &Relevant) -> Vec<(Term, usize)> {
        let mut found = Vec::new();
        for &application in relevant.applications(pattern.function).iter().take(MOST_MATCHES) {
            let generation = self.generation(application);
            found.extend(
                pattern.solve(self.logic, application).into_iter().map(|index| (index, generation)),
            );
        }
        found
    }

    /// `None` if the model satisfies the instance.
    fn candidate(
        &mut self,
        universal: usize,
        suggestion: Suggestion,
        model: &mut Model,
    ) -> Option<Candidate> {
        let Suggestion { index, cost, generation } = suggestion;
        let Universal { term, origin, tried, built, .. } = &mut self.found.universals[universal];
        let [low, high] = self.logic.parts(*term);
        [low, index, high].into_iter().for_each(|each| model.extend_to(self.logic, each));
        let is_below = |a, b| model.value(a).zip(model.value(b)).is_some_and(|(a, b)| a < b);
        if is_below(index, low) || is_below(high, index) || tried.contains(&index) {
            return None;
        }
        let lemma = (*built
            .entry(index)
            .or_insert_with(|| quantifiers::instance(self.logic, *term, index)))?;
        model.extend_to(self.logic, lemma.conclusion());
        let cost = cost.max(origin.generation.saturating_sub(1));
        let cost = match ways_to_satisfy(self.logic, model, lemma.conclusion()) {
            SATISFIED => return None,
            0 => cost / 2,
            ways => cost + (ways - 1).min(MOST_DOUBT_COST),
        };
        let generation = generation.max(origin.generation);
        Some(Candidate { cost, rank: cost, universal, index, lemma, generation })
    }

    /// Each index that is worth trying, once, at its lowest cost.
    fn suggestions(
        &mut self,
        universal: usize,
        model: &mut Model,
        relevant: &Relevant,
    ) -> Vec<Suggestion> {
        let Universal { term, level, triggers: known, .. } = &mut self.found.universals[universal];
        let [low, high, body] = self.logic.parts(*term);
        let triggers = known.get_or_insert_with(|| triggers(self.logic, body, *level)).clone();
        let aging = usize::from(makes_new_indices(self.logic, body, *level));
        let has_plain =
            triggers.iter().any(|each| matches!(each, Trigger::Argument(it) if it.is_plain()));
        let mut found = Vec::new();
        let mut suggest =
            |index, cost, aging| found.push(Suggestion { index, cost, generation: cost + aging });
        for trigger in &triggers {
            match trigger {
                Trigger::Index(index) => suggest(*index, 1, 0),
                Trigger::Argument(pattern) => {
                    let extra = if has_plain && !pattern.is_plain() { SHIFT_COST } else { 0 };
                    for (index, generation) in self.matches_of(pattern, relevant) {
                        suggest(index, generation + extra, aging);
                    }
                }
                Trigger::Counted { pattern, value } => {
                    for (index, generation) in self.matches_of(pattern, relevant) {
                        let witnesses = &self.found.witnesses;
                        let is_likely = witnesses.is_empty() || witnesses.contains(&index);
                        let cost = generation + COUNTED_COST + usize::from(!is_likely);
                        suggest(self.logic.substitute(*value, SPARE_LEVEL, index), cost, 0);
                    }
                }
            }
        }
        let is_blind = triggers.iter().all(|each| matches!(each, Trigger::Counted { .. }));
        let guess = if is_blind { 1 } else { GUESS_COST };
        self.found.witnesses.iter().take(FIRST_WITNESSES).for_each(|&each| suggest(each, guess, 1));
        let length =
            self.logic.length(low, high).filter(|&length| length <= SHORT_RANGE).unwrap_or(1);
        let ends = (0..length as i64).map(|step| self.logic.offset(low, step)).chain([high]);
        ends.for_each(|index| suggest(index, guess + 1, 1));
        found.iter_mut().for_each(|each| each.index = as_chosen(self.logic, model, each.index));
        found.sort();
        found.dedup_by_key(|each| each.index);
        found
    }
}

/// How long all the instances of a body wait.
fn delay(logic: &Logic, body: Term, goal_functions: &FxHashSet<Function>) -> usize {
    let own = functions(logic, body);
    let is_related =
        goal_functions.is_empty() || own.is_empty() || !own.is_disjoint(goal_functions);
    let parts = logic.subterms(&[body], |each| !logic.is_ground(each)).into_iter();
    let divisions =
        parts.filter(|&each| matches!(logic.kind(each), Kind::Floor(_) | Kind::Modulo(_)));
    (divisions.count() / DIVISIONS_A_DELAY).min(MOST_DIVISION_DELAY)
        + if is_related { 0 } else { UNRELATED_DELAY }
}

/// A body that reads every cell at the index itself makes no new index, and cannot run away.
fn makes_new_indices(logic: &Logic, body: Term, level: Level) -> bool {
    let is_plain =
        |&operand: &Term| logic.is_ground(operand) || *logic.kind(operand) == Kind::Index(level);
    logic.subterms(&[body], |each| !logic.is_ground(each)).into_iter().any(|each| {
        match logic.kind(each) {
            Kind::Forall(_) => !logic.is_ground(each),
            Kind::Apply(_) => !logic.operands(each).iter().all(is_plain),
            _ => false,
        }
    })
}

/// A ground index, with each `ite` in it decided as the model decides it.
fn as_chosen(logic: &mut Logic, model: &mut Model, index: Term) -> Term {
    model.extend_to(logic, index);
    let is_open = |logic: &Logic, term| logic.sort(term) == Sort::Integer;
    logic.rewrite(index, is_open, |logic, term, operands| {
        (*logic.kind(term) == Kind::Ite && !operands.is_empty()).then_some(())?;
        Some(operands[if model.truth(operands[0])? { 1 } else { 2 }])
    })
}

const SATISFIED: usize = usize::MAX;

/// How many of the atoms that the model leaves open could make a formula true. It is 0 if the
/// formula is false, 1 if it forces an atom, and [`SATISFIED`] if it is true.
fn ways_to_satisfy(logic: &Logic, model: &Model, root: Term) -> usize {
    let is_open =
        |term| model.truth(term).is_none() && matches!(logic.kind(term), Kind::Not | Kind::And);
    // The ways to make each term true, and to make it false.
    let mut ways = FxHashMap::<Term, [usize; 2]>::default();
    for term in logic.subterms(&[root], is_open) {
        let own = match (model.truth(term), logic.kind(term), logic.operands(term)) {
            (Some(true), ..) => [SATISFIED, 0],
            (Some(false), ..) => [0, SATISFIED],
            (_, Kind::Not, [operand]) => [ways[operand][1], ways[operand][0]],
            (_, Kind::And, [left, right]) => {
                let to_falsify = (ways[left][1] + ways[right][1]).min(MOST_DOUBT_COST + 1);
                [ways[left][0].min(ways[right][0]), to_falsify]
            }
            _ => [1, 1],
        };
        ways.insert(term, own);
    }
    ways[&root][0]
}
