//! The one rule for `X.0`, which `check` and the debugger both follow.
//!
//! `X.0` is the value that X had when the present activation began. Nothing is copied at that
//! moment. A cell's old value is noted when the cell first changes, so a call costs as much as the
//! cells that it changes, and not as much as the cells that there are.
//!
//! A *moment* is a value of `:STEP`. The *pending moments* are those at which the pending
//! activations began, the earliest first.

use nucleus_axioms::{Part, VariableId};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// Whether `X.0` is always `X`. That is so for `:LVL`, and for `:RTNPT` up to it, because every
/// call leaves them as it found them.
pub fn is_constant_in_an_activation(part: Part) -> bool {
    matches!(part, Part::Level | Part::ReturnPoints)
}

/// For each cell, what it held before its first change since each pending moment.
#[derive(Default)]
pub struct EntryValues {
    /// Without recursion most cells have one note, which then needs no allocation.
    notes: FxHashMap<Address, SmallVec<[Note; 1]>>,
}

/// A variable and a subscript.
pub type Address = (VariableId, u32);

#[derive(Clone, Copy)]
struct Note {
    /// The moment just before the change.
    step: u64,
    old: i64,
}

/// A note that only a finished call needed. It is needed again if that call's EXIT is undone.
#[derive(Clone, Copy)]
pub struct Dropped(Address, Note);

impl EntryValues {
    /// What the cell held at a pending moment, given what it holds now.
    pub fn get(&self, address: Address, moment: u64, now: i64) -> i64 {
        if moment == 0 {
            return 0; // Every cell is zero when the run begins.
        }
        let notes = self.notes.get(&address).map_or(&[][..], |notes| notes);
        notes.get(notes.partition_point(|note| note.step < moment)).map_or(now, |note| note.old)
    }

    /// Notes that the instruction which began at `step` has replaced a cell's `old` value. Notes of
    /// that cell which no pending moment needs are given to `dropped`.
    pub fn note(
        &mut self,
        (address, old): (Address, i64),
        step: u64,
        pending: &[u64],
        mut dropped: impl FnMut(Dropped),
    ) {
        let Some(&latest @ 1..) = pending.last() else { return };
        let notes = self.notes.entry(address).or_default();
        if notes.last().is_some_and(|last| last.step >= latest) {
            return;
        }
        // A note is needed only if some pending moment lies between it and the note before it.
        let moments_up_to = |step: u64| pending.partition_point(|&moment| moment <= step);
        while let Some((&last, earlier)) = notes.split_last()
            && moments_up_to(last.step) == moments_up_to(earlier.last().map_or(0, |note| note.step))
        {
            dropped(Dropped(address, last));
            notes.pop();
        }
        notes.push(Note { step, old });
    }

    /// Takes back what [`note`](Self::note) did for these cells at this step.
    pub fn undo(&mut self, cells: impl Iterator<Item = Address>, step: u64, dropped: &[Dropped]) {
        for address in cells {
            if let Some(notes) = self.notes.get_mut(&address)
                && notes.last().is_some_and(|last| last.step == step)
            {
                notes.pop();
            }
        }
        for &Dropped(address, note) in dropped.iter().rev() {
            self.notes.entry(address).or_default().push(note);
        }
    }
}
