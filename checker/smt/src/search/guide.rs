//! Lemmas chosen by the solver's models. Each model is answered with what it gets wrong, or has
//! not been asked, about the terms that it relies on; the many other lemmas are never made.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::instances::{Instance, functions};
use super::{Effort, FALSE, Origin, Search, TRUE};
use crate::Deadline;
use crate::logic::{Function, Kind, Logic, Term};
use crate::solver::Model;

/// How many instances answer one model: no fewer if there are more, and never more.
const FEWEST_INSTANCES: usize = 12;
const MOST_INSTANCES: usize = 60;

/// At the greatest effort there is no end to lemmas, and a proof comes early if at all.
const MOST_DEEP_MODELS: usize = 20;

/// The most joins that a quantifier is traced back through.
const MOST_JOINS: usize = 12;

pub struct Refiner<'l> {
    search: Search<'l>,
    /// How many of the assertions have been handed out.
    told: usize,
    /// Applications and false quantifiers that get their lemmas when a model relies on them.
    waiting: FxHashMap<Term, Origin>,
    /// Those that have had them, and get more when the effort rises.
    described: Vec<(Term, Origin)>,
    /// The functions that the goal applies.
    near: FxHashSet<Function>,
    deep_models: usize,
}

/// What a model relies on to make the assertions true.
#[derive(Default)]
pub(super) struct Reliance {
    terms: Vec<Term>,
    set: FxHashSet<Term>,
    pub applications: FxHashMap<Function, Vec<Term>>,
}

impl<'l> Refiner<'l> {
    /// `focus` is the negated goal and the tests that lead to it.
    pub fn new(
        logic: &'l mut Logic,
        focus: &[Term],
        facts: &[Term],
        deadline: Deadline<'l>,
    ) -> Refiner<'l> {
        let mut search = Search::new(logic, Effort::Focused, deadline);
        for (terms, generation) in [(focus, 0), (facts, 1)] {
            terms.iter().for_each(|&each| {
                search.add(each, Origin { is_focus: true, depth: 0, generation })
            });
        }
        let waiting = search.found.agenda.drain(..).collect();
        let is_huge = |&each: &Term| search.logic.constant(each).is_some_and(|it| it.bits() > 62);
        search.found.is_about_overflow =
            search.logic.subterms(&focus[..1], |_| true).iter().any(is_huge);
        let near = functions(search.logic, focus[0]);
        Refiner { search, told: 0, waiting, described: Vec::new(), near, deep_models: 0 }
    }

    pub fn logic(&self) -> &Logic {
        self.search.logic
    }

    /// The assertions that are new since it was last asked.
    pub fn new_assertions(&mut self) -> Vec<Term> {
        let told = std::mem::replace(&mut self.told, self.search.assertions.len());
        self.search.assertions[told..].to_vec()
    }

    /// Whether the model is a true one, since it relies on no fold and no call.
    pub fn is_exact(&self, model: &Model) -> bool {
        let is_free = |&term: &Term| match self.logic().kind(term) {
            Kind::Forall(_) => {
                self.is_needed(term, model, TRUE)
                    || self.waiting.contains_key(&term) && self.is_needed(term, model, FALSE)
            }
            Kind::Apply(Function::Sum(_) | Function::Value(_) | Function::Defined(_)) => true,
            Kind::Apply(function) => {
                function.array().is_some_and(|table| self.logic().symbol(table).is_none())
                    && self.waiting.contains_key(&term)
            }
            _ => false,
        };
        model.has_true_products && !self.reliance(model).terms.iter().any(is_free)
    }

    /// Adds lemmas against a model of all the assertions so far, and says whether it found any.
    pub fn refine(&mut self, model: &mut Model) -> bool {
        let reliance = self.reliance(model);
        if self.search.effort == Effort::Deep && self.deep_models == MOST_DEEP_MODELS {
            self.search.pin_calls(model, &reliance);
            self.search.pin_products(model, &reliance);
            self.search.pin_sums(model, &reliance);
            return self.told < self.search.assertions.len();
        }
        self.deep_models += usize::from(self.search.effort == Effort::Deep);
        self.search.extend_orders(&reliance);
        let mut instances = self.search.instances_against(model, &reliance, &self.near);
        instances.sort_by_key(|each| each.rank);
        loop {
            let witnesses = self.search.found.witnesses.len();
            self.describe(model, &reliance);
            // The instances that matter are most likely at a new witness, so the others can wait.
            let has_witness = self.search.found.witnesses.len() > witnesses;
            let budget = self.search.effort.pick([0, 3, 5, 8, 8]);
            let affordable = instances.iter().filter(|each| each.cost <= budget);
            let least = affordable.clone().next().map_or(0, |each| each.rank);
            let is_due = |&(count, each): &(usize, &Instance)| match has_witness {
                true => each.rank == 0,
                false if count < FEWEST_INSTANCES => each.rank <= least + 1,
                false => each.rank <= least.max(1),
            };
            for (_, instance) in affordable.enumerate().take(MOST_INSTANCES).take_while(is_due) {
                self.search.add_instance(instance);
            }
            self.search.compare_products(Some((model, &reliance.set)));
            if self.told == self.search.assertions.len() {
                self.search.compare_sums();
                self.search.compare_calls();
                self.search.pin_products(model, &reliance);
            }
            if self.told == self.search.assertions.len() && self.search.effort == Effort::Deep {
                self.search.pin_calls(model, &reliance);
                self.search.pin_sums(model, &reliance);
            }
            self.waiting.extend(self.search.found.agenda.drain(..));
            if self.told < self.search.assertions.len() {
                return true;
            }
            self.search.effort = match self.search.effort {
                Effort::Focused => Effort::Wide,
                Effort::Wide => Effort::Deep,
                _ => return false,
            };
            self.search.found.compared.clear();
            self.search.found.product_rounds = 0;
            self.waiting.extend(self.described.drain(..));
        }
    }

    fn is_needed(&self, quantifier: Term, model: &Model, sign: u8) -> bool {
        let has_sign = self.search.found.seen.get(&quantifier).is_some_and(|seen| seen & sign != 0);
        has_sign && model.truth(quantifier) == Some(sign == TRUE)
    }

    fn describe(&mut self, model: &mut Model, reliance: &Reliance) {
        for &term in &reliance.terms {
            let is_quantifier = matches!(self.logic().kind(term), Kind::Forall(_));
            if !self.waiting.contains_key(&term)
                || is_quantifier
                    && (!self.is_needed(term, model, FALSE) || self.trace_to_fact(term, model))
            {
                continue;
            }
            let earlier = std::mem::take(&mut self.search.found.agenda);
            self.waiting.extend(earlier);
            let mut next = self.waiting.remove_entry(&term);
            // What a sum or a call leads to is followed at once, or each step would cost a model.
            while let Some((each, origin)) = next.filter(|_| !self.search.deadline.has_passed()) {
                match self.logic().kind(each) {
                    Kind::Forall(_) if each != term => _ = self.waiting.insert(each, origin),
                    Kind::Apply(Function::Sum(_) | Function::Value(_) | Function::Defined(_)) => {
                        self.described.push((each, origin));
                        self.search.describe(each, origin);
                    }
                    _ => self.search.describe(each, origin),
                }
                next = if is_quantifier { None } else { self.search.found.agenda.pop_front() };
            }
        }
    }

    /// After a join, a quantifier is often a known one on the way that the model takes.
    fn trace_to_fact(&mut self, quantifier: Term, model: &mut Model) -> bool {
        let (mut traced, mut way) = (quantifier, Term::TRUE);
        for _ in 0..MOST_JOINS {
            let logic = &mut *self.search.logic;
            let test_of = |logic: &Logic, term| {
                (*logic.kind(term) == Kind::Ite).then(|| logic.operands(term)[0])
            };
            let tests = logic
                .subterms(&[traced], |_| true)
                .into_iter()
                .filter_map(|each| test_of(logic, each));
            let Some((_, test)) =
                tests.filter_map(|test| Some((logic.join_number(test)?, test))).max()
            else {
                return false;
            };
            model.extend_to(logic, test);
            let is_taken = model.truth(test).unwrap_or(true);
            traced = logic.rewrite(
                traced,
                |_, _| true,
                |logic, term, operands| {
                    (test_of(logic, term) == Some(test))
                        .then(|| operands[if is_taken { 1 } else { 2 }])
                },
            );
            let taken = if is_taken { test } else { logic.not(test) };
            way = logic.and(way, taken);
            let is_known = |&each: &Term| {
                !matches!(logic.kind(each), Kind::Forall(_)) || model.truth(each) == Some(true)
            };
            if logic.conjuncts(traced).iter().all(is_known) {
                let premise = logic.and(way, traced);
                let lemma = logic.implies(premise, quantifier);
                // Its quantifiers have been met already, and need nothing more for being here.
                return self.search.assert(lemma);
            }
        }
        false
    }

    fn reliance(&self, model: &Model) -> Reliance {
        let (logic, mut reliance) = (self.logic(), Reliance::default());
        for &assertion in &self.search.assertions[..self.told] {
            let mut pending = VecDeque::from([assertion]);
            while let Some(term) = pending.pop_front() {
                if !reliance.set.insert(term) {
                    continue;
                }
                match (logic.kind(term), logic.operands(term)) {
                    (Kind::Forall(_), _) => reliance.terms.push(term),
                    (Kind::And, operands) if model.truth(term) == Some(false) => {
                        let causes =
                            operands.iter().filter(|&&each| model.truth(each) == Some(false));
                        pending.extend(causes.min_by_key(|each| !reliance.set.contains(each)));
                    }
                    (Kind::Ite, &[test, then, other]) => {
                        pending.extend([
                            test,
                            if model.truth(test) == Some(true) { then } else { other },
                        ]);
                    }
                    (kind, operands) => {
                        if let Kind::Apply(function) = kind {
                            reliance.terms.push(term);
                            reliance.applications.entry(*function).or_default().push(term);
                        }
                        pending.extend(operands);
                    }
                }
            }
        }
        reliance
    }
}

impl Reliance {
    pub fn has(&self, term: Term) -> bool {
        self.set.contains(&term)
    }
}
