//! Opens the decks and checks them in parallel, with progress on a terminal.

use std::path::{Path, PathBuf};
use std::time::Duration;

use indicatif::{HumanCount, ProgressBar, ProgressStyle};
use nucleus_axioms::Options;
use nucleus_check::Checker;
use nucleus_report::Loaded;
use nucleus_report::check::{Checked, End, check_deck};
use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::failure::Failure;
use crate::{input, interrupt};

/// As much as a main thread has, for the deepest formulas.
const STACK_BYTES: usize = 8 << 20;
/// A quicker check shows no progress.
const PATIENCE: Duration = Duration::from_millis(400);

/// The results are in the order of the decks.
pub fn check_all(
    loaded: &Loaded,
    options: &Options,
    checker: &Checker<'_>,
    decks: &[PathBuf],
) -> Vec<Checked> {
    interrupt::watch();
    let style = ProgressStyle::with_template("{spinner} checking: {msg} ({elapsed})");
    let bar = ProgressBar::new_spinner()
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_spinner()));
    let check = |path: &PathBuf| check_file(loaded, options, checker, path, &bar);
    let results = match pool(decks.len()) {
        Some(pool) => pool.install(|| decks.par_iter().with_max_len(1).map(check).collect()),
        None => decks.iter().map(check).collect(),
    };
    bar.finish_and_clear();
    results
}

/// None if one thread is enough, or if no more can be had.
fn pool(decks: usize) -> Option<ThreadPool> {
    let threads = std::thread::available_parallelism().ok()?.get().min(decks);
    let builder = ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES);
    if threads > 1 { builder.build().ok() } else { None }
}

fn check_file(
    loaded: &Loaded,
    options: &Options,
    checker: &Checker<'_>,
    path: &Path,
    bar: &ProgressBar,
) -> Checked {
    let name = input::name(path);
    let goes_on = |steps| {
        if !bar.is_hidden() && bar.elapsed() > PATIENCE {
            bar.set_message(format!("{} steps on {name}", HumanCount(steps)));
            bar.tick();
        }
        !interrupt::has_come()
    };
    match input::open(path) {
        Err(Failure::Trouble(message)) => Checked::ended(&name, End::Trouble(message)),
        Ok(deck) if !interrupt::has_come() => {
            check_deck(loaded, options, checker, &name, deck, &goes_on)
        }
        _ => Checked::ended(&name, End::Interrupted(None)),
    }
}
