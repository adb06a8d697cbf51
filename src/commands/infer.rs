//! `nucleus infer`

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use nucleus_axioms::Options;
use nucleus_compiler::Role;
use nucleus_infer::{Inference, infer};
use nucleus_prove::{ProveError, Prover, Settings, Solver, Verdict};
use nucleus_report::infer as wording;
use nucleus_report::prove::summary;
use nucleus_report::{Loaded, Source};
use nucleus_text::{decode, splice};

use super::prove::{self, Watcher, seconds};
use crate::failure::{Exit, Failure};
use crate::machine::Machine;
use crate::output::Destination;
use crate::{input, interrupt, messages, output, program, source};

/// The part of the budget that the search may take. The rest is for the proof of its result.
const SHARE_OF_THE_SEARCH: f64 = 0.8;

/// The search has made the hard queries already, so that proof needs no great effort.
const EFFORT_OF_THE_PROOF: f64 = 0.5;

const EXAMPLES: &str = "\
Examples:
  nucleus infer sum.nuc              print the program with the assertions that it needs
  nucleus infer sum.nuc --write      put them in the file";

/// Adds the invariants, contracts and DECREASES that a proof needs
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The program, or - for standard input
    program: PathBuf,
    /// Rewrite the file, and print nothing
    #[arg(long)]
    write: bool,
    /// The most time for the search and the proof together
    #[arg(long, value_name = "SECONDS", default_value = "30", value_parser = seconds)]
    budget: Duration,
    /// Add only what the program's own assertions need, and nothing for traps or termination
    #[arg(long)]
    claims_only: bool,
    /// z3, cvc5, or the path of either
    #[arg(long, value_name = "SOLVER", default_value = "z3")]
    solver: PathBuf,
    #[command(flatten)]
    machine: Machine,
}

pub fn execute(arguments: Arguments) -> Result<Exit, Failure> {
    let (path, options) =
        (&arguments.program, prove::machine_options(&arguments.machine, "infer")?);
    if arguments.write && input::is_standard(path) {
        return Err(Failure::trouble("--write needs a file; without it the program is printed"));
    }
    let file = arguments.write.then(|| Destination::new(path, [])).transpose()?;
    let saved = source::read_bytes(path, false)?;
    let loaded = load(path, decode(&saved), &options, false)?;
    program::show_warnings(&loaded);

    let began = Instant::now();
    let (mut search, mut proof) = (nucleus_infer::Settings::default(), Settings::default());
    search.budget = arguments.budget.mul_f64(SHARE_OF_THE_SEARCH);
    search.is_for_claims_only = arguments.claims_only;
    proof.solver = Solver::new(&arguments.solver);
    let inference = find(&loaded, &options, &search, &proof, false)?;
    let result = splice(&saved, inference.insertions.iter().map(|it| (it.offset, &*it.text)));
    match file {
        Some(_) if result == saved => {}
        Some(file) => file.save(|out| out.write_all(&result))?,
        None => output::print(|out| out.write_all(&result))?,
    }
    messages::write(&wording::added(&inference));

    let loaded = load(path, decode(&result), &options, false)?;
    // A search for decks is slow, and for a trap that no run has met it is mostly in vain.
    proof.seeks_witnesses = !inference.has_proved_claims || !inference.decks.is_empty();
    proof.decks = inference.decks;
    judge(&loaded, &options, proof, began + arguments.budget)
}

/// What `prove --infer` proves: the program with the assertions that are found. The decks on which
/// it was seen to fail go into the settings.
pub fn with_assertions(
    path: &Path,
    loaded: &Loaded,
    options: &Options,
    (budget, json): (Duration, bool),
    proof: &mut Settings,
) -> Result<Loaded, Failure> {
    let mut search = nucleus_infer::Settings::default();
    search.budget = budget;
    let inference = find(loaded, options, &search, proof, json)?;
    if !json {
        messages::write(&wording::added(&inference));
    }
    let text = inference.apply(loaded.source.own_text());
    proof.decks.extend(inference.decks);
    load(path, text, options, json)
}

fn load(path: &Path, text: String, options: &Options, json: bool) -> Result<Loaded, Failure> {
    program::load_source(Role::of, path, Source::new(input::name(path), text), options, json)
}

fn find(
    Loaded { source, compiled }: &Loaded,
    options: &Options,
    search: &nucleus_infer::Settings,
    proof: &Settings,
    json: bool,
) -> Result<Inference, Failure> {
    let (prover, watcher) = (Prover::new(proof.solver.clone()), Watcher::new(None, None)?);
    let result = infer(&prover, source.own_text(), compiled, options, search, &watcher);
    watcher.finish()?;
    result.map_err(|error| prove::failure(error, source, proof, json))
}

/// Proves the result as `prove` would, in the time that is left, and says what is still open.
fn judge(
    loaded: &Loaded,
    options: &Options,
    mut settings: Settings,
    end: Instant,
) -> Result<Exit, Failure> {
    settings.effort = Some(EFFORT_OF_THE_PROOF);
    // Several obligations may be open, and each should be told of before the time is up.
    settings.timeout = end.saturating_duration_since(Instant::now()) / 3;
    let watcher = Watcher::new(Some(loaded), None)?.until(end);
    let result = nucleus_prove::prove(&loaded.compiled, options, &settings, &watcher);
    watcher.finish()?;
    match result {
        Ok(report) => {
            summary::closing(loaded, &report, None).iter().for_each(|line| messages::write(line));
            Ok(if report.verdict() == Verdict::Proved { Exit::Done } else { Exit::Negative })
        }
        Err(ProveError::Interrupted) if !interrupt::has_come() => {
            messages::write(wording::NO_TIME_FOR_THE_PROOF);
            Ok(Exit::Negative)
        }
        Err(error) => Err(prove::failure(error, &loaded.source, &settings, false)),
    }
}
