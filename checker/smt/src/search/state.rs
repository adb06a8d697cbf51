//! What the search has asserted, and the terms that it has met in doing so.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::effort::Effort;
use super::triggers::Trigger;
use crate::Deadline;
use crate::lemmas::quantifiers::Rising;
use crate::lemmas::{Assertions, Lemma};
use crate::logic::{Function, Kind, Level, Logic, Series, Sort, Term};
use crate::solver::Model;

pub(super) struct Search<'l> {
    pub logic: &'l mut Logic,
    pub effort: Effort,
    pub deadline: Deadline<'l>,
    pub assertions: Assertions,
    pub found: Found,
    pub spent: Spent,
    /// Whether the goal has a constant so large that it is likely a check for overflow.
    pub is_about_overflow: bool,
    /// Whether the lemmas leave some sum or call free to have a wrong value.
    pub is_incomplete: bool,
}

/// The ground terms of the assertions, each in the order in which it was met.
#[derive(Default)]
pub(super) struct Found {
    pub seen: FxHashMap<Term, Ways>,
    /// The generation in which each application was met.
    generations: FxHashMap<Term, usize>,
    /// Applications whose own lemmas are due, and quantifiers that need a witness.
    pub agenda: VecDeque<(Term, Origin)>,
    /// The applications in focus, for triggers to match, each with the round that found it.
    pub applications: FxHashMap<Function, Vec<(Term, usize)>>,
    pub universals: Vec<Universal>,
    pub witnesses: Vec<Term>,
    /// The comparisons of integers, but for those that only describe a product.
    pub comparisons: Vec<Term>,
    /// The sums that cannot be split into simpler ones.
    pub sums: Vec<Sum>,
    pub calls: Vec<(Term, Origin)>,
    /// Products and remainders.
    pub products: Vec<Term>,
    /// The pairs of sums, and of calls, that have been compared at this effort.
    pub compared: FxHashSet<(Term, Term)>,
}

/// How much has been done of each thing that could go on for ever.
#[derive(Default)]
pub(super) struct Spent {
    /// Rounds of matching.
    pub rounds: usize,
    pub instances: usize,
    pub splits: usize,
    pub unfoldings: usize,
    pub pinned_models: usize,
    pub algebra_models: usize,
    pub rewritten_models: usize,
    pub segment_models: usize,
    pub guessed_orders: usize,
    pub segment_witnesses: usize,
    pub has_cut_sums: bool,
}

/// A quantifier whose truth an assertion may need.
pub(super) struct Universal {
    pub term: Term,
    pub level: Level,
    pub origin: Origin,
    /// These are worked out when they are first needed.
    pub triggers: Option<Vec<Trigger>>,
    /// So are the orders between neighbours in the body, each with whether it is a whole conjunct.
    pub orders: Option<Vec<(Rising, bool)>>,
    /// The indices at which it has been instantiated.
    pub tried: FxHashSet<Term>,
    /// The instance at each index that has been held against a model.
    pub built: FxHashMap<Term, Option<Lemma>>,
}

#[derive(Clone)]
pub(super) struct Sum {
    pub term: Term,
    pub series: Series,
    /// The first index, and one past the last.
    pub ends: [Term; 2],
    pub origin: Origin,
}

/// How a term came into the query.
#[derive(Clone, Copy)]
pub(super) struct Origin {
    /// Whether triggers match it.
    pub is_focus: bool,
    /// How many unfoldings of calls and sums lie between it and the hypotheses.
    pub depth: usize,
    /// How far it is from the goal, in instances of quantifiers.
    pub generation: usize,
}

impl Origin {
    pub const GOAL: Origin = Origin { is_focus: true, depth: 0, generation: 0 };
    /// For a term that should never be matched, and should lead to no more of its kind.
    pub const ASIDE: Origin = Origin { is_focus: false, depth: usize::MAX / 2, generation: 100 };

    pub fn deeper(self) -> Origin {
        Origin { depth: self.depth + 1, ..self }
    }

    pub fn is_aside(self) -> bool {
        self.depth >= Origin::ASIDE.depth
    }
}

/// A set of the ways in which a term is met.
pub(super) type Ways = u8;
/// An assertion may need the term to be true.
pub(super) const POSITIVE: Ways = 1;
/// An assertion may need it to be false.
pub(super) const NEGATIVE: Ways = 2;
const IN_FOCUS: Ways = 4;

impl<'l> Search<'l> {
    /// Asserts the hypotheses. The caller then notices each, with the origin that it chooses.
    pub fn new(
        logic: &'l mut Logic,
        hypotheses: &[Term],
        effort: Effort,
        deadline: Deadline<'l>,
    ) -> Self {
        Search {
            logic,
            effort,
            deadline,
            assertions: Assertions::new(hypotheses),
            found: Found::default(),
            spent: Spent::default(),
            is_about_overflow: false,
            is_incomplete: false,
        }
    }

    /// Asserts a lemma whose terms need no lemmas of their own, and says whether it is new.
    pub fn assert(&mut self, lemma: Option<Lemma>) -> bool {
        lemma.is_some_and(|lemma| self.assertions.add(lemma))
    }

    /// Asserts a lemma and notices its terms. It says whether the lemma is new.
    pub fn add(&mut self, lemma: Option<Lemma>, origin: Origin) -> bool {
        let Some(lemma) = lemma else { return false };
        self.notice(lemma.formula(), origin);
        self.assertions.add(lemma)
    }

    /// Adds a lemma whose premise has been noticed already, in the only way that matters.
    pub fn add_conclusion(&mut self, lemma: Option<Lemma>, origin: Origin) {
        let Some(lemma) = lemma else { return };
        self.notice(lemma.conclusion(), origin);
        self.assertions.add(lemma);
    }

    /// Adds a lemma unless the model is known to satisfy it, and says whether it did.
    pub fn add_against(&mut self, model: &mut Model, lemma: Option<Lemma>, origin: Origin) -> bool {
        let is_open = |lemma: &Lemma| {
            model.extend_to(self.logic, lemma.formula());
            model.truth(lemma.formula()) != Some(true)
        };
        self.add(lemma.filter(is_open), origin)
    }

    pub fn generation(&self, application: Term) -> usize {
        self.found.generations.get(&application).copied().unwrap_or(0)
    }

    /// Walks a term that is asserted, breadth first so that what is nearest comes first.
    pub fn notice(&mut self, root: Term, origin: Origin) {
        let focus = if origin.is_focus { IN_FOCUS } else { 0 };
        let mut pending = VecDeque::from([(root, POSITIVE)]);
        while let Some((term, polarity)) = pending.pop_front() {
            let seen = self.found.seen.entry(term).or_insert(0);
            let (is_first, new) = (*seen == 0, (polarity | focus) & !*seen);
            *seen |= new;
            if new != 0 {
                self.record(term, new, is_first, origin);
                pending.extend(polarities(self.logic, term, polarity));
            }
        }
    }

    fn record(&mut self, term: Term, new: Ways, is_first: bool, origin: Origin) {
        let found = &mut self.found;
        match *self.logic.kind(term) {
            Kind::Forall(level) => {
                if new & POSITIVE != 0 {
                    let (triggers, orders, tried, built) = Default::default();
                    found.universals.push(Universal {
                        term,
                        level,
                        origin,
                        triggers,
                        orders,
                        tried,
                        built,
                    });
                }
                if new & NEGATIVE != 0 {
                    found.agenda.push_back((term, origin));
                }
            }
            Kind::Apply(function) => {
                if is_first {
                    found.generations.insert(term, origin.generation);
                    found.agenda.push_back((term, origin));
                }
                if new & IN_FOCUS != 0 {
                    found.applications.entry(function).or_default().push((term, self.spent.rounds));
                }
            }
            Kind::AtMost | Kind::Equal if is_first && !origin.is_aside() => {
                let is_of_integers = self.logic.sort(self.logic.operands(term)[0]) == Sort::Integer;
                found.comparisons.extend(is_of_integers.then_some(term));
            }
            _ => {}
        }
    }
}

/// The operands of a term, each with the polarity that it inherits. A quantifier is not opened.
pub(super) fn polarities(
    logic: &Logic,
    term: Term,
    polarity: Ways,
) -> impl Iterator<Item = (Term, Ways)> {
    let kind = logic.kind(term);
    let operands = if let Kind::Forall(_) = kind { &[] } else { logic.operands(term) };
    let inherited = move |position| match (kind, polarity) {
        (Kind::Not, POSITIVE) => NEGATIVE,
        (Kind::Not, NEGATIVE) => POSITIVE,
        (Kind::And, _) => polarity,
        (Kind::Ite, _) if position > 0 && logic.sort(term) == Sort::Boolean => polarity,
        _ => POSITIVE | NEGATIVE,
    };
    operands.iter().enumerate().map(move |(position, &operand)| (operand, inherited(position)))
}
