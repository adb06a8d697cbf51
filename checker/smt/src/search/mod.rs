//! Lemmas that give a query's folds, definitions and products their meaning.
//!
//! To the solver a quantifier is a truth value, and a sum or a call is an uninterpreted function.
//! Each lemma is true by itself, given a fitting value for any symbol that it introduces. So the
//! choice of lemmas decides only what is proved, and never whether the proof is right.

mod guide;
mod instances;
mod order;
mod products;
mod quantifiers;
mod recursion;
mod sum_pairs;
mod sums;
mod values;

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::Deadline;
use crate::logic::{Function, Kind, Logic, Sort, Term};
pub use guide::Refiner;
use quantifiers::Universal;

/// How hard to look for lemmas, from least to most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effort {
    /// No quantifier is instantiated.
    Bare,
    /// Only at the terms that the goal leads to.
    Focused,
    /// At every term; and sums, calls and products are compared in pairs.
    Wide,
    /// More rounds of that, and deeper unfolding.
    Deep,
    /// Each fold is written out for its range, so that a model is a true one if the range is short.
    Exhaustive,
}

/// Terms that cannot all be true, if the goal holds.
#[derive(Clone, PartialEq, Eq)]
pub struct Query {
    pub assertions: Vec<Term>,
    /// Whether the lemmas leave no fold or call any freedom.
    pub is_complete: bool,
    pub has_quantifiers: bool,
    pub has_products: bool,
}

/// `focus` is the negated goal and the tests that lead to it.
pub fn saturate(
    logic: &mut Logic,
    focus: &[Term],
    facts: &[Term],
    effort: Effort,
    deadline: Deadline<'_>,
) -> Query {
    let mut search = Search::new(logic, effort, deadline);
    let origin = Origin { is_focus: true, depth: 0, generation: 0 };
    focus.iter().for_each(|&each| search.add(each, origin));
    search.settle();
    search.found.goal_witnesses = search.found.witnesses.len();
    let origin = Origin { is_focus: effort > Effort::Focused, ..origin };
    facts.iter().for_each(|&each| search.add(each, origin));
    search.settle();
    for _ in 0..effort.pick([0, 2, 2, 4, 3]) {
        search.compare_sums();
        search.compare_calls();
        search.settle();
        search.instantiate();
        search.settle();
    }
    search.compare_products(None);
    search.settle();
    search.finish()
}

impl Effort {
    /// One of five settings, for each effort in turn.
    fn pick(self, settings: [usize; 5]) -> usize {
        settings[self as usize]
    }
}

struct Search<'l> {
    logic: &'l mut Logic,
    effort: Effort,
    deadline: Deadline<'l>,
    assertions: Vec<Term>,
    found: Found,
}

#[derive(Default)]
struct Found {
    /// How each ground term has been met.
    seen: FxHashMap<Term, u8>,
    asserted: FxHashSet<Term>,
    /// That of the origin of each application.
    generations: FxHashMap<Term, usize>,
    /// Applications whose own lemmas are due, and quantifiers that need a witness.
    agenda: VecDeque<(Term, Origin)>,
    /// The applications in focus, for quantifiers to match, each with the round that found it.
    applications: FxHashMap<Function, Vec<(Term, usize)>>,
    round: usize,
    universals: Vec<Universal>,
    instances: usize,
    /// The quantifiers that have been looked at for an order between neighbours.
    ordered: FxHashSet<Term>,
    witnesses: Vec<Term>,
    /// How many of the first witnesses are the goal's.
    goal_witnesses: usize,
    sums: Vec<(Term, Origin)>,
    splits: usize,
    has_cut_sums: bool,
    calls: Vec<(Term, Origin)>,
    unfoldings: usize,
    products: Vec<Term>,
    product_rounds: usize,
    /// Those of the query itself.
    equations: Vec<Term>,
    compared: FxHashSet<(Term, Term)>,
    is_about_overflow: bool,
    is_incomplete: bool,
}

#[derive(Clone, Copy)]
struct Origin {
    is_focus: bool,
    /// How many lemmas that could go on for ever lie between the term and the query.
    depth: usize,
    /// How far it is from the goal, in instances of quantifiers.
    generation: usize,
}

impl Origin {
    fn deeper(self) -> Origin {
        Origin { depth: self.depth + 1, ..self }
    }
}

/// The ways to meet a term: where its truth may be needed, where its falsity may, and in focus.
const TRUE: u8 = 1;
const FALSE: u8 = 2;
const FOCUS: u8 = 4;

impl<'l> Search<'l> {
    fn new(logic: &'l mut Logic, effort: Effort, deadline: Deadline<'l>) -> Search<'l> {
        Search { logic, effort, deadline, assertions: Vec::new(), found: Found::default() }
    }

    /// Says whether the lemma is new.
    fn assert(&mut self, lemma: Term) -> bool {
        let is_new = lemma != Term::TRUE && self.found.asserted.insert(lemma);
        self.assertions.extend(is_new.then_some(lemma));
        is_new
    }

    fn add(&mut self, lemma: Term, origin: Origin) {
        self.add_if(Term::TRUE, lemma, origin);
    }

    /// Adds a lemma whose premise has been noticed already.
    fn add_if(&mut self, premise: Term, conclusion: Term, origin: Origin) {
        let lemma = self.logic.implies(premise, conclusion);
        self.assert(lemma);
        self.notice(conclusion, origin);
    }

    fn add_equation(&mut self, left: Term, right: Term, origin: Origin) {
        let equation = self.logic.equal(left, right);
        self.add(equation, origin);
    }

    /// Walks a term that is asserted, breadth first so that what is nearest comes first.
    fn notice(&mut self, root: Term, origin: Origin) {
        let focus = if origin.is_focus { FOCUS } else { 0 };
        let mut pending = VecDeque::from([(root, TRUE)]);
        while let Some((term, sign)) = pending.pop_front() {
            let seen = self.found.seen.entry(term).or_insert(0);
            let (is_first, new) = (*seen == 0, (sign | focus) & !*seen);
            *seen |= new;
            if new == 0 {
                continue;
            }
            let operands = self.logic.operands(term);
            match *self.logic.kind(term) {
                Kind::Not => {
                    pending.push_back((operands[0], (sign & TRUE) << 1 | (sign & FALSE) >> 1))
                }
                Kind::And => pending.extend(operands.iter().map(|&each| (each, sign))),
                Kind::Ite if self.logic.sort(term) == Sort::Boolean => {
                    pending.extend(operands.iter().copied().zip([TRUE | FALSE, sign, sign]));
                }
                Kind::Forall(_) => {
                    if new & TRUE != 0 {
                        self.found.universals.push(Universal::new(term, origin));
                    }
                    if new & FALSE != 0 {
                        self.found.agenda.push_back((term, origin));
                    }
                }
                _ => pending.extend(operands.iter().map(|&each| (each, TRUE | FALSE))),
            }
            if is_first && origin.depth == 0 && *self.logic.kind(term) == Kind::Equal {
                self.found.equations.push(term);
            }
            if let Kind::Apply(function) = *self.logic.kind(term) {
                if is_first {
                    self.found.generations.insert(term, origin.generation);
                    self.found.agenda.push_back((term, origin));
                }
                if new & FOCUS != 0 {
                    self.found
                        .applications
                        .entry(function)
                        .or_default()
                        .push((term, self.found.round));
                }
            }
        }
    }

    fn settle(&mut self) {
        while let Some((term, origin)) = self.found.agenda.pop_front() {
            if self.deadline.has_passed() {
                return self.found.is_incomplete = true;
            }
            self.describe(term, origin);
        }
    }

    /// Adds the lemmas that are about this term alone.
    fn describe(&mut self, term: Term, origin: Origin) {
        let Kind::Apply(function) = *self.logic.kind(term) else {
            return self.find_witness(term, origin);
        };
        match function {
            Function::Multiply | Function::Quotient | Function::Remainder => {
                self.describe_product(term, function, origin);
            }
            Function::Sum(_) => self.describe_sum(term, origin),
            Function::Value(_) | Function::Defined(_) => self.describe_call(term, function, origin),
            Function::Select(_) | Function::WrittenEnd(_) | Function::WrittenColumn(_) => {
                let arguments = self.logic.operands(term).to_vec();
                let traced = self.logic.look_up(function, &arguments);
                self.add_equation(term, traced, origin);
            }
            Function::ReadEnd if self.found.seen.contains_key(&Term::CARDS) => {
                let is_in_deck = self.logic.at_most(self.logic.operands(term)[0], Term::CARDS);
                let lemma = self.logic.or(term, is_in_deck);
                self.add(lemma, origin);
            }
            Function::ReadEnd | Function::ReadColumn | Function::Prefix(_) => {}
        }
    }

    fn finish(self) -> Query {
        let has_quantifiers = !self.found.universals.is_empty();
        Query {
            assertions: self.assertions,
            is_complete: !self.found.is_incomplete && !has_quantifiers,
            has_quantifiers,
            has_products: !self.found.products.is_empty(),
        }
    }
}
