//! `nucleus graph`

use std::path::PathBuf;

use nucleus_axioms::{ProcedureId, Program};
use nucleus_report::graph;

use crate::failure::{Exit, Failure};
use crate::machine::Machine;
use crate::{output, program};

const EXAMPLES: &str = "\
Examples:
  nucleus graph gcd.nuc --svg > gcd.svg
  nucleus graph gcd.nuc --procedure MAIN | dot -Tpdf > main.pdf";

/// Draws the flow graphs of a program, with their cut points
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The program, or - for standard input
    program: PathBuf,
    /// Print a picture, in place of Graphviz text
    #[arg(long)]
    svg: bool,
    /// Draw only this procedure; may be repeated
    #[arg(long, value_name = "NAME")]
    procedure: Vec<String>,
    #[command(flatten)]
    machine: Machine,
}

pub fn execute(arguments: Arguments) -> Result<Exit, Failure> {
    let loaded = program::load(&arguments.program, &arguments.machine.options(), false)?;
    let (program, title) = (&loaded.compiled.program, &loaded.source.name);
    let chosen: Vec<_> = if arguments.procedure.is_empty() {
        program.procedure_ids().collect()
    } else {
        let found = |name: &String| {
            find(program, name)
                .ok_or_else(|| Failure::trouble(format!("{title} has no procedure {name}")))
        };
        let mut chosen: Vec<_> = arguments.procedure.iter().map(found).collect::<Result<_, _>>()?;
        chosen.sort();
        chosen.dedup();
        chosen
    };
    let write = if arguments.svg { graph::write_svg } else { graph::write_dot };
    output::print(|out| write(out, &loaded, &chosen))?;
    Ok(Exit::Done)
}

fn find(program: &Program, name: &str) -> Option<ProcedureId> {
    program.procedure_ids().find(|&id| program.procedure(id).name.eq_ignore_ascii_case(name))
}
