//! The parameters of the machine.

use std::ops::RangeInclusive;

/// What 1973 calls the implementation parameters. Start from the default, and set fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The width of an integer, within [`Options::INT_BITS`].
    pub int_bits: u32,
    /// The highest `:LVL`, within [`Options::LEVELS`]; one more call than this may be pending.
    pub max_level: u32,
    /// The columns of a card, within [`Options::RECORD_SIZES`].
    pub read_size: u32,
    /// The columns of a written record, within [`Options::RECORD_SIZES`].
    pub write_size: u32,
    pub max_steps: Option<u64>,
    /// Whether reading a cell that was never given a value traps.
    pub trap_unset: bool,
    /// Whether output uses the 1973 glyphs in place of the ASCII row.
    pub glyphs: bool,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            int_bits: 64,
            max_level: 511,
            read_size: 80,
            write_size: 132,
            max_steps: None,
            trap_unset: false,
            glyphs: false,
        }
    }
}

impl Options {
    pub const INT_BITS: RangeInclusive<u32> = 8..=64;
    pub const LEVELS: RangeInclusive<u32> = 0..=10_000_000;
    pub const RECORD_SIZES: RangeInclusive<u32> = 1..=1_000_000;

    #[inline]
    pub fn least_integer(&self) -> i64 {
        !self.greatest_integer()
    }

    #[inline]
    pub fn greatest_integer(&self) -> i64 {
        i64::MAX >> (64 - self.int_bits.clamp(8, 64))
    }
}
