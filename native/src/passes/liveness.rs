//! Which scalars may be read before they are next assigned.

use cranelift_entity::{EntityRef, SecondaryMap};
use fixedbitset::FixedBitSet;

use super::Order;
use crate::region::{NodeId, Region};

/// For each node, the scalars that are live just before it. Leaving the region reads none.
pub fn live_scalars(region: &Region, order: &Order) -> SecondaryMap<NodeId, FixedBitSet> {
    let mut scalars = FixedBitSet::with_capacity(region.operations.scalars.len());
    let mut live = SecondaryMap::with_default(scalars.clone());
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for &id in order.nodes.iter().rev() {
            let node = &region.nodes[id];
            scalars.clear();
            node.successors.iter().for_each(|&next| scalars.union_with(&live[next]));
            if let Some(assigned) = node.assigned() {
                scalars.remove(assigned.index());
            }
            let read = node.operations.iter().filter_map(|&each| region.operations[each].read());
            scalars.extend(read.map(EntityRef::index));
            if scalars != live[id] {
                live[id].clone_from(&scalars);
                has_changed = true;
            }
        }
    }
    live
}
