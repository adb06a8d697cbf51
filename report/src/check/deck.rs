//! Checks one deck, and keeps what the reports need of its run.

use std::io::Read;

use nucleus_axioms::{Options, Outcome, Point};
use nucleus_check::{CheckError, Checker, Coverage, Ending, FailedUse, Failure, Mismatch, Run};
use nucleus_text::Diagnostic;

use crate::loaded::Loaded;
use crate::trap;

/// What one deck gave.
#[non_exhaustive]
pub struct Checked {
    pub name: String,
    pub end: End,
    pub failures: Vec<Failure>,
    pub failed_uses: Vec<FailedUse>,
    pub mismatches: Vec<Mismatch>,
    pub coverage: Coverage,
    /// The points of the path that a trap cut short.
    pub unfinished: Vec<Point>,
}

/// How the run on one deck ended.
#[non_exhaustive]
pub enum End {
    Whole {
        outcome: Outcome,
        point: Point,
        steps: u64,
        trap: Option<Diagnostic>,
    },
    /// A bad card, or a file or memory that could not be had.
    Trouble(String),
    Interrupted(Option<Diagnostic>),
}

impl Checked {
    /// A deck that has given nothing but its end.
    pub fn ended(name: &str, end: End) -> Checked {
        Checked {
            name: name.to_owned(),
            end,
            failures: Vec::new(),
            failed_uses: Vec::new(),
            mismatches: Vec::new(),
            coverage: Coverage::default(),
            unfinished: Vec::new(),
        }
    }
}

/// `goes_on` is told the steps so far, now and then, and interrupts the run by answering false.
pub fn check_deck(
    loaded: &Loaded,
    options: &Options,
    checker: &Checker<'_>,
    name: &str,
    deck: impl Read,
    goes_on: &dyn Fn(u64) -> bool,
) -> Checked {
    let inspect = |result, ending: Ending<'_>| match result {
        Ok(Run { outcome, point, steps, failures, mismatches, coverage, unfinished, .. }) => {
            let trap = outcome.trap().map(|trap| {
                let mut error = trap::describe(loaded, options, trap, ending.state);
                error.notes.extend(trap::last_card(ending.state, ending.last_read));
                error
            });
            let end = End::Whole { outcome, point, steps, trap };
            let failed_uses = ending.failed_uses.to_vec();
            Checked {
                failures,
                failed_uses,
                mismatches,
                coverage,
                unfinished,
                ..Checked::ended(name, end)
            }
        }
        Err(CheckError::Stopped { error, failures, mismatches }) => {
            let end = match goes_on(ending.state.steps()) {
                true => End::Trouble(format!("{name}: {error}")),
                false => End::Interrupted(Some(trap::interrupted(loaded, ending.state))),
            };
            let failed_uses = ending.failed_uses.to_vec();
            Checked { failures, failed_uses, mismatches, ..Checked::ended(name, end) }
        }
        Err(error) => Checked::ended(name, End::Trouble(error.to_string())),
    };
    checker
        .run_and_inspect(deck, &mut |steps| goes_on(steps), inspect)
        .unwrap_or_else(|error| Checked::ended(name, End::Trouble(error.to_string())))
}
