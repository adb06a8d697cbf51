//! Decides where steps are counted, and where the code looks whether it must stop.
//!
//! Steps are subtracted from a register, the fuel. Each node has a number of steps that are not yet
//! counted there, chosen so that most edges need subtract nothing: a turn of a loop subtracts once,
//! and that of a short counted loop not at all. A *poll* looks whether the fuel has run out, which
//! is when Ctrl-C and `--max-steps` are noticed.

use cranelift_entity::{EntitySet, SecondaryMap};

use super::innermost::{InnermostLoop, innermost_loops};
use super::{Order, Registers};
use crate::region::{Action, Counting, NodeId, Region, ScalarId, ScopeId};

/// A loop that is sure to end within so many steps, a few milliseconds, has no poll.
const MAX_UNPOLLED: u64 = 1 << 25;
/// The VM takes the last steps before a limit. Loops without polls may give it this part of them.
const UNPOLLED_SHARE: u64 = 16;
/// A meter saves an instruction in each turn, and costs a few around the loop. That pays only if
/// the turns are short, and there can be many.
const MAX_METERED_NODES: usize = 10;
const MIN_METERED_TURNS: u64 = 32;

#[derive(Default)]
pub struct Fuel {
    /// What each node subtracts before anything else.
    pub charge: SecondaryMap<NodeId, i64>,
    /// The steps that are not counted after that.
    pub uncounted: SecondaryMap<NodeId, i64>,
    pub polls: EntitySet<NodeId>,
    pub meters: SecondaryMap<ScopeId, Option<Meter>>,
    /// The most steps that can follow the last poll that found fuel.
    pub overshoot: u64,
    /// The steps that each node counts by moving a meter.
    metered: SecondaryMap<NodeId, i64>,
}

/// A loop's counter, which counts its steps too. Within the loop, the register has the fuel plus
/// `counter * rate`, and that sum stays the same from turn to turn.
#[derive(Clone, Copy, PartialEq)]
pub struct Meter {
    pub counter: ScalarId,
    pub rate: i64,
}

impl Fuel {
    pub fn new(
        region: &Region,
        order: &Order,
        registers: &Registers,
        steps_left: Option<u64>,
    ) -> Fuel {
        let mut fuel = Fuel::default();
        fuel.place_polls(region, order, steps_left.is_some());
        fuel.place_charges(region, order);
        let share = steps_left.map(|left| left / UNPOLLED_SHARE / region.scopes.len() as u64);
        let allowed = share.map_or(MAX_UNPOLLED, |share| share.min(MAX_UNPOLLED));
        for each in innermost_loops(region, order) {
            let Some((node, counting)) = best_counter(region, order, &each) else { continue };
            let steps = most_turns(counting).saturating_mul(each.members.len() as u64);
            if steps <= allowed {
                fuel.polls.remove(each.head);
                fuel.overshoot += steps;
                if registers.is_deferred(each.head, counting.scalar) {
                    fuel.place_meter(region, &each, node, counting);
                }
            }
        }
        fuel.place_charges(region, order);
        let uncounted = fuel.uncounted.values().copied().fold(0, i64::max);
        fuel.overshoot += uncounted as u64 + order.nodes.len() as u64;
        fuel
    }

    /// What an edge subtracts.
    pub fn toll(&self, region: &Region, from: NodeId, to: NodeId) -> i64 {
        self.after(region, from) - (self.uncounted[to] + self.charge[to])
    }

    /// The steps that are not counted once a node is done.
    fn after(&self, region: &Region, node: NodeId) -> i64 {
        self.uncounted[node] + region.nodes[node].steps - self.metered[node]
    }

    fn place_charges(&mut self, region: &Region, order: &Order) {
        for &id in &order.nodes {
            // An edge from a branch is the one to keep free: code on it needs a jump of its own.
            let earlier = order.predecessors[id].iter().filter(|&&it| !order.is_retreating(it, id));
            let free = earlier.max_by_key(|&&from| region.nodes[from].successors.len() > 1);
            self.uncounted[id] = free.map_or(0, |&from| self.after(region, from));
            // The same holds for the edge that closes a loop, so its node pays for it.
            let mut successors = region.nodes[id].successors.iter();
            let back = successors.find(|&&to| to != id && order.is_retreating(id, to));
            self.charge[id] = back.map_or(0, |&back| self.toll(region, id, back));
            self.uncounted[id] -= self.charge[id];
        }
    }

    fn place_polls(&mut self, region: &Region, order: &Order, has_limit: bool) {
        let needs_poll = |id: &NodeId| match region.nodes[*id].action {
            Action::Push => true,
            // Returns end by themselves, though perhaps only after the limit.
            Action::Return if has_limit => true,
            _ => region.nodes[*id].is_jumped_back_to,
        };
        self.polls.extend(order.nodes.iter().copied().filter(needs_poll));
    }

    fn place_meter(
        &mut self,
        region: &Region,
        each: &InnermostLoop,
        node: NodeId,
        counting: Counting,
    ) {
        let pays =
            each.members.len() <= MAX_METERED_NODES && most_turns(counting) >= MIN_METERED_TURNS;
        if let (true, Some(stride @ (1 | -1))) = (pays, counting.stride) {
            self.metered[node] = self.charge[each.head];
            let meter = Meter { counter: counting.scalar, rate: self.metered[node] * stride };
            self.meters[region.nodes[node].scope] = Some(meter);
        }
    }
}

/// Of the scalars that each turn moves once, the one that bounds the turns most tightly.
fn best_counter(
    region: &Region,
    order: &Order,
    each: &InnermostLoop,
) -> Option<(NodeId, Counting)> {
    let assignments = |scalar| {
        each.members.iter().filter(|&&id| region.nodes[id].assigned() == Some(scalar)).count()
    };
    each.in_every_turn(region, order)
        .filter_map(|id| Some((id, region.counting(&region.nodes[id])?)))
        .filter(|(_, counting)| assignments(counting.scalar) == 1)
        .min_by_key(|&(_, counting)| most_turns(counting))
}

/// A turn may begin, and end early, after the last one that moves the counter.
fn most_turns(counting: Counting) -> u64 {
    counting.range.most.abs_diff(counting.range.least).saturating_add(2)
}
