//! The instances of true quantifiers that a model breaks or leaves open, each with a cost.

use rustc_hash::{FxHashMap, FxHashSet};

use super::guide::Reliance;
use super::quantifiers::Trigger;
use super::{Origin, Search};
use crate::logic::{Function, Kind, Level, Logic, Sort, Term};
use crate::solver::Model;

/// The most applications of one function that are matched.
const MOST_MATCHES: usize = 300;

/// The longest range that is tried whole.
const SHORT_RANGE: usize = 16;

pub(super) struct Instance {
    pub cost: usize,
    /// The cost, and more if it seems beside the point. The lowest are added first.
    pub rank: usize,
    universal: usize,
    index: Term,
    lemma: Term,
    generation: usize,
}

impl Search<'_> {
    pub(super) fn instances_against(
        &mut self,
        model: &mut Model,
        reliance: &Reliance,
        near: &FxHashSet<Function>,
    ) -> Vec<Instance> {
        let mut instances = Vec::new();
        for universal in 0..self.found.universals.len() {
            let (term, origin) =
                (self.found.universals[universal].term, self.found.universals[universal].origin);
            let Kind::Forall(level) = *self.logic.kind(term) else { continue };
            if !reliance.has(term) || model.truth(term) != Some(true) || self.deadline.has_passed()
            {
                continue;
            }
            let [low, high, body] = self.logic.parts(term);
            let reads = functions(self.logic, body);
            let is_near = near.is_empty() || reads.is_empty() || !reads.is_disjoint(near);
            // Each division is a search of its own for the solver.
            let within = self.logic.subterms(&[body], |each| !self.logic.is_ground(each));
            let is_division =
                |&&each: &&Term| matches!(self.logic.kind(each), Kind::Floor(_) | Kind::Modulo(_));
            let weight = (within.iter().filter(is_division).count() / 3).min(4);
            let first = instances.len();
            for (index, (cost, generation)) in self.candidates(universal, level, model, reliance) {
                [low, index, high].into_iter().for_each(|each| model.extend_to(self.logic, each));
                let is_below =
                    |a, b| model.value(a).zip(model.value(b)).is_some_and(|(a, b)| a < b);
                if is_below(index, low)
                    || is_below(high, index)
                    || self.found.universals[universal].tried.contains(&index)
                {
                    continue;
                }
                let lemma =
                    *self.found.universals[universal].built.entry(index).or_insert_with(|| {
                        let (is_in_range, holds) = (
                            self.logic.between(low, index, high),
                            self.logic.substitute(body, level, index),
                        );
                        self.logic.implies(is_in_range, holds)
                    });
                model.extend_to(self.logic, lemma);
                let cost = cost.max(origin.generation.saturating_sub(1));
                let cost = match ways_out(self.logic, model, lemma) {
                    SATISFIED => continue,
                    0 => cost / 2,
                    ways => cost + (ways - 1).min(2),
                };
                let generation = generation.max(origin.generation);
                let rank = cost + weight + if is_near { 0 } else { 2 };
                instances.push(Instance { cost, rank, universal, index, lemma, generation });
            }
            // Of the indices that the model takes for one, the cheapest speaks for the rest.
            instances[first..].sort_by_key(|each| each.cost);
            let mut values = FxHashSet::default();
            for each in &mut instances[first..] {
                if model.value(each.index).is_some_and(|value| !values.insert(value)) {
                    each.rank += 3;
                }
            }
        }
        instances
    }

    pub(super) fn add_instance(&mut self, instance: &Instance) {
        let universal = &mut self.found.universals[instance.universal];
        universal.tried.insert(instance.index);
        let (term, origin) =
            (universal.term, Origin { generation: instance.generation, ..universal.origin });
        self.add_if(term, instance.lemma, origin);
    }

    /// Indices, each with its cost and the generation of the terms that its instance makes.
    fn candidates(
        &mut self,
        universal: usize,
        level: Level,
        model: &mut Model,
        reliance: &Reliance,
    ) -> Vec<(Term, (usize, usize))> {
        let [low, high, body] = self.logic.parts(self.found.universals[universal].term);
        let triggers = self.found.universals[universal].triggers.take();
        let triggers = triggers.unwrap_or_else(|| self.triggers(body, level));
        // A body that reads every cell at the index itself makes no new index, and cannot run away.
        let (has_plain, are_all_plain) =
            (triggers.iter().any(Trigger::is_plain), self.is_flat(body, level));
        let mut found = Vec::new();
        for trigger in &triggers {
            let Trigger::Argument { function, .. } = trigger else {
                found.extend(
                    self.solve(trigger, Term::ZERO).into_iter().map(|index| (index, (1, 1))),
                );
                continue;
            };
            let surcharge = if has_plain && !trigger.is_plain() { 2 } else { 0 };
            for &application in
                reliance.applications.get(function).into_iter().flatten().take(MOST_MATCHES)
            {
                let age =
                    self.found.generations.get(&application).copied().unwrap_or(0) + surcharge;
                let price = (age, age + usize::from(!are_all_plain));
                found.extend(
                    self.solve(trigger, application).into_iter().map(|index| (index, price)),
                );
            }
        }
        let guess = if triggers.is_empty() { 1 } else { 3 };
        let witnesses = self.found.witnesses.iter().take(4);
        found.extend(witnesses.map(|&index| (index, (guess, guess + 1))));
        let count = self.logic.gap(low, high).high.and_then(|gap| usize::try_from(gap).ok());
        let steps = 0..=count.filter(|&gap| gap < SHORT_RANGE).unwrap_or(0) as i64;
        let ends = steps.map(|step| self.logic.offset(low, step)).chain([high]);
        found.extend(ends.map(|index| (index, (guess + 1, guess + 2))));
        self.found.universals[universal].triggers = Some(triggers);
        for (index, _) in &mut found {
            *index = as_chosen(self.logic, model, *index);
        }
        found.sort();
        found.dedup_by_key(|(index, _)| *index);
        found
    }

    fn is_flat(&self, body: Term, level: Level) -> bool {
        let logic = &*self.logic;
        let is_plain = |&operand: &Term| {
            logic.is_ground(operand) || *logic.kind(operand) == Kind::Index(level)
        };
        let mut within = logic.subterms(&[body], |each| !logic.is_ground(each)).into_iter();
        within.all(|each| match logic.kind(each) {
            Kind::Forall(_) => logic.is_ground(each),
            Kind::Apply(_) => logic.operands(each).iter().all(is_plain),
            _ => true,
        })
    }
}

/// The functions that a term applies.
pub(super) fn functions(logic: &Logic, root: Term) -> FxHashSet<Function> {
    let within = logic.subterms(&[root], |_| true).into_iter();
    let applied = |term| if let Kind::Apply(each) = *logic.kind(term) { Some(each) } else { None };
    within.filter_map(applied).collect()
}

/// A ground index, with the choices in it made as the model makes them.
fn as_chosen(logic: &mut Logic, model: &mut Model, index: Term) -> Term {
    model.extend_to(logic, index);
    let is_open = |logic: &Logic, term| logic.sort(term) == Sort::Integer;
    logic.rewrite(index, is_open, |logic, term, operands| {
        (*logic.kind(term) == Kind::Ite && !operands.is_empty()).then_some(())?;
        Some(operands[if model.truth(operands[0])? { 1 } else { 2 }])
    })
}

const SATISFIED: usize = usize::MAX;

/// How many of the relations that the model leaves open could make a term true: 0 if it is false,
/// and 1 if it forces one of them.
fn ways_out(logic: &Logic, model: &Model, root: Term) -> usize {
    let is_open =
        |term| model.truth(term).is_none() && matches!(logic.kind(term), Kind::Not | Kind::And);
    // To make each term true, and to make it false.
    let mut ways = FxHashMap::<Term, [usize; 2]>::default();
    for term in logic.subterms(&[root], is_open) {
        let own = match (model.truth(term), logic.kind(term), logic.operands(term)) {
            (Some(true), ..) => [SATISFIED, 0],
            (Some(false), ..) => [0, SATISFIED],
            (_, Kind::Not, [operand]) => [ways[operand][1], ways[operand][0]],
            (_, Kind::And, [left, right]) => {
                [ways[left][0].min(ways[right][0]), (ways[left][1] + ways[right][1]).min(100)]
            }
            _ => [1, 1],
        };
        ways.insert(term, own);
    }
    ways[&root][0]
}
