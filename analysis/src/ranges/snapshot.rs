//! What is known of the variables at one point.

use nucleus_axioms::VariableId;

use super::interval::Interval;
use super::slots::{Slot, Slots};
use super::state::State;

/// What holds whenever the instruction at a point is due.
#[derive(Clone, Debug)]
pub struct Snapshot<'r> {
    pub(super) slots: &'r Slots,
    pub(super) state: State,
}

/// `left - right ≤ most`, for two simple variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Difference {
    pub left: VariableId,
    pub right: VariableId,
    pub most: i64,
}

impl Snapshot<'_> {
    /// The value of a simple variable, or of every cell of an array. An unset cell counts as 0.
    pub fn variable(&self, id: VariableId) -> Interval {
        self.state.intervals[Slot::of(id)]
    }

    /// The bounds on differences that the analysis has kept. The intervals may imply others.
    pub fn differences(&self) -> impl Iterator<Item = Difference> {
        self.state.differences().iter().filter_map(|bound| {
            let left = self.slots.variable_in(bound.left)?;
            let right = self.slots.variable_in(bound.right)?;
            Some(Difference { left, right, most: bound.most.into() })
        })
    }
}
