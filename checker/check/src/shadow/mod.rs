//! The state of the run, rebuilt from its trace, with the earlier values that terms may name.

mod records;
mod writes;

use std::io::Read;

use nucleus_axioms::{Character, Part, Record, VariableId};
use nucleus_formula::entry::EntryValues;
use nucleus_formula::{World, indexed_part, part_count, part_index};
use nucleus_vm::VmError;

pub use self::records::Records;
pub use self::writes::{PartSet, Writes, note_written};
use crate::context::Context;
use crate::frame::{Undo, View};

pub struct Shadow<'d> {
    /// The simple parts, by [`part_index`], and then the constants and registers of fast code.
    pub slots: Vec<i64>,
    /// The cells of all arrays. The system gives them memory only when they are touched.
    pub cells: Vec<i64>,
    /// For each part, and one more, where its cells begin.
    first_cells: Vec<usize>,
    /// For each activation, its values on entry and then what its present path has replaced.
    pub kept: Vec<i64>,
    /// Where the activation that code is about begins in `kept`.
    pub base: usize,
    /// The most values that any path so far keeps. There is room for them above every base.
    most_kept: usize,
    /// For each variable, `:STEP` at each of its snapshots, the oldest first.
    snapshots: Vec<Vec<u64>>,
    entry_values: EntryValues,
    pub writes: Writes,
    pub records: Records<'d>,
}

impl<'d> Shadow<'d> {
    pub fn new(context: &Context<'_>, deck: &'d mut dyn Read) -> Result<Shadow<'d>, VmError> {
        let (parts, mut first_cells) = (part_count(context.program), vec![0]);
        for index in 0..parts {
            let cells =
                context.bound(indexed_part(index as u32)).map_or(0, |last| last as usize + 1);
            first_cells.push(first_cells[index] + cells);
        }
        let cells =
            bytemuck::try_zeroed_vec(first_cells[parts]).map_err(|()| VmError::OutOfMemory {
                bytes: first_cells[parts].saturating_mul(size_of::<i64>()),
                purpose: "the checker's copy of the arrays",
            })?;
        Ok(Shadow {
            slots: vec![0; parts],
            cells,
            first_cells,
            kept: Vec::new(),
            base: 0,
            most_kept: 0,
            snapshots: vec![Vec::new(); context.program.variables.len()],
            entry_values: EntryValues::default(),
            writes: Writes::new(parts),
            records: Records::new(deck, context),
        })
    }

    #[inline]
    pub fn get(&self, part: Part) -> i64 {
        self.slots[part_index(part) as usize]
    }

    #[inline]
    pub fn step(&self) -> u64 {
        self.get(Part::Step) as u64
    }

    #[inline]
    pub fn set(&mut self, part: Part, value: i64) {
        self.slots[part_index(part) as usize] = value;
    }

    #[inline]
    pub fn keep(&mut self, index: u32, value: i64) {
        self.kept[self.base + index as usize] = value;
    }

    /// Makes room for the running activation, and each later one, to keep this many values.
    #[inline]
    pub fn make_room(&mut self, count: u32) {
        self.most_kept = self.most_kept.max(count as usize);
        if self.kept.len() < self.base + self.most_kept {
            self.kept.resize(self.base + self.most_kept, 0);
        }
    }

    #[inline]
    pub fn first_cell(&self, array: Part) -> usize {
        self.first_cells[part_index(array) as usize]
    }

    /// Gives a simple part a value, and keeps its old one at an index.
    pub fn alter(&mut self, part: Part, value: i64, index: u32) {
        self.keep(index, self.get(part));
        self.set(part, value);
        // Every call changes `:LVL` and puts it back, which its own terms say.
        if part != Part::Level {
            note_written(self.writes.running(), part_index(part));
        }
    }

    /// Gives a cell a value, and keeps an [`Undo::Cell`].
    #[inline]
    pub fn alter_cell(&mut self, array: Part, subscript: u32, value: i64, index: u32) {
        let cell = self.first_cell(array) + subscript as usize;
        let old = std::mem::replace(&mut self.cells[cell], value);
        self.kept[self.base + index as usize..][..3].copy_from_slice(&[
            subscript.into(),
            old,
            value,
        ]);
        if let Part::Variable(variable) = array {
            note_written(self.writes.running(), part_index(array));
            self.note_for_snapshots(variable, subscript, old);
        }
    }

    /// Gives cells 0 to `last` their values, and keeps an [`Undo::Cells`].
    pub fn alter_cells(
        &mut self,
        array: VariableId,
        last: u32,
        value: impl Fn(usize) -> i64,
        index: u32,
    ) {
        let (first, first_kept) =
            (self.first_cell(Part::Variable(array)), self.base + index as usize);
        let cells = &mut self.cells[first..=first + last as usize];
        self.kept[first_kept..][..cells.len()].copy_from_slice(cells);
        for (subscript, cell) in cells.iter_mut().enumerate() {
            *cell = value(subscript);
        }
        note_written(self.writes.running(), part_index(Part::Variable(array)));
        if !self.snapshots[array.index()].is_empty() {
            for subscript in 0..=last {
                self.note_for_snapshots(
                    array,
                    subscript,
                    self.kept[first_kept + subscript as usize],
                );
            }
        }
    }

    #[inline]
    fn note_for_snapshots(&mut self, array: VariableId, subscript: u32, old: i64) {
        // `:STEP` has counted the instruction already.
        let (began, snapshots) = (self.step() - 1, &self.snapshots[array.index()]);
        self.entry_values.note(((array, subscript), old), began, snapshots, |_| {});
    }

    pub fn take_snapshot(&mut self, array: VariableId) {
        let moment = self.step();
        self.snapshots[array.index()].push(moment);
    }

    pub fn drop_snapshot(&mut self, array: VariableId) {
        self.snapshots[array.index()].pop();
    }

    #[inline]
    fn present(&self, array: Part, subscript: usize) -> i64 {
        self.cells[self.first_cell(array) + subscript]
    }

    /// What an alteration replaced in this cell, if it wrote there.
    fn replaced(&self, undo: Undo, subscript: usize) -> Option<i64> {
        match undo {
            Undo::Cell { index } => {
                (self.kept(index) == subscript as i64).then(|| self.kept(index + 1))
            }
            Undo::Cells { index, last } => {
                (subscript <= last as usize).then(|| self.kept(index + subscript as u32))
            }
        }
    }
}

impl World for Shadow<'_> {
    type View = View;

    #[inline]
    fn now(&self, index: u32) -> i64 {
        self.slots[index as usize]
    }

    #[inline]
    fn kept(&self, index: u32) -> i64 {
        self.kept[self.base + index as usize]
    }

    #[inline]
    fn element(&self, view: &View, subscript: usize) -> i64 {
        match *view {
            View::Now(array) => self.present(array, subscript),
            View::Before(array, ref undos) => {
                let replaced = undos.iter().find_map(|&undo| self.replaced(undo, subscript));
                replaced.unwrap_or_else(|| self.present(array, subscript))
            }
            View::Snapshot { array, depth } => {
                let snapshots = &self.snapshots[array.index()];
                let moment = snapshots[snapshots.len() - 1 - depth];
                let now = self.present(Part::Variable(array), subscript);
                self.entry_values.get((array, subscript as u32), moment, now)
            }
        }
    }

    fn record(&mut self, is_written: bool, number: u64) -> Option<Record<'_>> {
        self.records.get(is_written, number)
    }

    fn card_and_cells(
        &mut self,
        is_written: bool,
        number: u64,
        view: &View,
    ) -> Option<(&[Character], &[i64])> {
        let &View::Now(array) = view else { return None };
        let Record::Card(card) = self.records.get(is_written, number)? else { return None };
        let index = part_index(array) as usize;
        Some((card, &self.cells[self.first_cells[index]..self.first_cells[index + 1]]))
    }
}
