//! What a specification and a scan may not exceed. Past a limit comes a refusal that names it.

/// Bytes in a specification.
pub const SPECIFICATION_BYTES: usize = 1 << 20;
/// Levels of parentheses, or of scanners, inside one another.
pub const NESTING: usize = 250;
/// Distinct characters that terminals name.
pub const CHARACTERS: usize = 2000;
/// Operands of one `ELSE`.
pub const ELSE_OPERANDS: usize = 250;
/// Variable defining rules.
pub const VARIABLES: usize = 128;
/// Tokens and variables that are being matched inside one another.
pub const NESTED_ACTIONS: usize = 7;
/// Distinct places at which the next token or variable may have begun.
pub const BOOKMARKS: usize = 31;
/// Terminals and operators, once macros are expanded.
pub const EXPANDED_SIZE: usize = 250_000;
/// States in the tables.
pub const STATES: usize = 50_000;
/// States times classes of characters.
pub const TABLE_CELLS: usize = 4_000_000;
/// Units of work in making the tables deterministic.
pub const COMPILER_WORK: usize = 30_000_000;

/// Calls and screenings in progress.
pub const CALL_DEPTH: usize = 100_000;
/// Bytes kept for a token, together with those of all texts that are being screened.
pub const KEPT_BYTES: usize = 1 << 20;
/// Bytes of input that `ELSE` or `?*` may have to give back.
pub const BACKUP_BYTES: usize = 16 << 20;
/// Tokens and errors that `ELSE` or `?*` may have to withdraw.
pub const HELD_EVENTS: usize = 250_000;
/// Steps that a scan earns with each new byte that it reaches.
pub const STEPS_PER_BYTE: u64 = 256;
/// Steps that a scan has at its start.
pub const FIRST_STEPS: u64 = 1_000_000;
/// Steps that a scan can save up.
pub const SAVED_STEPS: u64 = 64_000_000;
