//! The order in which passes visit nodes, and the edges that lead to each.

use cranelift_entity::SecondaryMap;

use crate::region::{NodeId, Region};

pub struct Order {
    /// The reachable nodes, in reverse postorder.
    pub nodes: Vec<NodeId>,
    /// A node occurs once for each of its edges.
    pub predecessors: SecondaryMap<NodeId, Vec<NodeId>>,
    positions: SecondaryMap<NodeId, usize>,
}

impl Order {
    pub fn new(region: &Region) -> Order {
        let nodes = region.reverse_postorder();
        let mut predecessors = SecondaryMap::<_, Vec<_>>::with_capacity(region.nodes.len());
        let mut positions = SecondaryMap::with_capacity(region.nodes.len());
        for (position, &node) in nodes.iter().enumerate() {
            positions[node] = position;
            region.nodes[node].successors.iter().for_each(|&to| predecessors[to].push(node));
        }
        Order { nodes, predecessors, positions }
    }

    /// Whether an edge closes a cycle.
    pub fn is_retreating(&self, from: NodeId, to: NodeId) -> bool {
        self.positions[to] <= self.positions[from]
    }

    /// The node from which the only edge to this one comes. The entry has none.
    pub fn only_predecessor(&self, node: NodeId) -> Option<NodeId> {
        match self.predecessors[node][..] {
            [only] if node != self.nodes[0] => Some(only),
            _ => None,
        }
    }
}
