//! Files to read. `-` is standard input.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use nucleus_text::{Diagnostic, MAX_SOURCE_BYTES, Span, decode};

use crate::failure::Failure;
use crate::{interrupt, messages};

const SAMPLED_BYTES: usize = 8 << 10;

/// A text that is held whole: a program, a grammar or a specification.
pub struct Source {
    pub name: String,
    pub text: String,
}

impl Source {
    /// A text past the limit is an error in it, given as JSON too if `json`.
    pub fn read(path: &Path, json: bool) -> Result<Source, Failure> {
        let (name, mut bytes) = (name(path), Vec::new());
        let mut limited = open(path)?.take(MAX_SOURCE_BYTES as u64 + 1);
        limited.read_to_end(&mut bytes).map_err(|error| Failure::reading(&name, error))?;
        if bytes.len() > MAX_SOURCE_BYTES {
            let message =
                format!("{name} is larger than the limit of {} MiB", MAX_SOURCE_BYTES >> 20);
            let error = Diagnostic::error("out-of-range", Span::default(), message);
            return Err(messages::refuse(&Source { name, text: String::new() }, &[error], 0, json));
        }
        Ok(Source { name, text: decode(&bytes) })
    }

    /// The error for a file that is plainly not text. Random bytes are a tenth control characters.
    pub fn binary_error(&self) -> Option<Diagnostic> {
        let start = &self.text[..self.text.floor_char_boundary(SAMPLED_BYTES)];
        let is_control = |byte: &u8| byte.is_ascii_control() && !byte.is_ascii_whitespace();
        let count = start.bytes().filter(is_control).count();
        let first = start.bytes().position(|byte| is_control(&byte))?;
        (count >= 16.max(start.chars().count() / 16)).then(|| {
            let message = format!("{} is a binary file, not text", self.name);
            Diagnostic::error("syntax", Span::new(first, first + 1), message)
                .with_label("the first of many control characters")
                .with_help("if it comes from a word processor, save it as plain text")
        })
    }
}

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
