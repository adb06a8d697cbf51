//! The terms that the templates made, as code that refutes them if the run does.

use std::sync::Arc;

use nucleus_axioms::{Operator, Part};
use nucleus_compiler::conditions::{Claim, Reference};
use nucleus_compiler::{Compiled, Formula, FormulaKind, Version};
use nucleus_formula::Operand::{Constant, Kept};
use nucleus_formula::{Assembler, Operand, Operation, Translator};
use rustc_hash::FxHashMap;

use super::bindings::Bindings;
use super::shadow::{Undo, View};

pub(super) struct Claims<'a> {
    compiled: &'a Compiled,
    bindings: &'a Bindings<'a>,
    translator: Translator<'a, Bindings<'a>>,
    /// For each shared chain, how many operations have been applied, and their result.
    partial_results: FxHashMap<*const Formula, (usize, Operand)>,
}

impl<'a> Claims<'a> {
    pub fn new(compiled: &'a Compiled, bindings: &'a Bindings<'a>) -> Claims<'a> {
        Claims {
            compiled,
            bindings,
            translator: Translator::new(compiled, bindings),
            partial_results: FxHashMap::default(),
        }
    }

    /// A copied assertion adds nothing here: it is compared, not required.
    pub fn require(&mut self, code: &mut Assembler<View>, claim: &Claim) {
        match claim {
            Claim::Copy { .. } => {}
            Claim::Holds(formula) => {
                code.require(|code, holds| self.translator.branch(code, formula, true, holds))
            }
            &Claim::InRange { ref formula, operations, least, most } => {
                let value = self.partial_result(code, formula, operations);
                code.require(|code, target| {
                    code.emit(Operation::JumpIfWithin { wanted: true, value, least, most, target })
                });
            }
            Claim::Among { value, labels, is_negated } => {
                let value = self.translator.value(code, value);
                code.require_among(value, labels.iter().copied(), !is_negated);
            }
            Claim::Update { new, subscript, value, old } => {
                let (subscript, value) =
                    (self.translator.value(code, subscript), self.translator.value(code, value));
                let stored = self.element(code, *new, subscript);
                code.require_equal(stored, value);
                self.require_same(code, *new, *old, |code, cell, skip| {
                    code.compare(cell, Operator::Equal, subscript, true, skip)
                });
            }
            &Claim::Unchanged { low, high, new, old } => {
                self.require_same(code, new, old, |code, value, target| {
                    code.emit(Operation::JumpIfWithin {
                        wanted: false,
                        value,
                        least: low,
                        most: high,
                        target,
                    });
                })
            }
            Claim::Columns { low, high, body } => {
                let high = self.translator.value(code, high);
                self.translator.over(code, Constant(*low), high, |translator, code| {
                    code.require(|code, holds| translator.branch(code, body, true, holds));
                });
            }
            // It is only claimed before any cell is written, when one stands for all.
            Claim::Filled { array, value } => {
                let (first, value) =
                    (self.element(code, *array, Constant(0)), self.translator.value(code, value));
                code.require_equal(first, value);
            }
            Claim::When { test, then } => {
                let end = code.label();
                self.translator.branch(code, test, false, end);
                then.iter().for_each(|claim| self.require(code, claim));
                code.place(end);
            }
            Claim::Each(claims) => claims.iter().for_each(|claim| self.require(code, claim)),
        }
    }

    /// Goes on from the last partial result, so that the terms of a long sum take linear time.
    fn partial_result(
        &mut self,
        code: &mut Assembler<View>,
        formula: &Arc<Formula>,
        operations: usize,
    ) -> Operand {
        let FormulaKind::Chain(first, rest) = &formula.kind else {
            return self.translator.value(code, formula);
        };
        let known = self
            .partial_results
            .get(&Arc::as_ptr(formula))
            .copied()
            .filter(|(done, _)| *done <= operations);
        let (done, left) = known.unwrap_or_else(|| (0, self.translator.value(code, first)));
        let result = self.translator.arithmetic(code, left, &rest[done..operations]);
        self.partial_results.insert(Arc::as_ptr(formula), (operations, result));
        result
    }

    /// Requires two arrays to agree at each cell that `skips` does not jump for. Two versions of
    /// one array can differ only where the run wrote, so its size does not matter.
    fn require_same(
        &self,
        code: &mut Assembler<View>,
        new: Reference,
        old: Reference,
        skips: impl Fn(&mut Assembler<View>, Operand, nucleus_formula::Target),
    ) {
        let compare = |code: &mut Assembler<View>, cell| {
            code.require(|code, holds| {
                skips(code, cell, holds);
                let (new, old) = (self.element(code, new, cell), self.element(code, old, cell));
                code.compare(new, Operator::Equal, old, true, holds);
            });
        };
        let undos = match (new.version, old.version) {
            (Version::Altered(first), Version::Altered(second)) if new.part == old.part => {
                self.bindings.undos(new.part, first.min(second))
            }
            _ => None,
        };
        let Some(undos) = undos else {
            return code.each(Constant(0), self.last(new.part), compare);
        };
        for undo in undos {
            match undo {
                Undo::Cell { slot } => compare(code, Kept(slot)),
                Undo::Cells { last, .. } => code.each(Constant(0), Constant(last.into()), compare),
            }
        }
    }

    fn element(&self, code: &mut Assembler<View>, array: Reference, subscript: Operand) -> Operand {
        self.translator.element(code, array.part, array.version, subscript, self.last(array.part))
    }

    fn last(&self, part: Part) -> Operand {
        last_cell(self.compiled, part)
    }
}

/// The highest subscript that has a meaning now.
pub(super) fn last_cell(compiled: &Compiled, array: Part) -> Operand {
    match array {
        Part::Variable(array) => Constant(compiled.program.variable(array).cells() as i64 - 1),
        // An EXIT has lowered `:LVL` by the time that its return point is looked at.
        _ => Constant((*nucleus_axioms::Options::LEVELS.end()).into()),
    }
}
