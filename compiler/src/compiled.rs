//! What the compiler makes of a program.

use nucleus_axioms::{Options, Point, Program};
use nucleus_text::Diagnostic;

use crate::assertions::{self, Assertions, Formula, Mentions};
use crate::source_map::SourceMap;
use crate::syntax::Role;
use crate::units::{Unit, Units};

/// A program without errors, unless it is part of a [`Translation`](crate::Translation) with some.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Compiled {
    pub program: Program,
    pub assertions: Assertions,
    pub source_map: SourceMap,
    /// All are about assertions, so they do not bear on a plain run. Prose has the code `prose`.
    pub warnings: Vec<Diagnostic>,
    pub units: Units,
    /// A unit that is compiled alone gets a last procedure, named START, that only exits.
    pub role: Role,
    /// The options that it was compiled with.
    pub options: Options,
}

impl Compiled {
    /// The unit that a point comes from, or `None` if it is the program's own.
    pub fn unit_of(&self, point: Point) -> Option<&Unit> {
        self.units.at(self.source_map.span(point))
    }

    /// Reads a formula of any sort that stands apart from the source, as a debugger is given one.
    /// Its spans, and the error's, are in `text`.
    pub fn formula(&self, text: &str) -> Result<(Formula, Mentions), Box<Diagnostic>> {
        assertions::lone_formula(text, &self.program, &self.assertions, None)
    }

    /// Like [`formula`](Self::formula), with `:LOC` standing for this point.
    pub fn formula_at(
        &self,
        text: &str,
        point: Point,
    ) -> Result<(Formula, Mentions), Box<Diagnostic>> {
        assertions::lone_formula(text, &self.program, &self.assertions, Some(point))
    }
}
