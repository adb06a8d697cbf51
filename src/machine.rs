//! The options that set up the machine, which all commands on a program share.

use std::ops::RangeInclusive;

use clap::builder::RangedI64ValueParser;
use clap::{Args, ValueEnum};
use nucleus_axioms::Options;
use nucleus_compiler::Notation;

#[derive(Args)]
#[command(next_help_heading = "Machine options")]
pub struct Machine {
    /// The width of an integer, 8 to 64
    #[arg(long, value_name = "N", default_value = "64", value_parser = within(Options::INT_BITS))]
    int_bits: u32,
    /// The highest :LVL; one more call than this may be pending
    #[arg(long, value_name = "N", default_value = "511", value_parser = within(Options::LEVELS))]
    max_level: u32,
    /// The columns of a card
    #[arg(long, value_name = "N", default_value = "80", value_parser = within(Options::RECORD_SIZES))]
    read_size: u32,
    /// The columns of a written record
    #[arg(long, value_name = "N", default_value = "132", value_parser = within(Options::RECORD_SIZES))]
    write_size: u32,
    /// Trap when N instructions are complete and another is due
    #[arg(long, value_name = "N")]
    max_steps: Option<u64>,
    /// Trap on reading a cell that was never given a value
    #[arg(long)]
    trap_unset: bool,
    /// Write records with the 1973 glyphs, in place of their ASCII spellings
    #[arg(long)]
    glyphs: bool,
}

impl Machine {
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.int_bits = self.int_bits;
        options.max_level = self.max_level;
        options.read_size = self.read_size;
        options.write_size = self.write_size;
        options.max_steps = self.max_steps;
        options.trap_unset = self.trap_unset;
        options.glyphs = self.glyphs;
        options
    }
}

fn within(range: RangeInclusive<u32>) -> RangedI64ValueParser<u32> {
    RangedI64ValueParser::new().range(i64::from(*range.start())..=i64::from(*range.end()))
}

#[derive(Clone, Copy, ValueEnum)]
pub enum EngineChoice {
    /// The bytecode machine
    Vm,
    /// The reference interpreter
    Axioms,
}

/// The notation that `--ascii` asks for.
pub fn notation(ascii: bool) -> Notation {
    if ascii { Notation::Keyboard } else { Notation::Glyphs }
}
