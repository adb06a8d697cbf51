//! The results of the analysis: which points can be reached, and the ranges of values there.

use nucleus_axioms::{Expression, ExpressionKind, Options, Point, Program, Type};

use super::evaluate::{Fact, Facts};
use super::fixpoint::{States, solve};
use super::graph::{BlockId, Graph};
use super::interval::Interval;
use super::nodes::Nodes;
use super::snapshot::Snapshot;
use super::state::State;
use super::transfer::Transfer;
use crate::calls::Calls;

/// What holds in every run of a program, on any deck, under one set of machine options.
///
/// A fact about an expression rests only on the state before its instruction, and on the checks
/// of its own operands having passed. So an engine may evaluate operands in any order.
///
/// Expressions and cells are looked up by their addresses, so pass references into the program.
/// Of a copy, nothing is known but its type.
///
/// ```
/// use nucleus_analysis::{Interval, Ranges};
/// use nucleus_axioms::{Options, Point, VariableId};
///
/// let source = "INTEGER I; INTEGER ARRAY A[9];
///     PROCEDURE MAIN; WHILE I < 10 DO A[I] := I * I; I := I + 1; ELIHW; EXIT; START MAIN";
/// let options = Options::default();
/// let program = nucleus_compiler::compile(source, &options).unwrap().program;
/// let ranges = Ranges::new(&program, &options);
/// let (store, i) = (Point::new(1), VariableId::new(0));
/// assert_eq!(ranges.at(store).unwrap().variable(i), Interval { least: 0, most: 9 });
/// assert!(!ranges.may_trap(store));
/// ```
#[derive(Debug)]
pub struct Ranges<'p> {
    pub(super) program: &'p Program,
    pub(super) options: Options,
    pub(super) nodes: Nodes,
    pub(super) facts: Facts,
    /// For each procedure, the most calls that can be pending in it, unless recursion leads to it.
    pub(super) depths: Vec<Option<u32>>,
    graph: Graph,
    /// `None` if the analysis gave up.
    states: Option<States>,
    /// For each point, the blocks in which a run can reach it.
    blocks: Vec<Vec<BlockId>>,
}

impl<'p> Ranges<'p> {
    /// The program must be well formed, as the compiler makes it under these options.
    pub fn new(program: &'p Program, options: &Options) -> Ranges<'p> {
        let integers = Interval::of_type(Type::Integer, options);
        let (calls, nodes) = (Calls::new(program), Nodes::new(program, options));
        let graph = Graph::new(program, &calls);
        let mut ranges = Ranges {
            program,
            options: *options,
            states: solve(program, &calls, &nodes, &graph, integers),
            facts: Facts::with_default(Fact::safe(integers)),
            depths: calls.depths(),
            blocks: vec![Vec::new(); program.instructions.len()],
            nodes,
            graph,
        };
        ranges.record_facts();
        ranges
    }

    /// Whether the program was too large. All that is then known is what each instruction shows
    /// by itself, such as that `X % 10` is below 10.
    pub fn gave_up(&self) -> bool {
        self.states.is_none()
    }

    /// False only if no run comes to the point.
    pub fn is_reachable(&self, point: Point) -> bool {
        self.gave_up() || !self.blocks[point.index()].is_empty()
    }

    /// The value of the expression, whenever it is evaluated without a trap.
    pub fn value(&self, expression: &Expression) -> Interval {
        let all = Interval::of_type(expression.ty, &self.options);
        match expression.kind {
            ExpressionKind::Constant(value) => Interval::only(value),
            _ => self.nodes.of_expression(expression).map_or(all, |id| self.facts[id].value),
        }
    }

    /// What is known of the variables just before the instruction, if a run can reach it.
    pub fn at(&self, point: Point) -> Option<Snapshot<'_>> {
        let slots = &self.nodes.slots;
        let Some(states) = &self.states else {
            return Some(Snapshot { slots, state: State::unknown(slots) });
        };
        let mut transfer = Transfer::new(self.program, &self.nodes, self.integers());
        let in_each_block = self.blocks[point.index()].iter().filter_map(|&block| {
            let mut state = states[block].clone()?;
            for earlier in self.graph.blocks[block].points().take_while(|&each| each < point) {
                transfer.execute(earlier, &mut state, |value| value)?;
            }
            Some(state)
        });
        let state = in_each_block.reduce(|mut all, each| {
            all.join(&each);
            all
        })?;
        Some(Snapshot { slots, state })
    }

    pub(super) fn integers(&self) -> Interval {
        Interval::of_type(Type::Integer, &self.options)
    }

    /// Evaluates each instruction in each of its blocks, and joins the results.
    fn record_facts(&mut self) {
        let mut transfer = Transfer::new(self.program, &self.nodes, self.integers());
        for (block, state) in self.states.iter().flat_map(States::iter) {
            let Some(mut state) = state.clone() else { continue };
            for point in self.graph.blocks[block].points() {
                let outcome = transfer.execute(point, &mut state, |value| value);
                let is_first = self.blocks[point.index()].is_empty();
                for id in self.nodes.at(point) {
                    let fact = transfer.evaluator.facts[id];
                    self.facts[id] = if is_first { fact } else { fact.join(self.facts[id]) };
                }
                self.blocks[point.index()].push(block);
                if outcome.is_none() {
                    break;
                }
            }
        }
        // Any other instruction gets the facts that hold whatever the state.
        let unknown = State::unknown(&self.nodes.slots);
        for point in (0..self.blocks.len()).filter(|&i| self.blocks[i].is_empty()).map(Point::new) {
            transfer.evaluator.evaluate(point, &unknown);
            self.nodes.at(point).for_each(|id| self.facts[id] = transfer.evaluator.facts[id]);
        }
    }
}
