//! The backward pass over an instruction: what a state must be like for its checks to pass, and
//! for its test to come out a given way.
//!
//! After `A[I + 1] := 0` with the bound 9, for example, `I` is from -1 to 8.

use cranelift_entity::SecondaryMap;
use nucleus_axioms::{Operator, Point, VariableId};

use super::arithmetic::{self, Wide};
use super::evaluate::{Evaluator, Failure};
use super::interval::Interval;
use super::nodes::{Kind, NodeId};
use super::slots::Slot;
use super::state::State;

/// The interval that each node must lie in. It is kept between passes only to save allocation.
pub type Required = SecondaryMap<NodeId, Interval>;

/// Each method returns `None` if it finds that no state is left.
pub struct Refiner<'a> {
    /// It has just evaluated the instruction in this state.
    pub evaluator: &'a Evaluator<'a>,
    pub required: &'a mut Required,
    pub state: &'a mut State,
}

impl Refiner<'_> {
    /// Keeps the states in which the instruction does not trap, and its last node is in `result`.
    pub fn refine(&mut self, point: Point, result: Interval) -> Option<()> {
        let nodes = self.evaluator.nodes;
        for id in nodes.at(point) {
            self.required[id] = self.evaluator.value(id);
        }
        self.require(nodes.root(point), result.into())?;
        nodes.at(point).rev().try_for_each(|id| self.node(id))
    }

    fn require(&mut self, id: NodeId, range: Wide) -> Option<()> {
        self.required[id] = range.clip(self.required[id])?;
        Some(())
    }

    fn node(&mut self, id: NodeId) -> Option<()> {
        let (node, fact) = (&self.evaluator.nodes.list[id], self.evaluator.facts[id]);
        let value = self.required[id];
        if fact.failure == Failure::Certain {
            return None;
        }
        match node.kind {
            Kind::Constant(_) => Some(()),
            Kind::Scalar(variable) => {
                if let Some(is_set) = self.evaluator.nodes.slots.is_set(variable) {
                    self.state.intervals[is_set] = Interval::TRUE;
                }
                self.state.assume_within(Slot::of(variable), value)
            }
            Kind::Element { array, subscript } => {
                if let Some(cell) = node.offset {
                    self.state.assume_within(cell.slot, value)?;
                }
                self.subscript(array, subscript)
            }
            Kind::Target { array, subscript } => self.subscript(array, subscript),
            Kind::Not(operand) => self.require(operand, arithmetic::not(value).into()),
            Kind::Transfer(operand, to) => {
                let kept = arithmetic::kept_by_transfer(to);
                let is_kept = kept.is_none_or(|kept| self.required[operand].is_within(kept));
                if is_kept { self.require(operand, value.into()) } else { Some(()) }
            }
            Kind::Binary(Operator::Divide | Operator::Remainder, _, divisor) => {
                self.exclude(divisor, 0)
            }
            Kind::Binary(..) if value == fact.value && fact.failure == Failure::Never => Some(()),
            Kind::Binary(operator, left, right) => self.operands(operator, left, right, value),
        }
    }

    fn subscript(&mut self, array: VariableId, subscript: NodeId) -> Option<()> {
        let bound = self.evaluator.program.variable(array).bound.unwrap_or(0);
        self.require(subscript, Interval::up_to(bound).into())
    }

    fn exclude(&mut self, id: NodeId, value: i64) -> Option<()> {
        self.required[id] = self.required[id].without(value)?;
        Some(())
    }

    fn operands(
        &mut self,
        operator: Operator,
        left: NodeId,
        right: NodeId,
        result: Interval,
    ) -> Option<()> {
        let (x, y) = (self.required[left], self.required[right]);
        match operator {
            Operator::Add => {
                self.require(left, arithmetic::subtract(result, y))?;
                self.require(right, arithmetic::subtract(result, x))
            }
            Operator::Subtract => self.difference(left, right, result.into()),
            Operator::Multiply if self.evaluator.are_same(left, right) => {
                self.require(left, arithmetic::root(x, result)?.into())
            }
            Operator::Multiply => {
                self.require(left, arithmetic::factor(x, result, y)?.into())?;
                self.require(right, arithmetic::factor(y, result, x)?.into())
            }
            Operator::And => self.connective(left, right, result, Interval::TRUE),
            Operator::Or => self.connective(left, right, result, Interval::FALSE),
            relation if result == Interval::TRUE => self.relation(relation, left, right),
            relation => self.relation(arithmetic::opposite(relation), left, right),
        }
    }

    /// An operand must equal the result if the result, or the other operand, is the identity.
    fn connective(
        &mut self,
        left: NodeId,
        right: NodeId,
        result: Interval,
        identity: Interval,
    ) -> Option<()> {
        for (operand, other) in [(left, right), (right, left)] {
            if result == identity || self.required[other] == identity {
                self.require(operand, result.into())?;
            }
        }
        Some(())
    }

    fn relation(&mut self, relation: Operator, left: NodeId, right: NodeId) -> Option<()> {
        let mut gap = self.evaluator.gap(left, right, self.state);
        match relation {
            Operator::Less => gap.most = gap.most.min(-1),
            Operator::LessOrEqual => gap.most = gap.most.min(0),
            Operator::GreaterOrEqual => gap.least = gap.least.max(0),
            Operator::Greater => gap.least = gap.least.max(1),
            Operator::Equal => gap = Interval::only(0).into(),
            _ if gap.most == 0 => gap.most = -1,
            _ if gap.least == 0 => gap.least = 1,
            _ => {}
        }
        self.difference(left, right, gap)
    }

    /// Requires `left - right` to lie in the range.
    fn difference(&mut self, left: NodeId, right: NodeId, gap: Wide) -> Option<()> {
        let (x, y) = (Wide::from(self.required[left]), Wide::from(self.required[right]));
        self.require(left, Wide { least: y.least + gap.least, most: y.most + gap.most })?;
        self.require(right, Wide { least: x.least - gap.most, most: x.most - gap.least })?;
        let list = &self.evaluator.nodes.list;
        if let (Some(x), Some(y)) = (list[left].offset, list[right].offset) {
            let shift = i128::from(x.constant) - i128::from(y.constant);
            self.state.assume_gap(x.slot, y.slot, gap.most - shift)?;
            self.state.assume_gap(y.slot, x.slot, shift - gap.least)?;
        }
        Some(())
    }
}
