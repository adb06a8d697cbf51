//! `nucleus reduce`

use std::io::{self, Write};
use std::path::PathBuf;

use nucleus_axioms::Point;
use nucleus_compiler::{Compiled, Notation};
use nucleus_vm::Vm;

use crate::failure::{Failure, Status};
use crate::machine::{Machine, notation};
use crate::output;
use crate::program::Loaded;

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

pub fn execute(arguments: Arguments) -> Result<Status, Failure> {
    let (options, notation) = (arguments.machine.options(), notation(arguments.ascii));
    let compiled = Loaded::new(&arguments.program, &options, false)?.compiled;
    if arguments.bytecode {
        let vm = Vm::new(&compiled.program, options).map_err(Failure::trouble)?;
        output::print_lines(vm.listing().lines())?;
    } else if arguments.memory {
        output::print(|out| write_memories(out, &compiled, notation))?;
    } else {
        output::print_lines(compiled.sentences(notation))?;
    }
    Ok(Status::Done)
}

fn write_memories(out: &mut dyn Write, compiled: &Compiled, notation: Notation) -> io::Result<()> {
    let program = &compiled.program;
    let longest = program.procedures.iter().map(|each| program.point_name(each.exit).len()).max();
    let width = longest.unwrap_or(0).clamp(12, 40);
    writeln!(out, "DATA MEMORY")?;
    for variable in &program.variables {
        let (name, ty, value) = (&variable.name, variable.ty, variable.ty.spell(0));
        let cell =
            |out: &mut dyn Write, address: String| writeln!(out, "{address:width$}  {ty} {value}");
        cell(out, variable.bound.map_or(name.clone(), |_| format!("{name}[0]")))?;
        if let Some(bound @ 1..) = variable.bound {
            out.write_all(if bound > 1 { b"  :\n" } else { b"" })?;
            cell(out, format!("{name}[{bound}]"))?;
        }
    }
    writeln!(out, "\nINSTRUCTION MEMORY")?;
    for point in (0..program.instructions.len()).map(Point::new) {
        writeln!(
            out,
            "{:width$}  {}",
            program.point_name(point),
            compiled.spell_instruction(point, notation)
        )?;
    }
    Ok(())
}
