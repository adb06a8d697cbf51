//! A text with its name. Every file name, line and column in a report comes from here.

use std::fmt;
use std::ops::Range;
use std::sync::OnceLock;

use nucleus_text::{Diagnostic, Span};
use serde_json::Value;

/// So much of a file is enough to tell that it is not text.
const SAMPLED_BYTES: usize = 8 << 10;

/// A decoded text that is held whole: a program, a grammar or a specification.
#[derive(Clone, Debug)]
pub struct Source {
    pub name: String,
    /// What spans point into.
    pub text: String,
    /// Found on first use, since a run without errors needs no line numbers.
    line_starts: OnceLock<Vec<usize>>,
}

/// Where a span begins. The line and the column count from 1, the column in characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location<'s> {
    pub file: &'s str,
    pub line: usize,
    pub column: usize,
}

impl Source {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Source {
        Source { name: name.into(), text: text.into(), line_starts: OnceLock::new() }
    }

    pub fn locate(&self, span: Span) -> Location<'_> {
        let offset = self.text.floor_char_boundary(span.start as usize);
        let before = &self.text[self.line_around(offset).start..offset];
        Location {
            file: self.file(span),
            line: self.line(span),
            column: before.chars().count() + 1,
        }
    }

    /// The name of the file that holds a span.
    pub fn file(&self, _span: Span) -> &str {
        &self.name
    }

    /// The number of the line on which a span begins.
    pub fn line(&self, span: Span) -> usize {
        self.line_starts().partition_point(|&start| start <= span.start as usize)
    }

    /// The bytes of the line that holds an offset, without its line end.
    pub fn line_around(&self, offset: usize) -> Range<usize> {
        self.line_range(self.line_starts().partition_point(|&start| start <= offset))
    }

    /// The bytes of a numbered line, without its line end. Past the last line they are empty.
    pub fn line_range(&self, line: usize) -> Range<usize> {
        let (starts, index) = (self.line_starts(), line.saturating_sub(1));
        let start = starts.get(index).copied().unwrap_or(self.text.len());
        start..starts.get(index + 1).map_or(self.text.len(), |next| next - 1)
    }

    fn line_starts(&self) -> &[usize] {
        self.line_starts.get_or_init(|| {
            let line_ends = memchr::memchr_iter(b'\n', self.text.as_bytes());
            [0].into_iter().chain(line_ends.map(|end| end + 1)).collect()
        })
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

impl Location<'_> {
    /// Adds the fields that give this location to a JSON object.
    pub fn add_to(self, object: &mut Value) {
        object["line"] = self.line.into();
        object["column"] = self.column.into();
    }
}

impl fmt::Display for Location<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)
    }
}
