//! The forward pass over an instruction: the interval of each node, from those of its operands.

use cranelift_entity::SecondaryMap;
use nucleus_axioms::{Operator, Point, Program, VariableId};

use super::arithmetic::{self, Wide};
use super::interval::Interval;
use super::nodes::{Kind, NodeId, Nodes};
use super::slots::Slot;
use super::state::State;

/// What is known of a node.
#[derive(Clone, Copy, Debug)]
pub struct Fact {
    /// Its value, whenever it has one.
    pub value: Interval,
    /// Whether an operation overflows, or a cell that is read is unset. The other traps can be
    /// told from the values of the operands.
    pub failure: Failure,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    Never,
    Possible,
    Certain,
}

pub type Facts = SecondaryMap<NodeId, Fact>;

impl Fact {
    pub fn safe(value: Interval) -> Fact {
        Fact { value, failure: Failure::Never }
    }

    pub fn join(self, other: Fact) -> Fact {
        let failure = if self.failure == other.failure { self.failure } else { Failure::Possible };
        Fact { value: self.value.join(other.value), failure }
    }
}

/// Works out the facts of one instruction after another.
pub struct Evaluator<'a> {
    pub program: &'a Program,
    pub nodes: &'a Nodes,
    /// The values of an INTEGER.
    pub integers: Interval,
    /// Only those of the instruction that was evaluated last mean anything.
    pub facts: Facts,
}

impl<'a> Evaluator<'a> {
    pub fn new(program: &'a Program, nodes: &'a Nodes, integers: Interval) -> Evaluator<'a> {
        Evaluator { program, nodes, integers, facts: Facts::with_default(Fact::safe(integers)) }
    }

    /// No node learns from the checks of its siblings, so the facts hold in any order of evaluation.
    pub fn evaluate(&mut self, point: Point, state: &State) {
        for id in self.nodes.at(point) {
            self.facts[id] = self.fact(id, state);
        }
    }

    pub fn value(&self, id: NodeId) -> Interval {
        self.facts[id].value
    }

    fn fact(&self, id: NodeId, state: &State) -> Fact {
        let node = &self.nodes.list[id];
        match node.kind {
            Kind::Constant(value) => Fact::safe(Interval::only(value)),
            Kind::Scalar(variable) => self.read(variable, state),
            Kind::Element { array, .. } => {
                let any = self.read(array, state);
                let this = node.offset.and_then(|cell| state.intervals[cell.slot].meet(any.value));
                Fact { value: this.unwrap_or(any.value), ..any }
            }
            Kind::Target { array, .. } => Fact::safe(state.intervals[Slot::of(array)]),
            Kind::Not(operand) => Fact::safe(arithmetic::not(self.value(operand))),
            Kind::Transfer(operand, to) => {
                Fact::safe(arithmetic::transfer(self.value(operand), to))
            }
            Kind::Binary(operator, left, right) => self.binary(operator, left, right, state),
        }
    }

    fn read(&self, variable: VariableId, state: &State) -> Fact {
        let failure = match self.nodes.slots.is_set(variable).map(|slot| state.intervals[slot]) {
            None | Some(Interval::TRUE) => Failure::Never,
            Some(Interval::FALSE) => Failure::Certain,
            Some(_) => Failure::Possible,
        };
        Fact { value: state.intervals[Slot::of(variable)], failure }
    }

    fn binary(&self, operator: Operator, left: NodeId, right: NodeId, state: &State) -> Fact {
        let (x, y) = (self.value(left), self.value(right));
        let result = match operator {
            Operator::Add => Some(arithmetic::add(x, y)),
            Operator::Subtract => Some(self.gap(left, right, state)),
            Operator::Multiply if self.are_same(left, right) => Some(arithmetic::square(x)),
            Operator::Multiply => Some(arithmetic::multiply(x, y)),
            Operator::Divide => arithmetic::divide(x, y),
            Operator::Remainder => arithmetic::remainder(x, y),
            Operator::And => {
                Some(Interval { least: x.least & y.least, most: x.most & y.most }.into())
            }
            Operator::Or => {
                Some(Interval { least: x.least | y.least, most: x.most | y.most }.into())
            }
            relation => Some(arithmetic::compare(relation, self.gap(left, right, state)).into()),
        };
        // An operation that always traps has no value, so any interval is true of it.
        let Some(result) = result else { return Fact::safe(self.integers) };
        match result.clip(self.integers) {
            Some(value) if result.is_within(self.integers) => Fact::safe(value),
            Some(value) => Fact { value, failure: Failure::Possible },
            None => Fact { value: self.integers, failure: Failure::Certain },
        }
    }

    /// The range of `left - right`, with the help of the state's differences.
    pub fn gap(&self, left: NodeId, right: NodeId, state: &State) -> Wide {
        let plain = arithmetic::subtract(self.value(left), self.value(right));
        let (Some(x), Some(y)) = (self.nodes.list[left].offset, self.nodes.list[right].offset)
        else {
            return plain;
        };
        let (gap, shift) =
            (state.gap(x.slot, y.slot), i128::from(x.constant) - i128::from(y.constant));
        let (least, most) = (plain.least.max(gap.least + shift), plain.most.min(gap.most + shift));
        if least <= most { Wide { least, most } } else { plain }
    }

    /// Whether two nodes are sure to have the same value.
    pub fn are_same(&self, left: NodeId, right: NodeId) -> bool {
        let offset = self.nodes.list[left].offset;
        offset.is_some() && offset == self.nodes.list[right].offset
    }
}
