//! A program's errors, and the limits that cause some of them.

use nucleus_text::{Diagnostic, MAX_SOURCE_BYTES, Span};

/// How deep statements may nest, and likewise expressions, formulas and INCLUDEs.
pub const MAX_NESTING: usize = 256;

/// The most errors that are described; the rest are counted.
pub const MAX_ERRORS: usize = 100;

/// What is wrong with a program.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Errors {
    /// In source order, at most [`MAX_ERRORS`] of them.
    pub diagnostics: Vec<Diagnostic>,
    /// How many more there are.
    pub unreported: usize,
}

impl Errors {
    pub fn is_empty(&self) -> bool {
        self.diagnostics.is_empty()
    }

    pub(crate) fn append(&mut self, other: Errors) {
        self.diagnostics.extend(other.diagnostics);
        self.unreported += other.unreported;
    }

    /// Sorts the errors, and counts those past the limit.
    pub(crate) fn tidy(self) -> Errors {
        self.tidy_by(|span| span.start)
    }

    pub(crate) fn tidy_by<K: Ord>(mut self, order: impl Fn(Span) -> K) -> Errors {
        self.diagnostics.sort_by_key(|each| order(each.span));
        self.unreported += self.diagnostics.len().saturating_sub(MAX_ERRORS);
        self.diagnostics.truncate(MAX_ERRORS);
        self
    }
}

impl From<Vec<Diagnostic>> for Errors {
    fn from(diagnostics: Vec<Diagnostic>) -> Errors {
        Errors { diagnostics, unreported: 0 }.tidy()
    }
}

pub(crate) fn too_deep(span: Span) -> Diagnostic {
    let message = format!("this is nested deeper than the limit of {MAX_NESTING} levels");
    Diagnostic::error("out-of-range", span, message)
        .with_help("move the inner part to a procedure, a variable or a definition of its own")
}

pub(crate) fn too_long(span: Span) -> Diagnostic {
    let message = format!("the program is longer than the limit of {MAX_SOURCE_BYTES} bytes");
    Diagnostic::error("out-of-range", span, message)
}
