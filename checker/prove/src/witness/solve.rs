//! Asking the solver for a deck.

use nucleus_smt::Deadline;
use nucleus_smt::logic::{Logic, Term};
use nucleus_smt::search::{Effort, saturate};
use nucleus_smt::solver::{Answer, Oracle, Script, Theory};

use super::decks;
use crate::Reason;
use crate::job::Job;

pub(crate) enum Found {
    Deck(String),
    /// It is proved that there is none.
    None,
    Open(Reason),
}

/// A deck that makes the condition true, and that `confirms` accepts. The last query goes to the
/// observer, if it has a name.
pub(crate) fn find_deck(
    logic: &mut Logic,
    oracle: &mut Oracle<'_>,
    condition: Term,
    job: &Job<'_>,
    deadline: Deadline<'_>,
    confirms: &mut dyn FnMut(&str) -> bool,
    name: Option<&str>,
) -> Found {
    let mut reason = Reason::NotReplayed;
    for effort in [Effort::Focused, Effort::Exhaustive] {
        let query = saturate(logic, &[condition], &[], effort, deadline);
        for theory in [Theory::Linear, Theory::Nonlinear] {
            let mut script = Script::new(logic, &query.assertions, theory);
            if let Some(name) = name.filter(|_| job.observer.wants_queries()) {
                job.observer.query(
                    name,
                    &script.stand_alone("unsat shows that no run within the bound fails this"),
                );
            }
            let is_last = effort == Effort::Exhaustive || query.is_complete;
            let share = if is_last { deadline } else { deadline.within(deadline.left() / 2) };
            match oracle.ask(logic, &mut script, share) {
                Answer::Impossible => return Found::None,
                Answer::Open(why) => reason = why.into(),
                Answer::Possible(model) => {
                    match decks::from_model(logic, &model, job.options)
                        .filter(|deck| confirms(deck))
                    {
                        Some(deck) => return Found::Deck(deck),
                        None if model.has_true_products => break,
                        None => {}
                    }
                }
            }
            if !query.has_products {
                break;
            }
        }
        if query.is_complete {
            break;
        }
    }
    Found::Open(reason)
}
