//! `nucleus check`

mod decks;

use std::path::PathBuf;

use nucleus_check::{Checker, Settings};
use nucleus_report::check::{End, Summary, findings, html, json};

use crate::failure::{Exit, Failure};
use crate::machine::{EngineChoice, Machine};
use crate::{input, messages, output, program};

/// How many of the conditions that no run travelled are named, by default and on request.
const FEW_UNTRAVELLED: usize = 5;
const MOST_UNTRAVELLED: usize = 10_000;

const EXAMPLES: &str = "\
Examples:
  nucleus check sort.nuc sort.deck
  nucleus check sort.nuc decks/*.deck --strict --json
  nucleus check sort.nuc sort.deck --html sort.html";

/// Tests a program's assertions, and its verification conditions, on real runs
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The program, or - for standard input
    program: PathBuf,
    /// Text files with one card a line, or - for standard input
    #[arg(value_name = "DECK", default_value = "-")]
    decks: Vec<PathBuf>,
    /// Print the verdicts as JSON
    #[arg(long)]
    json: bool,
    /// Also write a report to FILE, to open in a browser
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Refuse a program in which any assertion is prose
    #[arg(long)]
    strict: bool,
    /// List every condition that no run travelled, up to 10,000, with the branches it takes
    #[arg(long)]
    untravelled: bool,
    /// Only evaluate the assertions, which is much faster, and compare no condition with the run
    #[arg(long, conflicts_with_all = ["html", "untravelled", "as_1973"])]
    assertions_only: bool,
    /// Whose trace is checked
    #[arg(long, value_enum, default_value = "vm")]
    engine: EngineChoice,
    /// Keep the three rules of 1973 that are false of some runs
    #[arg(long = "as-1973")]
    as_1973: bool,
    #[command(flatten)]
    machine: Machine,
}

pub fn execute(arguments: Arguments) -> Result<Exit, Failure> {
    if arguments.decks.iter().filter(|deck| input::is_standard(deck)).count() > 1 {
        return Err(Failure::trouble("standard input can be only one of the decks"));
    }
    let options = arguments.machine.options();
    let loaded = program::load(&arguments.program, &options, arguments.json)?;
    if arguments.strict {
        program::require_formulas(&loaded, arguments.json)?;
    }
    let inputs = [&arguments.program].into_iter().chain(&arguments.decks).map(PathBuf::as_path);
    let page = output::html_destination(arguments.html.as_deref(), inputs, arguments.json)?;
    program::show_warnings(&loaded);

    let mut settings = Settings::default();
    settings.as_1973 = arguments.as_1973;
    settings.uses_axioms = matches!(arguments.engine, EngineChoice::Axioms);
    settings.assertions_only = arguments.assertions_only;
    settings.keeps_values = page.is_some();
    let checker = Checker::new(&loaded.compiled, options, settings);
    let mut decks = decks::check_all(&loaded, &options, &checker, &arguments.decks);
    messages::show_first(&loaded.source, &findings(&loaded.compiled, &decks, arguments.as_1973));
    for deck in &decks {
        if let End::Trouble(message) = &deck.end {
            messages::error(message);
        }
    }

    let named = if arguments.untravelled { MOST_UNTRAVELLED } else { FEW_UNTRAVELLED };
    let summary = Summary::new(&loaded.compiled, &checker, &mut decks, named);
    if summary.has_whole_run() {
        if arguments.json {
            output::print_json(&json::report(&summary))?;
        } else if !arguments.html.as_deref().is_some_and(input::is_standard) {
            output::print(|out| {
                summary.write(out, arguments.untravelled.then_some(&loaded.source))
            })?;
        }
        if let Some(page) = page.filter(|_| exit(&summary) != Exit::Interrupted) {
            let text = html::report(&loaded, checker.conditions(), &summary);
            page.save(|out| out.write_all(text.as_bytes()))?;
        }
    }
    Ok(exit(&summary))
}

fn exit(summary: &Summary) -> Exit {
    let ends = || summary.decks.iter().map(|deck| &deck.end);
    if ends().any(|end| matches!(end, End::Interrupted(_))) {
        Exit::Interrupted
    } else if ends().any(|end| matches!(end, End::Trouble(_))) {
        Exit::Trouble
    } else if summary.has_findings() {
        Exit::Negative
    } else {
        Exit::Done
    }
}
