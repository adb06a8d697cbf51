//! `X.0` for any variable, at the cost of the cells that a call changes and not of those it has.

use std::rc::Rc;

use nucleus_axioms::{Overwritten, Part, VariableId};
use nucleus_compiler::Compiled;
use rustc_hash::FxHashMap;

use super::MAX_ENTRY_CELLS;
use super::activation::Activation;

/// For each cell, what it held before its first change since each pending call began.
pub struct EntryValues {
    is_kept: Vec<bool>,
    notes: FxHashMap<Address, Vec<Note>>,
}

type Address = (VariableId, u32);

#[derive(Clone, Copy)]
struct Note {
    /// `:STEP` before the change.
    step: u64,
    value: i64,
}

/// A note that only a finished call needed, and that is needed again if its EXIT is undone.
#[derive(Clone, Copy)]
pub struct Dropped(Address, Note);

impl EntryValues {
    pub fn new(compiled: &Compiled) -> EntryValues {
        let variables = compiled.program.variables.iter();
        let mut is_kept: Vec<_> = variables.map(|each| each.cells() <= MAX_ENTRY_CELLS).collect();
        for part in compiled.assertions.all().iter().flat_map(|each| &each.mentions.entry) {
            if let Part::Variable(variable) = part {
                is_kept[variable.index()] = true;
            }
        }
        EntryValues { is_kept, notes: FxHashMap::default() }
    }

    pub fn keeps(&self, variable: VariableId) -> bool {
        self.is_kept[variable.index()]
    }

    /// What the cell held when this pending call began, if it has changed since.
    pub fn get(&self, address: Address, call: &Activation) -> Option<i64> {
        let notes = self.notes.get(&address)?;
        notes.get(notes.partition_point(|note| note.step < call.steps)).map(|note| note.value)
    }

    /// `calls` leaves out the first activation, which began with every cell zero.
    pub fn note(
        &mut self,
        step: u64,
        cells: &[Overwritten],
        calls: &[Rc<Activation>],
    ) -> Box<[Dropped]> {
        let Some(innermost) = calls.last() else { return Box::default() };
        let begun_by = |note: &Note| calls.partition_point(|call| call.steps <= note.step);
        let mut dropped = Vec::new();
        for cell in cells.iter().filter(|cell| self.is_kept[cell.variable.index()]) {
            let address = (cell.variable, cell.subscript);
            let notes = self.notes.entry(address).or_default();
            if notes.last().is_some_and(|last| last.step >= innermost.steps) {
                continue;
            }
            while let Some((last, earlier)) = notes.split_last()
                && begun_by(last) == earlier.last().map_or(0, begun_by)
            {
                dropped.extend(notes.pop().map(|note| Dropped(address, note)));
            }
            notes.push(Note { step, value: cell.value.unwrap_or(0) });
        }
        dropped.into()
    }

    pub fn undo(&mut self, step: u64, cells: &[Overwritten], dropped: &[Dropped]) {
        for cell in cells {
            if let Some(notes) = self.notes.get_mut(&(cell.variable, cell.subscript)) {
                notes.pop_if(|last| last.step == step);
            }
        }
        for &Dropped(address, note) in dropped.iter().rev() {
            self.notes.entry(address).or_default().push(note);
        }
    }
}
