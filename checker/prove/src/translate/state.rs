//! The state of the machine, as terms.

use std::collections::{BTreeMap, BTreeSet};

use nucleus_axioms::{Part, Type};
use nucleus_compiler::part_name;
use nucleus_smt::logic::{Interval, Sort, Symbol, Term};

use super::Translator;
use super::slots::Slot;
use crate::report::Place;

/// For each symbol that stands for a part of the state: where it has that value, and how it is spelt.
pub(crate) type Origins = rustc_hash::FxHashMap<Term, (Place, nucleus_compiler::Sort)>;

#[derive(Clone, Debug)]
pub(crate) struct State {
    /// Where its other slots got unknown values; `None` for the machine's initial state.
    origin: Option<Place>,
    generation: u32,
    values: BTreeMap<Slot, Term>,
}

impl State {
    pub fn set(&mut self, slot: Slot, value: Term) {
        self.values.insert(slot, value);
    }
}

impl Translator<'_> {
    /// A state of which nothing is known, or without a place the machine's initial one.
    pub fn state(&mut self, origin: Option<Place>) -> State {
        self.generations += 1;
        State { origin, generation: self.generations, values: BTreeMap::new() }
    }

    pub fn get(&mut self, state: &State, slot: Slot) -> Term {
        let key = (state.generation, slot);
        if let Some(&value) = state.values.get(&slot).or_else(|| self.first_values.get(&key)) {
            return value;
        }
        let value = match (state.origin, slot) {
            (None, Slot::Part(part)) => self.initial(part),
            (place, _) => self.unknown(slot, place),
        };
        self.first_values.insert(key, value);
        value
    }

    /// Makes `state` itself where the test holds, and otherwise the other, of the same generation.
    pub fn merge(&mut self, test: Term, state: &mut State, other: &State) {
        let differing = |a: &State, b: &State| -> Vec<Slot> {
            let differs = |(slot, value): &(&Slot, &Term)| b.values.get(slot) != Some(value);
            a.values.iter().filter(differs).map(|(slot, _)| *slot).collect()
        };
        let slots =
            BTreeSet::from_iter([differing(state, other), differing(other, state)].concat());
        for slot in self.in_order(slots) {
            let (then, otherwise) = (self.get(state, slot), self.get(other, slot));
            state.set(slot, self.logic.ite(test, then, otherwise));
        }
    }

    /// Gives these slots unknown values, and returns what is known even so: counters only rise.
    /// The write file goes with its head, and keeps the records that it has.
    pub fn havoc(&mut self, state: &mut State, slots: &[Slot], place: Place) -> Term {
        let mut known = Term::TRUE;
        let steps = self.counts_steps.then_some(Slot::Part(Part::Step));
        for slot in self.in_order(slots.iter().copied().chain(steps)) {
            let new = self.unknown(slot, Some(place));
            if let Slot::Part(part @ (Part::Step | Part::ReadHead | Part::WriteHead)) = slot {
                let old = self.get(state, slot);
                let rises = self.logic.at_most(old, new);
                known = self.logic.and(known, rises);
                if part == Part::WriteHead {
                    let file = self.get(state, Slot::WriteFile);
                    let rest = self.unknown(Slot::WriteFile, Some(place));
                    state.set(Slot::WriteFile, self.logic.extended(file, old, rest));
                }
            }
            state.set(slot, new);
        }
        known
    }

    pub(super) fn in_order(&self, slots: impl IntoIterator<Item = Slot>) -> Vec<Slot> {
        let mut slots = Vec::from_iter(slots);
        slots.sort_by_key(|&slot| self.slot_order.key(slot));
        slots
    }

    fn unknown(&mut self, slot: Slot, place: Option<Place>) -> Term {
        self.declare(self.symbol(slot), slot, place)
    }

    /// Declares a symbol for the slot's value at a place, so that a countermodel can name it.
    pub fn declare(&mut self, symbol: Symbol, slot: Slot, place: Option<Place>) -> Term {
        use nucleus_compiler::Sort as Spelling;
        let term = self.logic.declare(symbol);
        let spelling = match slot {
            Slot::Part(Part::Variable(id)) => self.compiled.program.variable(id).ty.into(),
            Slot::Part(Part::ReturnPoints) => Spelling::Point,
            Slot::WriteFile => Spelling::Character,
            Slot::Part(_) | Slot::Measure(_) => Spelling::Integer,
        };
        self.origins.extend(place.map(|place| (term, (place, spelling))));
        term
    }

    /// What is true of the slot in every state.
    pub fn symbol(&self, slot: Slot) -> Symbol {
        let (program, options) = (&self.compiled.program, self.options);
        let (sort, range) = match slot {
            Slot::Part(Part::Variable(id)) => {
                let variable = program.variable(id);
                let sort = sort_of(variable.ty, variable.bound.is_some());
                let (least, most) = (options.least_integer(), options.greatest_integer());
                let range = match variable.ty {
                    Type::Integer => Interval::new(least.into(), most.into()),
                    Type::Character => Interval::CHARACTERS,
                    Type::Boolean => Interval::ALL,
                };
                (sort, range)
            }
            Slot::Part(Part::Level) => (Sort::Integer, Interval::new(-1, options.max_level.into())),
            Slot::Part(Part::ReturnPoints) => (Sort::IntegerArray, Interval::ALL),
            Slot::Part(_) => (Sort::Integer, Interval::at_least(0)),
            Slot::WriteFile => (Sort::File, Interval::ALL),
            Slot::Measure(_) => (Sort::Integer, Interval::ALL),
        };
        let name = match slot {
            Slot::Part(part) => part_name(program, part),
            Slot::WriteFile => ":WTFL",
            Slot::Measure(_) => "the measure",
        };
        Symbol { name: name.to_owned(), sort, range }
    }

    fn initial(&mut self, part: Part) -> Term {
        match self.symbol(Slot::Part(part)).sort {
            _ if part == Part::Level => self.logic.integer(-1),
            Sort::Boolean => Term::FALSE,
            Sort::BooleanArray => self.logic.constant_array(Term::FALSE),
            Sort::IntegerArray => self.logic.constant_array(Term::ZERO),
            Sort::Integer | Sort::File => Term::ZERO,
        }
    }
}

/// A character is an integer, its code.
pub(super) fn sort_of(ty: Type, is_array: bool) -> Sort {
    match (ty, is_array) {
        (Type::Boolean, false) => Sort::Boolean,
        (Type::Boolean, true) => Sort::BooleanArray,
        (_, false) => Sort::Integer,
        (_, true) => Sort::IntegerArray,
    }
}
