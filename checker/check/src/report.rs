//! What checking a run found.

use nucleus_axioms::{Outcome, Point};
use nucleus_compiler::AssertionId;
use nucleus_formula::Explanation;

use super::Coverage;

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Run {
    pub outcome: Outcome,
    /// The instruction that ended the run.
    pub point: Point,
    pub steps: u64,
    /// Faults of the program: each assertion that failed, once, in the order of first failure.
    pub failures: Vec<Failure>,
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
