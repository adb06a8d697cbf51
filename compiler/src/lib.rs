//! Nucleus source to reduced program, assertions and verification conditions.
//!
//! ```
//! use nucleus_compiler::{Notation, compile};
//!
//! let source = "INTEGER N; PROCEDURE MAIN; N := N % 2; ASSERT N < 2; EXIT; START MAIN";
//! let compiled = compile(source, &Default::default()).unwrap();
//! assert_eq!(compiled.sentences(Notation::Glyphs)[1], "ASSIGN(MAIN:0,N,N↓2)");
//! assert_eq!(compiled.assertions.all()[0].name, "MAIN:1.1");
//! ```

mod assertions;
pub mod conditions;
mod cut_points;
mod lower;
mod print;
mod source_map;
mod syntax;

use nucleus_axioms::{Options, Point, Program};
use nucleus_text::Diagnostic;

pub use assertions::{
    Assertion, AssertionId, Assertions, Content, Definition, DefinitionId, Fold, Formula,
    FormulaKind, Function, Local, Mentions, ParameterType, Piece, Sort, Use, Version,
};
pub use cut_points::CutPoints;
pub use nucleus_analysis::{Calls, Loops};
pub use print::{Listing, Notation, listing, part_name};
pub use source_map::{Label, Mark, SourceMap};
pub use syntax::{Token, TokenKind, grammar, lexemes, syntax_errors, tokens};

/// How deep statements may nest, and likewise expressions and formulas.
pub const MAX_NESTING: usize = 256;

/// The most errors that are described; the rest are counted.
pub const MAX_ERRORS: usize = 100;

/// Compiles a decoded text. Of the options, only the width of integers bears on it.
pub fn compile(text: &str, options: &Options) -> Result<Compiled, Errors> {
    let (compiled, errors) = lower::translate(text, options);
    if errors.diagnostics.is_empty() { Ok(compiled) } else { Err(errors) }
}

/// A program without errors.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Compiled {
    pub program: Program,
    pub assertions: Assertions,
    pub source_map: SourceMap,
    /// All are about assertions, so they do not bear on a plain run. Prose has the code `prose`.
    pub warnings: Vec<Diagnostic>,
}

impl Compiled {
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
    /// Sorts the errors, and counts those past the limit.
    fn tidy(mut self) -> Errors {
        self.diagnostics.sort_by_key(|each| each.span.start);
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
