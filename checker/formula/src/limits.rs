//! The limits that keep one evaluation from taking all the time or memory there is.

/// The most operations that one evaluation of a formula may take. An operation on a large integer
/// counts for more, by its size.
pub const MAX_WORK: u64 = 400_000_000;
/// The most calls of definitions that may be pending.
pub(crate) const MAX_DEPTH: usize = 1_000_000;
/// The most registers that the pending calls may have together.
pub(crate) const MAX_REGISTERS: usize = 1 << 24;
/// The most bits of an integer in a formula.
pub(crate) const MAX_BITS: u64 = 65_536;
/// The most results of calls that one evaluation remembers.
pub(crate) const MAX_REMEMBERED: usize = 1 << 20;
/// Results are remembered only for a definition with at most this many parameters. It is enough
/// for edit distance, which has two arrays and two lengths.
pub(crate) const MAX_REMEMBERED_PARAMETERS: usize = 5;
