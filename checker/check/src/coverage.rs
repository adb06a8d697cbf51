//! What runs have reached, in bounded memory.

use std::collections::BTreeMap;

use nucleus_axioms::Point;
use nucleus_compiler::conditions::Path;
use rustc_hash::FxHashMap;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Coverage {
    /// How often a whole path was travelled.
    pub passages: u64,
    /// For each assertion, by its index, how often its point was reached.
    pub arrivals: Vec<u64>,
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
        self.arrivals.resize(other.arrivals.len().max(self.arrivals.len()), 0);
        self.arrivals.iter_mut().zip(other.arrivals).for_each(|(total, count)| *total += count);
        other
            .traversals
            .into_iter()
            .for_each(|(way, count)| *self.traversals.entry(way).or_default() += count);
        for (path, travel) in other.paths {
            let total = self.paths.entry(path).or_default();
            (total.count, total.failed) =
                (total.count + travel.count, total.failed + travel.failed);
            total.first = total.first.take().or(travel.first);
            total.first_failed = total.first_failed.take().or(travel.first_failed);
        }
    }
}

/// The paths of one run.
pub(super) struct Logbook {
    indices: FxHashMap<Path, usize>,
    pub travels: Vec<Travel>,
    /// How many more points of paths may be remembered.
    room: usize,
    is_full: bool,
}

impl Logbook {
    pub fn new(instructions: usize) -> Logbook {
        Logbook {
            indices: FxHashMap::default(),
            travels: Vec::new(),
            room: 500_000 + 8 * instructions,
            is_full: false,
        }
    }

    /// The path's index into `travels`, unless there is no room for it.
    pub fn enter(&mut self, path: Path) -> Option<usize> {
        if let Some(&index) = self.indices.get(&path) {
            return Some(index);
        }
        self.is_full |= path.points.len() > self.room;
        self.room = self.room.checked_sub(path.points.len())?;
        self.indices.insert(path, self.travels.len());
        self.travels.push(Travel::default());
        Some(self.travels.len() - 1)
    }

    pub fn write_into(&mut self, coverage: &mut Coverage) {
        coverage.paths = self
            .indices
            .drain()
            .map(|(path, index)| (path, std::mem::take(&mut self.travels[index])))
            .collect();
        coverage.has_more_paths = self.is_full;
    }
}
