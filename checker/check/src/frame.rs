//! What each activation of a procedure must keep for its assertions.

use std::collections::BTreeSet;

use nucleus_axioms::{Part, ProcedureId, VariableId};
use nucleus_compiler::{AssertionId, Compiled, Version};
use nucleus_formula::code::Operand;
use nucleus_formula::entry::is_constant_in_an_activation;
use nucleus_formula::{Names, decreases, part_index};

pub struct Frame {
    /// The simple parts that its formulas mention with `.0`, in order. Their values on entry are
    /// the first that an activation keeps.
    pub entry_values: Vec<Part>,
    /// The arrays that its formulas mention with `.0`, in order. An activation has a snapshot of each.
    pub entry_arrays: Vec<VariableId>,
    /// Whether it has a second snapshot, from the last arrival at point 0. Only the 1973
    /// conditions speak of that moment.
    pub keeps_origin: bool,
    /// Its DECREASES assertions, in order.
    pub measures: Vec<AssertionId>,
}

/// One version of an array.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum View {
    Now(Part),
    /// The array as it was before these alterations, the earliest first.
    Before(Part, Box<[Undo]>),
    /// The snapshot that has `depth` newer ones above it.
    Snapshot {
        array: VariableId,
        depth: usize,
    },
}

/// Where the values that an alteration of an array replaced are kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Undo {
    /// The subscript is kept at this index, then the old value, and then the new.
    Cell { index: u32 },
    /// Cells 0 to `last` are kept from this index on.
    Cells { index: u32, last: u32 },
}

impl Frame {
    pub fn new(compiled: &Compiled, procedure: ProcedureId, keeps_origin: bool) -> Frame {
        let (program, assertions) = (&compiled.program, &compiled.assertions);
        let own = assertions.within(program, procedure);
        let uses = program.procedure(procedure).points().flat_map(|each| assertions.uses_at(each));
        let mentions = own.iter().filter(|each| !each.is_prose()).map(|each| &each.mentions);
        let mentions = mentions.chain(uses.map(|each| &each.mentions));
        let on_entry: BTreeSet<Part> = mentions.flat_map(|each| &each.entry).copied().collect();
        let (mut entry_values, mut entry_arrays) = (Vec::new(), Vec::new());
        for part in on_entry.into_iter().filter(|&part| !is_constant_in_an_activation(part)) {
            match part {
                Part::Variable(array) if program.variable(array).bound.is_some() => {
                    entry_arrays.push(array)
                }
                _ => entry_values.push(part),
            }
        }
        let measures = own.iter().filter(|each| decreases::measure(each).is_some());
        let measures = measures.map(|each| each.id).collect();
        Frame { entry_values, entry_arrays, keeps_origin, measures }
    }

    /// The array that a part is, if an activation has a snapshot of it.
    pub fn snapshot_of(&self, part: Part) -> Option<VariableId> {
        let Part::Variable(array) = part else { return None };
        self.entry_arrays.binary_search(&array).ok().and(Some(array))
    }

    /// Each array, once for each snapshot that an activation has of it.
    #[inline]
    pub fn snapshots(&self) -> impl Iterator<Item = VariableId> {
        let origins = if self.keeps_origin { &self.entry_arrays[..] } else { &[] };
        self.entry_arrays.iter().chain(origins).copied()
    }
}

/// These are the names of assertions as they stand in the procedure, about the present state.
impl Names for Frame {
    type View = View;

    fn simple(&self, part: Part, version: Version) -> Option<(Operand, u32)> {
        if version != Version::Entry || is_constant_in_an_activation(part) {
            return Some((Operand::Now(part_index(part)), 0));
        }
        Some((Operand::Kept(self.entry_values.binary_search(&part).ok()? as u32), 0))
    }

    fn array(&self, part: Part, version: Version) -> Option<View> {
        if version != Version::Entry || is_constant_in_an_activation(part) {
            return Some(View::Now(part));
        }
        Some(View::Snapshot { array: self.snapshot_of(part)?, depth: self.keeps_origin.into() })
    }
}
