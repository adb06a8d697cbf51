//! Where the points of the reduced program stand in the source.

use nucleus_axioms::{Point, ProcedureId, VariableId};
use nucleus_text::Span;
use rustc_hash::FxHashMap;

use crate::assertions::AssertionId;

#[derive(Clone, Debug, Default)]
pub struct SourceMap {
    pub(crate) spans: Vec<Span>,
    pub(crate) variables: Vec<Span>,
    pub(crate) procedures: Vec<Span>,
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

    /// The name of a variable in its declaration.
    pub fn variable(&self, id: VariableId) -> Span {
        self.variables[id.index()]
    }

    /// The name of a procedure in its heading.
    pub fn procedure(&self, id: ProcedureId) -> Span {
        self.procedures[id.index()]
    }

    /// The labels of all procedures, in source order.
    pub fn labels(&self) -> &[Label] {
        &self.labels
    }

    /// Each mark with the byte offset that it stands before, in the order of the offsets.
    pub fn marks(&self) -> &[(usize, Mark)] {
        &self.marks
    }
}
