//! `nucleus vcs`

use std::path::PathBuf;

use nucleus_compiler::conditions::{Conditions, Style};
use nucleus_prove::Prover;
use nucleus_report::Loaded;
use nucleus_report::vcs::{Judgements, Page};

use super::prove::{SolverOptions, Watcher, failure};
use crate::failure::{Exit, Failure};
use crate::machine::{Machine, notation};
use crate::output;
use crate::program::{self, refuse};

/// Prints the verification conditions, one for each path between assertions
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  nucleus vcs gcd.nuc\n  nucleus vcs gcd.nuc --overflow --ascii --json\n  nucleus vcs gcd.nuc --validate"
)]
pub struct Arguments {
    /// The program, or - for standard input
    program: PathBuf,
    /// Print the conditions as JSON
    #[arg(long)]
    json: bool,
    /// Use the keyboard spellings in place of the 1973 glyphs
    #[arg(long)]
    ascii: bool,
    /// Put every operand in parentheses, so that no rule of precedence is needed
    #[arg(long, alias = "parenthesized")]
    parenthesised: bool,
    /// Add a (PRV) term for each operation that can overflow
    #[arg(long)]
    overflow: bool,
    /// Refuse a program with more conditions than this
    #[arg(long, value_name = "N", default_value = "10000")]
    max_paths: u64,
    /// Keep the three rules of 1973 that are false of some runs
    #[arg(long = "as-1973")]
    as_1973: bool,
    /// Take the file as a unit, which has no START
    #[arg(long)]
    unit: bool,
    /// Prove each condition just as it is printed, with nothing carried over a cut point
    #[arg(long)]
    prove: bool,
    /// Ask whether each condition says, for all states, just what the axioms say of its path
    #[arg(long)]
    validate: bool,
    /// Keep the queries in this folder, each as a file that a solver takes alone; by itself, means --prove
    #[arg(long, value_name = "DIR")]
    smt: Option<PathBuf>,
    #[command(flatten)]
    solver: SolverOptions,
    #[command(flatten)]
    machine: Machine,
}

pub fn execute(arguments: Arguments) -> Result<Exit, Failure> {
    let options = arguments.machine.options();
    let role = program::role(arguments.unit);
    let loaded = program::load_as(|_| role, &arguments.program, &options, arguments.json)?;
    let (compiled, mut style) = (&loaded.compiled, Style::default());
    (style.as_1973, style.overflow) = (arguments.as_1973, arguments.overflow);
    let conditions = Conditions::new(compiled, options, style);
    (conditions.cut_points().require_invariants(compiled))
        .and_then(|()| conditions.require_at_most(arguments.max_paths))
        .map_err(|errors| refuse(&loaded.source, &errors, arguments.json))?;
    program::show_warnings(&loaded);
    let mut page = Page::new(compiled, conditions, notation(arguments.ascii));
    page.is_parenthesised = arguments.parenthesised;
    page.judgements = judge(&loaded, style, &arguments)?;
    output::print(|out| if arguments.json { page.write_json(out) } else { page.write_text(out) })?;
    Ok(if page.judgements.are_all_good() { Exit::Done } else { Exit::Negative })
}

fn judge(loaded: &Loaded, style: Style, arguments: &Arguments) -> Result<Judgements, Failure> {
    let proves = arguments.prove || (arguments.smt.is_some() && !arguments.validate);
    let mut judgements = Judgements::default();
    if !proves && !arguments.validate {
        return Ok(judgements);
    }
    let (options, settings) = (arguments.machine.options(), arguments.solver.settings());
    let (prover, watcher) = (Prover::of(&settings), Watcher::new(None, arguments.smt.clone())?);
    let proofs = proves
        .then(|| prover.prove_conditions(&loaded.compiled, &options, style, &settings, &watcher));
    let validations = arguments.validate.then(|| {
        prover.validate_conditions(&loaded.compiled, &options, style, &settings, &watcher)
    });
    watcher.finish()?;
    let refuse = |error| failure(error, &loaded.source, &settings, arguments.json);
    judgements.proofs = proofs.transpose().map_err(refuse)?;
    judgements.validations = validations.transpose().map_err(refuse)?;
    Ok(judgements)
}
