//! Why a run has stopped.

use nucleus_axioms::{Outcome, RunError, VariableId};
use nucleus_compiler::{AssertionId, DefinitionId};
use nucleus_formula::Explanation;

/// Why the run stands where it does, if not just that the motion is complete.
#[derive(Debug)]
#[non_exhaustive]
pub enum Reason {
    Breakpoint(TriggerId),
    /// A breakpoint whose condition has no value.
    Undecided(TriggerId, Explanation),
    Changed(TriggerId, Change),
    Failed(AssertionId, Explanation),
    /// The instance of this lemma that a USE gives is false, or has no value.
    FailedUse(DefinitionId, Explanation),
    /// After a trap, the state is as it was before the instruction.
    Ended(Outcome),
    /// READ is due, and its card cannot be had.
    Deck(RunError),
    /// There is no step left to undo: this is the start, or the history goes back no further.
    Oldest,
    /// The observer said so.
    Halted,
}

/// Triggers are numbered from 1, and a number is never used again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TriggerId(pub u32);

/// What a step, taken forward, does to a watched variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change {
    pub variable: VariableId,
    /// The first cell that changes.
    pub subscript: u32,
    pub old: i64,
    pub new: i64,
    /// How many more cells change with it, in a READ.
    pub others: usize,
}
