//! Finds decks until each condition is travelled, or is shown to be infeasible.
//!
//! `search` mutates decks and keeps those that reach further. `infeasible` proves that no run
//! travels a path, and `solve` asks the solver for the decks that mutation misses. Whatever found a
//! deck, a condition counts as travelled only once `check` has travelled it.

mod distance;
mod infeasible;
mod mutate;
mod reduce;
mod search;
mod solve;
mod trace;

use nucleus_axioms::Options;
use nucleus_check::Checker;
use nucleus_compiler::Compiled;
use nucleus_compiler::conditions::Path;

use crate::admission;
use crate::job::Job;
use crate::prover::{ProveError, Prover};
use crate::settings::{Observer, Settings};
use crate::translate::Translator;
use search::Search;

/// The work of the first round of mutation, which travels the easy conditions, and of each later
/// one. A unit of work is about one step of a run.
const FIRST_ROUND: u64 = 5_000_000;
const LATER_ROUND: u64 = 150_000_000;

/// What the search found.
#[derive(Debug)]
#[non_exhaustive]
pub struct Cover {
    /// In the order of the conditions.
    pub conditions: Vec<(Path, Reach)>,
    /// Each meets the assumptions. It travels a condition that no earlier one does, or it traps.
    pub decks: Vec<String>,
    /// Why the solver could not be started. Without it, decks are only mutated.
    pub no_solver: Option<std::io::Error>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reach {
    /// `check` has travelled it on the deck with this index.
    Travelled(usize),
    /// It is proved that no run travels it, on any deck that meets the assumptions.
    Infeasible,
    Unknown,
}

impl Prover {
    /// The search starts from [`Settings::decks`], if there are any. The caller should first make
    /// sure that the conditions are not too many to list.
    pub fn cover(
        &self,
        compiled: &Compiled,
        options: &Options,
        settings: &Settings,
        observer: &dyn Observer,
    ) -> Result<Cover, ProveError> {
        let checker = Checker::new(compiled, *options, Default::default());
        let paths: Vec<Path> = checker.conditions().paths().collect();
        let mut search = Search::new(compiled, options, &checker, &paths, observer)?;
        let scaled = |work: u64| (work as f64 * settings.actual_effort()) as u64;
        settings
            .decks
            .iter()
            .map(String::as_str)
            .chain([""])
            .for_each(|deck| _ = search.offer(deck));
        search.mutate(scaled(FIRST_ROUND));

        // These two options only end runs sooner, so what is infeasible without them still is.
        let mut plain = *options;
        (plain.max_steps, plain.trap_unset) = (None, false);
        let proving = Settings { seeks_witnesses: false, ..settings.clone() };
        let solved = self.with_job(compiled, &plain, &proving, observer, |job| {
            with_solver(job, &mut search, scaled(LATER_ROUND));
        });
        let no_solver = match solved {
            Ok(()) => None,
            Err(ProveError::NoSolver(error)) => {
                search.mutate(scaled(LATER_ROUND));
                Some(error)
            }
            Err(other) => return Err(other),
        };
        let decks = reduce::few_short_decks(&mut search);
        let mut reaches: Vec<Reach> = (0..paths.len())
            .map(
                |index| {
                    if search.is_infeasible[index] { Reach::Infeasible } else { Reach::Unknown }
                },
            )
            .collect();
        for (number, deck) in decks.iter().enumerate().rev() {
            let Ok(run) = checker.run(deck.as_bytes(), &mut |_| !observer.is_interrupted()) else {
                continue;
            };
            let travelled = paths
                .iter()
                .zip(&mut reaches)
                .filter(|(path, _)| run.coverage.paths.contains_key(path));
            travelled.for_each(|(_, reach)| *reach = Reach::Travelled(number));
        }
        if observer.is_interrupted() {
            return Err(ProveError::Interrupted);
        }
        Ok(Cover { conditions: paths.iter().cloned().zip(reaches).collect(), decks, no_solver })
    }
}

/// The solver's decks give mutation new places to start from, so the two take turns.
fn with_solver(job: &Job<'_>, search: &mut Search<'_>, round: u64) {
    if search.open().is_empty() {
        return;
    }
    let translator = Translator::new(job.compiled, job.options, admission::admit(job).0);
    infeasible::mark(job, &translator, search);
    search.mutate(round);
    if solve::find_decks(job, &translator, search) {
        search.mutate(round);
    }
}
