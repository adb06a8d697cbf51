//! Formulas to [`Code`]: the meaning of each form.

use nucleus_axioms::{Operator, Part};
use nucleus_compiler::{
    Compiled, Definition, DefinitionId, Fold, Formula, FormulaKind, Function, Sort, Version,
};
use rustc_hash::FxHashMap;

use super::Operand::Constant;
use super::{
    Assembler, Code, MAX_REMEMBERED_PARAMETERS, Operand, Operation, Register, Routine, Target,
};

/// Says where the values that a formula names are to be found.
pub trait Names {
    type View;
    /// A simple part, and what to add to it.
    fn simple(&self, part: Part, version: Version) -> Option<(Operand, u32)>;
    fn array(&self, part: Part, version: Version) -> Option<Self::View>;
}

/// Code that returns the formula's value. Its first registers are the `locals` in scope.
pub fn translate<N: Names>(
    compiled: &Compiled,
    names: &N,
    formula: &Formula,
    locals: usize,
) -> Code<N::View> {
    let (mut code, mut translator) = (Assembler::new(), Translator::new(compiled, names));
    let registers = translator.routine(&mut code, formula, locals).registers;
    let mut routines = Vec::new();
    while let Some(&id) = translator.called.get(routines.len()) {
        let definition = compiled.assertions.definition(id);
        let routine = translator.routine(&mut code, &definition.body, definition.parameters.len());
        routines.push(Routine { remembers: remembers(id, definition), ..routine });
    }
    code.link(registers, routines)
}

/// A definition that calls itself twice, as Fibonacci's does, would take exponential time.
fn remembers(id: DefinitionId, definition: &Definition) -> Option<usize> {
    let mut own_calls = definition
        .body
        .descendants()
        .filter(|each| matches!(each.kind, FormulaKind::Call(callee, _) if callee == id));
    own_calls
        .nth(1)
        .and(Some(definition.parameters.len()))
        .filter(|&count| count <= MAX_REMEMBERED_PARAMETERS)
}

pub struct Translator<'a, N> {
    compiled: &'a Compiled,
    names: &'a N,
    /// By slot.
    pub locals: Vec<Operand>,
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
            called: Vec::new(),
            routine_indices: FxHashMap::default(),
        }
    }

    fn routine(&mut self, code: &mut Out<N>, body: &Formula, parameters: usize) -> Routine {
        let start = code.here();
        code.begin_routine();
        self.locals = (0..parameters).map(|_| code.register().into()).collect();
        let value = self.value(code, body);
        code.emit(Operation::Return { value });
        Routine { start, length: code.here() - start, registers: code.registers, remembers: None }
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

    /// Jumps if the formula's truth is `wanted`, evaluating no more than it needs.
    pub fn branch(&mut self, code: &mut Out<N>, formula: &Formula, wanted: bool, target: Target) {
        match &formula.kind {
            FormulaKind::Not(operand) => self.branch(code, operand, !wanted, target),
            FormulaKind::Compare(first, rest) => self.relations(code, first, rest, wanted, target),
            FormulaKind::Both(_) | FormulaKind::Chain(..) => {
                let is_or = matches!(&formula.kind, FormulaKind::Chain(_, rest) if rest[0].0 == Operator::Or);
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
            Some(view) => code.produce(|to| Operation::Element { to, part, view, subscript, last }),
            None => code.produce(|_| Operation::Unbound { part, version }),
        }
    }

    pub fn simple(&self, code: &mut Out<N>, part: Part, version: Version) -> Operand {
        match self.names.simple(part, version) {
            Some((operand, 0)) => operand,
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

    fn call(&mut self, code: &mut Out<N>, id: DefinitionId, arguments: &[Formula]) -> Operand {
        let routine = *self.routine_indices.entry(id).or_insert_with(|| {
            self.called.push(id);
            self.called.len() as u32 - 1
        });
        let arguments: Vec<_> =
            arguments.iter().map(|argument| self.value(code, argument)).collect();
        let to = code.register();
        // Every live register lies below the arguments, so the callee's frame can begin at them.
        let frame = Register(code.registers);
        arguments.into_iter().for_each(|argument| _ = code.copy(argument));
        code.emit(Operation::Call { to, routine, frame });
        to.into()
    }
}

fn magnitude<V>(code: &mut Assembler<V>, value: Operand) -> Operand {
    let negated = code.calculate(Operator::Subtract, Constant(0), value);
    code.choose(value, negated, |code, end| {
        code.compare(value, Operator::Less, Constant(0), false, end)
    })
}
