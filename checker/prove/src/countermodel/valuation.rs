//! Concrete values for the unknowns of a query.

use nucleus_smt::logic::{Function, Interval, Kind, Logic, Sort, Term};
use nucleus_smt::solver::Model;
use nucleus_smt::{Evaluator, Interpretation};
use num_bigint::BigInt;
use num_integer::Integer;
use rustc_hash::FxHashMap;

/// What it takes for a goal to fail.
#[derive(Clone, Copy)]
pub(crate) struct Failure<'f> {
    /// The negated goal, and the tests that lead to it.
    pub focus: [Term; 2],
    pub facts: &'f [Term],
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Unknown {
    Symbol(Term),
    /// A cell of an array, or a part of a file.
    Cell(Function, Vec<BigInt>),
}

#[derive(Default)]
pub(crate) struct Valuation {
    values: FxHashMap<Unknown, BigInt>,
}

/// Gives the values of a valuation, and adds a guess to it for any that it lacks.
pub(super) struct Guesser<'g> {
    logic: &'g Logic,
    valuation: &'g mut Valuation,
    guess: &'g mut dyn FnMut() -> i64,
    /// What has been asked for, in order.
    pub read: Vec<(Unknown, BigInt)>,
}

impl Valuation {
    /// What the model says of the symbols, and of the arrays and files that are symbols.
    pub fn of(logic: &Logic, model: &Model) -> Valuation {
        let unknown = |atom: Term| match *logic.kind(atom) {
            Kind::Symbol(_) => Some(Unknown::Symbol(atom)),
            Kind::Apply(function) if is_unknown(logic, function) => {
                let arguments = logic.operands(atom).iter().map(|&it| model.value(it).cloned());
                Some(Unknown::Cell(function, arguments.collect::<Option<_>>()?))
            }
            _ => None,
        };
        let pair = |&atom: &Term| Some((unknown(atom)?, model.value(atom)?.clone()));
        Valuation { values: model.atoms.iter().filter_map(pair).collect() }
    }

    pub(super) fn guessing<'g>(
        &'g mut self,
        logic: &'g Logic,
        guess: &'g mut dyn FnMut() -> i64,
    ) -> Guesser<'g> {
        Guesser { logic, valuation: self, guess, read: Vec::new() }
    }
}

impl Failure<'_> {
    /// `None` if the work runs out, or a function has no body.
    pub(super) fn happens(&self, evaluator: &mut Evaluator<'_>) -> Option<bool> {
        for &term in self.focus.iter().chain(self.facts) {
            if !evaluator.truth(term)? {
                return Some(false);
            }
        }
        Some(true)
    }
}

impl Guesser<'_> {
    fn value(&mut self, unknown: Unknown, range: Interval) -> Option<BigInt> {
        let values = &mut self.valuation.values;
        let value = values.entry(unknown.clone()).or_insert_with(|| fit((self.guess)(), range));
        self.read.push((unknown, value.clone()));
        Some(value.clone())
    }
}

impl Interpretation for Guesser<'_> {
    fn symbol(&mut self, symbol: Term) -> Option<BigInt> {
        self.value(Unknown::Symbol(symbol), range_of(self.logic, symbol))
    }

    fn cell(&mut self, function: Function, arguments: &[BigInt]) -> Option<BigInt> {
        let range = match function {
            Function::Select(array) => range_of(self.logic, array),
            Function::ReadEnd | Function::WrittenEnd(_) => Interval::new(0, 1),
            _ => Interval::CHARACTERS,
        };
        self.value(Unknown::Cell(function, arguments.to_vec()), range)
    }
}

fn is_unknown(logic: &Logic, function: Function) -> bool {
    matches!(function, Function::ReadEnd | Function::ReadColumn)
        || function.array().is_some_and(|array| logic.symbol(array).is_some())
}

/// That of a symbol's value, or of its cells.
fn range_of(logic: &Logic, symbol: Term) -> Interval {
    match logic.sort(symbol) {
        Sort::Boolean | Sort::BooleanArray => Interval::new(0, 1),
        _ => logic.range(symbol),
    }
}

/// The guess itself if it is in the range, and otherwise a value that is.
fn fit(guess: i64, Interval { low, high }: Interval) -> BigInt {
    let (guess, size) = (BigInt::from(guess), guess.unsigned_abs());
    match (low.map(BigInt::from), high.map(BigInt::from)) {
        (Some(low), Some(high)) if guess < low || guess > high => {
            BigInt::from(size).mod_floor(&(high - &low + 1)) + low
        }
        (Some(low), None) if guess < low => low + size,
        (None, Some(high)) if guess > high => high - size,
        _ => guess,
    }
}
