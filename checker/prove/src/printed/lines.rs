//! What a line of a condition says, given a value for each `X.k`.

use nucleus_axioms::Part;
use nucleus_compiler::conditions::{Claim, Name, Reference, Renaming};
use nucleus_compiler::{Formula, FormulaKind, Version};
use nucleus_smt::logic::{Level, Term};
use rustc_hash::FxHashMap;

use crate::report::Place;
use crate::translate::{Argument, Scope, Slot, State, Translator};

/// The level of the quantifier over `$`. A generated line has no other.
const DOLLAR: Level = 0;

/// The values of `X`, `X.0`, `X.1` and so on along one path.
#[derive(Clone)]
pub(super) struct Versions {
    /// The state on entry to the procedure.
    pub entry: State,
    /// State `k` has the value of each `X.k`. One that no instruction made is unknown.
    altered: Vec<State>,
    counters: FxHashMap<Part, usize>,
}

impl Versions {
    /// For a path of so many instructions. Each raises a counter at most twice.
    pub fn new(
        translator: &mut Translator<'_>,
        first: State,
        entry: State,
        length: usize,
        place: Place,
    ) -> Versions {
        let later = (0..=2 * length).map(|_| translator.state(Some(place)));
        Versions {
            entry,
            altered: [first].into_iter().chain(later).collect(),
            counters: FxHashMap::default(),
        }
    }

    /// The state at the path's first point.
    pub fn first(&self) -> &State {
        &self.altered[0]
    }

    /// Raises the part's counter, and gives the new one.
    pub fn raise(&mut self, part: Part) -> usize {
        let counter = self.counters.entry(part).or_default();
        *counter += 1;
        *counter
    }

    /// Gives the latest version of the part this value.
    pub fn bind(&mut self, part: Part, value: Term) {
        self.define(part, self.counters.get(&part).copied().unwrap_or(0), value);
    }

    pub fn define(&mut self, part: Part, counter: usize, value: Term) {
        self.altered[counter].set(Slot::Part(part), value);
    }
}

/// Reads lines. The write file is that of `now`.
pub(super) struct Reader<'r, 'a> {
    pub translator: &'r mut Translator<'a>,
    pub versions: &'r Versions,
    pub now: &'r State,
}

impl Reader<'_, '_> {
    /// That a generated line is true. A copy of an assertion is read by [`Self::renamed`].
    pub fn truth(&mut self, claim: &Claim) -> Term {
        match claim {
            Claim::Holds(formula) => self.value(formula),
            Claim::Copy { .. } => Term::TRUE,
            Claim::InRange { formula, operations, least, most } => {
                let value = self.value(&prefix(formula, *operations));
                self.translator.logic.within(value, *least, *most)
            }
            Claim::Among { value, labels, is_negated } => {
                let value = self.value(value);
                let logic = &mut self.translator.logic;
                let is_among = labels.iter().fold(Term::FALSE, |so_far, &label| {
                    let is_label = logic.within(value, label, label);
                    logic.or(so_far, is_label)
                });
                if *is_negated { logic.not(is_among) } else { is_among }
            }
            Claim::Update { new, subscript, value, old } => {
                let (updated, new_cells) = (self.updated(*old, subscript, value), self.whole(*new));
                self.are_equal(new.part, new_cells, updated)
            }
            Claim::Unchanged { low, high, new, old } => {
                let (new, old) = (self.whole(*new), self.whole(*old));
                self.have_equal_cells(*low, *high, new, old)
            }
            Claim::Columns { low, high, body } => {
                let (high, body) = (self.value(high), self.value(body));
                let low = self.translator.logic.integer(*low);
                self.translator.logic.forall(DOLLAR, low, high, body)
            }
            Claim::Filled { array, value } => {
                let (cells, value) = (self.whole(*array), self.value(value));
                let filled = self.translator.logic.constant_array(value);
                self.are_equal(array.part, cells, filled)
            }
            Claim::When { test, then } => {
                let (test, then) = (self.value(test), self.all(then));
                self.translator.logic.implies(test, then)
            }
            Claim::Each(claims) => self.all(claims),
        }
    }

    pub fn all<'c>(&mut self, claims: impl IntoIterator<Item = &'c Claim>) -> Term {
        let truths: Vec<_> = claims.into_iter().map(|claim| self.truth(claim)).collect();
        self.translator.logic.conjunction(truths)
    }

    /// The states that a copy of an assertion reads for `X` and for `X.0`.
    pub fn renamed(&mut self, renaming: &Renaming) -> [State; 2] {
        let mut states = [self.now.clone(), self.now.clone()];
        for &(part, version, name) in &renaming.names {
            states[usize::from(version == Version::Entry)]
                .set(Slot::Part(part), self.named(part, name));
        }
        states
    }

    /// The value of a formula of a template, in which `$` is the index of a quantifier.
    pub fn value(&mut self, formula: &Formula) -> Term {
        let dollar = Argument::simple(self.translator.logic.index(DOLLAR));
        let scope = self.scope().calling(vec![dollar]);
        self.translator.meaning(formula, &scope).value
    }

    /// The old array, with one cell changed.
    pub fn updated(&mut self, old: Reference, subscript: &Formula, value: &Formula) -> Term {
        let (old, subscript, value) = (self.whole(old), self.value(subscript), self.value(value));
        self.translator.logic.store(old, subscript, value)
    }

    /// That two values of a part are the same, cell by cell if it is an array.
    pub fn are_equal(&mut self, part: Part, one: Term, other: Term) -> Term {
        let bound = match part {
            Part::Variable(id) => self.translator.compiled.program.variable(id).bound,
            Part::ReturnPoints => Some(self.translator.options.max_level),
            _ => None,
        };
        match bound {
            Some(bound) => self.have_equal_cells(0, bound.into(), one, other),
            None => self.translator.logic.equal(one, other),
        }
    }

    fn have_equal_cells(&mut self, low: i64, high: i64, one: Term, other: Term) -> Term {
        let logic = &mut self.translator.logic;
        let (low, high, index) = (logic.integer(low), logic.integer(high), logic.index(DOLLAR));
        let (one, other) = (logic.select(one, index), logic.select(other, index));
        let is_same = logic.equal(one, other);
        logic.forall(DOLLAR, low, high, is_same)
    }

    fn named(&mut self, part: Part, name: Name) -> Term {
        let value = self.whole(Reference { part, version: name.version });
        if name.plus == 0 { value } else { self.translator.logic.offset(value, name.plus.into()) }
    }

    fn whole(&mut self, Reference { part, version }: Reference) -> Term {
        let state = self.scope().state(version);
        self.translator.get(state, Slot::Part(part))
    }
}

impl<'r> Reader<'r, '_> {
    fn scope(&self) -> Scope<'r> {
        Scope::new(self.now, &self.versions.entry).with_altered(&self.versions.altered)
    }
}

/// A chain up to its first so many operators, or all of any other formula.
fn prefix(formula: &Formula, operations: usize) -> Formula {
    let mut prefix = formula.clone();
    if let FormulaKind::Chain(_, rest) = &mut prefix.kind {
        rest.truncate(operations);
    }
    prefix
}
