//! Expressions, flattened to operations that each know their range and whether they can fail.

use cranelift_entity::{PrimaryMap, entity_impl};
use nucleus_analysis::{Interval, Ranges};
use nucleus_axioms::{
    Cell, Expression, ExpressionKind, Operator, Options, Program, Type, VariableId,
};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct OperationId(u32);
entity_impl!(OperationId);

/// A simple variable that the region mentions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ScalarId(u32);
entity_impl!(ScalarId);

#[derive(Clone, Copy, Debug)]
pub struct Operation {
    pub kind: Kind,
    /// Its value, if it does not fail.
    pub range: Interval,
    pub may_fail: bool,
}

#[derive(Clone, Copy, Debug)]
pub enum Kind {
    /// Its value is its range.
    Constant,
    Scalar(ScalarId),
    /// The subscript is within the bounds.
    Element {
        array: VariableId,
        subscript: OperationId,
    },
    /// It fails if the cell is unset, and has no value. A simple variable has subscript 0.
    RequireSet {
        variable: VariableId,
        subscript: OperationId,
    },
    /// The operand, if it is allowed. This is both a check of bounds and a speculation.
    Guard {
        operand: OperationId,
        allowed: Interval,
    },
    /// It fails where the axioms trap.
    Binary(Operator, OperationId, OperationId),
    Not(OperationId),
    /// To BOOLEAN or CHARACTER.
    Transfer(Type, OperationId),
}

#[derive(Default)]
pub struct Operations {
    pub all: PrimaryMap<OperationId, Operation>,
    pub scalars: PrimaryMap<ScalarId, VariableId>,
    pub scalar_ids: FxHashMap<VariableId, ScalarId>,
}

pub fn divides(operator: Operator) -> bool {
    matches!(operator, Operator::Divide | Operator::Remainder)
}

impl Kind {
    pub fn operands(self) -> impl Iterator<Item = OperationId> {
        let operands = match self {
            Kind::Constant | Kind::Scalar(_) => [None, None],
            Kind::Element { subscript, .. } | Kind::RequireSet { subscript, .. } => {
                [Some(subscript), None]
            }
            Kind::Guard { operand, .. } | Kind::Not(operand) | Kind::Transfer(_, operand) => {
                [Some(operand), None]
            }
            Kind::Binary(_, left, right) => [Some(left), Some(right)],
        };
        operands.into_iter().flatten()
    }
}

impl Operation {
    /// Its value, if that is known without carrying it out.
    pub fn constant(&self) -> Option<i64> {
        self.range.constant().filter(|_| !self.may_fail)
    }

    /// The simple variable that it has to read.
    pub fn read(&self) -> Option<ScalarId> {
        match self.kind {
            Kind::Scalar(scalar) if self.constant().is_none() => Some(scalar),
            _ => None,
        }
    }
}

impl std::ops::Index<OperationId> for Operations {
    type Output = Operation;

    fn index(&self, id: OperationId) -> &Operation {
        &self.all[id]
    }
}

/// Flattens the expressions of one instruction.
pub struct Flattener<'a> {
    pub program: &'a Program,
    pub options: &'a Options,
    pub ranges: &'a Ranges<'a>,
    pub operations: &'a mut Operations,
    /// Whether to guess that no operand of a division is negative.
    pub speculates: bool,
    pub sequence: Vec<OperationId>,
}

impl Flattener<'_> {
    pub fn expression(&mut self, expression: &Expression) -> OperationId {
        let range = self.ranges.value(expression);
        match &expression.kind {
            &ExpressionKind::Constant(value) => self.constant(value),
            ExpressionKind::Cell(cell) => self.load(cell, range),
            ExpressionKind::Negate(operand) => {
                let zero = self.constant(0);
                self.binary(Operator::Subtract, zero, operand)
            }
            ExpressionKind::Not(operand) => {
                let operand = self.expression(operand);
                self.push(Kind::Not(operand), range, false)
            }
            ExpressionKind::Transfer(operand) => match (self.expression(operand), expression.ty) {
                (operand, Type::Integer) => operand,
                (operand, ty) => self.push(Kind::Transfer(ty, operand), range, false),
            },
            ExpressionKind::Chain(first, rest) => {
                let first = self.expression(first);
                rest.iter()
                    .fold(first, |left, (operator, right)| self.binary(*operator, left, right))
            }
        }
    }

    /// The cell's subscript, once it is known to be within the bounds.
    pub fn subscript(&mut self, cell: &Cell) -> Option<OperationId> {
        let subscript = self.expression(cell.subscript.as_ref()?);
        let allowed = Interval::up_to(self.program.variable(cell.variable).bound?);
        let may_fail = self.ranges.access(cell).may_be_out_of_bounds;
        Some(self.push(Kind::Guard { operand: subscript, allowed }, allowed, may_fail))
    }

    pub fn scalar(&mut self, variable: VariableId) -> ScalarId {
        let Operations { scalars, scalar_ids, .. } = self.operations;
        *scalar_ids.entry(variable).or_insert_with(|| scalars.push(variable))
    }

    fn load(&mut self, cell: &Cell, range: Interval) -> OperationId {
        let (variable, subscript) = (cell.variable, self.subscript(cell));
        if self.options.trap_unset && self.ranges.access(cell).may_be_unset {
            let subscript = subscript.unwrap_or_else(|| self.constant(0));
            self.push(Kind::RequireSet { variable, subscript }, Interval::only(0), true);
        }
        let kind = match subscript {
            Some(subscript) => Kind::Element { array: variable, subscript },
            None => Kind::Scalar(self.scalar(variable)),
        };
        self.push(kind, range, false)
    }

    fn binary(&mut self, operator: Operator, left: OperationId, right: &Expression) -> OperationId {
        let facts = self.ranges.operation(right);
        let mut operands = (left, self.expression(right));
        if divides(operator) && self.speculates && facts.left.most > 0 && facts.right.most > 0 {
            operands = (self.at_least(operands.0, 0), self.at_least(operands.1, 1));
        }
        let may_fail = operator.is_arithmetic() && (facts.may_overflow || facts.may_divide_by_zero);
        self.push(Kind::Binary(operator, operands.0, operands.1), facts.result, may_fail)
    }

    fn at_least(&mut self, operand: OperationId, least: i64) -> OperationId {
        let allowed = Interval { least, most: self.options.greatest_integer() };
        self.push(Kind::Guard { operand, allowed }, allowed, true)
    }

    fn constant(&mut self, value: i64) -> OperationId {
        self.push(Kind::Constant, Interval::only(value), false)
    }

    fn push(&mut self, kind: Kind, range: Interval, may_fail: bool) -> OperationId {
        let id = self.operations.all.push(Operation { kind, range, may_fail });
        self.sequence.push(id);
        id
    }
}
