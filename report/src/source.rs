//! A text with its name. Every file name, line and column in a report comes from here.

use std::fmt;
use std::ops::Range;
use std::sync::OnceLock;

use nucleus_compiler::Units;
use nucleus_text::{Diagnostic, Span};
use serde_json::Value;

/// So much of a file is enough to tell that it is not text.
const SAMPLED_BYTES: usize = 8 << 10;

/// A decoded text that is held whole: a program, a grammar or a specification.
#[derive(Clone, Debug)]
pub struct Source {
    pub name: String,
    /// What spans point into. After a program's own text comes that of each of its units.
    pub text: String,
    units: Units,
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
        let (name, text) = (name.into(), text.into());
        Source { name, text, units: Units::default(), line_starts: OnceLock::new() }
    }

    /// A program's source with these units, in place of any that it had.
    pub fn with_units(self, units: &Units) -> Source {
        if units.all().is_empty() && self.units.all().is_empty() {
            return self;
        }
        let text = units.joined_text(self.own_text()).into_owned();
        Source { units: units.clone(), ..Source::new(self.name, text) }
    }

    /// The text without that of any unit.
    pub fn own_text(&self) -> &str {
        &self.text[self.units.own_file(&self.text).range()]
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
    pub fn file(&self, span: Span) -> &str {
        self.units.at(span).map_or(&self.name, |unit| &unit.file)
    }

    /// The whole of the file that holds a span.
    pub fn file_around(&self, span: Span) -> Span {
        self.units.at(span).map_or(self.units.own_file(&self.text), |unit| unit.span)
    }

    /// The number of the line on which a span begins, within its file.
    pub fn line(&self, span: Span) -> usize {
        self.row(span) - self.row(self.file_around(span)) + 1
    }

    /// What follows the word "line": `12` in the program's own file, and else `12 of cards.nuc`.
    pub fn spell_line(&self, span: Span) -> String {
        match self.units.at(span) {
            Some(unit) => format!("{} of {}", self.line(span), unit.file),
            None => self.line(span).to_string(),
        }
    }

    /// The number of the line on which a span begins, counted through all the files.
    pub fn row(&self, span: Span) -> usize {
        self.line_starts().partition_point(|&start| start <= span.start as usize)
    }

    /// The bytes of the line that holds an offset, without its line end.
    pub fn line_around(&self, offset: usize) -> Range<usize> {
        self.row_range(self.row(Span::new(offset, offset)))
    }

    /// The bytes of a numbered line of a file, without its line end. Past the last line they are
    /// empty.
    pub fn line_range(&self, file: Span, line: usize) -> Range<usize> {
        let range = self.row_range(line.saturating_sub(1).saturating_add(self.row(file)));
        range.start.min(file.end as usize)..range.end.min(file.end as usize)
    }

    fn row_range(&self, row: usize) -> Range<usize> {
        let (starts, index) = (self.line_starts(), row - 1);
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
        let text = self.own_text();
        let start = &text[..text.floor_char_boundary(SAMPLED_BYTES)];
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
        object["file"] = self.file.into();
        object["line"] = self.line.into();
        object["column"] = self.column.into();
    }
}

impl fmt::Display for Location<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)
    }
}
