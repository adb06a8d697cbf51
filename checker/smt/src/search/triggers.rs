//! Triggers: the parts of a quantifier's body that suggest where to instantiate it.
//!
//! An index matters if it makes an application in the body one that the query has. Unlike a
//! solver's E-matching, this solves for the index: `A[K + 1]` matches `A[J]`.

use num_bigint::BigInt;
use num_traits::{One, Signed};
use rustc_hash::FxHashSet;

use crate::logic::{Function, Kind, Level, Logic, SPARE_LEVEL, Series, Term};

#[derive(Clone)]
pub(super) enum Trigger {
    Argument(Pattern),
    /// The body singles out this index, as a store does.
    Index(Term),
    /// The body counts the cells that equal the index, so the value of any such cell matters.
    /// `value` is that cell at the spare level's index, and the pattern is part of it.
    Counted {
        pattern: Pattern,
        value: Term,
    },
}

/// An application whose argument at `position` is `factor * index + rest`.
#[derive(Clone)]
pub(super) struct Pattern {
    pub function: Function,
    application: Term,
    position: usize,
    factor: BigInt,
    rest: Term,
}

impl Pattern {
    /// Whether the argument is the index itself.
    pub fn is_plain(&self) -> bool {
        self.factor.is_one() && self.rest == Term::ZERO
    }

    /// The indices at which the pattern may be this application of its function.
    pub fn solve(&self, logic: &mut Logic, application: Term) -> Vec<Term> {
        let (wanted, given) = (logic.operands(self.application), logic.operands(application));
        let clashes =
            |(&a, &b): (&Term, &Term)| a != b && logic.constant(a).and(logic.constant(b)).is_some();
        if wanted.len() != given.len() || wanted.iter().zip(given).any(clashes) {
            return Vec::new();
        }
        // The factors of a product are in no fixed order.
        let values = if self.function == Function::Multiply {
            given.to_vec()
        } else {
            vec![given[self.position]]
        };
        if self.is_plain() {
            return values;
        }
        values.into_iter().map(|value| solve_line(logic, &self.factor, self.rest, value)).collect()
    }
}

/// The triggers of a body, for the index of this level.
pub(super) fn triggers(logic: &mut Logic, body: Term, level: Level) -> Vec<Trigger> {
    let mut triggers = Vec::new();
    for part in parts_reading(logic, body, level) {
        triggers.extend(own_patterns(logic, part, level).into_iter().map(Trigger::Argument));
        triggers.extend(singled_out(logic, part, level).map(Trigger::Index));
        triggers.extend(counted(logic, part, level));
    }
    triggers
}

/// The patterns within a term, for the index of this level.
pub(super) fn patterns(logic: &mut Logic, term: Term, level: Level) -> Vec<Pattern> {
    let parts = parts_reading(logic, term, level);
    parts.into_iter().flat_map(|part| own_patterns(logic, part, level)).collect()
}

/// If the term is an equation that holds at just one index, that index.
pub(super) fn singled_out(logic: &mut Logic, term: Term, level: Level) -> Option<Term> {
    (*logic.kind(term) == Kind::Equal && logic.reads_only(term, level)).then_some(())?;
    let difference = logic.compared(term)?;
    let (factor, rest) = logic.as_line(difference, level)?;
    factor.abs().is_one().then(|| logic.scale(rest, -factor))
}

/// The functions that a term applies.
pub(super) fn functions(logic: &Logic, root: Term) -> FxHashSet<Function> {
    logic.subterms(&[root], |_| true).into_iter().filter_map(|each| logic.applied(each)).collect()
}

fn parts_reading(logic: &Logic, term: Term, level: Level) -> Vec<Term> {
    let mut parts = logic.subterms(&[term], |each| logic.reads(each, level));
    parts.retain(|&each| logic.reads(each, level));
    parts
}

fn own_patterns(logic: &mut Logic, application: Term, level: Level) -> Vec<Pattern> {
    let Some(function) = logic.applied(application) else { return Vec::new() };
    let arguments = logic.operands(application).to_vec();
    let pattern = |(position, argument)| {
        let (factor, rest) = logic.as_line(argument, level)?;
        logic.is_ground(rest).then_some(Pattern { function, application, position, factor, rest })
    };
    arguments.into_iter().enumerate().filter_map(pattern).collect()
}

/// The triggers of a sum whose summand equates a cell with something that reads the index.
fn counted(logic: &mut Logic, sum: Term, level: Level) -> Vec<Trigger> {
    let Some(series) = Series::of(logic, sum).filter(|_| level != SPARE_LEVEL) else {
        return Vec::new();
    };
    let (body, mut triggers) = (series.body(logic), Vec::new());
    for equation in parts_reading(logic, body, level) {
        let is_equation = *logic.kind(equation) == Kind::Equal;
        let Some(difference) = logic.compared(equation).filter(|_| is_equation) else { continue };
        let (cell, other) = logic.separate(difference, SPARE_LEVEL);
        let other = logic.negate(other);
        // Where the other side is no line, as with `CHARACTER(V)`, the cell itself is a fair guess.
        let line = logic.as_line(other, level);
        let value = line.map_or(cell, |(factor, rest)| solve_line(logic, &factor, rest, cell));
        if logic.reads_only(value, SPARE_LEVEL) {
            let patterns = patterns(logic, value, SPARE_LEVEL);
            triggers
                .extend(patterns.into_iter().map(|pattern| Trigger::Counted { pattern, value }));
        }
    }
    triggers
}

/// The index at which `factor * index + rest` is the value, if there is one.
fn solve_line(logic: &mut Logic, factor: &BigInt, rest: Term, value: Term) -> Term {
    let scaled = logic.linear([(value, factor.signum()), (rest, -factor.signum())], 0.into());
    logic.floor(scaled, factor.abs())
}
