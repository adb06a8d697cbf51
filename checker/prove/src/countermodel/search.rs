//! Two searches for values with which a goal really fails.

use nucleus_smt::Evaluator;
use nucleus_smt::logic::{Function, Kind, Logic, Sort, Term};
use nucleus_smt::search::{Effort, saturate};
use nucleus_smt::solver::{Answer, Budget, Connection, Model, Script, Theory};

use super::corrections::{Error, false_indices};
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
