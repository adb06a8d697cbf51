//! `nucleus prove`

mod options;
mod watcher;

use std::path::PathBuf;
use std::time::Duration;

use nucleus_axioms::Options;
use nucleus_compiler::Role;
use nucleus_prove::{ProveError, Report, Settings, Verdict, prove};
use nucleus_report::prove::errors::{no_second_solver, no_solver, solver_failure, with_advice};
use nucleus_report::prove::{html, json, summary};
use nucleus_report::{Loaded, Source};

use crate::failure::{Exit, Failure};
use crate::machine::Machine;
use crate::output::{self, Destination};
use crate::program::{self, refuse};
use crate::source::read_source;
use crate::{input, interrupt, messages};
pub use options::{SolverOptions, seconds};
pub use watcher::Watcher;

const EXAMPLES: &str = "\
Examples:
  nucleus prove sort.nuc                        prove it, or find a deck that fails
  nucleus prove sort.nuc --witness bad.deck     and save that deck
  nucleus prove census.nuc --unroll 3           look for traps, with no assertions";

/// Proves that no run traps or fails an assertion, or finds a deck on which one does
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The program or the unit, or - for standard input
    program: PathBuf,
    /// Print every obligation and its verdict as JSON
    #[arg(long)]
    json: bool,
    /// List the obligations that are proved, too, with their times
    #[arg(long, conflicts_with = "json")]
    all: bool,
    /// Also write a report to FILE, to open in a browser
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Refuse a program that has prose assertions
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    solving: SolverOptions,
    /// Use no invariants, but try every run that goes round no loop more than N times
    #[arg(long, value_name = "N")]
    unroll: Option<u32>,
    /// First add the assertions that `infer` finds; the file is left as it is
    #[arg(long, conflicts_with = "unroll")]
    infer: bool,
    /// The most time for the search of --infer
    #[arg(long, value_name = "SECONDS", default_value = "30", value_parser = seconds, requires = "infer")]
    budget: Duration,
    /// Save the first deck that refutes something
    #[arg(long, value_name = "FILE")]
    witness: Option<PathBuf>,
    /// Try this deck as a witness, too; may be repeated
    #[arg(long, value_name = "FILE")]
    deck: Vec<PathBuf>,
    /// Keep the queries in this folder, each as a file that a solver takes alone
    #[arg(long, value_name = "DIR")]
    smt: Option<PathBuf>,
    #[command(flatten)]
    machine: Machine,
}

pub fn execute(arguments: Arguments) -> Result<Exit, Failure> {
    let options = machine_options(&arguments.machine, "prove")?;
    let inputs = || [&arguments.program].into_iter().chain(&arguments.deck).map(PathBuf::as_path);
    let witness =
        arguments.witness.as_deref().map(|path| Destination::new(path, inputs())).transpose()?;
    let page = output::html_destination(arguments.html.as_deref(), inputs(), arguments.json)?;
    let mut loaded = program::load_as(Role::of, &arguments.program, &options, arguments.json)?;
    if arguments.strict {
        program::require_formulas(&loaded, arguments.json)?;
    }
    let mut settings = settings(&arguments)?;
    if !arguments.json {
        program::show_warnings(&loaded);
    }
    if arguments.infer {
        let how = (arguments.budget, arguments.json);
        loaded = super::infer::with_assertions(
            &arguments.program,
            &loaded,
            &options,
            how,
            &mut settings,
        )?;
    }
    let prints_text = !arguments.json && !arguments.html.as_deref().is_some_and(input::is_standard);
    let watcher = Watcher::new(prints_text.then_some(&loaded), arguments.smt.clone())?;
    let result = prove(&loaded.compiled, &options, &settings, &watcher);
    watcher.finish()?;
    let report =
        result.map_err(|error| failure(error, &loaded.source, &settings, arguments.json))?;
    if let Some((destination, deck)) = witness.zip(summary::first_deck(&report)) {
        destination.save(|out| out.write_all(deck.as_bytes()))?;
    }
    if arguments.json {
        output::print_json(&json::report(&loaded, &report, arguments.unroll))?;
    } else if prints_text {
        print(&loaded, &report, &arguments)?;
    }
    if let Some(page) = page {
        let text = html::report(&loaded, options, &report, &interrupt::has_come);
        page.save(|out| out.write_all(text.as_bytes()))?;
    }
    match solver_failure(&settings.solver, &report) {
        Some(cause) => Err(Failure::trouble(cause)),
        None if report.verdict() == Verdict::Proved => Ok(Exit::Done),
        None => Ok(Exit::Negative),
    }
}

/// The watcher has shown the failures already, on standard error.
fn print(loaded: &Loaded, report: &Report, arguments: &Arguments) -> Result<(), Failure> {
    let Loaded { source, compiled } = loaded;
    messages::show(source, &report.warnings, 0);
    let listed = report.obligations.iter().filter(|_| arguments.all);
    let listed = listed.map(|each| summary::line(compiled, each));
    let saved = summary::first_deck(report).map(|_| match &arguments.witness {
        Some(path) => format!("the first deck is saved as {}", path.display()),
        None => "`--witness FILE` saves the first deck".to_owned(),
    });
    output::print_lines(
        listed.chain(summary::closing(loaded, report, arguments.unroll)).chain(saved),
    )
}

/// Refuses the options whose traps a proof cannot rule out.
pub fn machine_options(machine: &Machine, command: &str) -> Result<Options, Failure> {
    let options = machine.options();
    let (flag, trap) = match options {
        Options { trap_unset: true, .. } => ("--trap-unset", "unset"),
        Options { max_steps: Some(_), .. } => ("--max-steps", "steps"),
        _ => return Ok(options),
    };
    Err(Failure::trouble(format!(
        "`{command}` does not take {flag}, since it cannot prove the `{trap}` trap absent; `run` and `check` take it"
    )))
}

fn settings(arguments: &Arguments) -> Result<Settings, Failure> {
    let mut settings = arguments.solving.settings();
    settings.unroll = arguments.unroll;
    settings.decks = arguments
        .deck
        .iter()
        .map(|path| Ok(read_source(path, false)?.text))
        .collect::<Result<_, _>>()?;
    Ok(settings)
}

pub fn failure(error: ProveError, source: &Source, settings: &Settings, json: bool) -> Failure {
    match error {
        ProveError::Program(errors) => refuse(source, &with_advice(errors), json),
        ProveError::NoSolver(error) => Failure::trouble(no_solver(&settings.solver, &error)),
        ProveError::NoSecondSolver(error) if let Some(second) = &settings.cross_check => {
            Failure::trouble(no_second_solver(second, &error))
        }
        ProveError::Interrupted => {
            messages::error("interrupted, with no verdict");
            Failure::Reported(Exit::Interrupted)
        }
        other => Failure::trouble(other),
    }
}
