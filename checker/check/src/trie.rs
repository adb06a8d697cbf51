//! The paths travelled so far, sharing their beginnings.

use std::collections::BTreeMap;

use nucleus_axioms::Point;
use nucleus_compiler::conditions::Path;
use nucleus_vm::Key;
use rustc_hash::FxHashMap;

use crate::context::Context;
use crate::edges::{Builder, Edge, Turn};

/// An edge takes a kilobyte or two. The trie has room for this many, and a few for each point.
const SPARE_EDGES: usize = 10_000;
const EDGES_FOR_EACH_POINT: usize = 3;

/// Once it is full, a new edge lasts only until its path ends. That is slower, but it keeps memory
/// bounded however many paths a run travels.
pub struct Trie<'c> {
    context: &'c Context<'c>,
    nodes: Vec<Node>,
    capacity: usize,
    /// The root of each cut point, by point.
    roots: Vec<Option<EdgeId>>,
    /// The lasting edges, by their parent, the key of their event, and their way.
    children: FxHashMap<(EdgeId, Key, u32), EdgeId>,
    /// How often each point was left by each way, on edges that did not last.
    fleeting_traversals: BTreeMap<(Point, u32), u64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct EdgeId(u32);

/// The builder that made an edge, ready for the next.
pub type Cursor<'c> = Option<Box<(EdgeId, Builder<'c>)>>;

struct Node {
    edge: Edge,
    /// Its parent, and the turn that was taken from there. A root has none.
    origin: Option<(EdgeId, Turn)>,
    /// How often the run came this far and took no lasting edge from here.
    stops: u64,
}

impl EdgeId {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl<'c> Trie<'c> {
    pub fn new(context: &'c Context<'c>) -> Trie<'c> {
        let points = context.program.instructions.len();
        let capacity = SPARE_EDGES + EDGES_FOR_EACH_POINT * points;
        let (nodes, roots, children, fleeting_traversals) = Default::default();
        let mut trie = Trie { context, nodes, capacity, roots, children, fleeting_traversals };
        for point in (0..points).map(Point::new) {
            let is_cut = context.conditions.cut_points().contains(point);
            let root = is_cut.then(|| trie.push(Builder::new(context, point).root(), None));
            trie.roots.push(root);
        }
        trie
    }

    /// Every root, in the order of their ids.
    pub fn roots(&self) -> impl Iterator<Item = EdgeId> {
        self.roots.iter().flatten().copied()
    }

    #[inline]
    pub fn root(&self, cut_point: Point) -> EdgeId {
        self.roots[cut_point.index()].expect("paths begin only at cut points")
    }

    #[inline]
    pub fn edge(&self, id: EdgeId) -> &Edge {
        &self.nodes[id.index()].edge
    }

    #[inline]
    pub fn lasts(&self, id: EdgeId) -> bool {
        id.index() < self.capacity
    }

    #[inline]
    pub fn child(&self, parent: EdgeId, key: Key, way: u32) -> Option<EdgeId> {
        self.children.get(&(parent, key, way)).copied()
    }

    pub fn grow(
        &mut self,
        parent: EdgeId,
        key: Key,
        turn: Turn,
        cursor: &mut Cursor<'c>,
    ) -> EdgeId {
        let mut state = cursor
            .take()
            .filter(|state| state.0 == parent)
            .unwrap_or_else(|| Box::new((parent, self.builder_after(parent))));
        let child = self.push(state.1.advance(turn), Some((parent, turn)));
        if self.lasts(child) {
            self.children.insert((parent, key, turn.way), child);
        } else {
            self.count_stops(parent, 1);
            *self.fleeting_traversals.entry((self.edge(child).point, turn.way)).or_default() += 1;
        }
        state.0 = child;
        *cursor = Some(state);
        child
    }

    /// What to give [`release`](Self::release), to drop the fleeting edges made from now on.
    #[inline]
    pub fn mark(&self) -> usize {
        self.nodes.len().max(self.capacity)
    }

    /// Says whether there were any to drop.
    #[inline]
    pub fn release(&mut self, mark: usize) -> bool {
        let has_fleeting = self.nodes.len() > mark;
        if has_fleeting {
            self.nodes.truncate(mark);
        }
        has_fleeting
    }

    /// Notes that the run went no further than this edge, so many times.
    #[inline]
    pub fn count_stops(&mut self, id: EdgeId, count: u64) {
        self.nodes[id.index()].stops += count;
    }

    /// How often each point was left by each way. An edge was taken as often as the run stopped at
    /// it or below it, so the run itself need not count each step.
    pub fn traversals(&self) -> BTreeMap<(Point, u32), u64> {
        let lasting = &self.nodes[..self.nodes.len().min(self.capacity)];
        let mut counts: Vec<u64> = lasting.iter().map(|node| node.stops).collect();
        let mut traversals = self.fleeting_traversals.clone();
        for (index, node) in lasting.iter().enumerate().rev() {
            if let Some((parent, turn)) = node.origin {
                counts[parent.index()] += counts[index];
                *traversals.entry((node.edge.point, turn.way)).or_default() += counts[index];
            }
        }
        traversals
    }

    /// The edges from the root to this one.
    pub fn lineage(&self, id: EdgeId) -> Vec<EdgeId> {
        let parent = |id: &EdgeId| Some(self.nodes[id.index()].origin?.0);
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
        let mut builder = Builder::new(self.context, self.edge(lineage[0]).point);
        for (_, turn) in lineage.iter().filter_map(|id| self.nodes[id.index()].origin) {
            builder.advance(turn);
        }
        builder
    }

    /// The same edge, able to show the values of its terms.
    pub fn with_values(&self, id: EdgeId) -> Edge {
        let origin = self.nodes[id.index()].origin;
        let mut builder = self.builder_after(origin.map_or(id, |(parent, _)| parent));
        builder.shows_values = true;
        match origin {
            Some((_, turn)) => builder.advance(turn),
            None => builder.root(),
        }
    }

    fn push(&mut self, edge: Edge, origin: Option<(EdgeId, Turn)>) -> EdgeId {
        self.nodes.push(Node { edge, origin, stops: 0 });
        EdgeId(self.nodes.len() as u32 - 1)
    }
}
