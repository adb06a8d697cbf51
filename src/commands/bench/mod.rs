//! `nucleus bench`

mod deck;
mod workloads;

use std::io;
use std::path::{Path, PathBuf};
use std::time::Instant;

use clap::value_parser;
use indicatif::{ProgressBar, ProgressStyle};
use nucleus_axioms::{Options, Outcome, Streams, Trap};
use nucleus_report::run::{Benchmark, benchmarks_json, benchmarks_table};
use nucleus_report::{Loaded, Source, trap};

use super::run::stopped;
use crate::engines::EngineName;
use crate::failure::{Exit, Failure};
use crate::machine::Machine;
use crate::{input, interrupt, messages, output, program};
use deck::Rereadable;
use workloads::{WORKLOADS, Workload};

/// Unless `--runs` is given, the engines take turns for about this long, within these counts.
const SECONDS_PER_PROGRAM: f64 = 1.0;
const MIN_RUNS: u32 = 3;
const MAX_RUNS: u32 = 100;

const EXAMPLES: &str = "\
Examples:
  nucleus bench
  nucleus bench census.nuc afiro.mps --engine axioms --engine vm --engine auto";

/// Times repeated runs of a program, or of the built-in workloads, on each engine
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The program, or - for standard input [default: the built-in workloads]
    program: Option<PathBuf>,
    /// A text file with one card a line, or - for standard input
    #[arg(default_value = "-")]
    deck: PathBuf,
    /// An engine to time; give it once for each [default: vm and native]
    #[arg(long, value_enum, value_delimiter = ',')]
    engine: Vec<EngineName>,
    /// The runs to time on each engine [default: 3 to 100, as many as fit in a second]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..))]
    runs: Option<u32>,
    /// The runs on each engine that come first, and are not timed
    #[arg(long, value_name = "N", default_value = "1")]
    warm_up: u32,
    /// Print the results as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    machine: Machine,
}

/// A program, and the deck that each of its runs reads.
struct Subject {
    name: String,
    loaded: Loaded,
    deck: Rereadable,
    deck_name: String,
}

pub fn execute(mut arguments: Arguments) -> Result<Exit, Failure> {
    if arguments.engine.is_empty() {
        arguments.engine.push(EngineName::Vm);
        arguments.engine.extend(cfg!(feature = "native").then_some(EngineName::Native));
    }
    let mut subjects = match &arguments.program {
        Some(path) => vec![from_file(path, &arguments)?],
        None => {
            WORKLOADS.iter().map(|each| built_in(each, &arguments)).collect::<Result<_, _>>()?
        }
    };
    let style = ProgressStyle::with_template("{bar:30} {percent:>3}% {msg}").expect("it is valid");
    let bar = ProgressBar::new(subjects.len() as u64 * u64::from(MAX_RUNS)).with_style(style);
    let timed = subjects.iter_mut().map(|subject| time(subject, &arguments, &bar));
    let benchmarks = timed.collect::<Result<Vec<_>, _>>();
    bar.finish_and_clear();
    let benchmarks = benchmarks?.concat();
    match arguments.json {
        true => output::print_json(&benchmarks_json(&benchmarks))?,
        false => output::print_lines(benchmarks_table(&benchmarks, arguments.engine.len()))?,
    }
    Ok(Exit::Done)
}

fn from_file(path: &Path, arguments: &Arguments) -> Result<Subject, Failure> {
    Ok(Subject {
        name: path.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
        loaded: program::load(path, &arguments.machine.options(), arguments.json)?,
        deck: Rereadable::new(input::open(&arguments.deck)?),
        deck_name: input::name(&arguments.deck),
    })
}

fn built_in(
    &Workload { name, text, deck }: &Workload,
    arguments: &Arguments,
) -> Result<Subject, Failure> {
    let source = Source::new(format!("{name}.nuc"), text);
    // Its constants may be too large for a narrow `--int-bits`.
    let compiled = nucleus_compiler::compile(text, &arguments.machine.options());
    let compiled = compiled.map_err(|errors| program::refuse(&source, &errors, arguments.json))?;
    Ok(Subject {
        name: name.to_owned(),
        loaded: Loaded { source, compiled },
        deck: Rereadable::new(Box::new(deck.as_bytes())),
        deck_name: format!("{name}.deck"),
    })
}

/// The engines take turns, so that a change in the machine's load falls on them all alike.
fn time(
    subject: &mut Subject,
    arguments: &Arguments,
    bar: &ProgressBar,
) -> Result<Vec<Benchmark>, Failure> {
    let (options, engines, first_tick) =
        (arguments.machine.options(), &arguments.engine, bar.position());
    bar.set_message(subject.name.clone());
    for &engine in (0..arguments.warm_up).flat_map(|_| engines) {
        run_once(subject, engine, options, bar)?;
    }
    let (mut seconds, mut steps) = (vec![Vec::new(); engines.len()], 0);
    let (began, mut runs, mut done) = (Instant::now(), 0, 0.0);
    while done < 1.0 {
        for (&engine, seconds) in engines.iter().zip(&mut seconds) {
            let run = run_once(subject, engine, options, bar)?;
            steps = run.steps;
            seconds.push(run.seconds);
        }
        runs += 1;
        done = part_done(runs, began.elapsed().as_secs_f64(), arguments.runs);
        bar.set_position(first_tick + (done * f64::from(MAX_RUNS)) as u64);
    }
    let benchmark = |(engine, seconds): (&EngineName, _)| {
        Benchmark::new(&subject.name, &engine.spelling(), steps, seconds)
    };
    Ok(engines.iter().zip(seconds).map(benchmark).collect())
}

/// How far the timing of one program has come, from 0 to 1.
fn part_done(runs: u32, seconds: f64, wanted_runs: Option<u32>) -> f64 {
    let part_of = |all: u32| f64::from(runs) / f64::from(all);
    let by_time = (seconds / SECONDS_PER_PROGRAM).clamp(part_of(MAX_RUNS), part_of(MIN_RUNS));
    wanted_runs.map_or(by_time, part_of).min(1.0)
}

struct Run {
    steps: u64,
    seconds: f64,
}

/// The time is all that an engine takes, with lowering and compiling. A run that `--max-steps` ends
/// is timed like any other, but one that meets another trap ends the command.
fn run_once(
    subject: &mut Subject,
    engine: EngineName,
    options: Options,
    bar: &ProgressBar,
) -> Result<Run, Failure> {
    let Subject { loaded, deck, deck_name, .. } = subject;
    deck.rewind();
    let began = Instant::now();
    let mut engine = engine.start(&loaded.compiled.program, options)?;
    let ending = engine.run(&mut Streams::new(deck, io::sink(), &options), interrupt::watch());
    let seconds = began.elapsed().as_secs_f64();
    match ending {
        Ok(Outcome::Exit | Outcome::Halt | Outcome::Trap(Trap::Steps)) => {
            Ok(Run { steps: engine.steps(), seconds })
        }
        Ok(Outcome::Trap(kind)) => {
            bar.finish_and_clear();
            messages::show(&loaded.source, &[trap::describe(loaded, &options, kind, &*engine)], 0);
            Err(Failure::Reported(Exit::Trapped))
        }
        Err(error) => {
            bar.finish_and_clear();
            Err(stopped(loaded, deck_name, &*engine, error))
        }
    }
}
