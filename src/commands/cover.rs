//! `nucleus cover`

use std::fs;
use std::path::{Path, PathBuf};

use nucleus_check::Checker;
use nucleus_prove::{Prover, Reach};
use nucleus_report::check::{Summary, check_deck, findings, html};
use nucleus_report::cover;
use nucleus_report::prove::errors::no_solver;

use super::prove::{SolverOptions, Watcher, failure};
use crate::failure::{Exit, Failure};
use crate::machine::Machine;
use crate::output::{self, Destination};
use crate::source::read_source;
use crate::{input, interrupt, messages, program};

const EXAMPLES: &str = "\
Examples:
  nucleus cover sort.nuc --decks decks        save the decks as decks/1.deck and so on
  nucleus cover sort.nuc --html sort.html";

/// Finds decks that travel every condition that can be travelled, and checks them
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The program, or - for standard input
    program: PathBuf,
    /// Print each condition, with its status and its deck, as JSON
    #[arg(long)]
    json: bool,
    /// Save the decks in this folder
    #[arg(long, value_name = "DIR")]
    decks: Option<PathBuf>,
    /// Start from this deck, too; may be repeated
    #[arg(long, value_name = "FILE")]
    deck: Vec<PathBuf>,
    /// Also write a report to FILE, to open in a browser
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Refuse a program with more conditions than this
    #[arg(long, value_name = "N", default_value = "10000")]
    max_paths: u64,
    #[command(flatten)]
    solver: SolverOptions,
    #[command(flatten)]
    machine: Machine,
}

pub fn execute(arguments: Arguments) -> Result<Exit, Failure> {
    let (options, json) = (arguments.machine.options(), arguments.json);
    let page = output::html_destination(arguments.html.as_deref(), arguments.inputs(), json)?;
    let loaded = program::load(&arguments.program, &options, json)?;
    let mut checking = nucleus_check::Settings::default();
    checking.keeps_values = page.is_some();
    let checker = Checker::new(&loaded.compiled, options, checking);
    let is_listable = checker.conditions().require_at_most(arguments.max_paths);
    is_listable.map_err(|errors| program::refuse(&loaded.source, &errors, json))?;
    program::show_warnings(&loaded);
    if let Some(folder) = &arguments.decks {
        fs::create_dir_all(folder).map_err(|error| Failure::writing(folder.display(), error))?;
    }

    let mut settings = arguments.solver.settings();
    for path in &arguments.deck {
        settings.decks.push(read_source(path, false)?.text);
    }
    let watcher = Watcher::new(None, None)?;
    let found = Prover::of(&settings).cover(&loaded.compiled, &options, &settings, &watcher);
    watcher.finish()?;
    let found = found.map_err(|error| failure(error, &loaded.source, &settings, json))?;
    if let Some(error) = &found.no_solver {
        let cause = no_solver(&settings.solver, error);
        messages::write(&format!(
            "warning: with no solver, decks were only mutated, and no condition is shown infeasible: {cause}"
        ));
    }

    let mut checked = Vec::new();
    for (index, deck) in found.decks.iter().enumerate() {
        let name = arguments.save(cover::deck_name(index, found.decks.len()), deck)?;
        checked.push(check_deck(&loaded, &options, &checker, &name, deck.as_bytes(), &|_| {
            !interrupt::has_come()
        }));
    }
    if interrupt::has_come() {
        return Err(Failure::Reported(Exit::Interrupted));
    }
    messages::show_first(&loaded.source, &findings(&loaded.compiled, &checked, false));
    let mut summary = Summary::new(&loaded.compiled, &checker, &mut checked, 0);
    summary.infeasible = Some(cover::paths(&found, Reach::Infeasible).cloned().collect());
    if json {
        output::print_json(&cover::json(&found, &summary))?;
    } else if !arguments.html.as_deref().is_some_and(input::is_standard) {
        output::print_lines(cover::lines(&loaded.compiled, &found, summary.decks))?;
    }
    if let Some(page) = page {
        page.save(|out| {
            out.write_all(html::report(&loaded, checker.conditions(), &summary).as_bytes())
        })?;
    }
    Ok(if summary.has_findings() { Exit::Negative } else { Exit::Done })
}

impl Arguments {
    fn inputs(&self) -> impl Iterator<Item = &Path> {
        [&self.program].into_iter().chain(&self.deck).map(PathBuf::as_path)
    }

    /// Saves a deck if that was asked for, and gives the name by which messages call it.
    fn save(&self, name: String, deck: &str) -> Result<String, Failure> {
        let Some(path) = self.decks.as_ref().map(|folder| folder.join(&name)) else {
            return Ok(name);
        };
        Destination::new(&path, self.inputs())?.save(|out| out.write_all(deck.as_bytes()))?;
        Ok(path.display().to_string())
    }
}
