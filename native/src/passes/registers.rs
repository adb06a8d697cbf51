//! Chooses, for each scope, the scalars to hold in registers.
//!
//! Any check may leave the region, and every variable must then be in memory. A scalar that passes
//! from turn to turn of a loop is *deferred*: it is stored only on the way out. Any other is stored
//! whenever it is assigned, so that it needs no register once it has been read for the last time.

use std::cmp::Reverse;

use cranelift_entity::{EntityRef, SecondaryMap};
use fixedbitset::FixedBitSet;

use super::Order;
use super::liveness::live_scalars;
use crate::region::{Action, NodeId, Region, ScalarId, ScopeId};

/// The scalars that a scope may hold from turn to turn. x86-64 has 14 registers to give out, and
/// the others are for addresses, the fuel and the parts of expressions.
const CARRIED: usize = 8;
/// How much more a use in the scope itself counts than one in a loop within it.
const OWN_WEIGHT: u32 = 4;

pub struct Registers {
    live: SecondaryMap<NodeId, FixedBitSet>,
    /// For each node, the scope whose choice holds there.
    scopes: SecondaryMap<NodeId, ScopeId>,
    choices: SecondaryMap<ScopeId, Choice>,
    /// The deferred scalars that may have been assigned since they were stored, just before each
    /// node and just after it.
    dirty_before: SecondaryMap<NodeId, FixedBitSet>,
    dirty_after: SecondaryMap<NodeId, FixedBitSet>,
}

#[derive(Clone, Default)]
struct Choice {
    held: FixedBitSet,
    /// A part of `held`.
    deferred: FixedBitSet,
}

/// What a scope does with each scalar.
#[derive(Clone)]
struct Usage {
    own_uses: Vec<u32>,
    inner_uses: Vec<u32>,
    /// What it is worth to the scopes around.
    outer_weights: Vec<u32>,
    /// Here, or in a loop within.
    assigned: FixedBitSet,
    /// Live where a cycle of this scope closes.
    carried: FixedBitSet,
}

impl Registers {
    pub fn new(region: &Region, order: &Order) -> Registers {
        let (live, scopes) = (live_scalars(region, order), choose_scopes(region, order));
        let (dirty_before, dirty_after) = (SecondaryMap::new(), SecondaryMap::new());
        let mut registers =
            Registers { live, scopes, choices: SecondaryMap::new(), dirty_before, dirty_after };
        let mut usages = registers.usages(region, order);
        for (scope, outer) in &region.scopes {
            if let Some(outer) = outer.map(|outer| &usages[outer]) {
                let weight = |scalar| {
                    outer.weight(scalar) + outer.outer_weights[scalar].div_ceil(OWN_WEIGHT)
                };
                usages[scope].outer_weights = (0..outer.own_uses.len()).map(weight).collect();
            }
            registers.choices[scope] = usages[scope].choose();
        }
        registers.find_dirty(region, order);
        registers
    }

    fn find_dirty(&mut self, region: &Region, order: &Order) {
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for &id in &order.nodes {
                let (node, mut dirty) = (&region.nodes[id], self.dirty_before[id].clone());
                dirty.extend(
                    node.assigned().filter(|&it| self.is_deferred(id, it)).map(EntityRef::index),
                );
                for &next in &node.successors {
                    let kept = &dirty & &self.choice(next).deferred;
                    has_changed |=
                        order.is_retreating(id, next) && !kept.is_subset(&self.dirty_before[next]);
                    self.dirty_before[next].union_with(&kept);
                }
                self.dirty_after[id] = dirty;
            }
        }
    }

    fn usages(&self, region: &Region, order: &Order) -> SecondaryMap<ScopeId, Usage> {
        let count = region.operations.scalars.len();
        let mut usages = SecondaryMap::with_default(Usage {
            own_uses: vec![0; count],
            inner_uses: vec![0; count],
            outer_weights: vec![0; count],
            assigned: FixedBitSet::with_capacity(count),
            carried: FixedBitSet::with_capacity(count),
        });
        for &id in &order.nodes {
            let (node, usage) = (&region.nodes[id], &mut usages[self.scopes[id]]);
            let read = node.operations.iter().filter_map(|&each| region.operations[each].read());
            read.chain(node.assigned()).for_each(|scalar| usage.own_uses[scalar.index()] += 1);
            usage.assigned.extend(node.assigned().map(EntityRef::index));
            if node.is_jumped_back_to || matches!(node.action, Action::Push | Action::Return) {
                usage.carried.union_with(&self.live[id]);
            }
        }
        for (scope, outer) in region.scopes.iter().rev() {
            let (Some(outer), inner) = (*outer, usages[scope].clone()) else { continue };
            usages[outer].assigned.union_with(&inner.assigned);
            for (scalar, uses) in usages[outer].inner_uses.iter_mut().enumerate() {
                *uses += inner.own_uses[scalar] + inner.inner_uses[scalar];
            }
        }
        usages
    }

    fn choice(&self, node: NodeId) -> &Choice {
        &self.choices[self.scopes[node]]
    }

    pub fn is_held(&self, node: NodeId, scalar: ScalarId) -> bool {
        self.choice(node).held.contains(scalar.index())
    }

    pub fn is_deferred(&self, node: NodeId, scalar: ScalarId) -> bool {
        self.choice(node).deferred.contains(scalar.index())
    }

    /// The scalars that must be stored on leaving the region just before a node.
    pub fn dirty(&self, node: NodeId) -> impl Iterator<Item = ScalarId> {
        self.dirty_before[node].ones().map(ScalarId::new)
    }

    /// The scalars that must be stored on an edge.
    pub fn stored(&self, from: NodeId, to: NodeId) -> impl Iterator<Item = ScalarId> {
        self.dirty_after[from].difference(&self.choice(to).deferred).map(ScalarId::new)
    }

    /// The scalars that must be loaded on an edge, or on the way into the region.
    pub fn loaded(&self, from: Option<NodeId>, to: NodeId) -> impl Iterator<Item = ScalarId> {
        self.choice(to).held.ones().map(ScalarId::new).filter(move |&scalar| {
            let is_live = self.live[to].contains(scalar.index());
            let is_kept =
                |node| self.is_deferred(node, scalar) || self.is_held(node, scalar) && is_live;
            is_kept(to) && !from.is_some_and(is_kept)
        })
    }

    /// Whether a register has the scalar's value just before a node.
    pub fn is_in_register(&self, node: NodeId, scalar: ScalarId) -> bool {
        let is_live = self.live[node].contains(scalar.index());
        self.is_deferred(node, scalar) || self.is_held(node, scalar) && is_live
    }
}

/// A loop that recurses is a part of the recursion's cycle, and shares its registers.
fn choose_scopes(region: &Region, order: &Order) -> SecondaryMap<NodeId, ScopeId> {
    let mut recursions = SecondaryMap::<ScopeId, Option<ScopeId>>::new();
    for node in order.nodes.iter().map(|&id| &region.nodes[id]) {
        let callee =
            region.frames.all[node.place.frame].shared.map(|it| region.frames.all[it].scope);
        if callee.is_some() && region.enclosing(node.scope).last() == callee {
            region.enclosing(node.scope).for_each(|scope| recursions[scope] = callee);
        }
    }
    let mut scopes = SecondaryMap::with_default(ScopeId::new(0));
    for &id in &order.nodes {
        let own = region.nodes[id].scope;
        scopes[id] = recursions[own].unwrap_or(own);
    }
    scopes
}

impl Usage {
    fn weight(&self, scalar: usize) -> u32 {
        OWN_WEIGHT * self.own_uses[scalar] + self.inner_uses[scalar]
    }

    /// The most used come first. Registers that are left over keep scalars of the scopes around.
    fn choose(&self) -> Choice {
        let rank = |scalar| (self.weight(scalar), self.outer_weights[scalar]);
        let mut carried: Vec<usize> = self.carried.ones().filter(|&it| rank(it) > (0, 0)).collect();
        carried.sort_by_key(|&scalar| Reverse(rank(scalar)));
        let mut held: FixedBitSet = carried.into_iter().take(CARRIED).collect();
        let deferred = &held & &self.assigned;
        held.extend(self.carried.zeroes().filter(|&scalar| self.own_uses[scalar] > 0));
        Choice { held, deferred }
    }
}
