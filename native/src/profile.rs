//! What a few thousand steps on the VM show of the run: where it goes, and how predictably.

use nucleus_axioms::Point;
use rustc_hash::FxHashMap;

/// A test must have been seen this often before anything is concluded from it.
const MIN_VISITS: u32 = 24;
/// A test is predictable if fewer than one guess in so many is wrong.
const MISS_RATIO: u32 = 12;
/// The outcomes of a test from which its next is guessed, much as a processor does it.
const HISTORY_BITS: u32 = 6;

#[derive(Default)]
pub struct Profile {
    points: FxHashMap<Point, Visits>,
}

#[derive(Clone, Copy, Default)]
struct Visits {
    count: u32,
    /// Those since [`Profile::begin_window`].
    recent: u32,
    /// A bit for each of the last visits: whether control went on to the next point.
    history: u32,
    /// A bit for each history: what followed it the last time.
    guesses: u64,
    misses: u32,
}

impl Profile {
    pub fn begin_window(&mut self) {
        self.points.values_mut().for_each(|visits| visits.recent = 0);
    }

    pub fn note(&mut self, from: Point, to: Point) {
        let visits = self.points.entry(from).or_default();
        visits.count = visits.count.saturating_add(1);
        visits.recent = visits.recent.saturating_add(1);
        let went_on = to == from.next();
        if (visits.guesses >> visits.history & 1 == 1) != went_on {
            visits.guesses ^= 1 << visits.history;
            visits.misses = visits.misses.saturating_add(1);
        }
        visits.history = (visits.history << 1 | u32::from(went_on)) % (1 << HISTORY_BITS);
    }

    pub fn visits(&self, point: Point) -> u32 {
        self.at(point).count
    }

    pub fn has_repeated_in_window(&self, point: Point) -> bool {
        self.at(point).recent > 1
    }

    /// Whether the IF at a point is easy to predict, if it has been seen often enough to tell.
    pub fn is_predictable(&self, point: Point) -> Option<bool> {
        let Visits { count, misses, .. } = self.at(point);
        // The first guesses are wrong whatever the test does.
        (count >= MIN_VISITS).then(|| misses.saturating_sub(HISTORY_BITS + 1) < count / MISS_RATIO)
    }

    fn at(&self, point: Point) -> Visits {
        self.points.get(&point).copied().unwrap_or_default()
    }
}
