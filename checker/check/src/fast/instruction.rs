//! The instructions of fast code. Each takes its side exit if it cannot do what its line says.

use nucleus_formula::code::Orderings;

use crate::trace::Key;

/// An index into the shadow's slots: a simple part of the state, a constant or a register.
pub type Slot = u32;
/// The index of an instruction.
pub type Position = u32;

/// As the `otherwise` of an instruction, this means its side exit.
pub const NOWHERE: Position = Position::MAX;

/// The first three take the next event if it has their key, and else go to `otherwise`.
#[derive(Clone, Copy)]
#[repr(u8)] // A plain tag is quicker to dispatch on than one hidden in a field.
pub enum Instruction {
    /// Changes nothing.
    Step { key: Key, otherwise: Position },
    /// `old := variable; keep old; variable := the event's value`
    Assign { key: Key, otherwise: Position, variable: Slot },
    /// `subscript, new := the event's; old := array[subscript]; keep all three; array[subscript] := new`
    AssignCell { key: Key, otherwise: Position, part: u32, first_cell: u32 },
    /// `keep :STEP`
    KeepStep,

    /// `to := :STEP`
    LoadStep { to: Slot },
    /// `to := kept[index]`
    LoadKept { to: Slot, index: u32 },
    /// `to := from`
    Copy { to: Slot, from: Slot },
    /// `to := left + right`
    Add { to: Slot, left: Slot, right: Slot },
    /// `to := left - right`
    Subtract { to: Slot, left: Slot, right: Slot },
    /// `to := left * right`
    Multiply { to: Slot, left: Slot, right: Slot },
    /// `to := left / right`
    Divide { to: Slot, left: Slot, right: Slot },
    /// `to := left % right`
    Remainder { to: Slot, left: Slot, right: Slot },
    /// `to := array[subscript]`, for a subscript from 0 to `last`
    Element { to: Slot, subscript: Slot, first_cell: u32, last: u32 },
    /// `if kept[index] = subscript { to := kept[index + 1] }`, which looks past one assignment
    Undo { to: Slot, subscript: Slot, index: u32 },

    /// Requires `left = right`.
    RequireEqual { left: Slot, right: Slot },
    /// Requires `left relation right`.
    Require { orderings: Orderings, left: Slot, right: Slot },
    /// Requires `least ≤ value ≤ most`.
    RequireWithin { value: Slot, least: i64, most: i64 },

    /// `goto target`
    Jump { target: Position },
    /// `if left relation right { goto target }`
    JumpIf { orderings: Orderings, left: Slot, right: Slot, target: Position },
    /// `if (least ≤ value ≤ most) = wanted { goto target }`
    JumpIfWithin { wanted: bool, value: Slot, least: Slot, most: Slot, target: Position },
    /// Counts a passage on which all was well, keeps only the values on entry and `:STEP`, and goes
    /// to the root of the next path.
    NextPath { counter: u32, entry_values: u32, target: Position },
    /// Takes its side exit.
    Leave,
}

/// The slots in which an assignment leaves what it has just kept, where it is quicker to read.
#[derive(Clone, Copy)]
pub struct Latest {
    pub subscript: Slot,
    pub old: Slot,
    pub new: Slot,
}
