//! Two searches for values with which a goal really fails.

use nucleus_smt::logic::{Function, Kind, Logic, Sort, Term};
use nucleus_smt::search::{Effort, saturate};
use nucleus_smt::solver::{Answer, Budget, Connection, Model, Script, Theory};
use nucleus_smt::{Evaluator, Interpretation};
use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::valuation::{Failure, Valuation};
use crate::dice::Dice;

/// How many valuations are guessed, how many of them share a size, and the work for each.
const GUESSES: usize = 1500;
const GUESSES_OF_A_SIZE: usize = 150;
const WORK_OF_A_GUESS: usize = 3000;

/// The work for evaluating one of the solver's models. A unit of it costs about one resource.
const WORK_OF_A_MODEL: usize = 500_000;

/// The solver is held to ranges and arguments of each of these sizes in turn. Small states
/// are the easiest both to find and to read.
const SIZES: [Option<i64>; 4] = [Some(3), Some(12), Some(64), None];

/// How many models are corrected, for each size.
const MOST_MODELS: usize = 12;

/// A longer sum is not written out, and no more instances of one quantifier are added at once.
const LONGEST_RANGE: i64 = 130;

/// Guesses values, the smallest first.
pub(crate) fn among_small_values(logic: &Logic, failure: Failure<'_>) -> Option<Valuation> {
    let mut dice = Dice::new();
    (0..GUESSES).find_map(|round| {
        let size = 1 + round / GUESSES_OF_A_SIZE;
        // Subscripts and lengths are mostly not negative, so two guesses in three are not.
        let guess = &mut || dice.below(size + 1) as i64 * if dice.below(3) == 0 { -1 } else { 1 };
        let mut valuation = Valuation::default();
        let guesser = &mut valuation.guessing(logic, guess);
        failure.happens(&mut Evaluator::new(logic, guesser, WORK_OF_A_GUESS))?.then_some(valuation)
    })
}

/// Begins with a model if there is one. Then asks the solver for more, and tells it each time what
/// evaluation shows the last to have got wrong.
pub(crate) fn with_the_solver(
    logic: &mut Logic,
    connection: &mut Connection,
    failure: Failure<'_>,
    first: Option<&Model>,
    budget: &mut Budget<'_>,
) -> Option<Valuation> {
    if let Some(Ok(valuation)) = first.map(|model| evaluate(logic, model, failure, budget)) {
        return Some(valuation);
    }
    let mut corrections = Vec::new();
    for size in SIZES {
        let limits = size.map_or(Vec::new(), |size| keep_small(logic, failure, size));
        if size.is_some() && limits.is_empty() {
            continue;
        }
        for _ in 0..MOST_MODELS {
            let facts = [failure.facts, &limits, &corrections].concat();
            let query = saturate(logic, &failure.focus, &facts, Effort::Focused, budget.deadline);
            let script = &mut Script::new(logic, &query.assertions, Theory::Linear);
            let Answer::Sat(model) = connection.check(logic, script, budget) else { break };
            match evaluate(logic, &model, failure, budget) {
                Ok(valuation) => return Some(valuation),
                Err(errors) if errors.is_empty() => break,
                Err(errors) => {
                    corrections.extend(errors.iter().map(|each| each.correction(logic, &model)));
                }
            }
        }
        if budget.is_spent() {
            break;
        }
    }
    None
}

/// Says that each fold's range has at most this many indices, and each call's arguments this size,
/// unless they are constant.
fn keep_small(logic: &mut Logic, failure: Failure<'_>, size: i64) -> Vec<Term> {
    let mut sizes = Vec::new();
    for term in logic.subterms(&[&failure.focus, failure.facts].concat(), |_| true) {
        match (logic.kind(term), logic.operands(term)) {
            (Kind::Forall(_) | Kind::Apply(Function::Sum(_)), &[low, high, ..]) => {
                sizes.push(logic.subtract(high, low));
            }
            (Kind::Apply(Function::Value(_)), arguments) => sizes.extend(arguments),
            _ => {}
        }
    }
    sizes.retain(|&each| {
        logic.is_ground(each) && logic.sort(each) == Sort::Integer && logic.constant(each).is_none()
    });
    sizes.into_iter().map(|each| logic.within(each, -size, size)).collect()
}

/// An atom to which a model gives a value that is not its true one.
enum Error {
    /// A quantifier that is false at these indices.
    Quantifier(Term, Vec<i64>),
    Application(Term),
}

/// The model's values if the goal fails with them, and otherwise what the model gets wrong.
fn evaluate(
    logic: &mut Logic,
    model: &Model,
    failure: Failure<'_>,
    budget: &mut Budget<'_>,
) -> Result<Valuation, Vec<Error>> {
    let (mut valuation, zero) = (Valuation::of(logic, model), &mut || 0);
    let guesser = &mut valuation.guessing(logic, zero);
    let mut evaluator = Evaluator::new(logic, guesser, WORK_OF_A_MODEL);
    let happens = failure.happens(&mut evaluator);
    let is_wrong =
        |&atom: &Term| evaluator.value(atom).is_some_and(|it| Some(&it) != model.value(atom));
    let wrong: Vec<Term> = match happens {
        Some(true) => return Ok(valuation),
        Some(false) => model.atoms.iter().copied().filter(is_wrong).collect(),
        None => {
            budget.spend(WORK_OF_A_MODEL as u64);
            Vec::new()
        }
    };
    let error = |atom| match logic.kind(atom) {
        Kind::Forall(_) if model.truth(atom) == Some(true) => {
            Some(Error::Quantifier(atom, false_indices(logic, &mut valuation, atom)?))
        }
        Kind::Apply(_) => Some(Error::Application(atom)),
        _ => None,
    };
    Err(wrong.into_iter().filter_map(error).collect())
}

/// The indices at which a quantifier's body is false, among the first few and those nearest 0.
fn false_indices(logic: &mut Logic, valuation: &mut Valuation, forall: Term) -> Option<Vec<i64>> {
    let (&Kind::Forall(level), [low, high, body]) = (logic.kind(forall), logic.parts(forall))
    else {
        return None;
    };
    let mut value = |logic: &Logic, term| {
        let zero = &mut || 0;
        Evaluator::new(logic, &mut valuation.guessing(logic, zero), WORK_OF_A_GUESS).value(term)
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
    fn correction(&self, logic: &mut Logic, model: &Model) -> Term {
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
    match Evaluator::new(logic, &mut NoValues, WORK_OF_A_GUESS).value(term) {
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
