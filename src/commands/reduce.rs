//! `nucleus reduce`

use std::path::PathBuf;

use nucleus_report::reduce::write_memories;
use nucleus_vm::Vm;

use crate::failure::{Exit, Failure};
use crate::machine::{Machine, notation};
use crate::{output, program};

/// Prints the reduced program: its sentences, its two memories, or its bytecode
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  nucleus reduce gcd.nuc\n  nucleus reduce gcd.nuc --bytecode")]
pub struct Arguments {
    /// The program, or - for standard input
    program: PathBuf,
    /// Print the data memory and the instruction memory
    #[arg(long, conflicts_with = "bytecode")]
    memory: bool,
    /// Print what the VM runs
    #[arg(long)]
    bytecode: bool,
    /// Use the keyboard spellings in place of the 1973 glyphs
    #[arg(long)]
    ascii: bool,
    #[command(flatten)]
    machine: Machine,
}

pub fn execute(arguments: Arguments) -> Result<Exit, Failure> {
    let (options, notation) = (arguments.machine.options(), notation(arguments.ascii));
    let compiled = program::load(&arguments.program, &options, false)?.compiled;
    if arguments.bytecode {
        let vm = Vm::new(&compiled.program, options).map_err(Failure::trouble)?;
        output::print_lines(vm.listing().lines())?;
    } else if arguments.memory {
        output::print(|out| write_memories(out, &compiled, notation))?;
    } else {
        output::print_lines(compiled.sentences(notation))?;
    }
    Ok(Exit::Done)
}
