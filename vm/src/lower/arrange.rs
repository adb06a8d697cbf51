//! Lays the graph out as a line of instructions.
//!
//! Nodes keep the order of the text. Where a jump would lead to a short run that soon jumps again,
//! the run is copied instead: that rotates loops, and gives each arm of a CASE its own dispatch.
//!
//! Falling through counts no steps. Each position has a fixed number of steps that are not yet
//! counted, and a jump counts what makes that number right at its target.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use cranelift_entity::{EntityRef, SecondaryMap};
use nucleus_axioms::Program;

use super::graph::{Edge, Exit, Graph, NodeId};
use super::map::{Bytecode, Entry, Map, Place, Site};
use crate::machine::{Instruction, Opcode};
use crate::operand::{Table, Target};

/// The most instructions that are copied to save one jump.
const MAX_COPIED: usize = 24;

pub fn arrange(program: &Program, graph: Graph) -> Bytecode {
    let start = program.procedure(program.start);
    let mut line = Line {
        graph: &graph,
        instructions: Vec::with_capacity(graph.instructions.len() + graph.nodes.len()),
        sites: Vec::with_capacity(graph.instructions.len() + graph.nodes.len()),
        labels: SecondaryMap::with_capacity(graph.nodes.len()),
        table_starts: vec![None; graph.tables.len()],
        wanted: BinaryHeap::new(),
        callees: Vec::new(),
        uncounted: 0,
        most_uncounted: 0,
    };
    line.push(Instruction::Stop(), Place { point: start.exit, call: None });
    line.callees.push(NodeId::of(start.entry));
    while let Some(node) = line.wanted.pop().map(|first| first.0.1).or_else(|| line.callees.pop()) {
        if line.labels[node].is_none() {
            line.lay_run(node);
        }
    }
    line.resolve_targets();
    let entry = |node| line.labels[node].map(|label| line.entry(label));
    let mut entries: Vec<Option<Entry>> = graph.nodes.keys().map(entry).collect();
    graph.closed.iter().for_each(|node| entries[node.index()] = None);
    let Line { instructions, sites, most_uncounted, .. } = line;
    // A jump may have this many behind it, and as many between its target and the first code there.
    // Predicated instructions count their steps without looking at the fuel.
    let predicated = instructions.iter().filter(|each| each.is_predicated()).count();
    let most_uncounted_steps = 2 * u64::from(most_uncounted) + predicated as u64;
    let Graph { calls, copies, .. } = graph;
    Bytecode { instructions, map: Map { sites, entries, copies, calls, most_uncounted_steps } }
}

#[derive(Clone, Copy)]
struct Label {
    position: u32,
    uncounted: u32,
}

struct Line<'a> {
    graph: &'a Graph,
    /// Until they are resolved, targets name nodes, but for those of tables.
    instructions: Vec<Instruction>,
    sites: Vec<Site>,
    labels: SecondaryMap<NodeId, Option<Label>>,
    table_starts: Vec<Option<u32>>,
    /// The targets of jumps, by rank.
    wanted: BinaryHeap<Reverse<(u32, NodeId)>>,
    /// The targets of calls, which wait until the present procedure is complete.
    callees: Vec<NodeId>,
    uncounted: u32,
    most_uncounted: u32,
}

impl Line<'_> {
    /// Lays out a node and those that it falls through to.
    fn lay_run(&mut self, mut node: NodeId) {
        self.uncounted = 0;
        let (mut is_copy, mut budget) = (false, MAX_COPIED);
        loop {
            if !is_copy {
                let position = self.instructions.len() as u32;
                self.labels[node] = Some(Label { position, uncounted: self.uncounted });
                budget = MAX_COPIED;
            }
            let Some(edge) = self.lay_node(node) else { return };
            node = edge.to;
            self.uncounted += edge.steps;
            is_copy = !self.is_next_in_text(node);
            if is_copy && !self.is_worth_copying(node, budget) {
                let target = self.target(Edge { to: node, steps: 0 });
                return self.push(Instruction::Jump(target), self.graph.node(node).place);
            }
            budget = budget.saturating_sub(self.graph.body(node).len() + 1);
        }
    }

    /// Returns the edge by which it falls through, if any.
    fn lay_node(&mut self, id: NodeId) -> Option<Edge> {
        let (node, first) = (self.graph.node(id), self.sites.len());
        for &instruction in self.graph.body(id) {
            self.push(instruction, node.place);
        }
        if let Some(site) = self.sites.get_mut(first) {
            site.is_fresh_load = self.instructions[first].opcode() == Opcode::Load;
        }
        match node.exit {
            Exit::Go(edge) => return Some(edge),
            Exit::Branch { question, yes, no } => {
                let (question, taken, other) = match self.should_fall_to(yes.to, no.to) {
                    true => (question.negated(), no, yes),
                    false => (question, yes, no),
                };
                let target = self.target(taken);
                self.push(question.jump(target), node.place);
                return Some(other);
            }
            Exit::Call { levels, callee, then } => {
                self.callees.push(callee.to);
                let target =
                    Target { to: callee.to.as_u32(), steps: self.steps_after(callee.steps) };
                self.push(Instruction::Call(levels, target), node.place);
                self.uncounted = 0;
                return Some(then);
            }
            Exit::Switch { first, table } => self.lay_switch(first, table as usize, node.place),
            Exit::Return => {
                let steps = self.steps_after(1);
                self.push(Instruction::Return(steps), node.place);
            }
            Exit::Halt => self.push(Instruction::Stop(), node.place),
        }
        None
    }

    /// The copies of a `Switch` share one table, which follows the first of them.
    fn lay_switch(&mut self, first: i64, table: usize, place: Place) {
        let (edges, next) = (&self.graph.tables[table], self.instructions.len() as u32 + 1);
        let to = *self.table_starts[table].get_or_insert(next);
        let start = Target { to, steps: self.uncounted.into() };
        self.push(
            Instruction::Switch(first, Table { start, cases: edges.len() as u32 - 1 }),
            place,
        );
        self.steps_after(edges.iter().map(|edge| edge.steps).max().unwrap_or(0));
        if to == next {
            self.uncounted = 0;
            for &edge in edges {
                let target = self.target(edge);
                self.push(Instruction::Jump(target), place);
            }
        }
    }

    /// Jumps back to close a loop, and otherwise falls to what comes first in the text.
    fn should_fall_to(&self, this: NodeId, other: NodeId) -> bool {
        let comes_first = self.graph.node(this).rank < self.graph.node(other).rank;
        match (self.is_laid(this), self.is_laid(other)) {
            (false, false) => comes_first,
            (true, true) => !comes_first,
            (_, other_is_laid) => other_is_laid,
        }
    }

    fn is_laid(&self, node: NodeId) -> bool {
        self.labels[node].is_some()
    }

    fn is_next_in_text(&mut self, node: NodeId) -> bool {
        while self.wanted.peek().is_some_and(|&Reverse((_, first))| self.is_laid(first)) {
            self.wanted.pop();
        }
        let rank = self.graph.node(node).rank;
        !self.is_laid(node) && self.wanted.peek().is_none_or(|&Reverse((first, _))| rank <= first)
    }

    /// Whether the run from a node comes within the budget to a jump that is taken anyway.
    fn is_worth_copying(&self, mut node: NodeId, mut budget: usize) -> bool {
        while let Some(left) = budget.checked_sub(self.graph.body(node).len() + 1) {
            budget = left;
            match self.graph.node(node).exit {
                Exit::Go(edge) => node = edge.to,
                Exit::Branch { yes, no, .. } => return self.is_laid(yes.to) || self.is_laid(no.to),
                Exit::Switch { table, .. } => {
                    return self.graph.tables[table as usize].len() <= 512;
                }
                Exit::Return | Exit::Halt => return true,
                Exit::Call { .. } => return false,
            }
        }
        false
    }

    fn target(&mut self, edge: Edge) -> Target {
        if !self.is_laid(edge.to) {
            self.wanted.push(Reverse((self.graph.node(edge.to).rank, edge.to)));
        }
        Target { to: edge.to.as_u32(), steps: self.steps_after(edge.steps) }
    }

    fn steps_after(&mut self, steps: u32) -> i64 {
        self.most_uncounted = self.most_uncounted.max(self.uncounted + steps);
        (self.uncounted + steps).into()
    }

    fn push(&mut self, instruction: Instruction, place: Place) {
        self.most_uncounted = self.most_uncounted.max(self.uncounted);
        self.instructions.push(instruction);
        let (uncounted_steps, is_call) = (self.uncounted, instruction.opcode() == Opcode::Call);
        self.sites.push(Site { place, uncounted_steps, is_fresh_load: false, is_call });
    }

    fn entry(&self, Label { position, uncounted }: Label) -> Entry {
        let steps = self.sites[position as usize].uncounted_steps - uncounted;
        Entry { position, steps, accumulator: None }
    }

    fn resolve_targets(&mut self) {
        let jumps = self.instructions.iter_mut().filter(|each| each.opcode() != Opcode::Switch);
        for target in jumps.filter_map(Instruction::target_mut) {
            let label =
                self.labels[NodeId::from_u32(target.to)].expect("every wanted node is laid out");
            *target =
                Target { to: label.position, steps: target.steps - i64::from(label.uncounted) };
        }
    }
}
