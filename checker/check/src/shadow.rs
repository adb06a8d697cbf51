//! The state of the run, rebuilt from its trace, with the earlier values that terms may name.

use nucleus_axioms::{Memory, Part, Program, Record, VariableId};
use nucleus_formula::{MACHINE_PARTS, World, part_index};
use rustc_hash::FxHashMap;

use super::records::Records;

pub(super) struct Shadow<'d> {
    /// The simple parts, by [`part_index`].
    now: Vec<i64>,
    arrays: Memory,
    return_points: Vec<i64>,
    /// For each activation, its values on entry and then what its present path has replaced.
    pub kept: Vec<i64>,
    /// Where the activation that code is about begins in `kept`.
    pub base: usize,
    /// For each array, oldest first: the cells written since a moment, with their values then.
    /// Only the newest is written to, so a write costs the same however many there are.
    snapshots: Vec<Vec<FxHashMap<usize, i64>>>,
    /// For each activation, a bit for each part that was written during it.
    written: Vec<u64>,
    words: usize,
    pub records: Records<'d>,
}

/// One version of an array.
#[derive(Clone, Debug)]
pub(super) enum View {
    Now(Part),
    /// As it was before these alterations, the earliest first.
    Before(Part, Box<[Undo]>),
    /// With this many newer snapshots above it.
    Snapshot {
        array: VariableId,
        depth: usize,
    },
}

/// Where the values that an alteration replaced are kept.
#[derive(Clone, Copy, Debug)]
pub(super) enum Undo {
    /// The subscript, then the old value, then the new.
    Cell { slot: u32 },
    /// Cells 0 to `last`.
    Cells { slot: u32, last: u32 },
}

impl<'d> Shadow<'d> {
    pub fn new(program: &Program, records: Records<'d>) -> Shadow<'d> {
        let parts = MACHINE_PARTS.len() + program.variables.len();
        Shadow {
            now: vec![0; parts],
            arrays: Memory::new(program),
            return_points: Vec::new(),
            kept: Vec::new(),
            base: 0,
            snapshots: vec![Vec::new(); program.variables.len()],
            written: Vec::new(),
            words: parts.div_ceil(64),
            records,
        }
    }

    #[inline]
    pub fn get(&self, part: Part) -> i64 {
        self.now[part_index(part) as usize]
    }

    #[inline]
    pub fn set(&mut self, part: Part, value: i64) {
        self.now[part_index(part) as usize] = value;
    }

    #[inline]
    pub fn keep(&mut self, part: Part) {
        self.kept.push(self.get(part));
    }

    /// Keeps the old value of a simple part.
    #[inline]
    pub fn alter(&mut self, part: Part, value: i64) {
        self.keep(part);
        self.set(part, value);
        self.note_written(part);
    }

    /// Keeps an [`Undo::Cell`].
    #[inline]
    pub fn alter_cell(&mut self, array: VariableId, subscript: usize, value: i64) {
        let old = self.store(array, subscript, value);
        self.kept.extend([subscript as i64, old, value]);
    }

    /// Keeps an [`Undo::Cells`].
    pub fn alter_cells(&mut self, array: VariableId, values: impl Iterator<Item = i64>) {
        for (subscript, value) in values.enumerate() {
            let old = self.store(array, subscript, value);
            self.kept.push(old);
        }
    }

    /// Keeps an [`Undo::Cell`].
    pub fn alter_return_point(&mut self, level: usize, value: i64) {
        self.return_points.resize(self.return_points.len().max(level + 1), 0);
        let old = std::mem::replace(&mut self.return_points[level], value);
        self.kept.extend([level as i64, old, value]);
    }

    #[inline]
    fn store(&mut self, array: VariableId, subscript: usize, value: i64) -> i64 {
        let old = self.arrays.set(array, subscript, value);
        if let Some(newest) = self.snapshots[array.index()].last_mut() {
            newest.entry(subscript).or_insert(old);
        }
        self.note_written(Part::Variable(array));
        old
    }

    pub fn take_snapshot(&mut self, array: VariableId) {
        self.snapshots[array.index()].push(FxHashMap::default());
    }

    /// The one below takes over its cells; the smaller is always moved into the larger.
    pub fn drop_snapshot(&mut self, array: VariableId) {
        let snapshots = &mut self.snapshots[array.index()];
        let (Some(mut newer), Some(older)) = (snapshots.pop(), snapshots.last_mut()) else {
            return;
        };
        if newer.len() > older.len() {
            std::mem::swap(&mut newer, older);
            older.extend(newer);
        } else {
            newer
                .into_iter()
                .for_each(|(subscript, value)| _ = older.entry(subscript).or_insert(value));
        }
    }

    #[inline]
    fn note_written(&mut self, part: Part) {
        let (index, start) = (part_index(part) as usize, self.written.len() - self.words);
        self.written[start + index / 64] |= 1 << (index % 64);
    }

    pub fn begin_activation(&mut self) {
        self.written.resize(self.written.len() + self.words, 0);
    }

    /// Gives the index of a part that the activation wrote, though its bit is not in `allowed`.
    pub fn end_activation(&mut self, allowed: &[u64]) -> Option<u32> {
        let (start, mut stray) = (self.written.len() - self.words, None);
        for word in 0..self.words {
            let written = self.written[start + word];
            self.written[start - self.words + word] |= written;
            let unexpected = written & !allowed.get(word).unwrap_or(&0);
            stray =
                stray.or((unexpected != 0).then(|| 64 * word as u32 + unexpected.trailing_zeros()));
        }
        self.written.truncate(start);
        stray
    }

    #[inline]
    fn present(&self, part: Part, subscript: usize) -> i64 {
        match part {
            Part::Variable(array) => self.arrays.get(array, subscript),
            _ => self.return_points.get(subscript).copied().unwrap_or(0),
        }
    }
}

impl World for Shadow<'_> {
    type View = View;

    #[inline]
    fn now(&self, index: u32) -> i64 {
        self.now[index as usize]
    }

    #[inline]
    fn kept(&self, index: u32) -> i64 {
        self.kept[self.base + index as usize]
    }

    #[inline]
    fn element(&self, view: &View, subscript: usize) -> i64 {
        match view {
            View::Now(part) => self.present(*part, subscript),
            View::Before(part, undos) => {
                let replaced = undos.iter().find_map(|undo| match *undo {
                    Undo::Cell { slot } => {
                        (self.kept(slot) == subscript as i64).then(|| self.kept(slot + 1))
                    }
                    Undo::Cells { slot, last } => {
                        (subscript <= last as usize).then(|| self.kept(slot + subscript as u32))
                    }
                });
                replaced.unwrap_or_else(|| self.present(*part, subscript))
            }
            View::Snapshot { array, depth } => {
                let snapshots = &self.snapshots[array.index()];
                let saved = snapshots[snapshots.len() - 1 - depth..]
                    .iter()
                    .find_map(|each| each.get(&subscript));
                saved.copied().unwrap_or_else(|| self.arrays.get(*array, subscript))
            }
        }
    }

    fn record(&mut self, is_written: bool, number: u64) -> Option<Record<'_>> {
        self.records.get(is_written, number)
    }
}
