//! Results: to standard output, or to a file that is written whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;
use serde::Serialize;
use tempfile::NamedTempFile;

use crate::failure::Failure;
use crate::input::is_standard;

/// Writes to standard output. A closed pipe is no failure, so a verdict's exit code stands.
pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    match buffered(io::stdout(), write).map_err(|error| Failure::writing("the output", error)) {
        Err(Failure::ClosedPipe) => Ok(()),
        result => result,
    }
}

pub fn print_lines(lines: impl IntoIterator<Item = impl std::fmt::Display>) -> Result<(), Failure> {
    print(|out| lines.into_iter().try_for_each(|line| writeln!(out, "{line}")))
}

pub fn print_json(value: &impl Serialize) -> Result<(), Failure> {
    print(|out| write_json(out, value))
}

pub fn write_json(out: &mut dyn Write, value: &impl Serialize) -> io::Result<()> {
    serde_json::to_writer(&mut *out, value)?;
    writeln!(out)
}

/// A file that a command is to write when its work is done. `-` is standard output.
pub struct Destination {
    path: PathBuf,
}

impl Destination {
    /// Refuses, before any work is spent, a file that cannot be made or that is one of the inputs.
    pub fn new<'a>(
        path: &Path,
        inputs: impl IntoIterator<Item = &'a Path>,
    ) -> Result<Destination, Failure> {
        let destination = Destination { path: path.to_owned() };
        if is_standard(path) || destination.is_device() {
            return Ok(destination);
        }
        let own = Handle::from_path(path).ok();
        let is_own = |input: &Path| match input {
            _ if is_standard(input) => Handle::stdin().ok() == own,
            // Opening a pipe to compare it would disturb it.
            _ => input.is_file() && Handle::from_path(input).ok() == own,
        };
        if own.is_some() && inputs.into_iter().any(is_own) {
            return Err(Failure::trouble(format!(
                "{} is an input of this command; write to another file",
                path.display()
            )));
        }
        destination.temporary().map_err(|error| Failure::writing(path.display(), error))?;
        Ok(destination)
    }

    pub fn save(
        &self,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Failure> {
        if is_standard(&self.path) {
            return print(write);
        }
        let result = if self.is_device() {
            File::options().append(true).open(&self.path).and_then(|device| buffered(device, write))
        } else {
            self.temporary().and_then(|(file, target)| {
                buffered(file.as_file(), write)?;
                file.as_file().sync_all()?;
                Ok(file.persist(target).map(drop)?)
            })
        };
        result.map_err(|error| Failure::writing(self.path.display(), error))
    }

    /// Such as `/dev/null`, `/dev/stdout` or a pipe, which must be written to and not replaced.
    fn is_device(&self) -> bool {
        let is_stream = ["/dev/stdout", "/dev/stderr", "/dev/fd"]
            .iter()
            .any(|each| self.path.starts_with(each));
        is_stream || fs::metadata(&self.path).is_ok_and(|found| !found.is_file() && !found.is_dir())
    }

    /// A file beside the one that it is to replace, and that one's path behind any link.
    fn temporary(&self) -> io::Result<(NamedTempFile, PathBuf)> {
        let target = fs::canonicalize(&self.path).or_else(|_| std::path::absolute(&self.path))?;
        if target.is_dir() {
            return Err(io::ErrorKind::IsADirectory.into());
        }
        let folder = target.parent().unwrap_or(&target);
        fs::metadata(folder)?;
        let create = |path: &Path| File::create_new(path);
        let file = tempfile::Builder::new().prefix(".nucleus-").make_in(folder, create)?;
        if let Ok(existing) = fs::metadata(&target) {
            file.as_file().set_permissions(existing.permissions())?;
        }
        Ok((file, target))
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

fn buffered(
    target: impl Write,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(64 << 10, target);
    write(&mut out)?;
    out.flush()
}
