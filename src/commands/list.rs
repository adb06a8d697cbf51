//! `nucleus list`

use std::path::PathBuf;

use nucleus_compiler::listing;
use nucleus_report::{Loaded, list};

use crate::failure::{Exit, Failure};
use crate::machine::Machine;
use crate::output;
use crate::program::{self, refuse};
use crate::source::read_source;

/// Lists a program with its points, and marks its errors as in 1973
#[derive(clap::Args)]
#[command(after_help = "Example:\n  nucleus list gcd.nuc")]
pub struct Arguments {
    /// The program, or - for standard input
    program: PathBuf,
    /// Print the listing, points, assertions and messages as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    machine: Machine,
}

pub fn execute(arguments: Arguments) -> Result<Exit, Failure> {
    let source = read_source(&arguments.program, arguments.json)?;
    let listing = listing(&source.text, &arguments.machine.options());
    let is_binary = listing.result.is_err() && source.binary_error().is_some();
    if !arguments.json && !is_binary {
        output::print_lines(&listing.lines)?;
    }
    let compiled = listing.result.map_err(|errors| refuse(&source, &errors, arguments.json))?;
    let loaded = Loaded { source, compiled };
    if arguments.json {
        output::print_json(&list::to_json(&loaded, &listing.lines))?;
    } else {
        program::show_warnings(&loaded);
    }
    Ok(Exit::Done)
}
