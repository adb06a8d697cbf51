//! How much of a run the debugger remembers.

use nucleus_axioms::Options;

/// The history is cut short where its steps overwrote more cells than this.
pub const MAX_HISTORY_CELLS: usize = 4_000_000;
/// `.0` is kept for a larger array only if an assertion mentions it.
pub const MAX_ENTRY_CELLS: usize = 65_536;

/// Start from the default, and set fields.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Settings {
    pub options: Options,
    /// How many steps can be undone.
    pub history: usize,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings { options: Options::default(), history: 1_000_000 }
    }
}
