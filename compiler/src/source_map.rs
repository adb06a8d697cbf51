//! Where the points of the reduced program stand in the source.

use nucleus_axioms::Point;
use nucleus_text::Span;
use rustc_hash::FxHashMap;

use crate::AssertionId;

#[derive(Clone, Debug, Default)]
pub struct SourceMap {
    pub(crate) spans: Vec<Span>,
    pub(crate) labels: Vec<Label>,
    pub(crate) marks: Vec<(usize, Mark)>,
    pub(crate) jumps: FxHashMap<Point, Jump>,
    /// For the point of each CASE, the point where its alternatives join.
    pub(crate) joins: FxHashMap<Point, Point>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    pub name: String,
    pub point: Point,
}

/// What the listing puts into the source: `(3)` or `(3.2)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    Point(Point),
    Assertion(AssertionId),
}

/// How the sentence of a JUMPTO names its target, where that is not by number.
#[derive(Clone, Debug)]
pub(crate) enum Jump {
    Label(String),
    Exit,
    JoinOf(Point),
}

impl SourceMap {
    /// The statement, the heading or the closing word that made this point's instruction.
    pub fn span(&self, point: Point) -> Span {
        self.spans[point.index()]
    }

    /// The labels of all procedures, in source order.
    pub fn labels(&self) -> &[Label] {
        &self.labels
    }

    /// Each mark with the byte offset that it stands before, in source order.
    pub fn marks(&self) -> &[(usize, Mark)] {
        &self.marks
    }
}
