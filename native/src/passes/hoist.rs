//! Moves operations, with their checks, out of the innermost loops in which they never change.
//!
//! This is a speculation: a check that has been moved may fail where the loop would not have come
//! to it. The ranges must be narrowed again afterwards.

use cranelift_entity::EntitySet;
use nucleus_analysis::{Interval, Ranges, Snapshot};
use nucleus_axioms::{Point, VariableId};

use super::Order;
use super::innermost::{InnermostLoop, innermost_loops};
use crate::region::{
    Action, Kind, Node, NodeId, OperationId, Operations, Region, Role, ScalarId, divides,
};

/// Each value that is moved out of a loop needs a register throughout it.
const MAX_HOISTED: usize = 6;

/// Returns whether anything was moved.
pub fn hoist(
    region: &mut Region,
    ranges: &Ranges,
    integers: Interval,
    may_speculate: &dyn Fn(Point) -> bool,
) -> bool {
    let (order, nodes_before) = (Order::new(region), region.nodes.len());
    for each in innermost_loops(region, &order) {
        let Some((outside, first)) = only_way_in(region, &order, &each) else { continue };
        let place = region.nodes[first].place;
        let moved = invariant_operations(region, &each, first);
        if moved.is_empty() || !may_speculate(place.point) {
            continue;
        }
        let Some(snapshot) = ranges.at(place.point) else { continue };
        moved.iter().for_each(|&id| forget_facts(&mut region.operations, id, &snapshot, integers));
        each.members
            .iter()
            .for_each(|&id| region.nodes[id].operations.retain(|it| !moved.contains(it)));
        let node = Node::new(place, region.nodes[outside].scope, Role::Preheader);
        let node = Node { operations: moved, action: Action::Go, successors: vec![first], ..node };
        let id = region.nodes.push(node);
        region.nodes[outside]
            .successors
            .iter_mut()
            .filter(|to| **to == first)
            .for_each(|to| *to = id);
    }
    region.nodes.len() > nodes_before
}

fn only_way_in(region: &Region, order: &Order, each: &InnermostLoop) -> Option<(NodeId, NodeId)> {
    let is_outside = |id: NodeId| region.nodes[id].scope != region.nodes[each.head].scope;
    let edges = each
        .members
        .iter()
        .flat_map(|&to| order.predecessors[to].iter().map(move |&from| (from, to)));
    let mut ways = edges.filter(|&(from, _)| is_outside(from));
    ways.next().filter(|_| ways.next().is_none() && is_outside(region.entry))
}

/// The operations to move, each after its operands.
fn invariant_operations(region: &Region, each: &InnermostLoop, first: NodeId) -> Vec<OperationId> {
    let (operations, changes) = (&region.operations, Changes::new(region, each));
    let leading: Vec<NodeId> = each.until_fork(region, first).collect();
    let mut invariant = EntitySet::new();
    let mut all = Vec::new();
    for node in &each.members {
        for &id in &region.nodes[*node].operations {
            let kind = operations[id].kind;
            if changes.allow(kind, leading.contains(node))
                && kind.operands().all(|it| invariant.contains(it))
            {
                invariant.insert(id);
                all.push(id);
            }
        }
    }
    let (mut moved, mut roots) = (EntitySet::new(), 0);
    for &id in all.iter().rev() {
        if !moved.contains(id) && is_work(operations, id) && roots < MAX_HOISTED {
            moved.insert(id);
            roots += 1;
        }
        if moved.contains(id) {
            moved.extend(operations[id].kind.operands());
        }
    }
    all.retain(|&id| moved.contains(id));
    all
}

fn is_work(operations: &Operations, id: OperationId) -> bool {
    let is_computed = matches!(operations[id].kind, Kind::Binary(..) | Kind::Element { .. });
    operations[id].may_fail || is_computed && operations[id].constant().is_none()
}

/// What a loop assigns.
struct Changes {
    scalars: Vec<ScalarId>,
    arrays: Vec<VariableId>,
}

impl Changes {
    fn new(region: &Region, each: &InnermostLoop) -> Changes {
        let nodes = || each.members.iter().map(|&id| &region.nodes[id]);
        Changes {
            scalars: nodes().filter_map(Node::assigned).collect(),
            arrays: nodes().filter_map(Node::altered_array).collect(),
        }
    }

    /// Whether an operation can be moved if its operands are. One that an IF may be protecting is
    /// moved only from the part that every turn begins with.
    fn allow(&self, kind: Kind, is_leading: bool) -> bool {
        match kind {
            Kind::Constant | Kind::Transfer(..) => true,
            Kind::Scalar(scalar) => !self.scalars.contains(&scalar),
            Kind::Element { array, .. } => is_leading && !self.arrays.contains(&array),
            Kind::Guard { .. } => is_leading,
            Kind::Binary(operator, ..) => {
                operator.is_arithmetic() && (is_leading || !divides(operator))
            }
            Kind::Not(_) | Kind::RequireSet { .. } => false,
        }
    }
}

/// What was known of an operation in its old place need not hold in its new one.
fn forget_facts(
    operations: &mut Operations,
    id: OperationId,
    snapshot: &Snapshot,
    integers: Interval,
) {
    let old = operations[id];
    let (range, may_fail) = match old.kind {
        Kind::Constant => (old.range, false),
        Kind::Scalar(scalar) => (snapshot.variable(operations.scalars[scalar]), false),
        Kind::Element { array, .. } => (snapshot.variable(array), false),
        _ => (integers, true),
    };
    (operations.all[id].range, operations.all[id].may_fail) = (range, may_fail);
}
