//! What the conditions of all paths of a program have in common.

use nucleus_analysis::Calls;
use nucleus_axioms::{Options, Part};

use crate::compiled::Compiled;
use crate::cut_points::CutPoints;

/// Makes the conditions of one program, a path at a time.
#[derive(Clone, Debug)]
pub struct Conditions<'c> {
    pub(super) compiled: &'c Compiled,
    pub(super) options: Options,
    pub(super) style: Style,
    pub(super) cut_points: CutPoints,
    pub(super) calls: Calls,
    pub(super) mentions_step: bool,
}

/// Which conditions are made.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Style {
    /// Keeps the three rules of 1973 that are false of some runs: the start facts on every path
    /// from point 0 of the START procedure, `X` for `X.0` there, and `:STEP+n` across ENTER.
    pub as_1973: bool,
    /// Adds a `(PRV)` term for each operation that can overflow.
    pub overflow: bool,
}

impl<'c> Conditions<'c> {
    /// The head of a cycle with no assertion counts as a cut point asserting TRUE.
    pub fn new(compiled: &'c Compiled, options: Options, style: Style) -> Conditions<'c> {
        let mentions_step =
            compiled.assertions.all().iter().any(|each| each.mentions.has(Part::Step));
        let (cut_points, calls) = (CutPoints::new(compiled), Calls::new(&compiled.program));
        Conditions { compiled, options, style, cut_points, calls, mentions_step }
    }

    #[inline]
    pub fn cut_points(&self) -> &CutPoints {
        &self.cut_points
    }

    #[inline]
    pub fn calls(&self) -> &Calls {
        &self.calls
    }
}
