//! How far a region reaches around the instruction that is due.

use nucleus_axioms::{Point, ProcedureId};

use super::Outline;

/// Nests are seldom deeper, and each extent that is tried costs time.
const MAX_EXTENTS: usize = 8;

/// A part of one activation, with all that it enters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Extent {
    /// The calls that are pending in that activation.
    pub level: usize,
    pub procedure: ProcedureId,
    pub shape: Shape,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// The loop with this head.
    Loop(Point),
    /// All of a procedure that recurses, or that has a cycle with no head.
    Procedure,
    /// What comes before the next loop or recursion.
    Acyclic,
}

impl Extent {
    /// The loops and recursions around a point, outermost first.
    pub fn around(outline: &Outline, return_points: &[Point], point: Point) -> Vec<Extent> {
        let top = return_points.len();
        let mut extents = Vec::new();
        let mut level = 0;
        while level <= top {
            let at = return_points.get(level).map_or(point, |after| Point::new(after.index() - 1));
            let procedure = outline.program.procedure_of(at);
            let extent = |shape| Extent { level, procedure, shape };
            let is_recursive = outline.calls.is_recursive(procedure);
            if is_recursive || outline.loops.has_cycle_with_several_entries(procedure) {
                extents.push(extent(Shape::Procedure));
            }
            let inner = extents.len();
            extents.extend(outline.heads(at).map(|head| extent(Shape::Loop(head))));
            extents[inner..].reverse();
            // A recursion may be millions deep, and its levels are all alike.
            level = if is_recursive { top.max(level + 1) } else { level + 1 };
        }
        extents.drain(..extents.len().saturating_sub(MAX_EXTENTS));
        extents
    }

    /// The point that each turn begins at.
    pub fn head(&self, outline: &Outline) -> Point {
        match self.shape {
            Shape::Loop(head) => head,
            Shape::Procedure | Shape::Acyclic => outline.program.procedure(self.procedure).entry,
        }
    }
}
