//! `nucleus expand`

use std::path::PathBuf;

use nucleus_compiler::Role;

use crate::failure::{Exit, Failure};
use crate::machine::Machine;
use crate::output;
use crate::program::{self, refuse};
use crate::source::read_source;

/// Prints a program as one file of 1973 Nucleus, with its units written out
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  nucleus expand sum.nuc > whole.nuc\n  nucleus expand sum.nuc --cards"
)]
pub struct Arguments {
    /// The program, or - for standard input
    program: PathBuf,
    /// Print 80-column cards in the 64 characters, without comments
    #[arg(long)]
    cards: bool,
    #[command(flatten)]
    machine: Machine,
}

pub fn execute(arguments: Arguments) -> Result<Exit, Failure> {
    let (path, options) = (&arguments.program, arguments.machine.options());
    let own = read_source(path, false)?;
    let translation = program::translate(path, &own, Role::Program, &options);
    let source = own.clone().with_units(&translation.compiled.units);
    if !translation.errors.is_empty() {
        return Err(refuse(&source, &translation.errors, false));
    }
    if arguments.cards {
        let cards = translation.cards().map_err(|errors| refuse(&source, &errors, false))?;
        output::print_lines(&cards)?;
    } else {
        output::print(|out| out.write_all(translation.expanded().as_bytes()))?;
    }
    Ok(Exit::Done)
}
