//! `nucleus list`

use std::path::PathBuf;

use nucleus_compiler::Translation;
use nucleus_report::{Loaded, list};

use crate::failure::{Exit, Failure};
use crate::machine::Machine;
use crate::program::{self, refuse};
use crate::source::read_source;
use crate::{messages, output};

/// Lists a program with its points, and marks its errors as in 1973
#[derive(clap::Args)]
#[command(after_help = "Example:\n  nucleus list gcd.nuc")]
pub struct Arguments {
    /// The program, or - for standard input
    program: PathBuf,
    /// Print the listing, points, assertions and messages as JSON
    #[arg(long)]
    json: bool,
    /// Show every warning in full, however many are alike
    #[arg(long)]
    all_warnings: bool,
    /// Take the file as a unit, which has no START
    #[arg(long)]
    unit: bool,
    #[command(flatten)]
    machine: Machine,
}

pub fn execute(arguments: Arguments) -> Result<Exit, Failure> {
    let Arguments { program: path, json, .. } = &arguments;
    let source = read_source(path, *json)?;
    let (role, options) = (program::role(arguments.unit), arguments.machine.options());
    let translation = program::translate(path, &source, role, &options);
    let lines = translation.listing();
    let Translation { compiled, errors, .. } = translation;
    let source = source.with_units(&compiled.units);
    let is_binary = !errors.is_empty() && source.binary_error().is_some();
    if !json && !is_binary {
        output::print_lines(&lines)?;
    }
    if !errors.is_empty() {
        return Err(refuse(&source, &errors, *json));
    }
    let loaded = Loaded { source, compiled };
    if *json {
        output::print_json(&list::to_json(&loaded, &lines))?;
    } else if arguments.all_warnings {
        messages::show(&loaded.source, &loaded.compiled.all_warnings(), 0);
    } else {
        program::show_warnings(&loaded);
    }
    Ok(Exit::Done)
}
