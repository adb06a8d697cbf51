//! The instructions of fast code. Each takes its side exit if it cannot do what its line says.

use nucleus_vm::Key;

use super::range::Range;

/// An index into the shadow's slots: a simple part of the state, a constant or a register.
/// It is so narrow that an array of [`SLOTS`] needs no check of its bounds. An edge that needs
/// more slots than that is left to the monitor.
pub type Slot = u16;
/// The index of an instruction.
pub type Position = u32;

pub const SLOTS: usize = 1 << Slot::BITS;
/// An assignment leaves what it has just kept in these slots too, where it is quicker to read.
pub const SUBSCRIPT: Slot = Slot::MAX - 2;
pub const OLD: Slot = Slot::MAX - 1;
pub const NEW: Slot = Slot::MAX;

/// As the `otherwise` of an instruction, this means its side exit.
pub const NOWHERE: Position = Position::MAX;

/// Those with a key take the next event if it has that key, and else go to `otherwise`. `kept` is the
/// index of the first value that an instruction keeps.
#[derive(Clone, Copy)]
#[repr(u8)] // A plain tag is quicker to dispatch on than one hidden in a field.
pub enum Instruction {
    /// Changes nothing.
    Step { otherwise: Position, key: Key },
    /// `OLD := variable; keep OLD; variable := the event's value`
    Assign { variable: Slot, otherwise: Position, key: Key, kept: u32 },
    /// `SUBSCRIPT, NEW := the event's; keep SUBSCRIPT, array[SUBSCRIPT], NEW; array[SUBSCRIPT] := NEW`
    AssignCell { part: Slot, otherwise: Position, key: Key, first_cell: u32, kept: u32 },
    /// Assigns `:LVL`, and the return point at that level, as an ENTER does. Then keeps `:STEP`.
    Push { otherwise: Position, key: Key, first_cell: u32, kept: u32 },
    /// Assigns `:LVL` as an EXIT does. Then `NEW := where it returned to; keep NEW`.
    Pop { otherwise: Position, key: Key, kept: u32 },
    /// `keep :STEP`
    KeepStep { kept: u32 },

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

    /// Requires `left - right` to be in the range.
    Require { left: Slot, right: Slot, range: Range },
    /// Requires `left = right`.
    RequireEqual { left: Slot, right: Slot },
    /// `to := left + right`, and requires `to = sum`.
    RequireSum { to: Slot, left: Slot, right: Slot, sum: Slot },
    /// Requires `0 ≤ subscript ≤ last`, `subscript = SUBSCRIPT` and `value = NEW`.
    RequireStored { subscript: Slot, value: Slot, last: u64 },

    /// `goto target`
    Jump { target: Position },
    /// `if left - right in range { goto target }`
    JumpIf { left: Slot, right: Slot, range: Range, target: Position },
    /// Counts a passage on which all was well, keeps `:STEP`, and goes to the root of the next path.
    NextPath { counter: u32, kept: u32, target: Position },
    /// Takes its side exit if the caller has terms about this exit point.
    LeaveIfAwaited,
    /// Takes its side exit.
    Leave,
}
