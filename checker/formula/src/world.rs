//! The state of a run, as code reads it.

use nucleus_axioms::{Character, Part, Program, Record, VariableId};

/// The values that code reads. Subscripts and record numbers are in range.
pub trait World {
    /// Names one version of one array.
    type View;

    /// The present value of the simple part with this [`part_index`].
    fn now(&self, index: u32) -> i64;
    /// An earlier value, by the index that [`Names`](crate::Names) gave it.
    fn kept(&self, index: u32) -> i64;
    fn element(&self, view: &Self::View, subscript: usize) -> i64;
    /// Gives `None` if the record cannot be had.
    fn record(&mut self, is_written: bool, number: u64) -> Option<Record<'_>>;

    /// A card and all the cells of an array, for a world that has both at hand as slices.
    fn card_and_cells(
        &mut self,
        _is_written: bool,
        _number: u64,
        _view: &Self::View,
    ) -> Option<(&[Character], &[i64])> {
        None
    }
}

/// The parts of the machine, which come before the variables.
const MACHINE_PARTS: [Part; 5] =
    [Part::Step, Part::ReadHead, Part::WriteHead, Part::Level, Part::ReturnPoints];

/// Numbers the parts of a state from 0, with no gaps.
#[inline]
pub const fn part_index(part: Part) -> u32 {
    match part {
        Part::Step => 0,
        Part::ReadHead => 1,
        Part::WriteHead => 2,
        Part::Level => 3,
        Part::ReturnPoints => 4,
        Part::Variable(variable) => (MACHINE_PARTS.len() + variable.index()) as u32,
    }
}

/// The part with this [`part_index`].
pub fn indexed_part(index: u32) -> Part {
    let variable = || Part::Variable(VariableId::new(index as usize - MACHINE_PARTS.len()));
    MACHINE_PARTS.get(index as usize).copied().unwrap_or_else(variable)
}

/// How many parts a state of this program has.
pub fn part_count(program: &Program) -> usize {
    MACHINE_PARTS.len() + program.variables.len()
}
