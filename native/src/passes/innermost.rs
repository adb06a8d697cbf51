//! The innermost loops of a region, which are where its time goes.

use cranelift_entity::{EntitySet, SecondaryMap};

use super::Order;
use crate::region::{Action, NodeId, Region, Role, ScopeId};

/// A loop with no other cycle in it, and no call that is not inlined.
pub struct InnermostLoop {
    pub head: NodeId,
    /// In reverse postorder.
    pub members: Vec<NodeId>,
}

pub fn innermost_loops(region: &Region, order: &Order) -> Vec<InnermostLoop> {
    let mut members = SecondaryMap::<ScopeId, Vec<NodeId>>::new();
    let mut is_complex = EntitySet::new();
    is_complex.extend(region.scopes.values().flatten().copied());
    for &id in &order.nodes {
        let node = &region.nodes[id];
        members[node.scope].push(id);
        if matches!(node.action, Action::Push | Action::Pop)
            || node.is_jumped_back_to && node.role != Role::Head
        {
            is_complex.insert(node.scope);
        }
    }
    let heads = order.nodes.iter().map(|&id| (id, &region.nodes[id]));
    heads
        .filter(|(_, node)| node.role == Role::Head && !is_complex.contains(node.scope))
        .map(|(head, node)| InnermostLoop {
            head,
            members: std::mem::take(&mut members[node.scope]),
        })
        .collect()
}

impl InnermostLoop {
    /// A node, and those that must follow it unless the loop ends.
    pub fn until_fork(&self, region: &Region, first: NodeId) -> impl Iterator<Item = NodeId> {
        let next = move |&id: &NodeId| self.only_member(region, &region.nodes[id].successors);
        std::iter::successors(Some(first), next).take(self.members.len())
    }

    /// Some of the nodes that each turn passes: those before its first fork and after its last join.
    pub fn in_every_turn(&self, region: &Region, order: &Order) -> impl Iterator<Item = NodeId> {
        let previous = move |&id: &NodeId| self.only_member(region, &order.predecessors[id]);
        let last = std::iter::successors(Some(self.head), previous).take(self.members.len());
        self.until_fork(region, self.head).chain(last)
    }

    fn only_member(&self, region: &Region, nodes: &[NodeId]) -> Option<NodeId> {
        let scope = region.nodes[self.head].scope;
        let mut members = nodes.iter().filter(|&&id| region.nodes[id].scope == scope);
        members.next().copied().filter(|_| members.next().is_none())
    }
}
