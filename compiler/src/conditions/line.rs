//! The lines of a condition, as values that can be both printed and evaluated.

use std::sync::Arc;

use nucleus_axioms::{Part, Point};

use crate::assertions::{AssertionId, Formula, Version};

/// One line of a condition.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Line {
    pub point: Point,
    /// Whether it is marked `(PRV)`: to be proved from the lines above it.
    pub prove: bool,
    pub claim: Claim,
}

/// In its formulas a version is an alteration counter, and the write file is as it stands after
/// the term's instruction.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Claim {
    Holds(Formula),
    /// An assertion, about the versions that the renaming gives.
    Copy {
        assertion: AssertionId,
        renaming: Renaming,
    },
    /// `least≤e≤most`, where `e` is a chain up to its first `operations` operators, or all of any
    /// other formula. The partial results of a long sum share it.
    InRange {
        formula: Arc<Formula>,
        operations: usize,
        least: i64,
        most: i64,
    },
    /// `E=(4∨2)`, or `E≠(4∨2)`.
    Among {
        value: Formula,
        labels: Vec<i64>,
        is_negated: bool,
    },
    /// `A.1[$]=IF $=E THEN V ELSE A[$]`
    Update {
        new: Reference,
        subscript: Formula,
        value: Formula,
        old: Reference,
    },
    /// `[1≤$≤80 → A.1[$]=A[$]]`
    Unchanged {
        low: i64,
        high: i64,
        new: Reference,
        old: Reference,
    },
    /// `[1≤$≤n → body]`, with `$` as the local in slot 0.
    Columns {
        low: i64,
        high: Formula,
        body: Formula,
    },
    /// `A[$]=0`
    Filled {
        array: Reference,
        value: Formula,
    },
    /// `test → a ∧ b`
    When {
        test: Formula,
        then: Vec<Claim>,
    },
    /// `a, b`
    Each(Vec<Claim>),
}

/// One version of a whole array.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reference {
    pub part: Part,
    pub version: Version,
}

/// What each part that an assertion mentions, current or on entry, stands for in a condition.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Renaming {
    /// Sorted by part and then version.
    pub names: Vec<(Part, Version, Name)>,
}

/// A version, plus a count of steps where the part is `:STEP`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Name {
    pub version: Version,
    pub plus: u32,
}

impl Renaming {
    /// What is not renamed stands for itself.
    pub fn name(&self, part: Part, version: Version) -> Name {
        let found = self
            .names
            .binary_search_by_key(&(part, version), |&(part, version, _)| (part, version));
        found.map_or(Name { version, plus: 0 }, |index| self.names[index].2)
    }
}
