//! Reads a text that is held whole: a program, a grammar or a specification.

use std::io::Read;
use std::path::Path;

use nucleus_report::Source;
use nucleus_text::{Diagnostic, MAX_SOURCE_BYTES, Span, decode};

use crate::failure::Failure;
use crate::{input, messages};

/// A text past the limit is an error in it, given as JSON too if `json`.
pub fn read_source(path: &Path, json: bool) -> Result<Source, Failure> {
    Ok(Source::new(input::name(path), decode(&read_bytes(path, json)?)))
}

/// The same text, as it is saved.
pub fn read_bytes(path: &Path, json: bool) -> Result<Vec<u8>, Failure> {
    let (name, mut bytes) = (input::name(path), Vec::new());
    let mut limited = input::open(path)?.take(MAX_SOURCE_BYTES as u64 + 1);
    limited.read_to_end(&mut bytes).map_err(|error| Failure::reading(&name, error))?;
    if bytes.len() > MAX_SOURCE_BYTES {
        let message = format!("{name} is larger than the limit of {} MiB", MAX_SOURCE_BYTES >> 20);
        let error = Diagnostic::error("out-of-range", Span::default(), message);
        return Err(messages::refuse(&Source::new(name, ""), &[error], 0, json));
    }
    Ok(bytes)
}
