//! Proves programs, and refutes them with a deck that really fails.
//!
//! Each procedure is executed symbolically, and each obligation goes to an SMT solver. A deck
//! counts as a witness only when [`check`](nucleus_check) has failed on it.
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
//!
//! To read the crate, begin with `proof`, which runs the stages in order. `translate` turns
//! instructions and formulas into terms, `goals` says what must be proved, `portfolio` puts one
//! goal to the solver, and `witness` looks for decks. `cover` and `printed` serve `cover` and `vcs`.

mod admission;
mod assumptions;
mod attempt;
mod conclusion;
mod contradictions;
mod countermodel;
mod cover;
mod dice;
mod fingerprint;
mod frames;
mod goals;
mod hypotheses;
mod job;
mod lemmas;
mod levels;
mod measures;
mod pool;
mod portfolio;
mod printed;
mod proof;
mod prover;
mod query;
mod report;
mod settings;
pub mod sketch;
mod standard_units;
mod translate;
mod travel;
mod unrolling;
mod witness;

pub use cover::{Cover, Reach};
pub use fingerprint::fingerprints;
pub use nucleus_smt::solver::{CrossCheck, Executable as Solver};
pub use printed::{Flaw, Judgement, Question};
#[cfg(not(target_family = "wasm"))]
pub use prover::prove;
pub use prover::{ProveError, Prover};
pub use report::{
    Arrival, Branch, Claim, Countermodel, Difficulty, Finding, Obligation, Place, Reason, Report,
    Snapshot, StandardUnit, TerminationGap, Verdict, Witness,
};
pub use settings::{Observer, Settings};

/// What it takes to give a [`Prover`] a solver that is not a process.
pub mod solver {
    pub use nucleus_smt::Deadline;
    pub use nucleus_smt::solver::{Dialect, Session, Solver, Unknown};
}
