//! Where a command is told to put a result. A path means what it would after the shell's `>`.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;

use super::file;
use super::standard::{buffered, print};
use crate::failure::Failure;
use crate::input::is_standard;
use crate::interrupt;

/// A file that a command is to write when its work is done. `-` is standard output.
pub struct Destination {
    path: PathBuf,
    kind: Kind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    /// By any name. Opened a second time, it would write over what the command prints.
    StandardOutput,
    StandardError,
    /// A device, a pipe or an open descriptor, which is added to and never emptied.
    Stream,
    File,
}

impl Destination {
    /// Refuses, before any work is spent, a file that cannot be written or that is an input.
    pub fn new<'a>(
        path: &Path,
        inputs: impl IntoIterator<Item = &'a Path>,
    ) -> Result<Destination, Failure> {
        let kind = if is_standard(path) { Kind::StandardOutput } else { kind(path) };
        if !is_standard(path) && inputs.into_iter().any(|input| is_same_file(path, input)) {
            let name = path.display();
            let message = format!("{name} is an input of this command; write to another file");
            return Err(Failure::Trouble(message));
        }
        if kind == Kind::File {
            file::require_writable(path)
                .map_err(|error| Failure::writing(path.display(), error))?;
        }
        Ok(Destination { path: path.to_owned(), kind })
    }

    pub fn save(
        &self,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Failure> {
        let result = match self.kind {
            Kind::StandardOutput => return interrupt::unless_interrupted(|| print(write))?,
            Kind::StandardError => interrupt::unless_interrupted(|| buffered(io::stderr(), write))?,
            Kind::Stream => interrupt::unless_interrupted(|| {
                buffered(File::options().append(true).open(&self.path)?, write)
            })?,
            Kind::File => file::save(&self.path, write),
        };
        match result.map_err(|error| Failure::writing(self.path.display(), error)) {
            // As on standard output, a closed pipe leaves the exit code of a verdict as it is.
            Err(Failure::ClosedPipe) => Ok(()),
            result => result,
        }
    }
}

/// Where `--html` is to go, if it is given. `json` says that standard output is taken.
pub fn html_destination<'a>(
    path: Option<&Path>,
    inputs: impl IntoIterator<Item = &'a Path>,
    json: bool,
) -> Result<Option<Destination>, Failure> {
    if json && path.is_some_and(is_standard) {
        return Err(Failure::trouble("--json and --html cannot both go to standard output"));
    }
    path.map(|path| Destination::new(path, inputs)).transpose()
}

fn kind(path: &Path) -> Kind {
    match fs::metadata(path) {
        Ok(found) if found.is_file() => match identity(path) {
            Some(own) if Handle::stdout().is_ok_and(|each| each == own) => Kind::StandardOutput,
            Some(own) if Handle::stderr().is_ok_and(|each| each == own) => Kind::StandardError,
            _ if file::links(path).any(|each| names_a_descriptor(&each)) => Kind::Stream,
            _ => Kind::File,
        },
        Ok(found) if !found.is_dir() => Kind::Stream,
        _ => Kind::File,
    }
}

/// Whether a path is one like `/dev/fd/3` or `/proc/self/fd/3`.
fn names_a_descriptor(path: &Path) -> bool {
    let folder = path.parent().and_then(|folder| folder.canonicalize().ok()).unwrap_or_default();
    folder == Path::new("/dev/fd") || (folder.starts_with("/proc") && folder.ends_with("fd"))
}

fn is_same_file(output: &Path, input: &Path) -> bool {
    let input = if is_standard(input) { Handle::stdin().ok() } else { identity(input) };
    input.is_some() && input == identity(output)
}

/// Only a plain file has one here, since opening a pipe to compare it would disturb it.
fn identity(path: &Path) -> Option<Handle> {
    if path.is_file() { Handle::from_path(path).ok() } else { None }
}
