//! Two ways to ask whether some terms can all be true.

use nucleus_smt::logic::{Logic, Term};
use nucleus_smt::search::{Effort, Refiner, saturate};
use nucleus_smt::solver::{Answer, Budget, Connection, Script, Theory, Unknown};

/// How a series of models and lemmas ended.
pub(crate) struct Refinement {
    /// The last query.
    pub script: Script,
    pub answer: Answer,
}

/// Asks one linear query, with the lemmas that the terms suggest.
pub(crate) fn ask_once(
    logic: &mut Logic,
    connection: &mut Connection,
    terms: &[Term],
    budget: &mut Budget<'_>,
) -> Answer {
    let query = saturate(logic, terms, &[], Effort::Focused, budget.deadline);
    connection.check(logic, &mut Script::new(logic, &query.assertions, Theory::Linear), budget)
}

/// Answers each model with lemmas that it breaks, until there is no model, or no lemma, or so many
/// models have been seen.
pub(crate) fn refine(
    mut refiner: Refiner<'_>,
    connection: &mut Connection,
    most_models: usize,
    budget: &mut Budget<'_>,
) -> Refinement {
    let mut script = Script::new(refiner.logic(), &[], Theory::Linear);
    let mut models = 0;
    loop {
        let assertions = refiner.new_assertions();
        script.extend(refiner.logic(), &assertions);
        let answer = connection.check(refiner.logic(), &mut script, budget);
        let Answer::Sat(mut model) = answer else {
            return Refinement { script, answer };
        };
        models += 1;
        let is_exact = refiner.is_exact(&model);
        if is_exact || models == most_models || !refiner.refine(&mut model) {
            let is_cut_short = budget.deadline.has_passed() && !is_exact;
            let answer =
                if is_cut_short { Answer::Unknown(Unknown::TimeOut) } else { Answer::Sat(model) };
            return Refinement { script, answer };
        }
    }
}

/// The name under which the observer keeps a query of the obligation with this index.
pub(crate) fn file_name(index: usize, place: &str, what: &str) -> String {
    const LONGEST_PLACE: usize = 60;
    let place = &place[place.floor_char_boundary(place.len().saturating_sub(LONGEST_PLACE))..];
    let tidy = |each: char| if each.is_ascii_alphanumeric() || each == '.' { each } else { '-' };
    format!("{:04}-{}-{what}", index + 1, place.chars().map(tidy).collect::<String>())
}
