//! The symbolic values that need no computing, because the run has them somewhere.
//!
//! They are the symbols, and the values that an earlier edge has shown to be what the run stored.

use nucleus_axioms::Part;
use nucleus_symbolic::{Node, Subject, SymbolicValue, ValueGraph};
use rustc_hash::FxHashMap;

use super::bindings::Bindings;
use crate::frame::Undo;

pub struct Anchors {
    /// Where `:STEP` was kept when the stretch began.
    kept_step: u32,
    /// The version of each altered part when the stretch began.
    origins: FxHashMap<Part, u32>,
    settled: FxHashMap<SymbolicValue, Anchor>,
}

/// Where the run has a value.
#[derive(Clone, Copy, PartialEq)]
pub enum Anchor {
    Version(Part, u32),
    Kept(u32),
}

impl Anchors {
    pub fn new(kept_step: u32) -> Anchors {
        Anchors { kept_step, origins: FxHashMap::default(), settled: FxHashMap::default() }
    }

    pub fn of(
        &self,
        graph: &ValueGraph,
        value: SymbolicValue,
        bindings: &Bindings<'_>,
    ) -> Option<Anchor> {
        self.settled.get(&value).copied().or_else(|| match graph.node(value) {
            Node::Symbol { subject: Subject::Part(Part::Step) } => {
                Some(Anchor::Kept(self.kept_step))
            }
            Node::Symbol { subject: Subject::Part(part) } => {
                let origin = self.origins.get(&part).copied();
                Some(Anchor::Version(part, origin.unwrap_or_else(|| bindings.version(part))))
            }
            _ => None,
        })
    }

    pub fn note_altered(&mut self, part: Part, bindings: &Bindings<'_>) {
        self.origins.entry(part).or_insert(bindings.version(part) - 1);
    }

    /// Notes that the value has been shown to be the present value of the part.
    pub fn settle(
        &mut self,
        graph: &ValueGraph,
        value: SymbolicValue,
        part: Part,
        bindings: &Bindings<'_>,
    ) {
        let version = bindings.version(part);
        if let Node::Store { value: stored, .. } = graph.node(value)
            && self.of(graph, stored, bindings).is_none()
            && let Some(&[Undo::Cell { index }]) =
                bindings.undos(part, version.saturating_sub(1)).as_deref()
        {
            self.settled.insert(stored, Anchor::Kept(index + 2));
        }
        self.settled.insert(value, Anchor::Version(part, version));
    }
}
