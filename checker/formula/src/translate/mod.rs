//! Formulas to [`Code`]: the meaning of each form.

mod branches;
mod calls;

use std::hash::Hash;

use nucleus_axioms::{Operator, Part};
use nucleus_compiler::{
    Compiled, DefinitionId, Fold, Formula, FormulaKind, Function, Sort, Version,
};
use rustc_hash::FxHashMap;

pub(crate) use self::calls::whole_array;
use crate::assembler::Assembler;
use crate::code::Operand::Constant;
use crate::code::{Code, Operand, Operation};

/// Says where the values that a formula names are to be found.
pub trait Names {
    type View: Clone + Eq + Hash;
    /// A simple part, and what to add to it.
    fn simple(&self, part: Part, version: Version) -> Option<(Operand, u32)>;
    fn array(&self, part: Part, version: Version) -> Option<Self::View>;
}

/// Code that returns the value of a formula.
pub fn translate<N: Names>(compiled: &Compiled, names: &N, formula: &Formula) -> Code<N::View> {
    translate_within(compiled, names, formula, 0, &[])
}

/// Code that refutes unless the formula is true.
pub fn translate_requirement<N: Names>(
    compiled: &Compiled,
    names: &N,
    formula: &Formula,
) -> Code<N::View> {
    let (mut code, mut translator) = (Assembler::new(), Translator::new(compiled, names));
    translator.require(&mut code, formula, true);
    translator.finish(code, Constant(1))
}

/// Code for a part of a formula or a definition. Its first registers are the `locals` in scope,
/// and the value of an array parameter among them is an index into `arrays`.
pub(crate) fn translate_within<N: Names>(
    compiled: &Compiled,
    names: &N,
    formula: &Formula,
    locals: usize,
    arrays: &[(Part, Version)],
) -> Code<N::View> {
    let (mut code, mut translator) = (Assembler::new(), Translator::new(compiled, names));
    translator.arrays = arrays.to_vec();
    translator.locals = (0..locals).map(|_| code.register().into()).collect();
    let value = translator.value(&mut code, formula);
    translator.finish(code, value)
}

/// Emits the code of formulas. Only the functions above can finish code that calls definitions.
pub struct Translator<'a, N> {
    compiled: &'a Compiled,
    names: &'a N,
    /// The parameters and indices that are in scope, by slot.
    locals: Vec<Operand>,
    /// The arrays that have been passed as arguments.
    arrays: Vec<(Part, Version)>,
    /// The definitions that have been called, in the order of their routines.
    called: Vec<DefinitionId>,
    routine_indices: FxHashMap<DefinitionId, u32>,
}

type Out<N> = Assembler<<N as Names>::View>;

impl<'a, N: Names> Translator<'a, N> {
    pub fn new(compiled: &'a Compiled, names: &'a N) -> Translator<'a, N> {
        Translator {
            compiled,
            names,
            locals: Vec::new(),
            arrays: Vec::new(),
            called: Vec::new(),
            routine_indices: FxHashMap::default(),
        }
    }

    pub fn value(&mut self, code: &mut Out<N>, formula: &Formula) -> Operand {
        match &formula.kind {
            FormulaKind::Constant(value) => Constant(*value),
            FormulaKind::Large(value) => {
                code.produce(|to| Operation::Load { to, value: value.clone().into() })
            }
            FormulaKind::Local(local) => self.locals[local.slot],
            FormulaKind::State { part, version, subscript: None } => {
                self.simple(code, *part, *version)
            }
            FormulaKind::State { part, version, subscript: Some(subscript) } => {
                let subscript = self.value(code, subscript);
                let last = match part {
                    Part::Variable(array) => {
                        Constant(self.compiled.program.variable(*array).cells() as i64 - 1)
                    }
                    _ => self.simple(code, Part::Level, *version),
                };
                self.element(code, *part, *version, subscript, last)
            }
            FormulaKind::Negate(operand) => {
                let operand = self.value(code, operand);
                code.calculate(Operator::Subtract, Constant(0), operand)
            }
            FormulaKind::Transfer(operand) => self.transfer(code, operand, formula.sort),
            FormulaKind::Chain(first, rest) if formula.sort == Sort::Integer => {
                let first = self.value(code, first);
                self.arithmetic(code, first, rest)
            }
            FormulaKind::If { test, then, otherwise: Some(otherwise) } => {
                self.choice(code, test, then, otherwise)
            }
            FormulaKind::Fold { fold: Fold::Count | Fold::Sum, low, high, body, .. } => {
                let to = code.copy(Constant(0));
                self.fold(code, low, high, |this, code| {
                    let right = this.value(code, body);
                    code.emit(Operation::Add { to, left: to.into(), right });
                });
                to.into()
            }
            FormulaKind::Apply(function, arguments) => self.apply(code, *function, arguments),
            FormulaKind::Call(id, arguments) => self.call(code, *id, arguments),
            _ => code.choose(Constant(1), Constant(0), |code, holds| {
                self.branch(code, formula, true, holds)
            }),
        }
    }

    /// Applies the operators of a chain, left to right.
    pub fn arithmetic(
        &mut self,
        code: &mut Out<N>,
        first: Operand,
        rest: &[(Operator, Formula)],
    ) -> Operand {
        rest.iter().fold(first, |left, (operator, operand)| {
            let right = self.value(code, operand);
            code.calculate(*operator, left, right)
        })
    }

    pub fn element(
        &self,
        code: &mut Out<N>,
        part: Part,
        version: Version,
        subscript: Operand,
        last: Operand,
    ) -> Operand {
        match self.names.array(part, version) {
            Some(view) => code.element(part, view, subscript, last),
            None => code.produce(|_| Operation::Unbound { part, version }),
        }
    }

    pub fn simple(&self, code: &mut Out<N>, part: Part, version: Version) -> Operand {
        match self.names.simple(part, version) {
            Some((operand, plus)) => code.calculate(Operator::Add, operand, Constant(plus.into())),
            None => code.produce(|_| Operation::Unbound { part, version }),
        }
    }

    fn transfer(&mut self, code: &mut Out<N>, operand: &Formula, to: Sort) -> Operand {
        let value = self.value(code, operand);
        let modulus = match (operand.sort, to) {
            (Sort::Integer | Sort::Character, Sort::Boolean) => 2,
            (Sort::Integer, Sort::Character) => 64,
            _ => return value,
        };
        let remainder = code.calculate(Operator::Remainder, value, Constant(modulus));
        magnitude(code, remainder)
    }

    fn choice(
        &mut self,
        code: &mut Out<N>,
        test: &Formula,
        then: &Formula,
        otherwise: &Formula,
    ) -> Operand {
        let (to, other, end) = (code.register(), code.label(), code.label());
        self.branch(code, test, false, other);
        let from = self.value(code, then);
        code.emit(Operation::Copy { to, from });
        code.emit(Operation::Jump { target: end });
        code.place(other);
        let from = self.value(code, otherwise);
        code.emit(Operation::Copy { to, from });
        code.place(end);
        to.into()
    }

    fn fold(
        &mut self,
        code: &mut Out<N>,
        low: &Formula,
        high: &Formula,
        body: impl FnOnce(&mut Self, &mut Out<N>),
    ) {
        let (low, high) = (self.value(code, low), self.value(code, high));
        self.over(code, low, high, body);
    }

    /// Runs the body with one more local, from `low` to `high`.
    pub fn over(
        &mut self,
        code: &mut Out<N>,
        low: Operand,
        high: Operand,
        body: impl FnOnce(&mut Self, &mut Out<N>),
    ) {
        code.each(low, high, |code, index| {
            self.locals.push(index);
            body(self, code);
            self.locals.pop();
        });
    }

    fn apply(&mut self, code: &mut Out<N>, function: Function, arguments: &[Formula]) -> Operand {
        let first = self.value(code, &arguments[0]);
        let second = arguments.get(1).map_or(Constant(1), |second| self.value(code, second));
        let last = match function {
            Function::Abs => return magnitude(code, first),
            Function::Min if let (Constant(first), Constant(second)) = (first, second) => {
                return Constant(first.min(second));
            }
            Function::Min | Function::Max => {
                let keeps_first = function == Function::Min;
                return code.choose(first, second, |code, end| {
                    code.compare(first, Operator::Less, second, keeps_first, end)
                });
            }
            Function::ReadEnd | Function::ReadColumn => Constant(i64::MAX),
            Function::WrittenEnd | Function::WrittenColumn => {
                self.simple(code, Part::WriteHead, Version::Current)
            }
        };
        code.produce(|to| Operation::File { function, to, record: first, column: second, last })
    }
}

fn magnitude<V: Clone + Eq + Hash>(code: &mut Assembler<V>, value: Operand) -> Operand {
    let negated = code.calculate(Operator::Subtract, Constant(0), value);
    code.choose(value, negated, |code, end| {
        code.compare(value, Operator::Less, Constant(0), false, end)
    })
}
