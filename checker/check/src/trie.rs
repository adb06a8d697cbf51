//! The paths travelled so far, sharing their beginnings.

use nucleus_axioms::Point;
use nucleus_compiler::conditions::Path;
use rustc_hash::FxHashMap;

use super::Checker;
use super::builder::{Builder, Turn};
use super::edge::Edge;

/// Once it is full, a new edge lasts only until its path ends: slower, but in bounded memory.
pub(super) struct Trie<'c> {
    checker: &'c Checker<'c>,
    nodes: Vec<Node>,
    capacity: usize,
    /// By point; only those of cut points mean anything.
    roots: Vec<EdgeId>,
    /// The children that are not among the first two of their parent.
    others: FxHashMap<(EdgeId, u32), EdgeId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct EdgeId(u32);

/// The builder that made an edge, ready for the next.
pub(super) type Cursor<'c> = Option<Box<(EdgeId, Builder<'c>)>>;

struct Node {
    children: [(u32, EdgeId); 2],
    edge: Edge,
    /// `None` for a root.
    origin: Option<(EdgeId, Turn)>,
    /// The index of its path in the logbook, once the path has ended here.
    travel: Option<usize>,
}

const NO_CHILD: (u32, EdgeId) = (u32::MAX, EdgeId(0));

impl<'c> Trie<'c> {
    pub fn new(checker: &'c Checker<'c>) -> Trie<'c> {
        let points = checker.compiled.program.instructions.len();
        let mut trie = Trie {
            checker,
            nodes: Vec::new(),
            capacity: 10_000 + 3 * points,
            roots: Vec::new(),
            others: FxHashMap::default(),
        };
        for point in (0..points).map(Point::new) {
            let is_cut = checker.conditions.cut_points().contains(point);
            let root = if is_cut {
                trie.push(Builder::new(checker, point).root(), None)
            } else {
                EdgeId(0)
            };
            trie.roots.push(root);
        }
        trie
    }

    #[inline]
    pub fn root(&self, cut_point: Point) -> EdgeId {
        self.roots[cut_point.index()]
    }

    #[inline]
    pub fn edge(&self, id: EdgeId) -> &Edge {
        &self.nodes[id.0 as usize].edge
    }

    #[inline]
    pub fn travel(&mut self, id: EdgeId) -> &mut Option<usize> {
        &mut self.nodes[id.0 as usize].travel
    }

    /// `key` tells apart the turns that can follow the parent.
    #[inline]
    pub fn child(&self, parent: EdgeId, key: u32) -> Option<EdgeId> {
        match self.nodes[parent.0 as usize].children {
            [(first, child), _] if first == key => Some(child),
            [_, (second, child)] if second == key => Some(child),
            _ => self.others.get(&(parent, key)).copied(),
        }
    }

    #[cold]
    pub fn grow(
        &mut self,
        parent: EdgeId,
        key: u32,
        turn: Turn,
        cursor: &mut Cursor<'c>,
    ) -> EdgeId {
        let mut state = cursor
            .take()
            .filter(|state| state.0 == parent)
            .unwrap_or_else(|| Box::new((parent, self.builder_after(parent))));
        let child = self.push(state.1.advance(turn), Some((parent, turn)));
        if self.nodes.len() <= self.capacity {
            match self.nodes[parent.0 as usize].children.iter_mut().find(|each| **each == NO_CHILD)
            {
                Some(free) => *free = (key, child),
                None => _ = self.others.insert((parent, key), child),
            }
        }
        state.0 = child;
        *cursor = Some(state);
        child
    }

    /// What to give [`release`](Self::release), to drop the passing edges made from now on.
    #[inline]
    pub fn mark(&self) -> usize {
        self.nodes.len().max(self.capacity)
    }

    #[inline]
    pub fn release(&mut self, mark: usize) {
        if self.nodes.len() > mark {
            self.nodes.truncate(mark);
        }
    }

    /// The edges from the root to this one.
    pub fn lineage(&self, id: EdgeId) -> Vec<EdgeId> {
        let parent = |id: &EdgeId| Some(self.nodes[id.0 as usize].origin?.0);
        let mut lineage: Vec<_> = std::iter::successors(Some(id), parent).collect();
        lineage.reverse();
        lineage
    }

    /// The path up to the point that this edge leads to.
    pub fn path(&self, id: EdgeId) -> Path {
        let edges = self.lineage(id).into_iter().map(|id| self.edge(id));
        Path {
            points: edges.clone().filter_map(|edge| edge.to).collect(),
            ways: edges.skip(1).map(|edge| edge.way).collect(),
        }
    }

    pub fn builder_after(&self, id: EdgeId) -> Builder<'c> {
        let lineage = self.lineage(id);
        let mut builder = Builder::new(self.checker, self.edge(lineage[0]).point);
        lineage
            .iter()
            .filter_map(|id| self.nodes[id.0 as usize].origin)
            .for_each(|(_, turn)| _ = builder.advance(turn));
        builder
    }

    /// The same edge, able to show the values of its terms.
    pub fn with_probes(&self, id: EdgeId) -> Edge {
        let origin = self.nodes[id.0 as usize].origin;
        let mut builder = self.builder_after(origin.map_or(id, |(parent, _)| parent));
        builder.has_probes = true;
        match origin {
            Some((_, turn)) => builder.advance(turn),
            None => builder.root(),
        }
    }

    fn push(&mut self, edge: Edge, origin: Option<(EdgeId, Turn)>) -> EdgeId {
        self.nodes.push(Node { children: [NO_CHILD; 2], edge, origin, travel: None });
        EdgeId(self.nodes.len() as u32 - 1)
    }
}
