//! Asking the solver for a deck.

use nucleus_smt::logic::{Logic, Term};
use nucleus_smt::search::{Effort, saturate};
use nucleus_smt::solver::{Answer, Budget, Connection, Script, Theory};

use super::decks;
use crate::job::Job;
use crate::report::Reason;

pub(crate) enum DeckAnswer {
    Found(String),
    /// It is proved that there is none.
    Impossible,
    Unknown(Reason),
}

/// A deck that makes the condition true, and that `confirms` accepts. The last query goes to the
/// observer, if it has a name.
pub(crate) fn find_deck(
    job: &Job<'_>,
    logic: &mut Logic,
    connection: &mut Connection,
    condition: Term,
    budget: &mut Budget<'_>,
    confirms: &mut dyn FnMut(&str) -> bool,
    name: Option<&str>,
) -> DeckAnswer {
    let mut reason = Reason::NotReplayed;
    for effort in [Effort::Focused, Effort::Exhaustive] {
        let query = saturate(logic, &[condition], &[], effort, budget.deadline);
        let is_last = effort == Effort::Exhaustive || query.is_complete;
        for theory in [Theory::Linear, Theory::Nonlinear] {
            let mut script = Script::new(logic, &query.assertions, theory);
            if let Some(name) = name.filter(|_| job.observer.wants_queries()) {
                let comment = "unsat shows that no run within the bound fails this";
                job.observer.query(name, &script.stand_alone(comment));
            }
            let share = if is_last { budget.left() } else { budget.left() / 2 };
            match budget.share(share, |part| connection.check(logic, &mut script, part)) {
                Answer::Unsat => return DeckAnswer::Impossible,
                Answer::Unknown(why) => reason = why.into(),
                Answer::Sat(model) => {
                    match decks::from_model(logic, &model, job.options).filter(|it| confirms(it)) {
                        Some(deck) => return DeckAnswer::Found(deck),
                        None if model.has_true_products => break,
                        None => {}
                    }
                }
            }
            if !query.has_products {
                break;
            }
        }
        if is_last {
            break;
        }
    }
    DeckAnswer::Unknown(reason)
}
