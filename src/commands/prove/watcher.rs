//! Follows a proof: the progress bar, Ctrl-C, and the files of `--smt`.

use std::fs;
use std::path::PathBuf;
use std::sync::OnceLock;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use nucleus_prove::Observer;

use crate::failure::Failure;
use crate::interrupt;

pub struct Watcher {
    bar: ProgressBar,
    folder: Option<PathBuf>,
    /// The first file that could not be written. It ends the work.
    failure: OnceLock<Failure>,
}

impl Watcher {
    pub fn new(folder: Option<PathBuf>) -> Result<Watcher, Failure> {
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
        Ok(Watcher { bar, folder, failure: OnceLock::new() })
    }

    pub fn finish(self) -> Result<(), Failure> {
        self.bar.finish_and_clear();
        self.failure.into_inner().map_or(Ok(()), Err)
    }
}

impl Observer for Watcher {
    fn is_interrupted(&self) -> bool {
        interrupt::has_come() || self.failure.get().is_some()
    }

    fn progress(&self, stage: &'static str, done: usize, total: usize) {
        if done == 0 {
            self.bar.set_message(stage);
            self.bar.set_length(total as u64);
        }
        self.bar.set_position(done as u64);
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
