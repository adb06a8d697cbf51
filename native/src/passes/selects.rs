//! If-conversion: finds the IFs that are faster with both arms carried out, and no jump.

use nucleus_axioms::{Point, Program};
use rustc_hash::FxHashMap;

use super::{Fuel, Order};
use crate::profile::Profile;
use crate::region::{Action, Kind, NodeId, OperationId, Region, divides};

/// The most that both arms may cost, in about instructions of the processor, if the profile shows
/// that the test is hard to predict. A wrong guess costs as much as some fifty of them.
const MAX_COST: usize = 20;
/// The same, for a test that the profile has hardly seen.
const MAX_UNSEEN_COST: usize = 5;
/// A store in an arm has to load the cell, and to choose its subscript and its value.
const STORE_COST: usize = 4;
const DIVISION_COST: usize = 3;
/// An array of more cells than this is unlikely to stay in the nearer caches.
const LARGE_ARRAY: usize = 1 << 17;

/// A branch whose two ways meet again, after nothing but assignments.
pub struct Diamond {
    pub condition: OperationId,
    /// The nodes of each way, with the branch before them and the join after.
    pub paths: [Vec<NodeId>; 2],
}

impl Diamond {
    /// The nodes of one arm: the first is for a true condition.
    pub fn arm(&self, way: usize) -> &[NodeId] {
        let path = &self.paths[way];
        &path[1..path.len() - 1]
    }

    pub fn join(&self) -> NodeId {
        self.paths[0][self.paths[0].len() - 1]
    }
}

/// The diamonds to convert, by the node of the branch. The checks of both arms are made whatever
/// the condition, so this is a speculation.
pub fn find_diamonds(
    region: &Region,
    order: &Order,
    fuel: &Fuel,
    profile: &Profile,
    program: &Program,
    may_speculate: &dyn Fn(Point) -> bool,
) -> FxHashMap<NodeId, Diamond> {
    let convert = |id: NodeId| {
        let node = &region.nodes[id];
        let Action::Branch(condition) = node.action else { return None };
        let paths = [0, 1].map(|way| path(region, order, fuel, id, node.successors[way]));
        let diamond = Diamond { condition, paths };
        let meets = diamond.paths[1].last() == Some(&diamond.join())
            && region.nodes[diamond.join()].scope == node.scope;
        let limit = match profile.is_predictable(node.place.point) {
            Some(true) => return None,
            Some(false) => MAX_COST,
            None => MAX_UNSEEN_COST,
        };
        let is_cheap =
            meets && cost(region, diamond.arm(0))? + cost(region, diamond.arm(1))? <= limit;
        let is_wise = is_cheap && !leaps_through_memory(region, program, &diamond);
        (is_wise && may_speculate(node.place.point)).then_some((id, diamond))
    };
    order.nodes.iter().copied().filter_map(convert).collect()
}

fn path(
    region: &Region,
    order: &Order,
    fuel: &Fuel,
    branch: NodeId,
    mut next: NodeId,
) -> Vec<NodeId> {
    let mut path = vec![branch, next];
    while order.only_predecessor(next).is_some()
        && !fuel.polls.contains(next)
        && region.nodes[next].scope == region.nodes[branch].scope
        && matches!(
            region.nodes[next].action,
            Action::Go | Action::Assign { .. } | Action::Store { .. }
        )
        && path.len() < MAX_COST
    {
        next = region.nodes[next].successors[0];
        path.push(next);
    }
    path
}

/// Whether the condition reads a large array at a subscript that does not merely count, as in a
/// heap. A guessed jump lets the processor begin the next slow load early, and a select does not.
fn leaps_through_memory(region: &Region, program: &Program, diamond: &Diamond) -> bool {
    let (branch, operations) = (&region.nodes[diamond.paths[0][0]], &region.operations);
    let subscript = |&id: &OperationId| match operations[id].kind {
        Kind::Element { array, subscript } if program.variable(array).cells() > LARGE_ARRAY => {
            Some(subscript)
        }
        _ => None,
    };
    let mut parts: Vec<OperationId> = branch.operations.iter().filter_map(subscript).collect();
    while let Some(part) = parts.pop() {
        let mut neighbours = region.nodes.values().filter(|node| node.scope == branch.scope);
        if let Some(scalar) = operations[part].read()
            && neighbours
                .any(|node| node.assigned() == Some(scalar) && region.counting(node).is_none())
        {
            return true;
        }
        parts.extend(operations[part].kind.operands());
    }
    false
}

/// `None` if the arm cannot be carried out without harm when it is not chosen.
fn cost(region: &Region, arm: &[NodeId]) -> Option<usize> {
    let (mut cost, mut has_stored) = (0, false);
    for node in arm.iter().map(|&id| &region.nodes[id]) {
        for operation in node.operations.iter().map(|&id| region.operations[id]) {
            cost += usize::from(operation.may_fail);
            cost += match operation.kind {
                Kind::Constant | Kind::Scalar(_) | Kind::Guard { .. } => 0,
                // Stores wait until all checks of both arms are made.
                Kind::Element { .. } if has_stored => return None,
                Kind::RequireSet { .. } => return None,
                Kind::Binary(operator, _, divisor) if divides(operator) => region.operations
                    [divisor]
                    .constant()
                    .filter(|&it| it > 0)
                    .map(|_| DIVISION_COST)?,
                _ => 1,
            };
        }
        has_stored |= matches!(node.action, Action::Store { .. });
        cost += match node.action {
            Action::Store { .. } => STORE_COST,
            Action::Assign { .. } => 1,
            _ => 0,
        };
    }
    Some(cost)
}
