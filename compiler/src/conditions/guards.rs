//! The `(PRV)` lines that say that an expression does not trap.

use std::sync::Arc;

use nucleus_axioms::{Expression, Operator, Part, VariableId};

use super::build::{at_most, binary, integer};
use super::context::Conditions;
use super::line::Claim;
use super::walk::Walk;
use crate::assertions::{Formula, FormulaKind};

impl Walk<'_> {
    /// The expression with the current counters, after a `(PRV)` term for each way it can trap.
    pub(super) fn guarded(&mut self, expression: &Expression) -> Formula {
        let formula = Formula::from_expression(expression, &|each| {
            self.current(Part::Variable(each)).version
        });
        self.guard(&formula);
        formula
    }

    /// In the order of evaluation, so that each term is defined once those before it hold.
    fn guard(&mut self, formula: &Formula) {
        let is_constant = |operand: &Formula| matches!(operand.kind, FormulaKind::Constant(_));
        let mut shared = None;
        let FormulaKind::Chain(first, rest) = &formula.kind else {
            formula.operands().into_iter().for_each(|operand| self.guard(operand));
            match &formula.kind {
                FormulaKind::State {
                    part: Part::Variable(array),
                    subscript: Some(subscript),
                    ..
                } => self.guard_bounds(*array, subscript),
                FormulaKind::Negate(operand) if !is_constant(operand) => {
                    self.guard_range(formula, &mut shared, 0)
                }
                _ => {}
            }
            return;
        };
        self.guard(first);
        for (index, (operator, operand)) in rest.iter().enumerate() {
            self.guard(operand);
            if matches!(operator, Operator::Divide | Operator::Remainder) {
                self.demand(Claim::Holds(binary(operand.clone(), Operator::NotEqual, integer(0))));
            }
            // A quotient overflows only by -1, and no constant is negative.
            let can_overflow = match operator {
                Operator::Divide => !is_constant(operand),
                other => matches!(other, Operator::Add | Operator::Subtract | Operator::Multiply),
            };
            if can_overflow {
                self.guard_range(formula, &mut shared, index + 1);
            }
        }
    }

    pub(super) fn guard_bounds(&mut self, array: VariableId, subscript: &Formula) {
        self.demand(Claim::Holds(at_most(subscript.clone(), self.bound(array))));
    }

    fn guard_range(
        &mut self,
        formula: &Formula,
        shared: &mut Option<Arc<Formula>>,
        operations: usize,
    ) {
        let Conditions { options, style, .. } = self.conditions;
        if style.overflow {
            let formula = shared.get_or_insert_with(|| Arc::new(formula.clone())).clone();
            self.demand(Claim::InRange {
                formula,
                operations,
                least: options.least_integer(),
                most: options.greatest_integer(),
            });
        }
    }
}
