//! What runs have reached.

use std::collections::BTreeMap;

use nucleus_axioms::Point;
use nucleus_compiler::conditions::Path;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Coverage {
    /// How often a whole path was travelled.
    pub passages: u64,
    /// For each assertion, by its index, how often its point was reached.
    pub arrivals: Vec<u64>,
    /// Likewise for each USE, in the order of [`Assertions::uses`](nucleus_compiler::Assertions::uses).
    pub use_arrivals: Vec<u64>,
    /// How often each point was left by each of its ways, if ever. A way is an index into its
    /// successors; HALT and EXIT have way 0.
    pub traversals: BTreeMap<(Point, u32), u64>,
    pub paths: BTreeMap<Path, Travel>,
    /// Whether more paths were travelled than are remembered. They were checked all the same.
    pub has_more_paths: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Travel {
    pub count: u64,
    /// The passages on which an assertion of its B or C part failed, or a term disagreed.
    pub failed: u64,
    /// Kept only on request, and only for the first thousands of paths.
    pub first: Option<Passage>,
    pub first_failed: Option<Passage>,
}

/// One journey along a path.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Passage {
    /// `:STEP` at its end.
    pub step: u64,
    /// One for each term of the path's condition: the A part, the B part, then the C part.
    pub terms: Vec<TermValues>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TermValues {
    /// `None` for prose. A copied term holds if its assertion did.
    pub holds: Option<bool>,
    /// What the term names, like `I.1` or `A[80]`, each with the value that the run gave it.
    pub values: Vec<(String, String)>,
}

impl Coverage {
    /// Adds a later run of the same program.
    pub fn absorb(&mut self, other: Coverage) {
        self.passages += other.passages;
        self.has_more_paths |= other.has_more_paths;
        add_counts(&mut self.arrivals, other.arrivals);
        add_counts(&mut self.use_arrivals, other.use_arrivals);
        for (way, count) in other.traversals {
            *self.traversals.entry(way).or_default() += count;
        }
        for (path, travel) in other.paths {
            let total = self.paths.entry(path).or_default();
            total.count += travel.count;
            total.failed += travel.failed;
            total.first = total.first.take().or(travel.first);
            total.first_failed = total.first_failed.take().or(travel.first_failed);
        }
    }
}

fn add_counts(totals: &mut Vec<u64>, counts: Vec<u64>) {
    totals.resize(totals.len().max(counts.len()), 0);
    totals.iter_mut().zip(counts).for_each(|(total, count)| *total += count);
}
