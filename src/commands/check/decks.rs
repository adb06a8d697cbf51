//! Checks the decks in parallel, with progress on a terminal.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use indicatif::{HumanCount, ProgressBar, ProgressStyle};
use nucleus_axioms::{Options, Outcome, Point};
use nucleus_checker::check::{CheckError, Checker, Coverage, Ending, Failure, Mismatch, Run};
use nucleus_text::Diagnostic;

use crate::program::Loaded;
use crate::{failure, input, interrupt, trap};

/// As much as a main thread has, for the deepest formulas.
const STACK_BYTES: usize = 8 << 20;
/// A quicker check shows no progress.
const PATIENCE: Duration = Duration::from_millis(400);

/// What one deck gave.
pub struct Checked {
    pub name: String,
    pub end: End,
    pub failures: Vec<Failure>,
    pub mismatches: Vec<Mismatch>,
    pub coverage: Coverage,
    /// The points of the path that a trap cut short.
    pub unfinished: Vec<Point>,
}

pub enum End {
    Whole {
        outcome: Outcome,
        point: Point,
        steps: u64,
        trap: Option<Diagnostic>,
    },
    /// A bad card, or a file or memory that could not be had.
    Trouble(String),
    Interrupted(Option<Diagnostic>),
}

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
    let job = Job {
        loaded,
        options,
        checker,
        decks,
        next: AtomicUsize::new(0),
        bar,
        began: Instant::now(),
    };
    let mut results = std::thread::scope(|scope| {
        let threads = if decks.len() == 1 {
            1
        } else {
            std::thread::available_parallelism().map_or(1, usize::from)
        };
        // A thread that cannot be had only makes the rest slower.
        let spawn = |_| {
            std::thread::Builder::new()
                .stack_size(STACK_BYTES)
                .spawn_scoped(scope, || job.work())
                .ok()
        };
        let helpers: Vec<_> = (1..threads.min(decks.len())).filter_map(spawn).collect();
        let mut results = job.work();
        for helper in helpers {
            results.extend(helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        results
    });
    job.bar.finish_and_clear();
    results.sort_by_key(|(index, _)| *index);
    results.into_iter().map(|(_, checked)| checked).collect()
}

struct Job<'a> {
    loaded: &'a Loaded,
    options: &'a Options,
    checker: &'a Checker<'a>,
    decks: &'a [PathBuf],
    next: AtomicUsize,
    bar: ProgressBar,
    began: Instant,
}

impl Job<'_> {
    fn work(&self) -> Vec<(usize, Checked)> {
        let take = || {
            Some(self.next.fetch_add(1, Ordering::Relaxed))
                .filter(|&index| index < self.decks.len())
        };
        std::iter::from_fn(take).map(|index| (index, self.check(&self.decks[index]))).collect()
    }

    fn check(&self, path: &Path) -> Checked {
        let name = input::name(path);
        let stopped = |end| Checked {
            name: name.clone(),
            end,
            failures: Vec::new(),
            mismatches: Vec::new(),
            coverage: Coverage::default(),
            unfinished: Vec::new(),
        };
        let deck = match input::open(path) {
            Err(failure::Failure::Trouble(message)) => return stopped(End::Trouble(message)),
            Ok(deck) if !interrupt::has_come() => deck,
            _ => return stopped(End::Interrupted(None)),
        };
        let mut watch = |steps| {
            if !self.bar.is_hidden() && self.began.elapsed() > PATIENCE {
                self.bar.set_message(format!("{} steps on {name}", HumanCount(steps)));
                self.bar.tick();
            }
            !interrupt::has_come()
        };
        let inspect = |result, ending: Ending<'_>| match result {
            Ok(Run {
                outcome, point, steps, failures, mismatches, coverage, unfinished, ..
            }) => {
                let trap = outcome.trap().map(|trap| {
                    let mut error = trap::describe(self.loaded, self.options, trap, ending.state);
                    error.notes.extend(trap::last_card(ending.state, ending.last_read));
                    error
                });
                Checked {
                    failures,
                    mismatches,
                    coverage,
                    unfinished,
                    ..stopped(End::Whole { outcome, point, steps, trap })
                }
            }
            Err(CheckError::Stopped { failures, mismatches, .. }) if interrupt::has_come() => {
                Checked {
                    failures,
                    mismatches,
                    ..stopped(End::Interrupted(Some(trap::interrupted(self.loaded, ending.state))))
                }
            }
            Err(CheckError::Stopped { error, failures, mismatches }) => Checked {
                failures,
                mismatches,
                ..stopped(End::Trouble(format!("{name}: {error}")))
            },
            Err(error) => stopped(End::Trouble(error.to_string())),
        };
        self.checker
            .run_and_inspect(deck, &mut watch, inspect)
            .unwrap_or_else(|error| stopped(End::Trouble(error.to_string())))
    }
}
