//! Truth values as jumps, so that `∧`, `∨`, chains, ALL and SOME stop once they are decided.

use nucleus_axioms::Operator;
use nucleus_compiler::{Fold, Formula, FormulaKind};

use super::{Names, Out, Translator};
use crate::code::Operand::Constant;
use crate::code::{Operation, Target};

impl<N: Names> Translator<'_, N> {
    /// Refutes unless the formula's truth is `wanted`. Each part of a conjunction is a requirement
    /// of its own, which the assembler may have met before.
    pub fn require(&mut self, code: &mut Out<N>, formula: &Formula, wanted: bool) {
        match &formula.kind {
            FormulaKind::Not(operand) => self.require(code, operand, !wanted),
            FormulaKind::Both(_) | FormulaKind::Chain(..) if is_disjunction(formula) != wanted => {
                formula.operands().into_iter().for_each(|part| self.require(code, part, wanted));
            }
            _ => code.require(|code, holds| self.branch(code, formula, wanted, holds)),
        }
    }

    /// Jumps if the formula's truth is `wanted`, evaluating no more than it needs.
    pub fn branch(&mut self, code: &mut Out<N>, formula: &Formula, wanted: bool, target: Target) {
        match &formula.kind {
            FormulaKind::Not(operand) => self.branch(code, operand, !wanted, target),
            FormulaKind::Compare(first, rest) => self.relations(code, first, rest, wanted, target),
            FormulaKind::Both(_) | FormulaKind::Chain(..) => {
                let is_or = is_disjunction(formula);
                let operands = formula.operands().into_iter().map(|operand| (operand, is_or));
                self.decide(code, operands.collect(), is_or, wanted, target);
            }
            FormulaKind::Implies(test, then) | FormulaKind::If { test, then, otherwise: None } => {
                self.decide(code, vec![(test, false), (then, true)], true, wanted, target);
            }
            FormulaKind::Equivalent(left, right) => {
                let (left, right) = (self.value(code, left), self.value(code, right));
                code.compare(left, Operator::Equal, right, wanted, target);
            }
            FormulaKind::Fold { fold, low, high, body, .. } => {
                let (decisive, end) = (*fold == Fold::Some, code.label());
                let decided = if decisive == wanted { target } else { end };
                self.fold(code, low, high, |this, code| this.branch(code, body, decisive, decided));
                if decisive != wanted {
                    code.emit(Operation::Jump { target });
                }
                code.place(end);
            }
            _ => {
                let value = self.value(code, formula);
                code.test(value, wanted, target);
            }
        }
    }

    /// The whole has the truth `result` as soon as an operand has the truth beside it.
    fn decide(
        &mut self,
        code: &mut Out<N>,
        operands: Vec<(&Formula, bool)>,
        result: bool,
        wanted: bool,
        target: Target,
    ) {
        let (last, end) = (operands.len() - 1, code.label());
        for (index, (operand, decisive)) in operands.into_iter().enumerate() {
            match (result == wanted, index == last) {
                (true, _) => self.branch(code, operand, decisive, target),
                (false, false) => self.branch(code, operand, decisive, end),
                (false, true) => self.branch(code, operand, !decisive, target),
            }
        }
        code.place(end);
    }

    fn relations(
        &mut self,
        code: &mut Out<N>,
        first: &Formula,
        rest: &[(Operator, Formula)],
        wanted: bool,
        target: Target,
    ) {
        let (mut left, end) = (self.value(code, first), code.label());
        // Bounds are the commonest term, and constants cannot fail, so order does not matter.
        if let (Constant(least), [(Operator::LessOrEqual, value), (Operator::LessOrEqual, most)]) =
            (left, rest)
            && let FormulaKind::Constant(most) = most.kind
        {
            let value = self.value(code, value);
            return code.emit(Operation::JumpIfWithin { wanted, value, least, most, target });
        }
        for (index, (relation, operand)) in rest.iter().enumerate() {
            let (right, is_last) = (self.value(code, operand), index + 1 == rest.len());
            code.compare(
                left,
                *relation,
                right,
                wanted && is_last,
                if wanted && !is_last { end } else { target },
            );
            left = right;
        }
        code.place(end);
    }
}

fn is_disjunction(formula: &Formula) -> bool {
    matches!(&formula.kind, FormulaKind::Chain(_, rest) if rest[0].0 == Operator::Or)
}
