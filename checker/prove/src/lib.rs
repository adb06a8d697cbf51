//! Proves programs, and refutes them with a deck that really fails.
//!
//! Each procedure is executed symbolically, once, and each obligation goes to an SMT solver, which
//! is a separate process. A deck counts as a witness only when [`check`](nucleus_check) has failed on it.
//!
//! ```
//! use nucleus_prove::{Settings, Verdict, prove};
//!
//! let source = "INTEGER N; CHARACTER ARRAY CARD[1];
//!     PROCEDURE MAIN; READ CARD; N := 100 / (INTEGER(CARD[1]) - 26); EXIT; START MAIN";
//! let options = Default::default();
//! let compiled = nucleus_compiler::compile(source, &options).unwrap();
//! let report = prove(&compiled, &options, &Settings::default(), &())?;
//! assert_eq!(report.verdict(), Verdict::Refuted);
//! let decks = report.obligations.iter().filter_map(|each| each.witness());
//! assert_eq!(decks.map(|witness| &witness.deck).collect::<Vec<_>>(), ["Z\n"]);
//! # Ok::<(), nucleus_prove::ProveError>(())
//! ```

mod admission;
mod conclusion;
mod countermodel;
mod goals;
mod hypotheses;
mod job;
mod proof;
mod report;
mod tactics;
mod translate;
mod unrolling;
mod witness;

use std::io;
use std::num::NonZeroUsize;
use std::time::Duration;

use nucleus_axioms::Options;
use nucleus_compiler::{Compiled, Content, CutPoints, Errors};
use nucleus_smt::solver::{Manner, Session};
use nucleus_text::Diagnostic;

pub use nucleus_smt::solver::Solver;
pub use report::{
    Arrival, Claim, Countermodel, Finding, Obligation, Place, Reason, Report, Snapshot,
    TerminationGap, Verdict, Witness,
};

use job::Job;
use translate::{MAX_FOLD_DEPTH, fold_depth};

/// Decides each obligation of a program, as far as the solver can.
pub fn prove(
    compiled: &Compiled,
    options: &Options,
    settings: &Settings,
    observer: &dyn Observer,
) -> Result<Report, ProveError> {
    if options.max_steps.is_some() || options.trap_unset {
        return Err(ProveError::UnprovedTrap);
    }
    limit_folds(compiled).map_err(ProveError::Program)?;
    if settings.unroll.is_none() {
        CutPoints::new(compiled).require_invariants(compiled).map_err(ProveError::Program)?;
    }
    Session::start(&settings.solver, Manner::General, settings.timeout)
        .map_err(ProveError::NoSolver)?;
    let is_interrupted = || observer.is_interrupted();
    let job = Job::new(compiled, options, settings, observer, &is_interrupted);
    let report = match settings.unroll {
        None => proof::prove(&job),
        Some(rounds) => unrolling::explore(&job, rounds),
    };
    if observer.is_interrupted() { Err(ProveError::Interrupted) } else { Ok(report) }
}

/// Start from the default, and set fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    pub solver: Solver,
    /// For each obligation, and once more for the search for witnesses.
    pub timeout: Duration,
    /// How many solvers run at once.
    pub jobs: NonZeroUsize,
    /// Uses no invariant, but follows every run that goes round no loop more often than this.
    pub unroll: Option<u32>,
    /// Decks to try as witnesses, before any other.
    pub decks: Vec<String>,
    /// Without the search for decks, a proof that fails ends sooner, and nothing is refuted.
    /// [`unroll`](Self::unroll) is that search, and ignores this.
    pub seeks_witnesses: bool,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            solver: Solver::default(),
            timeout: Duration::from_secs(10),
            jobs: std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN),
            unroll: None,
            decks: Vec::new(),
            seeks_witnesses: true,
        }
    }
}

/// Follows the work, from several threads. `()` ignores it.
pub trait Observer: Sync {
    /// Soon after this is true, every solver has been ended and [`prove`] returns.
    fn is_interrupted(&self) -> bool {
        false
    }

    /// This many pieces of a stage of the work are done.
    fn progress(&self, _stage: &'static str, _done: usize, _total: usize) {}

    /// Whether [`query`](Self::query) is to be called.
    fn wants_queries(&self) -> bool {
        false
    }

    /// The query that decided a goal, or else the last that was tried, as a whole SMT-LIB script.
    /// The name has only letters, digits, `-` and `.`; a later query of that name replaces it.
    fn query(&self, _name: &str, _script: &str) {}
}

impl Observer for () {}

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ProveError {
    /// A loop has no invariant, or a formula is past a limit.
    #[error("the program has errors")]
    Program(Errors),
    #[error("the traps of a limit on steps, and of unset cells, are not proved absent")]
    UnprovedTrap,
    #[error("cannot start the solver: {0}")]
    NoSolver(io::Error),
    #[error("interrupted")]
    Interrupted,
}

fn limit_folds(compiled: &Compiled) -> Result<(), Errors> {
    if let Some(span) = compiled.assertions.first_lemma_or_typed_parameter() {
        let message = "`prove` does not take lemmas, typed parameters or BOUND";
        return Err(vec![Diagnostic::error("out-of-range", span, message)].into());
    }
    let asserted = compiled.assertions.all().iter().filter_map(|each| match &each.content {
        Content::Formula(formula) | Content::Decreases(formula) => Some(formula),
        Content::Prose(_) => None,
    });
    let formulas = asserted.chain(compiled.assertions.definitions().iter().map(|each| &each.body));
    let message = format!("`prove` takes ALL, SOME, COUNT and SUM at most {MAX_FOLD_DEPTH} deep");
    let too_deep = formulas.filter(|each| fold_depth(each) > MAX_FOLD_DEPTH);
    let errors: Vec<_> =
        too_deep.map(|each| Diagnostic::error("out-of-range", each.span, &message)).collect();
    if errors.is_empty() { Ok(()) } else { Err(errors.into()) }
}
