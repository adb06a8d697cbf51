//! A program together with the text that it came from.

use nucleus_axioms::Point;
use nucleus_compiler::Compiled;
use nucleus_text::{Diagnostic, Severity};

use crate::source::Source;

/// What every report is about.
#[derive(Clone, Debug)]
pub struct Loaded {
    /// It must have been given [the units](Source::with_units) of `compiled`.
    pub source: Source,
    pub compiled: Compiled,
}

impl Loaded {
    /// The line of the statement at a point, as [`Source::spell_line`] gives it.
    pub fn line_of(&self, point: Point) -> String {
        self.source.spell_line(self.compiled.source_map.span(point))
    }

    /// What `--strict` finds: each assertion that is prose is an error.
    pub fn prose_errors(&self) -> Vec<Diagnostic> {
        let as_error = |warning: &Diagnostic| {
            let mut error = warning.clone().with_note("--strict takes only formulas");
            error.severity = Severity::Error;
            error
        };
        self.compiled.warnings.iter().filter(|each| each.code == "prose").map(as_error).collect()
    }
}
