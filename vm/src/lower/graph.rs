//! The control-flow graph, with a node for each reduced instruction and inlined calls expanded.

use std::ops::Range as Indices;

use cranelift_entity::{EntityRef, PrimaryMap, entity_impl};
use nucleus_axioms::Point;

use super::condition::Question;
use super::map::Place;
use crate::machine::Instruction;
use crate::operand::Levels;

#[derive(Default)]
pub struct Graph {
    pub nodes: PrimaryMap<NodeId, Node>,
    /// The bodies of all nodes.
    pub instructions: Vec<Instruction>,
    /// For each `Switch`: an edge for each case, then one for all other values.
    pub tables: Vec<Vec<Edge>>,
    /// The inlined calls, each as the place of its ENTER.
    pub calls: Vec<Place>,
    /// For each inlined call, how far the nodes of its copy lie beyond those of the points.
    pub copies: Vec<usize>,
    /// The nodes whose code counts on saved values, so that a run cannot start there.
    pub closed: Vec<NodeId>,
}

/// The nodes of the points come first, so a point's own node has the point's index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct NodeId(u32);
entity_impl!(NodeId);

/// A reduced instruction, or one of the parts that it is split into.
#[derive(Clone, Debug)]
pub struct Node {
    pub place: Place,
    /// Where it stands in the text, once inlined calls are written out.
    pub rank: u32,
    pub body: Indices<u32>,
    pub exit: Exit,
}

#[derive(Clone, Copy, Debug)]
pub enum Exit {
    Go(Edge),
    Branch { question: Question, yes: Edge, no: Edge },
    Switch { first: i64, table: u32 },
    Call { levels: Levels, callee: Edge, then: Edge },
    Return,
    Halt,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edge {
    pub to: NodeId,
    /// The reduced instructions that are completed on the way.
    pub steps: u32,
}

impl NodeId {
    pub fn of(point: Point) -> NodeId {
        NodeId::new(point.index())
    }
}

impl Graph {
    pub fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id]
    }

    pub fn body(&self, id: NodeId) -> &[Instruction] {
        let Indices { start, end } = self.node(id).body;
        &self.instructions[start as usize..end as usize]
    }

    /// Adds nodes that are to be filled in later, and returns the first.
    pub fn reserve(&mut self, count: usize) -> NodeId {
        let (first, place) = (self.nodes.next_key(), Place { point: Point::new(0), call: None });
        for _ in 0..count {
            self.nodes.push(Node { place, rank: 0, body: 0..0, exit: Exit::Halt });
        }
        first
    }
}
