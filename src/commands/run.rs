//! `nucleus run`

use std::io::{self, BufWriter, IsTerminal};
use std::mem::ManuallyDrop;
use std::path::PathBuf;
use std::time::Instant;

use nucleus_axioms::{Engine, Interpreter, Outcome, RunError, State, Streams};
use nucleus_report::run::{FinalState, trace};
use nucleus_report::{Loaded, trap};
use nucleus_vm::{TracingVm, Vm};

use crate::failure::{Exit, Failure};
use crate::machine::{EngineChoice, Machine};
use crate::output::{Destination, write_json};
use crate::{input, interrupt, messages, program};

const EXAMPLES: &str = "\
Examples:
  nucleus run census.nuc afiro.mps
  echo 1071 462 | nucleus run gcd.nuc --int-bits 16 --report state.json";

/// Runs a program on a deck of cards
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The program, or - for standard input
    program: PathBuf,
    /// A text file with one card a line, or - for standard input
    #[arg(default_value = "-")]
    deck: PathBuf,
    /// What runs the program
    #[arg(long, value_enum, default_value = "vm")]
    engine: EngineChoice,
    /// Write the outcome and the final state to FILE as JSON, also after a trap
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    /// Print a line for each step on standard error
    #[arg(long)]
    trace: bool,
    /// Print the steps and the steps a second on standard error
    #[arg(long)]
    stats: bool,
    #[command(flatten)]
    machine: Machine,
}

pub fn execute(arguments: Arguments) -> Result<Exit, Failure> {
    let options = arguments.machine.options();
    // The process ends with the run, and freeing a large program takes a tenth of compiling it.
    let loaded = ManuallyDrop::new(program::load(&arguments.program, &options, false)?);
    let inputs = [arguments.program.as_path(), &arguments.deck];
    let report =
        arguments.report.as_deref().map(|path| Destination::new(path, inputs)).transpose()?;
    let mut files = Streams::new(input::open(&arguments.deck)?, io::stdout().lock(), &options);
    if arguments.trace || io::stdout().is_terminal() {
        files.printer.stop_buffering();
    }

    let began = Instant::now();
    let (state, result) = run(&arguments, &loaded, &mut files)?;
    let last_card = trap::last_card(&*state, files.deck.last_line());
    let flushed = files.finish();
    if arguments.stats {
        let (steps, seconds) = (state.steps(), began.elapsed().as_secs_f64());
        messages::write(&format!(
            "{steps} steps in {seconds:.6} s: {:.0} steps a second",
            steps as f64 / seconds
        ));
    }

    if let Ok(Outcome::Trap(trap)) = result {
        let mut error = trap::describe(&loaded, &options, trap, &*state);
        error.notes.extend(last_card);
        messages::show(&loaded.source, &[error], 0);
    }
    let stopped = |error| stopped(&loaded, &input::name(&arguments.deck), &*state, error);
    if let (Some(report), Ok(outcome)) = (report, &result) {
        let program = &loaded.compiled.program;
        report.save(|out| {
            write_json(out, &FinalState { program, outcome: *outcome, state: &*state })
        })?;
    }
    match (result.map_err(stopped), flushed.map_err(stopped)) {
        // A failed write outranks all else, since records were lost.
        (_, Err(failure @ Failure::Trouble(_))) | (Err(failure), _) => Err(failure),
        (Ok(Outcome::Trap(_)), _) => Ok(Exit::Trapped),
        (Ok(_), _) => Ok(Exit::Done),
    }
}

/// Ends a command whose run stopped short through no fault of the program.
fn stopped(loaded: &Loaded, deck: &str, state: &dyn State, error: RunError) -> Failure {
    match error {
        RunError::Write(error) => Failure::writing("the output", error),
        _ if interrupt::has_come() => {
            messages::show(&loaded.source, &[trap::interrupted(loaded, state)], 0);
            Failure::Reported(Exit::Interrupted)
        }
        RunError::Read(error) => Failure::reading(deck, error),
        error => Failure::trouble(format!("{deck}: {error}")),
    }
}

type Ending<'p> = (Box<dyn State + 'p>, Result<Outcome, RunError>);

fn run<'p>(
    arguments: &Arguments,
    loaded: &'p Loaded,
    files: &mut dyn nucleus_axioms::Files,
) -> Result<Ending<'p>, Failure> {
    fn ending<'p, S: State + 'p>(
        mut engine: S,
        run: impl FnOnce(&mut S) -> Result<Outcome, RunError>,
    ) -> Ending<'p> {
        let result = run(&mut engine);
        (Box::new(engine), result)
    }
    let (program, options) = (&loaded.compiled.program, arguments.machine.options());
    let (compiled, interrupt) = (&loaded.compiled, interrupt::watch());
    let log = || BufWriter::new(io::stderr().lock());
    Ok(match (arguments.engine, arguments.trace) {
        (EngineChoice::Vm, false) => {
            ending(Vm::new(program, options).map_err(Failure::trouble)?, |vm| {
                vm.run(files, interrupt)
            })
        }
        (EngineChoice::Vm, true) => {
            ending(TracingVm::new(program, options).map_err(Failure::trouble)?, |vm| {
                trace(compiled, vm, files, &mut log(), interrupt)
            })
        }
        (EngineChoice::Axioms, false) => {
            ending(Interpreter::new(program, options), |each| each.run(files, interrupt))
        }
        (EngineChoice::Axioms, true) => ending(Interpreter::new(program, options), |each| {
            trace(compiled, each, files, &mut log(), interrupt)
        }),
    })
}
