//! `nucleus vcs`

use std::path::PathBuf;

use nucleus_compiler::conditions::{Conditions, Style};
use nucleus_report::vcs::Page;

use crate::failure::{Exit, Failure};
use crate::machine::{Machine, notation};
use crate::output;
use crate::program::{self, refuse};

/// Prints the verification conditions, one for each path between assertions
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  nucleus vcs gcd.nuc\n  nucleus vcs gcd.nuc --overflow --ascii --json"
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
    output::print(|out| if arguments.json { page.write_json(out) } else { page.write_text(out) })?;
    Ok(Exit::Done)
}
