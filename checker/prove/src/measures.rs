//! Measures: integers that fall at each recursive call, or at each step of an induction.

use nucleus_smt::logic::{Function, Kind, Logic, Sort, Term};
use rustc_hash::FxHashSet;

/// Any lower bound makes a measure well founded, and a low one lets more of them through.
const FLOOR: i64 = i64::MIN;

/// `FLOOR ≤ before ∧ after < before`. No endless chain of values can meet this at every step.
pub(crate) fn falls(logic: &mut Logic, before: Term, after: Term) -> Term {
    let floor = logic.integer(FLOOR);
    let (is_lower, is_above_floor) = (logic.less(after, before), logic.at_most(floor, before));
    logic.and(is_lower, is_above_floor)
}

/// The measure, with these values for these parameters.
pub(crate) fn at(logic: &mut Logic, measure: Term, parameters: &[Term], values: &[Term]) -> Term {
    let value = |term| Some(values[parameters.iter().position(|&each| each == term)?]);
    logic.rewrite(measure, |_, _| true, |_, term, _| value(term))
}

/// The difference of the two sides of each comparison within the terms, either way round, and the
/// length of each range. A measure must be a function of the parameters alone, so it has no index,
/// no call and no sum, and reads only the symbols and arrays that `may_read` accepts.
pub(crate) fn from_comparisons(
    logic: &mut Logic,
    terms: &[Term],
    may_read: impl Fn(&Logic, Term) -> bool,
) -> Vec<Term> {
    let mut measures = Vec::new();
    for term in logic.subterms(terms, |_| true) {
        let is_plain = |&part: &Term| match *logic.kind(part) {
            Kind::Symbol(_) => may_read(logic, part),
            Kind::Apply(Function::Value(_) | Function::Defined(_) | Function::Sum(_)) => false,
            Kind::Apply(Function::Select(array)) => may_read(logic, array),
            _ => logic.is_ground(part),
        };
        let is_range = matches!(logic.kind(term), Kind::Forall(_) | Kind::Apply(Function::Sum(_)));
        if let &[left, right, ..] = logic.operands(term)
            && (is_range || matches!(logic.kind(term), Kind::AtMost | Kind::Equal))
            && logic.sort(left) == Sort::Integer
            && logic.subterms(&[left, right], |_| true).iter().all(is_plain)
        {
            measures.push(logic.subtract(right, left));
            measures.extend((!is_range).then(|| logic.subtract(left, right)));
        }
    }
    measures
}

/// The size of each parameter, its distance from the end of the deck, and the sums and differences
/// of two.
pub(crate) fn from_parameters(logic: &mut Logic, parameters: &[Term]) -> Vec<Term> {
    let mut measures = Vec::new();
    for &each in parameters {
        measures.extend([
            logic.absolute(each),
            logic.subtract(Term::CARDS, each),
            logic.negate(each),
        ]);
    }
    for &first in parameters {
        for &second in parameters {
            measures.extend([logic.subtract(first, second), logic.add(first, second)]);
        }
    }
    measures
}

/// Each measure once, without the constants.
pub(crate) fn distinct(logic: &Logic, mut measures: Vec<Term>) -> Vec<Term> {
    let mut seen = FxHashSet::default();
    measures.retain(|&each| logic.constant(each).is_none() && seen.insert(each));
    measures
}
