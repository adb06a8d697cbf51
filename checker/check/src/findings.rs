//! What checking a run found.

use nucleus_axioms::{Outcome, Point, Record, RunError, State};
use nucleus_compiler::AssertionId;
use nucleus_formula::Explanation;
use nucleus_vm::VmError;

use crate::coverage::Coverage;

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Run {
    pub outcome: Outcome,
    /// The instruction that ended the run.
    pub point: Point,
    pub steps: u64,
    /// Faults of the program: each assertion that failed, once, in the order of first failure.
    pub failures: Vec<Failure>,
    /// Each USE whose instance of its lemma failed, once, in the order of first failure.
    pub failed_uses: Vec<FailedUse>,
    /// Faults of the conditions: each term that disagreed with the run, once. Only the first
    /// [`Run::MAX_MISMATCHES`] are kept.
    pub mismatches: Vec<Mismatch>,
    pub coverage: Coverage,
    /// After a trap, the points of the path that it cut short.
    pub unfinished: Vec<Point>,
}

impl Run {
    pub const MAX_MISMATCHES: usize = 100;
}

/// All but the count is about the first time that the assertion failed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Failure {
    pub assertion: AssertionId,
    /// `:STEP` at that moment.
    pub step: u64,
    pub count: u64,
    /// The path that led there; for a precondition, the caller's up to its ENTER. It is empty for
    /// an assumption that the deck breaks.
    pub path: Vec<Point>,
    pub explanation: Explanation,
}

/// An instance of a lemma that was false, or had no value. It is described as a [`Failure`] is.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FailedUse {
    /// Its place in [`Assertions::uses`](nucleus_compiler::Assertions::uses).
    pub index: usize,
    pub step: u64,
    pub count: u64,
    pub path: Vec<Point>,
    pub explanation: Explanation,
}

/// A term of a condition, or a prediction of symbolic execution, that disagreed with the run.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mismatch {
    pub point: Point,
    pub step: u64,
    pub count: u64,
    /// The path as far as it had gone.
    pub path: Vec<Point>,
    /// The term as it is printed, or what symbolic execution gave.
    pub term: String,
    pub reason: String,
    pub values: Vec<(String, String)>,
}

/// Why a check did not come to an end.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum CheckError {
    #[error(transparent)]
    Vm(#[from] VmError),
    /// The run stopped short, with these findings so far.
    #[error("{error}")]
    Stopped { error: RunError, failures: Vec<Failure>, mismatches: Vec<Mismatch> },
}

/// The machine as a check left it.
#[non_exhaustive]
pub struct Ending<'a> {
    /// If the run stopped short, this may be some steps past the last one that was checked.
    pub state: &'a dyn State,
    /// The record under the read head, with its number.
    pub last_read: Option<(u64, Record<'a>)>,
    /// The same as [`Run::failed_uses`], but here also for a run that stopped short.
    pub failed_uses: &'a [FailedUse],
    /// The steps, and the operations of the loops and calls in formulas.
    pub work: u64,
}
