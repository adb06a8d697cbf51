//! `nucleus run`

use std::io::{self, BufWriter, IsTerminal, Write};
use std::mem::ManuallyDrop;
use std::path::PathBuf;
use std::time::Instant;

use nucleus_analysis::{Audited, Ranges};
use nucleus_axioms::{Files, Interpreter, Outcome, RunError, State, Stepper, Streams};
use nucleus_report::run::{FinalState, Profile, statistics, trace};
use nucleus_report::{Loaded, trap};
use nucleus_vm::TracingVm;

use crate::engines::EngineName;
use crate::failure::{Exit, Failure};
use crate::machine::Machine;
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
    #[arg(long, value_enum, default_value = "auto")]
    engine: EngineName,
    /// Write the outcome and the final state to FILE as JSON, also after a trap
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    /// Print a line for each step on standard error
    #[arg(long)]
    trace: bool,
    /// Print the steps and the steps a second on standard error
    #[arg(long)]
    stats: bool,
    /// Print the listing on standard error, with the steps that each line took
    #[arg(long, conflicts_with = "trace")]
    profile: bool,
    /// Run on the reference interpreter, and assert each fact of the range analysis at each step
    #[arg(long, conflicts_with_all = ["engine", "trace", "profile"])]
    audit: bool,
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

    let mut profile = arguments.profile.then(|| Profile::new(&loaded.compiled.program));
    let began = Instant::now();
    let (state, result) = run(&arguments, &loaded, &mut files, profile.as_mut())?;
    let last_card = trap::last_card(&*state, files.deck.last_line());
    let flushed = files.finish();
    let seconds = began.elapsed().as_secs_f64();
    if let Some(profile) = profile {
        let _ = profile.write(&loaded, &mut log()); // There is nowhere left to report a failure.
    }
    if arguments.stats {
        messages::write(&statistics(state.steps(), seconds));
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
pub fn stopped(loaded: &Loaded, deck: &str, state: &dyn State, error: RunError) -> Failure {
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
    files: &mut dyn Files,
    profile: Option<&mut Profile>,
) -> Result<Ending<'p>, Failure> {
    let (program, options) = (&loaded.compiled.program, arguments.machine.options());
    let interrupt = interrupt::watch();
    if arguments.audit {
        // The state borrows the ranges, and lasts until the process ends.
        let ranges = Box::leak(Box::new(Ranges::new(program, &options)));
        let mut audited = Audited::new(program, options, ranges);
        let result = audited.run(files, interrupt);
        return Ok((Box::new(audited.interpreter().clone()), result));
    }
    if !arguments.trace && profile.is_none() {
        let mut engine = arguments.engine.start(program, options)?;
        let result = engine.run(files, interrupt);
        return Ok((engine, result));
    }
    // Machine code cannot stop after each step, so the VM stands in for it.
    Ok(match arguments.engine {
        EngineName::Axioms => watch(Interpreter::new(program, options), loaded, files, profile),
        _ => watch(
            TracingVm::new(program, options).map_err(Failure::trouble)?,
            loaded,
            files,
            profile,
        ),
    })
}

/// Runs step by step, for a profile or else for a trace.
fn watch<'p>(
    mut engine: impl Stepper + 'p,
    loaded: &Loaded,
    files: &mut dyn Files,
    profile: Option<&mut Profile>,
) -> Ending<'p> {
    let interrupt = interrupt::watch();
    let result = match profile {
        Some(profile) => profile.run(&mut engine, files, interrupt),
        None => trace(&loaded.compiled, &mut engine, files, &mut log(), interrupt),
    };
    (Box::new(engine), result)
}

fn log() -> impl Write {
    BufWriter::new(io::stderr().lock())
}
