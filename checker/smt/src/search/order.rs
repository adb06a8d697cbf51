//! If each cell is in order with the next, it is in order with all that follow. This finds such
//! orders in quantifiers, and pairs of cells at which a model breaks them.

use num_bigint::BigInt;
use rustc_hash::FxHashSet;

use super::effort::ByEffort;
use super::relevance::{Relevant, value_of};
use super::state::{NEGATIVE, Origin, POSITIVE, Search, Universal, polarities};
use super::triggers::patterns;
use crate::lemmas::quantifiers::{self, Rising};
use crate::logic::{Kind, Level, Logic, Term};
use crate::solver::Model;

/// How many cells are compared in pairs. Those nearest the goal come first.
const MOST_CELLS: usize = 16;

/// How many lemmas of one order answer a model. One is enough to refute it, and a few save models.
const MOST_PAIRS: usize = 6;

/// How often an order is guessed to hold where its quantifier does not plainly say so: under a
/// condition, or past its range. Each guess costs a witness.
const MOST_GUESSES: ByEffort = ByEffort([0, 0, 8, 24, 0]);

/// A guess is made only for cells of the goal and the facts, and its own cells come after them.
const GUESS_GENERATION: usize = 2;

/// A cell of a sequence, with the model's values of its index and of itself.
struct Cell {
    index: Term,
    generation: usize,
    place: BigInt,
    value: BigInt,
}

impl Search<'_> {
    pub fn extend_orders(&mut self, model: &mut Model, relevant: &Relevant) {
        for universal in 0..self.found.universals.len() {
            let Universal { term, level, origin, ref mut orders, .. } =
                self.found.universals[universal];
            if relevant.has(term) && model.truth(term) == Some(true) {
                let [low, high, body] = self.logic.parts(term);
                for order in
                    orders.get_or_insert_with(|| orders_in(self.logic, body, level)).clone()
                {
                    self.extend_order(order, [low, high], origin, model, relevant);
                }
            }
        }
    }

    fn extend_order(
        &mut self,
        (order, is_conjunct): (Rising, bool),
        range: [Term; 2],
        origin: Origin,
        model: &mut Model,
        relevant: &Relevant,
    ) {
        let values = [range[0], range[1], order.step].map(|each| value_of(self.logic, model, each));
        let [Some(low), Some(high), Some(step)] = values else { return };
        let cells = self.cells(order, model, relevant);
        let pairs = cells.iter().flat_map(|first| cells.iter().map(move |last| (first, last)));
        let (within, beyond): (Vec<_>, Vec<_>) = pairs
            .filter(|(first, last)| first.place < last.place)
            .filter(|(first, last)| {
                &first.value + &step * (&last.place - &first.place) > last.value
            })
            .partition(|(first, last)| {
                is_conjunct && low <= first.place && last.place <= &high + 1
            });
        for (first, last) in within.iter().take(MOST_PAIRS) {
            let lemma = quantifiers::telescope(self.logic, order, range, [first.index, last.index]);
            self.add(lemma, Origin { generation: first.generation.max(last.generation), ..origin });
        }
        for (first, last) in beyond {
            if self.spent.guessed_orders < MOST_GUESSES.at(self.effort)
                && first.generation.max(last.generation) < GUESS_GENERATION
            {
                let between = [first.index, self.logic.offset(last.index, -1)];
                let lemma =
                    quantifiers::telescope(self.logic, order, between, [first.index, last.index]);
                if self.add(lemma, Origin { generation: GUESS_GENERATION, ..origin }) {
                    self.spent.guessed_orders += 1;
                    break;
                }
            }
        }
    }

    /// The relevant cells of a sequence, one for each place in the model.
    fn cells(&mut self, order: Rising, model: &mut Model, relevant: &Relevant) -> Vec<Cell> {
        let patterns = patterns(self.logic, order.value, order.level);
        let mut indices: Vec<_> =
            patterns.iter().flat_map(|each| self.matches_of(each, relevant)).collect();
        indices.sort_by_key(|&(_, generation)| generation);
        let mut places = FxHashSet::default();
        let cell = |(index, generation)| {
            let place =
                value_of(self.logic, model, index).filter(|it| places.insert(it.clone()))?;
            let value = self.logic.substitute(order.value, order.level, index);
            Some(Cell { index, generation, place, value: value_of(self.logic, model, value)? })
        };
        indices.into_iter().filter_map(cell).take(MOST_CELLS).collect()
    }
}

/// The orders between neighbours that a body states, each with whether it is a whole conjunct.
fn orders_in(logic: &mut Logic, body: Term, level: Level) -> Vec<(Rising, bool)> {
    let conjuncts = logic.conjuncts(body);
    let (mut orders, mut pending, mut seen) =
        (Vec::new(), vec![(body, POSITIVE)], FxHashSet::default());
    while let Some((term, polarity)) = pending.pop() {
        if !logic.reads_only(term, level) || !seen.insert((term, polarity)) {
            continue;
        }
        let Some(difference) = logic.compared(term) else {
            pending.extend(polarities(logic, term, polarity));
            continue;
        };
        // The term compares `f(k + 1) - f(k) + rest` with 0.
        let (change, rest) = logic.separate(difference, level);
        let Some(f) = antidifference(logic, change, level) else { continue };
        let (minus_f, minus_rest) = (logic.negate(f), logic.negate(rest));
        let (literal, rising) = match (*logic.kind(term) == Kind::Equal, polarity) {
            (true, POSITIVE) => (term, vec![(minus_f, rest), (f, minus_rest)]),
            (false, POSITIVE) => (term, vec![(minus_f, rest)]),
            (false, NEGATIVE) => (logic.not(term), vec![(f, logic.offset(minus_rest, 1))]),
            _ => continue,
        };
        let is_conjunct = conjuncts.contains(&literal);
        orders.extend(
            rising.into_iter().map(|(value, step)| (Rising { value, level, step }, is_conjunct)),
        );
    }
    orders
}

/// An `f` for which the change is `f(k + 1) - f(k)`.
fn antidifference(logic: &mut Logic, change: Term, level: Level) -> Option<Term> {
    let index = logic.index(level);
    let next = logic.offset(index, 1);
    let summands = logic.as_linear(change).summands;
    let mut earlier = Vec::new();
    for (term, factor) in &summands {
        let later = (logic.substitute(*term, level, next), -factor);
        earlier.extend(summands.contains(&later).then_some((*term, later.1)));
    }
    let f = logic.linear(earlier, 0.into());
    let later = logic.substitute(f, level, next);
    (logic.subtract(later, f) == change).then_some(f)
}
