//! The terms that the templates made, as code that refutes them if the run does.

use std::sync::Arc;

use nucleus_axioms::{Operator, Part};
use nucleus_compiler::conditions::{Claim, Reference};
use nucleus_compiler::{Formula, FormulaKind, Function, Version};
use nucleus_formula::code::Operand::{Constant, Kept};
use nucleus_formula::code::{Columns, Operand, Operation, Target};
use nucleus_formula::{Assembler, Names, Translator};
use rustc_hash::FxHashMap;

use super::bindings::Bindings;
use crate::context::Context;
use crate::frame::{Undo, View};

pub struct Claims<'a> {
    context: &'a Context<'a>,
    bindings: &'a Bindings<'a>,
    translator: Translator<'a, Bindings<'a>>,
    /// For each shared chain, how many operations have been applied, and their result.
    partial_results: FxHashMap<*const Formula, (usize, Operand)>,
}

impl<'a> Claims<'a> {
    pub fn new(context: &'a Context<'a>, bindings: &'a Bindings<'a>) -> Claims<'a> {
        Claims {
            context,
            bindings,
            translator: Translator::new(context.compiled, bindings),
            partial_results: FxHashMap::default(),
        }
    }

    /// A copied assertion adds nothing here: it is compared, not required.
    pub fn require(&mut self, code: &mut Assembler<View>, claim: &Claim) {
        match claim {
            Claim::Copy { .. } => {}
            Claim::Holds(formula) => self.translator.require(code, formula, true),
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
                let subscript = self.translator.value(code, subscript);
                let value = self.translator.value(code, value);
                self.require_update(code, (*new, *old), subscript, value);
            }
            &Claim::Unchanged { low, high, new, old } => {
                self.require_same(code, (new, old), (low, high), |code, value, target| {
                    let (wanted, least, most) = (false, low, high);
                    code.emit(Operation::JumpIfWithin { wanted, value, least, most, target });
                })
            }
            Claim::Columns { low, high, body } => self.require_columns(code, *low, high, body),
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

    fn require_update(
        &self,
        code: &mut Assembler<View>,
        (new, old): (Reference, Reference),
        subscript: Operand,
        value: Operand,
    ) {
        // If the run is known to have stored this value in this cell, there is nothing left to test.
        if let (Some(View::Now(array)), Some(View::Before(same, undos))) =
            (self.view(new), self.view(old))
            && let [Undo::Cell { index }] = *undos
            && array == same
            && code.are_known_equal(subscript, Kept(index))
            && code.are_known_equal(value, Kept(index + 2))
        {
            return;
        }
        let stored = self.element(code, new, subscript);
        code.require_equal(stored, value);
        self.require_same(code, (new, old), (0, i64::MAX), |code, cell, skip| {
            code.compare(cell, Operator::Equal, subscript, true, skip)
        });
    }

    fn require_columns(
        &mut self,
        code: &mut Assembler<View>,
        low: i64,
        high: &Formula,
        body: &Formula,
    ) {
        let high = self.translator.value(code, high);
        if matches!(high, Constant(high) if high < low) {
            return;
        }
        let end = code.label();
        if let Constant(high) = high
            && let Some(columns) = self.as_slices(code, (low, high), body)
        {
            code.emit(Operation::JumpIfColumns { columns: Box::new(columns), target: end });
        }
        self.translator.over(code, Constant(low), high, |translator, code| {
            translator.require(code, body, true);
        });
        code.place(end);
    }

    /// Recognises a body which says that column `$` of a record is cell `$` of an array, or is blank.
    fn as_slices(
        &mut self,
        code: &mut Assembler<View>,
        (low, high): (i64, i64),
        body: &Formula,
    ) -> Option<Columns<View>> {
        let is_local = |formula: &Formula| matches!(formula.kind, FormulaKind::Local(_));
        let FormulaKind::Compare(left, rest) = &body.kind else { return None };
        let [(Operator::Equal, right)] = &rest[..] else { return None };
        let (function, arguments, other) = match (&left.kind, &right.kind) {
            (FormulaKind::Apply(function, arguments), other)
            | (other, FormulaKind::Apply(function, arguments)) => (*function, arguments, other),
            _ => return None,
        };
        let cells = match *other {
            FormulaKind::Constant(0) => None,
            FormulaKind::State { part, version, subscript: Some(ref cell) } if is_local(cell) => {
                Some(self.view(Reference { part, version })?)
            }
            _ => return None,
        };
        let [record, column] = &arguments[..] else { return None };
        let is_written = function == Function::WrittenColumn;
        let is_column = (is_written || function == Function::ReadColumn) && is_local(column);
        if !is_column || record.descendants().any(is_local) {
            return None;
        }
        Some(Columns { is_written, record: self.translator.value(code, record), low, high, cells })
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

    /// Requires two arrays to agree at each cell from `low` to `high` that `skips` does not jump
    /// for. Two versions of one array can differ only where the run wrote, so its size does not matter.
    fn require_same(
        &self,
        code: &mut Assembler<View>,
        (new, old): (Reference, Reference),
        (low, high): (i64, i64),
        skips: impl Fn(&mut Assembler<View>, Operand, Target),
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
        let compare_up_to = |code: &mut Assembler<View>, last: i64| {
            let (first, last) = (low.max(0), high.min(last));
            if first <= last {
                code.each(Constant(first), Constant(last), compare);
            }
        };
        let Some(undos) = undos else { return compare_up_to(code, self.last(new.part)) };
        for undo in undos {
            match undo {
                Undo::Cell { index } => compare(code, Kept(index)),
                Undo::Cells { last, .. } => compare_up_to(code, last.into()),
            }
        }
    }

    fn element(&self, code: &mut Assembler<View>, array: Reference, subscript: Operand) -> Operand {
        let last = Constant(self.last(array.part));
        self.translator.element(code, array.part, array.version, subscript, last)
    }

    fn view(&self, array: Reference) -> Option<View> {
        self.bindings.array(array.part, array.version)
    }

    fn last(&self, array: Part) -> i64 {
        self.context.bound(array).unwrap_or(0).into()
    }
}
