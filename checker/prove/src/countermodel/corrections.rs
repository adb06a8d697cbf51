//! What a solver's model gets wrong, and formulas that tell it so.

use nucleus_smt::logic::{Function, Kind, Logic, Sort, Term};
use nucleus_smt::solver::Model;
use nucleus_smt::{Evaluator, Interpretation};
use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::valuation::Valuation;

/// A longer sum is not written out, and no more instances of one quantifier are added at once.
const LONGEST_RANGE: i64 = 130;

/// The work for evaluating one instance of a quantifier, or one call.
const WORK: usize = 3000;

/// An atom to which a model gives a value that is not its true one.
pub(super) enum Error {
    /// A quantifier that is false at these indices.
    Quantifier(Term, Vec<i64>),
    Application(Term),
}

/// The indices at which a quantifier's body is false, among the first few and those nearest 0.
pub(super) fn false_indices(
    logic: &mut Logic,
    valuation: &mut Valuation,
    forall: Term,
) -> Option<Vec<i64>> {
    let (&Kind::Forall(level), [low, high, body]) = (logic.kind(forall), logic.parts(forall))
    else {
        return None;
    };
    let mut value = |logic: &Logic, term| {
        let zero = &mut || 0;
        Evaluator::new(logic, &mut valuation.guessing(logic, zero), WORK).value(term)
    };
    let (low, high) = (value(logic, low)?.to_i64()?, value(logic, high)?.to_i64()?);
    let first = low.max(-LONGEST_RANGE / 2).min(high.saturating_sub(LONGEST_RANGE)).max(low);
    let indices = first..=high.min(first.saturating_add(LONGEST_RANGE));
    let is_false = |&index: &i64| {
        let index = logic.integer(index);
        let instance = logic.substitute(body, level, index);
        value(logic, instance) == Some(BigInt::ZERO)
    };
    Some(indices.filter(is_false).collect())
}

impl Error {
    /// A true formula that rules the error out.
    pub fn correction(&self, logic: &mut Logic, model: &Model) -> Term {
        match self {
            Error::Quantifier(forall, indices) => instances(logic, *forall, indices),
            Error::Application(atom) => pin(logic, model, *atom).unwrap_or(Term::TRUE),
        }
    }
}

/// `ALL(k IN lo..hi, p) ∧ lo ≤ i ≤ hi  →  p[i]`, for each index `i`.
fn instances(logic: &mut Logic, forall: Term, indices: &[i64]) -> Term {
    let (&Kind::Forall(level), [low, high, body]) = (logic.kind(forall), logic.parts(forall))
    else {
        return Term::TRUE;
    };
    let instance = |&index: &i64| {
        let index = logic.integer(index);
        let (is_in_range, holds) =
            (logic.between(low, index, high), logic.substitute(body, level, index));
        logic.implies(is_in_range, holds)
    };
    let instances: Vec<Term> = indices.iter().map(instance).collect();
    let all = logic.conjunction(instances);
    logic.implies(forall, all)
}

/// Spells an application out, for the case that some of its operands have the model's values.
fn pin(logic: &mut Logic, model: &Model, atom: Term) -> Option<Term> {
    let (&Kind::Apply(function), operands) = (logic.kind(atom), logic.operands(atom).to_vec())
    else {
        return None;
    };
    let values: Vec<Term> =
        operands.iter().map(|&each| constant(logic, model, each)).collect::<Option<_>>()?;
    let (pinned, spelt_out) = match function {
        Function::Multiply => (0..1, logic.multiply(values[0], operands[1])),
        Function::Quotient => (1..2, logic.quotient(operands[0], values[1])),
        Function::Remainder => (1..2, logic.remainder(operands[0], values[1])),
        Function::Sum(summand) => return write_out(logic, atom, summand, [values[0], values[1]]),
        Function::Value(id) | Function::Defined(id) => {
            let body = logic.function(id).body.as_ref()?;
            let body = if function == Function::Value(id) { body.value } else { body.defined };
            let unfolded = logic.instantiate(body, &values);
            (0..values.len(), fold_constant(logic, unfolded))
        }
        _ => return None,
    };
    let equations: Vec<Term> = pinned.map(|at| logic.equal(operands[at], values[at])).collect();
    let (is_so, follows) = (logic.conjunction(equations), logic.equal(atom, spelt_out));
    Some(logic.implies(is_so, follows))
}

/// `hi - lo < n  →  SUM(lo..hi, e) = Σ (IF lo + i ≤ hi THEN e[lo + i] ELSE 0)` for `i < n`, where
/// `n` is the length of the model's range.
fn write_out(logic: &mut Logic, sum: Term, summand: Term, ends: [Term; 2]) -> Option<Term> {
    let (operands, [low, high]) = (logic.operands(sum).to_vec(), logic.parts(sum));
    let length = (logic.constant(ends[1])? - logic.constant(ends[0])? + 1_u8).to_i64()?.max(0);
    (length <= LONGEST_RANGE).then_some(())?;
    let mut total = Term::ZERO;
    for step in 0..length {
        let index = logic.offset(low, step);
        let value = logic.instantiate(summand, &[&[index], &operands[2..]].concat());
        let is_in_range = logic.at_most(index, high);
        let value = logic.ite(is_in_range, value, Term::ZERO);
        total = logic.add(total, value);
    }
    let past = logic.offset(low, length);
    let (is_short, follows) = (logic.less(high, past), logic.equal(sum, total));
    Some(logic.implies(is_short, follows))
}

/// The model's value of a term, as a term.
fn constant(logic: &mut Logic, model: &Model, term: Term) -> Option<Term> {
    Some(as_term(logic, logic.sort(term), model.value(term)?.clone()))
}

/// The term's value if it reads no unknown, and otherwise the term.
fn fold_constant(logic: &mut Logic, term: Term) -> Term {
    match Evaluator::new(logic, &mut NoValues, WORK).value(term) {
        Some(value) => as_term(logic, logic.sort(term), value),
        None => term,
    }
}

fn as_term(logic: &mut Logic, sort: Sort, value: BigInt) -> Term {
    if sort == Sort::Boolean { logic.boolean(value != BigInt::ZERO) } else { logic.integer(value) }
}

struct NoValues;

impl Interpretation for NoValues {
    fn symbol(&mut self, _: Term) -> Option<BigInt> {
        None
    }

    fn cell(&mut self, _: Function, _: &[BigInt]) -> Option<BigInt> {
        None
    }
}
