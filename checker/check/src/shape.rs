//! What each activation of a procedure must keep for its assertions.

use std::collections::BTreeSet;

use nucleus_axioms::{Part, ProcedureId, VariableId};
use nucleus_compiler::{AssertionId, Calls, Compiled, Content, Version};
use nucleus_formula::{Names, Operand, part_index};

use super::shadow::View;

pub(super) struct Shape {
    /// The simple parts that its formulas mention with `.0`, in order. Their values on entry are
    /// the first that an activation keeps.
    pub entry_values: Vec<Part>,
    /// Likewise the arrays, of which an activation has a snapshot.
    pub entry_arrays: Vec<VariableId>,
    /// Whether it has a second snapshot, from the last arrival at point 0. Only the 1973
    /// conditions speak of that moment.
    pub keeps_origin: bool,
    /// Its DECREASES assertions, in order.
    pub measures: Vec<AssertionId>,
}

impl Shape {
    pub fn new(compiled: &Compiled, calls: &Calls, procedure: ProcedureId, as_1973: bool) -> Shape {
        let (program, assertions) =
            (&compiled.program, compiled.assertions.within(&compiled.program, procedure));
        let on_entry: BTreeSet<Part> = assertions
            .iter()
            .filter(|each| !each.is_prose())
            .flat_map(|each| each.mentions.entry.iter().copied())
            .collect();
        let (mut entry_values, mut entry_arrays) = (Vec::new(), Vec::new());
        for part in on_entry {
            match part {
                Part::Variable(array) if program.variable(array).bound.is_some() => {
                    entry_arrays.push(array)
                }
                Part::ReturnPoints => {} // Up to `:LVL` it never changes within an activation.
                _ => entry_values.push(part),
            }
        }
        let measures = assertions
            .iter()
            .filter(|each| matches!(each.content, Content::Decreases(_)))
            .map(|each| each.id)
            .collect();
        Shape {
            entry_values,
            entry_arrays,
            keeps_origin: as_1973 && calls.repeats_entry(procedure),
            measures,
        }
    }

    pub fn has_snapshot(&self, part: Part) -> Option<VariableId> {
        let Part::Variable(array) = part else { return None };
        self.entry_arrays.binary_search(&array).ok().and(Some(array))
    }
}

/// Assertions as they stand in the procedure, on the present state.
impl Names for Shape {
    type View = View;

    fn simple(&self, part: Part, version: Version) -> Option<(Operand, u32)> {
        match version {
            Version::Entry => {
                Some((Operand::Kept(self.entry_values.binary_search(&part).ok()? as u32), 0))
            }
            _ => Some((Operand::Now(part_index(part)), 0)),
        }
    }

    fn array(&self, part: Part, version: Version) -> Option<View> {
        if version != Version::Entry || part == Part::ReturnPoints {
            return Some(View::Now(part));
        }
        Some(View::Snapshot { array: self.has_snapshot(part)?, depth: self.keeps_origin.into() })
    }
}
