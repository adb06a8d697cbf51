//! How hard the search tries.

/// How hard to look for lemmas, from least to most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effort {
    /// No quantifier is instantiated.
    Bare,
    /// Quantifiers are instantiated only at the terms that the goal leads to.
    Focused,
    /// They are instantiated at every term, and sums, calls and products are compared in pairs.
    Wide,
    /// There are more rounds of that, and deeper unfolding.
    Deep,
    /// Each fold is written out for its range, so that a model is a true one if the range is short.
    Exhaustive,
}

/// A limit for each effort, in the order of [`Effort`]. A limit only trades proofs for time.
#[derive(Clone, Copy)]
pub(super) struct ByEffort(pub [usize; 5]);

impl ByEffort {
    pub fn at(self, effort: Effort) -> usize {
        self.0[effort as usize]
    }
}
