//! Finds a state at the start of each block that covers every run.
//!
//! A *round* iterates with widening until nothing grows. Narrowing then lowers the ceiling of each
//! assignment to what it really stores, and the next round starts afresh under those ceilings.

use std::collections::BTreeSet;

use cranelift_entity::{PrimaryMap, SecondaryMap};
use fixedbitset::FixedBitSet;
use nucleus_axioms::{ProcedureId, Program, VariableId};

use super::effects::changed_variables;
use super::graph::{BlockId, Graph};
use super::interval::Interval;
use super::nodes::Nodes;
use super::state::State;
use super::transfer::Transfer;
use super::widening::{Site, Thresholds};
use crate::calls::Calls;

/// Rounds after these seldom settle another check.
const MOST_ROUNDS: usize = 3;
/// A state that has grown this often in a round is itself widened, which ensures an end. Only a
/// rare loop, whose tests raise each other's bounds, gets past the widening of assignments.
const MOST_GROWTHS: u32 = 48;
/// The most intervals that all states may hold together: 32 MB of them.
const MOST_INTERVALS: usize = 2_000_000;
/// The most nodes and slots that may be visited, which takes about a tenth of a second.
const MOST_WORK: usize = 20_000_000;

/// The state at the start of each block, or `None` if no run gets there.
pub type States = SecondaryMap<BlockId, Option<State>>;

/// `None` if the program is too large.
pub fn solve(
    program: &Program,
    calls: &Calls,
    nodes: &Nodes,
    graph: &Graph,
    integers: Interval,
) -> Option<States> {
    if graph.blocks.len().saturating_mul(nodes.slots.types.len()) > MOST_INTERVALS {
        return None;
    }
    let sites = graph
        .blocks
        .values()
        .map(|block| block.points().map(|point| Site::new(program, nodes, point)).collect());
    let mut solver = Solver {
        graph,
        nodes,
        transfer: Transfer::new(program, nodes, integers),
        changed: changed_variables(program, calls, nodes),
        thresholds: Thresholds::new(program, nodes),
        sites: sites.collect(),
        states: States::new(),
        growths: SecondaryMap::new(),
        pending: BTreeSet::new(),
        work: 0,
    };
    let mut best = None;
    for _ in 0..MOST_ROUNDS {
        let Some(states) = solver.round(program.start) else { break };
        if !solver.narrow(best.insert(states)) {
            break;
        }
    }
    best
}

struct Solver<'a> {
    graph: &'a Graph,
    nodes: &'a Nodes,
    transfer: Transfer<'a>,
    changed: Vec<FixedBitSet>,
    thresholds: Thresholds,
    /// One for each point of each block.
    sites: PrimaryMap<BlockId, Vec<Option<Site>>>,
    states: States,
    growths: SecondaryMap<BlockId, u32>,
    pending: BTreeSet<BlockId>,
    work: usize,
}

impl Solver<'_> {
    /// `None` if it would take too long.
    fn round(&mut self, start: ProcedureId) -> Option<States> {
        self.growths.clear();
        self.flow_into(self.graph.shared[&start].entry, State::initial(&self.nodes.slots));
        while let Some(block) = self.pending.pop_first() {
            self.visit(block);
            if self.work > MOST_WORK {
                return None;
            }
        }
        Some(std::mem::take(&mut self.states))
    }

    fn visit(&mut self, id: BlockId) -> Option<()> {
        let (block, mut state) = (&self.graph.blocks[id], self.states[id].clone()?);
        for (point, site) in block.points().zip(&mut self.sites[id]) {
            self.work += self.nodes.at(point).size_hint().0;
            let widen =
                |value| site.as_mut().map_or(value, |site| site.widen(value, &self.thresholds));
            self.transfer.execute(point, &mut state, widen)?;
        }
        self.pending.extend(&block.callers);
        if let Some(callee) = block.callee {
            self.call(callee, &mut state)?;
        }
        let (&last, others) = block.successors.split_last()?;
        for (way, &successor) in others.iter().enumerate() {
            self.follow(id, way, successor, state.clone());
        }
        self.follow(id, others.len(), last, state);
        Some(())
    }

    fn follow(&mut self, from: BlockId, way: usize, to: BlockId, mut state: State) {
        let point = self.graph.blocks[from].last;
        self.work += self.nodes.at(point).size_hint().0 + state.intervals.len();
        if self.transfer.follow(point, way, &mut state).is_some() {
            self.flow_into(to, state);
        }
    }

    /// Turns the state before an ENTER into the state after it, if the callee is known to return.
    fn call(&mut self, callee: ProcedureId, state: &mut State) -> Option<()> {
        let ends = self.graph.shared[&callee];
        self.work += state.intervals.len();
        self.flow_into(ends.entry, state.clone());
        let at_exit = self.states[ends.exit].as_ref()?;
        for variable in self.changed[callee.index()].ones() {
            self.transfer.havoc(VariableId::new(variable), state);
        }
        state.meet(at_exit)
    }

    fn flow_into(&mut self, block: BlockId, state: State) {
        match &mut self.states[block] {
            Some(old) if old.includes(&state) => return,
            Some(old) if self.growths[block] < MOST_GROWTHS => old.join(&state),
            Some(old) => old.widen(&state, &self.nodes.slots),
            unreached => *unreached = Some(state),
        }
        self.growths[block] += 1;
        self.pending.insert(block);
    }

    /// Returns whether another round can do better.
    fn narrow(&mut self, states: &States) -> bool {
        let mut can_improve = false;
        for (id, state) in states.iter() {
            let Some(mut state) = state.clone() else { continue };
            let mut sites = self.graph.blocks[id].points().zip(&mut self.sites[id]);
            sites.try_for_each(|(point, site)| {
                self.transfer.execute(point, &mut state, |value| {
                    can_improve |= site.as_mut().is_some_and(|site| site.narrow(value));
                    value
                })
            });
        }
        can_improve
    }
}
