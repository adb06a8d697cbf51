//! What the ranges say of the machine's checks: which cannot fail, and which cannot pass.

use cranelift_entity::EntityRef;
use nucleus_axioms::{
    Cell, Expression, ExpressionKind, Instruction, Operator, Point, Trap, VariableId,
};
use nucleus_text::Span;

use super::evaluate::Failure;
use super::interval::Interval;
use super::nodes::{Kind, NodeId};
use super::query::Ranges;

/// What is known of one application of an operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Operation {
    pub left: Interval,
    pub right: Interval,
    /// The result, whenever there is no trap.
    pub result: Interval,
    pub may_overflow: bool,
    pub may_divide_by_zero: bool,
}

/// What is known of reading a cell, or of storing into it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Access {
    pub may_be_out_of_bounds: bool,
    /// Only ever true under `--trap-unset`. It has no bearing on a store.
    pub may_be_unset: bool,
}

/// A check that fails whenever it is made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CertainTrap {
    pub point: Point,
    pub trap: Trap,
    /// The cell or the operation at fault.
    pub span: Span,
    /// The array whose bounds are broken, or the variable that is unset.
    pub variable: Option<VariableId>,
    /// The values of the subscript, or of the right operand. They are 0 for an unset cell.
    pub values: Interval,
}

impl Ranges<'_> {
    /// The operation of a chain that has this right operand, or the negation of this operand,
    /// which counts as a subtraction from 0.
    pub fn operation(&self, operand: &Expression) -> Operation {
        let next = self.nodes.of_expression(operand).map(|id| NodeId::new(id.index() + 1));
        let all = self.integers();
        next.and_then(|id| self.operation_at(id)).unwrap_or(Operation {
            left: all,
            right: all,
            result: all,
            may_overflow: true,
            may_divide_by_zero: true,
        })
    }

    pub fn access(&self, cell: &Cell) -> Access {
        self.nodes.of_cell(cell).map(|id| self.access_at(id)).unwrap_or(Access {
            may_be_out_of_bounds: cell.subscript.is_some(),
            may_be_unset: self.options.trap_unset,
        })
    }

    /// Whether any check within the expression may fail.
    pub fn can_trap(&self, expression: &Expression) -> bool {
        let operation_can_trap = |operand| {
            let operation = self.operation(operand);
            operation.may_overflow || operation.may_divide_by_zero || self.can_trap(operand)
        };
        match &expression.kind {
            ExpressionKind::Constant(_) => false,
            ExpressionKind::Cell(cell) => {
                let access = self.access(cell);
                let in_subscript = cell.subscript.as_deref().is_some_and(|at| self.can_trap(at));
                access.may_be_out_of_bounds || access.may_be_unset || in_subscript
            }
            ExpressionKind::Negate(operand) => operation_can_trap(operand),
            ExpressionKind::Not(operand) | ExpressionKind::Transfer(operand) => {
                self.can_trap(operand)
            }
            ExpressionKind::Chain(first, rest) => {
                self.can_trap(first) || rest.iter().any(|(_, operand)| operation_can_trap(operand))
            }
        }
    }

    /// Whether the instruction may meet any trap but `steps`.
    pub fn may_trap(&self, point: Point) -> bool {
        if let Instruction::Enter(_) = self.program.instruction(point) {
            let pending = self.depths[self.program.procedure_of(point).index()];
            return pending.is_none_or(|pending| pending > self.options.max_level);
        }
        self.nodes.at(point).any(|id| match self.operation_at(id) {
            Some(operation) => operation.may_overflow || operation.may_divide_by_zero,
            None => {
                let access = self.access_at(id);
                access.may_be_out_of_bounds || access.may_be_unset
            }
        })
    }

    /// For each instruction that is sure to trap if a run comes to it, the first check that cannot
    /// pass. At a point that no run reaches, this is only what the instruction shows by itself.
    pub fn certain_traps(&self) -> Vec<CertainTrap> {
        let points = (0..self.program.instructions.len()).map(Point::new);
        let first_at = |point| self.nodes.at(point).find_map(|id| self.certain_trap(point, id));
        points.filter_map(first_at).collect()
    }

    fn certain_trap(&self, point: Point, id: NodeId) -> Option<CertainTrap> {
        let (node, fails) = (&self.nodes.list[id], self.facts[id].failure == Failure::Certain);
        let value = |operand: NodeId| self.facts[operand].value;
        let (trap, variable, values) = match node.kind {
            Kind::Element { array, subscript } | Kind::Target { array, subscript }
                if value(subscript).meet(self.subscripts(array)).is_none() =>
            {
                (Trap::Bounds, Some(array), value(subscript))
            }
            Kind::Scalar(variable) | Kind::Element { array: variable, .. } if fails => {
                (Trap::Unset, Some(variable), Interval::only(0))
            }
            Kind::Binary(Operator::Divide | Operator::Remainder, _, divisor)
                if value(divisor) == Interval::only(0) =>
            {
                (Trap::Division, None, value(divisor))
            }
            Kind::Binary(_, _, right) if fails => (Trap::Overflow, None, value(right)),
            _ => return None,
        };
        Some(CertainTrap { point, trap, span: node.span, variable, values })
    }

    fn operation_at(&self, id: NodeId) -> Option<Operation> {
        let Kind::Binary(operator, left, right) = self.nodes.list.get(id)?.kind else {
            return None;
        };
        let divides = matches!(operator, Operator::Divide | Operator::Remainder);
        Some(Operation {
            left: self.facts[left].value,
            right: self.facts[right].value,
            result: self.facts[id].value,
            may_overflow: self.facts[id].failure != Failure::Never,
            may_divide_by_zero: divides && self.facts[right].value.contains(0),
        })
    }

    fn access_at(&self, id: NodeId) -> Access {
        let may_be_out_of_bounds = match self.nodes.list[id].kind {
            Kind::Element { array, subscript } | Kind::Target { array, subscript } => {
                !self.facts[subscript].value.is_within(self.subscripts(array))
            }
            _ => false,
        };
        Access { may_be_out_of_bounds, may_be_unset: self.facts[id].failure != Failure::Never }
    }

    fn subscripts(&self, array: VariableId) -> Interval {
        Interval::up_to(self.program.variable(array).bound.unwrap_or(0))
    }
}
