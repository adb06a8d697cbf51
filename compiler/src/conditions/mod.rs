//! The verification conditions of chapter III.
//!
//! The templates are written apart from the axioms on purpose: the checker compares the two.

mod build;
mod line;
mod paths;
mod templates;

use nucleus_axioms::{Options, Part, Point};

pub use line::{Claim, Line, Name, Reference, Renaming};
pub use paths::Path;
pub use templates::{Call, Stride, Walk};

use crate::{Calls, Compiled, CutPoints};

/// The former name of [`Line`].
pub type Term = Line;

/// Makes the conditions of one program, a path at a time.
#[derive(Clone, Debug)]
pub struct Conditions<'c> {
    compiled: &'c Compiled,
    options: Options,
    style: Style,
    cut_points: CutPoints,
    calls: Calls,
    mentions_step: bool,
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

/// "If the A part and the B part, then the C part." An empty part is TRUE.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Condition {
    pub assumes: Vec<Line>,
    pub terms: Vec<Line>,
    pub concludes: Vec<Line>,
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

    /// Begins a path at a cut point, with every alteration counter at 0.
    pub fn walk(&self, start: Point) -> Walk<'_> {
        Walk::new(self, start)
    }

    pub fn condition(&self, path: &Path) -> Condition {
        let mut walk = self.walk(path.points[0]);
        let (assumes, mut terms) = (walk.assumes(), Vec::new());
        for (&point, &way) in path.points.iter().zip(&path.ways) {
            let stride = walk.advance(point, way as usize);
            terms.extend(stride.terms);
            terms.extend(
                stride.call.into_iter().flat_map(|call| call.at_exit.into_iter().chain(call.after)),
            );
        }
        Condition {
            assumes,
            terms,
            concludes: path.end().map_or(Vec::new(), |end| walk.concludes(end)),
        }
    }
}
