//! The calls that a definition makes, for the proof that its recursion ends.

use nucleus_axioms::Operator;
use nucleus_compiler::{DefinitionId, Formula, FormulaKind};
use nucleus_smt::logic::{Interval, Sort, Term};

use super::Translator;
use super::scope::Scope;

/// A call within a definition, and when it is made.
pub(crate) struct RecursiveCall {
    pub condition: Term,
    pub callee: DefinitionId,
    /// An integer for each parameter: for an array its bound, and for a truth value 0 or 1.
    pub arguments: Vec<Term>,
}

impl Translator<'_> {
    /// Adds the calls that evaluating a formula may make, if it is evaluated on this condition.
    pub fn calls(
        &mut self,
        formula: &Formula,
        scope: &Scope<'_>,
        condition: Term,
        found: &mut Vec<RecursiveCall>,
    ) {
        if formula.callees().next().is_none() {
            return;
        }
        let operands = formula.operands();
        let mut conditions = vec![condition; operands.len()];
        let mut last_scope = scope.clone();
        match &formula.kind {
            FormulaKind::Chain(_, rest)
                if let [(operator @ (Operator::And | Operator::Or), _), ..] = rest[..] =>
            {
                for index in 1..operands.len() {
                    let before = self.meaning(operands[index - 1], scope).value;
                    let goes_on =
                        if operator == Operator::And { before } else { self.logic.not(before) };
                    conditions[index] = self.logic.and(conditions[index - 1], goes_on);
                }
            }
            FormulaKind::Implies(test, _) | FormulaKind::If { test, .. } => {
                let test = self.meaning(test, scope).value;
                for (each, test) in conditions[1..].iter_mut().zip([test, self.logic.not(test)]) {
                    *each = self.logic.and(condition, test);
                }
            }
            FormulaKind::Fold { low, high, .. } => {
                let (range, _) = self.values([&**low, high], scope);
                let index = self.logic.fresh("index", Sort::Integer, Interval::ALL);
                let is_in_range = self.logic.between(range[0], index, range[1]);
                conditions[2] = self.logic.and(condition, is_in_range);
                last_scope = scope.with_index(index);
            }
            FormulaKind::Call(callee, arguments) if !callee.is_built_in() => {
                let (arguments, _) = self.arguments(arguments, scope);
                let arguments = arguments.into_iter().map(|each| self.as_integer(each)).collect();
                found.push(RecursiveCall { condition, callee: *callee, arguments });
            }
            _ => {}
        }
        for (index, operand) in operands.iter().enumerate() {
            let scope = if index + 1 == operands.len() { &last_scope } else { scope };
            self.calls(operand, scope, conditions[index], found);
        }
    }
}
