//! Counts the passages of each path of one run, in bounded memory.

use nucleus_compiler::conditions::Path;
use rustc_hash::FxHashMap;

use crate::coverage::{Coverage, Passage, Travel};
use crate::trie::{EdgeId, Trie};

/// The remembered paths may have this many points in all, and a few more for each instruction.
const SPARE_POINTS: usize = 500_000;
const POINTS_FOR_EACH_INSTRUCTION: usize = 8;
/// The most passages whose values are kept, first ones and first failed ones each.
const MAX_SHOWN_PASSAGES: usize = 5_000;

#[derive(Default)]
pub struct Logbook {
    passages: u64,
    travels: Vec<Travel>,
    /// The index of each path among the travels.
    by_path: FxHashMap<Path, usize>,
    /// The same, by the last edge of the path, if that lasts.
    by_edge: FxHashMap<EdgeId, usize>,
    /// How many more points of paths may be remembered.
    room: usize,
    is_full: bool,
    shown_first: usize,
    shown_failed: usize,
}

impl Logbook {
    pub fn new(instructions: usize) -> Logbook {
        Logbook {
            room: SPARE_POINTS + POINTS_FOR_EACH_INSTRUCTION * instructions,
            ..Logbook::default()
        }
    }

    /// Counts passages of the path that ends with this edge. Gives its index, if there is room for it.
    #[inline]
    pub fn count(
        &mut self,
        trie: &Trie<'_>,
        last: EdgeId,
        count: u64,
        has_failed: bool,
    ) -> Option<usize> {
        self.passages += count;
        let index = self.by_edge.get(&last).copied().or_else(|| self.enter(trie, last))?;
        self.travels[index].count += count;
        self.travels[index].failed += u64::from(has_failed);
        Some(index)
    }

    /// Keeps the values of the passage that was just counted, if it is the first, or the first to fail.
    pub fn show(&mut self, index: usize, has_failed: bool, passage: impl Fn() -> Passage) {
        let travel = &mut self.travels[index];
        if travel.count == 1 && self.shown_first < MAX_SHOWN_PASSAGES {
            travel.first = Some(passage());
            self.shown_first += 1;
        }
        if has_failed && travel.failed == 1 && self.shown_failed < MAX_SHOWN_PASSAGES {
            travel.first_failed = Some(passage());
            self.shown_failed += 1;
        }
    }

    pub fn write_into(mut self, coverage: &mut Coverage) {
        let take = |(path, index): (Path, usize)| (path, std::mem::take(&mut self.travels[index]));
        coverage.paths = self.by_path.into_iter().map(take).collect();
        coverage.passages = self.passages;
        coverage.has_more_paths = self.is_full;
    }

    #[cold]
    fn enter(&mut self, trie: &Trie<'_>, last: EdgeId) -> Option<usize> {
        let path = trie.path(last);
        if let Some(&index) = self.by_path.get(&path) {
            return Some(index);
        }
        self.is_full |= path.points.len() > self.room;
        self.room = self.room.checked_sub(path.points.len())?;
        let index = self.travels.len();
        self.travels.push(Travel::default());
        self.by_path.insert(path, index);
        if trie.lasts(last) {
            self.by_edge.insert(last, index);
        }
        Some(index)
    }
}
