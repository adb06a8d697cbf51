//! Binds each `X.k` of a path to the value that the run gave it.
//!
//! The alterations are counted here from what the run did, not taken from the templates, so a
//! term with a wrong counter is about a wrong value.

use nucleus_axioms::Part;
use nucleus_compiler::Version;
use nucleus_compiler::conditions::Renaming;
use nucleus_formula::code::Operand;
use nucleus_formula::{Names, part_index};
use rustc_hash::FxHashMap;

use crate::frame::{Frame, Undo, View};

/// The most alterations of an array that a view looks back through.
pub const MAX_UNDOS: usize = 64;

/// The run keeps each value that a path replaces. This knows the index of each, by counting them in
/// the order in which the monitor keeps them.
pub struct Bindings<'c> {
    pub frame: &'c Frame,
    /// Whether the path began at the moment of the activation's newest snapshot.
    begins_at_snapshot: bool,
    /// The procedure that is at its exit point, while the terms are about that moment.
    pub callee: Option<&'c Frame>,
    /// How many values the activation has kept.
    pub kept: u32,
    /// For each part, what became of each version before the present one. `:STEP` changes all the
    /// time, so every version of it is here.
    pasts: FxHashMap<Part, Vec<Past>>,
}

#[derive(Clone, Copy)]
enum Past {
    /// It is kept at this index.
    Value(u32),
    Cells(Undo),
    /// A callee may have altered it, and it was not kept. Only a simple part is kept across a call,
    /// and only if an assertion mentions it with `.0`.
    Lost,
}

impl<'c> Bindings<'c> {
    pub fn new(frame: &'c Frame, begins_at_snapshot: bool) -> Bindings<'c> {
        Bindings {
            frame,
            begins_at_snapshot,
            callee: None,
            kept: frame.entry_values.len() as u32,
            pasts: FxHashMap::default(),
        }
    }

    /// Gives the index of the first of so many values.
    pub fn reserve(&mut self, count: u32) -> u32 {
        self.kept += count;
        self.kept - count
    }

    /// The alteration counter of a part.
    pub fn version(&self, part: Part) -> u32 {
        self.pasts.get(&part).map_or(0, |pasts| pasts.len() as u32)
    }

    pub fn alter(&mut self, part: Part) -> u32 {
        let index = self.reserve(1);
        self.alter_into(part, index);
        index
    }

    pub fn alter_into(&mut self, part: Part, index: u32) {
        self.push(part, Past::Value(index));
    }

    pub fn alter_cell(&mut self, part: Part) {
        let index = self.reserve(3);
        self.push(part, Past::Cells(Undo::Cell { index }));
    }

    pub fn alter_cells(&mut self, part: Part, last: u32) {
        let index = self.reserve(last + 1);
        self.push(part, Past::Cells(Undo::Cells { index, last }));
    }

    pub fn lose(&mut self, part: Part) {
        self.push(part, Past::Lost);
    }

    /// The alterations since a version, if the run's record of them is whole and short.
    pub fn undos(&self, part: Part, version: u32) -> Option<Box<[Undo]>> {
        let since = self.pasts.get(&part).map_or(&[][..], Vec::as_slice).get(version as usize..)?;
        // Each ENTER of one activation alters the same return point.
        let since = if part == Part::ReturnPoints { &since[..since.len().min(1)] } else { since };
        let undo = |past: &Past| if let Past::Cells(undo) = past { Some(*undo) } else { None };
        (since.len() <= MAX_UNDOS).then(|| since.iter().map(undo).collect())?
    }

    fn push(&mut self, part: Part, past: Past) {
        self.pasts.entry(part).or_default().push(past);
    }
}

impl Names for Bindings<'_> {
    type View = View;

    fn simple(&self, part: Part, version: Version) -> Option<(Operand, u32)> {
        let Version::Altered(count) = version else { return self.frame.simple(part, version) };
        if count == self.version(part) && part != Part::Step {
            return Some((Operand::Now(part_index(part)), 0));
        }
        let Past::Value(index) = self.pasts.get(&part)?.get(count as usize)? else { return None };
        Some((Operand::Kept(*index), 0))
    }

    fn array(&self, part: Part, version: Version) -> Option<View> {
        let Version::Altered(count) = version else {
            return self
                .frame
                .array(part, version)
                .filter(|_| version == Version::Current || self.callee.is_none());
        };
        match (self.undos(part, count), self.callee) {
            (Some(undos), _) if undos.is_empty() => Some(View::Now(part)),
            (Some(undos), _) => Some(View::Before(part, undos)),
            (None, Some(callee)) => {
                callee.array(part, Version::Entry).filter(|_| count + 1 == self.version(part))
            }
            (None, None) => {
                let array = self
                    .frame
                    .snapshot_of(part)
                    .filter(|_| count == 0 && self.begins_at_snapshot)?;
                Some(View::Snapshot { array, depth: 0 })
            }
        }
    }
}

/// The names of an assertion that a condition has copied.
pub struct Renamed<'a>(pub &'a Bindings<'a>, pub &'a Renaming);

impl Names for Renamed<'_> {
    type View = View;

    fn simple(&self, part: Part, version: Version) -> Option<(Operand, u32)> {
        let name = self.1.name(part, version);
        Some((self.0.simple(part, name.version)?.0, name.plus))
    }

    fn array(&self, part: Part, version: Version) -> Option<View> {
        self.0.array(part, self.1.name(part, version).version)
    }
}
