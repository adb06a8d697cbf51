//! Files to read. `-` is standard input.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::failure::Failure;
use crate::interrupt;

/// Opens a file to stream. Nothing is read yet, and a read that waits gives way to Ctrl-C.
pub fn open(path: &Path) -> Result<Box<dyn Read + Send>, Failure> {
    if is_standard(path) {
        return Ok(Box::new(interrupt::Patient(io::stdin())));
    }
    let file = File::open(path).map_err(|error| Failure::reading(path.display(), error))?;
    match file.metadata() {
        Ok(metadata) if metadata.is_dir() => {
            Err(Failure::reading(path.display(), io::ErrorKind::IsADirectory.into()))
        }
        Ok(metadata) if metadata.is_file() => Ok(Box::new(file)),
        _ => Ok(Box::new(interrupt::Patient(file))),
    }
}

/// How messages name a file.
pub fn name(path: &Path) -> String {
    if is_standard(path) { "standard input".to_owned() } else { path.display().to_string() }
}

pub fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}
