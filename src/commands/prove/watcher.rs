//! Follows a proof: the progress bar, failures as they are found, Ctrl-C, and the files of `--smt`.

use std::fs;
use std::path::PathBuf;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use nucleus_compiler::MAX_ERRORS;
use nucleus_prove::{Obligation, Observer};
use nucleus_report::Loaded;
use nucleus_report::prove::summary;

use crate::failure::Failure;
use crate::{interrupt, messages};

pub struct Watcher<'a> {
    /// The program, if its failures are to be shown.
    loaded: Option<&'a Loaded>,
    /// How many messages have been due.
    messages: AtomicUsize,
    bar: ProgressBar,
    folder: Option<PathBuf>,
    /// The first file that could not be written. It ends the work.
    failure: OnceLock<Failure>,
    /// When the work is to be interrupted.
    end: Option<Instant>,
}

impl<'a> Watcher<'a> {
    pub fn new(loaded: Option<&'a Loaded>, folder: Option<PathBuf>) -> Result<Self, Failure> {
        if let Some(folder) = &folder {
            fs::create_dir_all(folder)
                .map_err(|error| Failure::writing(folder.display(), error))?;
        }
        interrupt::watch();
        let style = ProgressStyle::with_template("{msg} [{bar:30}] {pos}/{len} ({elapsed})");
        let style = style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> ");
        let bar = ProgressBar::new(0).with_style(style).with_message("preparing");
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(250));
        }
        Ok(Watcher {
            loaded,
            messages: AtomicUsize::new(0),
            bar,
            folder,
            failure: OnceLock::new(),
            end: None,
        })
    }

    pub fn until(self, end: Instant) -> Self {
        Watcher { end: Some(end), ..self }
    }

    pub fn finish(self) -> Result<(), Failure> {
        self.bar.finish_and_clear();
        if let Some(loaded) = self.loaded {
            messages::show(
                &loaded.source,
                &[],
                self.messages.into_inner().saturating_sub(MAX_ERRORS),
            );
        }
        self.failure.into_inner().map_or(Ok(()), Err)
    }
}

impl Observer for Watcher<'_> {
    fn is_interrupted(&self) -> bool {
        let is_late = self.end.is_some_and(|end| Instant::now() >= end);
        is_late || interrupt::has_come() || self.failure.get().is_some()
    }

    fn progress(&self, stage: &'static str, done: usize, total: usize) {
        if done == 0 {
            self.bar.set_message(stage);
            self.bar.set_length(total as u64);
        }
        self.bar.set_position(done as u64);
    }

    fn failure(&self, obligation: &Obligation) {
        if let Some(Loaded { source, compiled }) = self.loaded
            && let Some(message) = summary::message(compiled, obligation)
            && self.messages.fetch_add(1, Ordering::Relaxed) < MAX_ERRORS
        {
            self.bar.suspend(|| messages::show(source, &[message], 0));
        }
    }

    fn wants_queries(&self) -> bool {
        self.folder.is_some()
    }

    fn query(&self, name: &str, script: &str) {
        let Some(path) = self.folder.as_ref().map(|folder| folder.join(format!("{name}.smt2")))
        else {
            return;
        };
        if let Err(error) = fs::write(&path, script) {
            // Half a query would pass for a whole one. If it cannot be removed, the error still stands.
            let _ = fs::remove_file(&path);
            self.failure.get_or_init(|| Failure::writing(path.display(), error));
        }
    }
}
