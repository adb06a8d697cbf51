//! Narrows the ranges of the whole-program analysis by what is known only of this region: the
//! values at its entry, which call each copy of a procedure serves, and what guards have let by.

use cranelift_entity::{EntityRef, SecondaryMap};
use fixedbitset::FixedBitSet;
use nucleus_analysis::{Interval, arithmetic};
use nucleus_axioms::{Operator, Part};

use super::evaluate::{Evaluator, State};
use crate::region::{Action, FrameId, Kind, Node, NodeId, Outline, Region, Role, ScopeId};

/// A loop widens only what it assigns. After so many sweeps, loops widen everything.
const PATIENT_SWEEPS: usize = 16;
/// The sweeps without widening that follow, and win back the bounds that tests give.
const NARROWING_SWEEPS: usize = 2;

/// Narrows the range of each operation, and removes the checks and edges that are then needless.
pub fn narrow_ranges(region: &mut Region, outline: &Outline, entry: &State, integers: Interval) {
    let mut analysis = Analysis::new(region, outline, entry, integers);
    for sweeps in 0.. {
        let before = analysis.carried.clone();
        analysis.sweep(if sweeps < PATIENT_SWEEPS { Widening::Assigned } else { Widening::All });
        if analysis.carried == before {
            break;
        }
    }
    (0..NARROWING_SWEEPS).for_each(|_| analysis.sweep(Widening::None));
    let Analysis { evaluator: Evaluator { results, .. }, ways, order, .. } = analysis;
    for id in order {
        let (node, Some(ways)) = (&mut region.nodes[id], &ways[id]) else { continue };
        keep_ways(node, ways);
        for &id in &node.operations {
            let operation = &mut region.operations.all[id];
            (operation.range, operation.may_fail) = results[id];
        }
    }
}

/// Removes the edges of a node that no run takes.
fn keep_ways(node: &mut Node, ways: &[bool]) {
    let mut taken = ways.iter().zip(&node.successors).filter(|(is_taken, _)| **is_taken);
    match (taken.next(), &node.action) {
        (None, _) if !ways.is_empty() => {
            (node.action, node.steps) = (Action::Fail, 0);
            node.operations.clear();
            node.successors.clear();
        }
        (Some((_, &only)), Action::Branch(_)) if taken.next().is_none() => {
            (node.action, node.successors) = (Action::Go, vec![only]);
        }
        _ => {}
    }
}

/// Lets the guard of a sum stand for its check of overflow too, where a sum that has wrapped around
/// cannot pass the guard. This must come after all narrowing, which takes sums to be exact.
pub fn merge_checks(region: &mut Region, integers: Interval) {
    let operations = &mut region.operations.all;
    for guard in operations.keys() {
        let Kind::Guard { operand: sum, allowed } = operations[guard].kind else { continue };
        let exact = match operations[sum].kind {
            Kind::Binary(Operator::Add, x, y) => {
                arithmetic::add(operations[x].range, operations[y].range)
            }
            Kind::Binary(Operator::Subtract, x, y) => {
                arithmetic::subtract(operations[x].range, operations[y].range)
            }
            _ => continue,
        };
        let is_caught = exact.most - (1 << 64) < allowed.least.into()
            && exact.least + (1 << 64) > allowed.most.into()
            && allowed.is_within(integers);
        if is_caught && operations[sum].may_fail {
            (operations[sum].may_fail, operations[guard].may_fail) = (false, true);
            operations[sum].range = Interval { least: i64::MIN, most: i64::MAX };
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Widening {
    Assigned,
    All,
    None,
}

struct Analysis<'a> {
    region: &'a Region,
    entry: &'a State,
    integers: Interval,
    order: Vec<NodeId>,
    evaluator: Evaluator<'a>,
    /// The scalars that each scope may assign, and that the procedure of each prologue may.
    assigned: SecondaryMap<ScopeId, FixedBitSet>,
    alterable: SecondaryMap<FrameId, FixedBitSet>,
    carried: Carried,
    /// For each node that the last sweep came to, which of its edges can be taken.
    ways: SecondaryMap<NodeId, Option<Vec<bool>>>,
}

/// The states that pass from one sweep to the next.
#[derive(Clone, Default, PartialEq)]
struct Carried {
    /// What the edges to each node have brought since it was last visited.
    arriving: SecondaryMap<NodeId, Option<State>>,
    widened: SecondaryMap<NodeId, Option<State>>,
    /// The state in which each prologue was pushed.
    pushed: SecondaryMap<FrameId, Option<State>>,
}

impl<'a> Analysis<'a> {
    fn new(region: &'a Region, outline: &Outline, entry: &'a State, integers: Interval) -> Self {
        let none = FixedBitSet::with_capacity(entry.len());
        let mut alterable = SecondaryMap::with_default(none.clone());
        for (id, frame) in region.frames.all.iter().filter(|(_, frame)| frame.shared.is_some()) {
            alterable[id].extend(outline.calls.alterable(frame.procedure).filter_map(|part| {
                let Part::Variable(variable) = part else { return None };
                region.operations.scalar_ids.get(&variable).map(|scalar| scalar.index())
            }));
        }
        let mut assigned = SecondaryMap::with_default(none);
        for node in region.nodes.values() {
            assigned[node.scope].extend(node.assigned().map(EntityRef::index));
            assigned[node.scope].union_with(&alterable[node.place.frame]);
        }
        for (scope, outer) in region.scopes.iter().rev() {
            if let Some(outer) = *outer {
                assigned[outer] = &assigned[outer] | &assigned[scope];
            }
        }
        Analysis {
            region,
            entry,
            integers,
            order: region.reverse_postorder(),
            evaluator: Evaluator::new(&region.operations, integers),
            assigned,
            alterable,
            carried: Carried::default(),
            ways: SecondaryMap::new(),
        }
    }

    fn sweep(&mut self, widening: Widening) {
        join(&mut self.carried.arriving[self.region.entry], self.entry.clone());
        for index in 0..self.order.len() {
            let id = self.order[index];
            let state = self.carried.arriving[id].take().map(|it| self.widen(id, it, widening));
            let count = self.region.nodes[id].successors.len();
            self.ways[id] =
                state.map(|it| self.visit(id, it).unwrap_or_else(|| vec![false; count]));
        }
    }

    /// Every cycle has a node that is jumped back to, that pushes or that returns.
    fn widen(&mut self, id: NodeId, mut state: State, widening: Widening) -> State {
        let node = &self.region.nodes[id];
        let is_on_cycle =
            node.is_jumped_back_to || matches!(node.action, Action::Push | Action::Return);
        if !is_on_cycle || widening == Widening::None {
            return state;
        }
        let widens_all = widening == Widening::All || node.role != Role::Head;
        if let Some(old) = &self.carried.widened[id] {
            for (scalar, (new, &old)) in state.iter_mut().zip(old).enumerate() {
                *new = new.join(old);
                if widens_all || self.assigned[node.scope].contains(scalar) {
                    *new = widened(old, *new, self.integers);
                }
            }
        }
        self.carried.widened[id] = Some(state.clone());
        state
    }

    /// Passes a state through a node to its successors, and tells which of them it can come to.
    fn visit(&mut self, id: NodeId, mut state: State) -> Option<Vec<bool>> {
        let node = &self.region.nodes[id];
        for &operation in &node.operations {
            self.evaluator.carry_out(operation, &mut state)?;
        }
        match node.action {
            Action::Assign { scalar, value } => state[scalar.index()] = self.evaluator.range(value),
            Action::Push => join(&mut self.carried.pushed[node.place.frame], state.clone()),
            Action::Pop => self.restore(node.place.frame, &mut state),
            _ => {}
        }
        let states = std::iter::repeat_n(state, node.successors.len());
        let ways = states.zip(&node.successors).enumerate().map(|(way, (mut state, &to))| {
            if let Action::Branch(condition) = node.action {
                self.evaluator.assume(condition, way == 0, &mut state)?;
            }
            join(&mut self.carried.arriving[to], state);
            Some(())
        });
        Some(ways.map(|way| way.is_some()).collect())
    }

    /// A shared copy mixes the states of its callers, but what it cannot alter is as it was.
    fn restore(&self, frame: FrameId, state: &mut State) {
        let Some(pushed) = &self.carried.pushed[frame] else { return };
        for scalar in self.alterable[frame].zeroes() {
            let at_entry = if self.region.starts_in_call { self.entry } else { pushed };
            state[scalar] = pushed[scalar].join(at_entry[scalar]);
        }
    }
}

fn join(known: &mut Option<State>, new: State) {
    match known {
        Some(known) => known.iter_mut().zip(new).for_each(|(old, new)| *old = old.join(new)),
        None => *known = Some(new),
    }
}

/// An end that has moved goes all the way, but a falling one stops first at zero.
fn widened(old: Interval, new: Interval, integers: Interval) -> Interval {
    let floor = if new.least >= 0 { 0 } else { integers.least };
    Interval {
        least: if new.least < old.least { floor } else { old.least },
        most: if new.most > old.most { integers.most } else { old.most },
    }
}
