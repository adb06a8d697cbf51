//! Lemmas on demand. Each of the solver's models is answered with what it gets wrong, or has not
//! been asked, about the terms that are relevant to it. The many other lemmas are never made.

use rustc_hash::{FxHashMap, FxHashSet};

use super::effort::Effort;
use super::instances::Candidate;
use super::relevance::Relevant;
use super::state::{NEGATIVE, Origin, POSITIVE, Search};
use super::triggers::functions;
use crate::Deadline;
use crate::lemmas::Assertions;
use crate::logic::{Function, Kind, Logic, Term};
use crate::solver::Model;

/// At the deep effort there is no end to lemmas, and a proof comes early if at all.
const MOST_DEEP_MODELS: usize = 20;

/// Signs and sizes of products can answer dozens of models in vain, where one more unfolding would do.
const MOST_IDLE_MODELS: usize = 2;

/// A goal with a constant of more bits is taken for a check for overflow. The limits of a 64-bit
/// word have more, even after a comparison is divided by its coefficient.
const OVERFLOW_BITS: u64 = 50;

pub struct Refiner<'l> {
    search: Search<'l>,
    /// How many of the assertions have been handed out.
    told: usize,
    /// Applications and false quantifiers that get their lemmas once they are relevant.
    waiting: FxHashMap<Term, Origin>,
    /// The sums and calls that have had their lemmas, and get more when the effort rises.
    described: Vec<(Term, Origin)>,
    goal_functions: FxHashSet<Function>,
    deep_models: usize,
    /// How many models needed no new term described and no quantifier instantiated.
    idle_models: usize,
}

impl<'l> Refiner<'l> {
    /// `focus` is the negated goal, and then the tests that lead to it.
    pub fn new(
        logic: &'l mut Logic,
        focus: &[Term],
        facts: &[Term],
        deadline: Deadline<'l>,
    ) -> Refiner<'l> {
        let goal = focus.first().copied().unwrap_or(Term::TRUE);
        let is_huge = |&each: &Term| {
            logic.constant(each).is_some_and(|it| it.bits() > OVERFLOW_BITS)
                || matches!(logic.kind(each), Kind::Linear(_, constant) if constant.bits() > OVERFLOW_BITS)
        };
        let is_about_overflow = logic.subterms(&[goal], |_| true).iter().any(is_huge);
        let goal_functions = functions(logic, goal);
        let mut search = Search::new(logic, &[focus, facts].concat(), Effort::Focused, deadline);
        search.is_about_overflow = is_about_overflow;
        focus.iter().for_each(|&each| search.notice(each, Origin::GOAL));
        facts
            .iter()
            .for_each(|&each| search.notice(each, Origin { generation: 1, ..Origin::GOAL }));
        let waiting = search.found.agenda.drain(..).collect();
        Refiner {
            search,
            told: 0,
            waiting,
            described: Vec::new(),
            goal_functions,
            deep_models: 0,
            idle_models: 0,
        }
    }

    pub fn logic(&self) -> &Logic {
        self.search.logic
    }

    /// The assertions that are new since it was last asked.
    pub fn new_assertions(&mut self) -> Assertions {
        let told = std::mem::replace(&mut self.told, self.search.assertions.len());
        self.search.assertions.after(told)
    }

    /// Whether the model is a true one, since no term that the solver cannot see into is relevant.
    pub fn is_exact(&self, model: &Model) -> bool {
        let logic = self.logic();
        let is_free = |&term: &Term| match logic.applied(term) {
            None => {
                self.is_needed(term, model, true)
                    || self.waiting.contains_key(&term) && self.is_needed(term, model, false)
            }
            Some(Function::Sum(_) | Function::Value(_) | Function::Defined(_)) => true,
            Some(function) => {
                function.array().is_some_and(|array| logic.symbol(array).is_none())
                    && self.waiting.contains_key(&term)
            }
        };
        model.has_true_products && !self.relevant(model).opaque.iter().any(is_free)
    }

    /// Adds lemmas against a model of all the assertions so far, and says whether it found any.
    pub fn refine(&mut self, model: &mut Model) -> bool {
        let relevant = self.relevant(model);
        if self.deep_models == MOST_DEEP_MODELS {
            self.search.pin_calls(model, &relevant);
            self.search.pin_products(model, &relevant);
            self.search.pin_sums(model, &relevant);
            return self.has_news();
        }
        self.deep_models += usize::from(self.search.effort == Effort::Deep);
        let candidates = self.search.candidates_against(model, &relevant, &self.goal_functions);
        loop {
            self.add_lemmas(model, &relevant, &candidates);
            self.waiting.extend(self.search.found.agenda.drain(..));
            if self.has_news() && !self.is_stalling() {
                return true;
            }
            self.search.effort = match self.search.effort {
                Effort::Focused => Effort::Wide,
                Effort::Wide => Effort::Deep,
                _ => return false,
            };
            self.search.found.compared.clear();
            self.search.spent.pinned_models = 0;
            self.waiting.extend(self.described.drain(..));
        }
    }

    /// Tries the kinds of lemma in stages, the likeliest first, until one stage has some.
    fn add_lemmas(&mut self, model: &mut Model, relevant: &Relevant, candidates: &[Candidate]) {
        let witnesses = self.search.found.witnesses.len();
        self.describe_relevant(model, relevant);
        let has_new_witness = self.search.found.witnesses.len() > witnesses;
        self.search.add_instances(candidates, has_new_witness);
        self.search.extend_orders(model, relevant);
        self.idle_models += usize::from(!self.has_news());
        self.search.compare_products_against(model, relevant);
        if !self.search.is_about_overflow || !self.has_news() {
            self.search.refute_by_algebra(model, relevant);
        }
        if !self.has_news() {
            self.search.compare_sums();
            self.search.compare_calls();
            self.search.reduce_products(model, relevant);
            self.search.pin_products(model, relevant);
        }
        if !self.has_news() {
            self.search.compare_sums_further();
        }
        if !self.has_news() {
            self.search.refine_segments(model, relevant);
        }
        if !self.has_news() && self.search.effort == Effort::Deep {
            self.search.pin_calls(model, relevant);
            self.search.pin_sums(model, relevant);
        }
    }

    /// Whether lemmas about products are holding up the deeper unfolding of calls.
    fn is_stalling(&self) -> bool {
        let found = &self.search.found;
        self.search.effort == Effort::Focused
            && self.idle_models > MOST_IDLE_MODELS
            && !found.calls.is_empty()
            && found.sums.is_empty()
            && !self.search.is_about_overflow
    }

    fn has_news(&self) -> bool {
        self.told < self.search.assertions.len()
    }

    fn relevant(&self, model: &Model) -> Relevant {
        Relevant::new(self.logic(), &self.search.assertions[..self.told], model)
    }

    /// Whether the model gives a quantifier this value, and an assertion may need it to.
    fn is_needed(&self, quantifier: Term, model: &Model, value: bool) -> bool {
        let polarity = if value { POSITIVE } else { NEGATIVE };
        let seen = self.search.found.seen.get(&quantifier);
        seen.is_some_and(|ways| ways & polarity != 0) && model.truth(quantifier) == Some(value)
    }

    fn describe_relevant(&mut self, model: &mut Model, relevant: &Relevant) {
        for &term in &relevant.opaque {
            let is_quantifier = self.logic().applied(term).is_none();
            let is_due = self.waiting.contains_key(&term)
                && (!is_quantifier
                    || self.is_needed(term, model, false)
                        && !self.search.trace_to_fact(term, model));
            if !is_due {
                continue;
            }
            self.waiting.extend(self.search.found.agenda.drain(..));
            match self.waiting.remove(&term) {
                Some(origin) if is_quantifier => self.search.describe(term, origin),
                Some(origin) => self.describe_onward(term, origin),
                None => {}
            }
        }
    }

    /// Describes an application and at once all that it leads to, or each step would cost a model.
    fn describe_onward(&mut self, application: Term, origin: Origin) {
        self.search.found.agenda.push_back((application, origin));
        while !self.search.deadline.has_passed()
            && let Some((term, origin)) = self.search.found.agenda.pop_front()
        {
            match self.logic().applied(term) {
                None => _ = self.waiting.insert(term, origin),
                Some(Function::Sum(_) | Function::Value(_) | Function::Defined(_)) => {
                    self.described.push((term, origin));
                    self.search.describe(term, origin);
                }
                Some(_) => self.search.describe(term, origin),
            }
        }
    }
}
