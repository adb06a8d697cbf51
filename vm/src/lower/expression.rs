//! Expressions and assignments, to straight-line bytecode.

use nucleus_axioms::{Cell, Expression, ExpressionKind, Operator, Options, Type};

use super::condition::Condition;
use super::value::{Temporaries, Value};
use crate::layout::{Home, Layout};
use crate::machine::Instruction;
use crate::operand::Register;
use crate::sweep::MIN_TURNS;

/// Lowers the expressions of one reduced instruction after another.
///
/// The code faults if and only if the instruction traps, and does so before it has any effect.
pub struct Lowerer<'a> {
    pub layout: &'a Layout,
    options: &'a Options,
    /// Whether an assignment to an array must leave its subscript in the accumulator.
    reports_subscripts: bool,
    temporaries: Temporaries,
}

impl<'a> Lowerer<'a> {
    pub fn new(layout: &'a Layout, options: &'a Options) -> Lowerer<'a> {
        Lowerer { layout, options, reports_subscripts: false, temporaries: Temporaries::default() }
    }

    pub fn stepped(layout: &'a Layout, options: &'a Options) -> Lowerer<'a> {
        Lowerer { reports_subscripts: true, ..Lowerer::new(layout, options) }
    }

    /// Code that leaves the expression's value in the accumulator.
    pub fn evaluation(&mut self, expression: &Expression) -> Vec<Instruction> {
        self.temporaries = Temporaries::default();
        self.value(expression).into_instructions()
    }

    pub fn branch(&mut self, condition: &Expression) -> Condition {
        self.temporaries = Temporaries::default();
        self.condition(condition)
    }

    /// Code for `left - right`, plus [`MIN_TURNS`] strides. It may fault where nothing traps.
    pub fn distance(
        &mut self,
        left: &Expression,
        right: &Expression,
        stride: Option<u32>,
    ) -> Vec<Instruction> {
        self.temporaries = Temporaries::default();
        let (left, right) = (self.value(left), self.value(right));
        let mut distance = self.calculate(left, Operator::Subtract, right);
        if let Some(stride) = stride.map(|word| Value::load(Register::Scalar(word))) {
            let reach =
                self.calculate(stride, Operator::Multiply, Value::constant(MIN_TURNS as i64));
            distance = self.calculate(distance, Operator::Add, reach);
        }
        distance.into_instructions()
    }

    pub fn assignment(&mut self, cell: &Cell, value: &Expression) -> Vec<Instruction> {
        self.temporaries = Temporaries::default();
        let (home, value) = (self.layout.home(cell.variable), self.value(value));
        let subscript = cell.subscript.as_ref().map(|subscript| self.value(subscript));
        let code = match subscript {
            None => value.stored_in(Register::Scalar(home.start)),
            Some(subscript) => match self.fixed_element(home, &subscript) {
                Some(element) if !self.reports_subscripts => value.stored_in(element),
                _ => self.put(home, subscript, value),
            },
        };
        let mut code = code.into_instructions();
        if self.layout.has_flags {
            code.extend(
                cell.subscript.is_none().then_some(Instruction::Load(Register::Constant(0))),
            );
            code.push(Instruction::SetByte(home.flags().array(), Register::Constant(1)));
        }
        code
    }

    /// Leaves the subscript in the accumulator.
    fn put(&mut self, home: Home, subscript: Value, value: Value) -> Value {
        let (code, source) = match value.as_register() {
            Some(register) => (subscript, Some(register)),
            None if subscript.keeps_held => (value.followed_by(subscript), None),
            None => {
                let (value, saved) = value.saved(&mut self.temporaries);
                (value.followed_by(subscript), Some(saved))
            }
        };
        code.then(match (home.is_bytes, source) {
            (true, Some(register)) => Instruction::SetByte(home.array(), register),
            (false, Some(register)) => Instruction::SetWord(home.array(), register),
            (true, None) => Instruction::PutByte(home.array()),
            (false, None) => Instruction::PutWord(home.array()),
        })
    }

    fn value(&mut self, expression: &Expression) -> Value {
        match &expression.kind {
            ExpressionKind::Constant(value) => Value::constant(*value),
            ExpressionKind::Cell(cell) => self.cell(cell),
            ExpressionKind::Negate(operand) => {
                let operand = self.value(operand);
                self.calculate(Value::constant(0), Operator::Subtract, operand)
            }
            ExpressionKind::Transfer(operand) => {
                transfer(self.value(operand), operand.ty, expression.ty)
            }
            ExpressionKind::Chain(first, rest) => self.chain(first, rest),
            ExpressionKind::Not(_) => self.condition(expression).into_bit(&mut self.temporaries),
        }
    }

    fn chain(&mut self, first: &Expression, rest: &[(Operator, Expression)]) -> Value {
        if is_logical(rest) {
            return self.logical(first, rest).into_bit(&mut self.temporaries);
        }
        let mut left = self.value(first);
        for (operator, operand) in rest {
            let right = self.value(operand);
            left = self.calculate(left, *operator, right);
        }
        left
    }

    fn calculate(&mut self, left: Value, operator: Operator, right: Value) -> Value {
        let range = self.options.least_integer().into()..=self.options.greatest_integer().into();
        if let (Some(left), Some(right)) = (left.as_constant(), right.as_constant())
            && let Some(result) = operator.apply(left.into(), right.into())
            && range.contains(&result)
        {
            Value::constant(result as i64)
        } else if operator.is_relation() {
            let relation = Condition::relation(left, operator, right, &mut self.temporaries);
            relation.into_bit(&mut self.temporaries)
        } else {
            left.apply(operator, right, &mut self.temporaries)
        }
    }

    fn condition(&mut self, expression: &Expression) -> Condition {
        match &expression.kind {
            ExpressionKind::Not(operand) => self.condition(operand).negated(),
            ExpressionKind::Chain(first, rest) if is_logical(rest) => self.logical(first, rest),
            ExpressionKind::Chain(left, rest) if let [(relation, right)] = &rest[..] => {
                let (left, right) = (self.value(left), self.value(right));
                Condition::relation(left, *relation, right, &mut self.temporaries)
            }
            _ => Condition::from_bit(self.value(expression)),
        }
    }

    /// `P | Q` is lowered as `~(~P & ~Q)`.
    fn logical(&mut self, first: &Expression, rest: &[(Operator, Expression)]) -> Condition {
        let is_or = rest[0].0 == Operator::Or;
        let dual = |condition: Condition| if is_or { condition.negated() } else { condition };
        let mut parts = vec![dual(self.condition(first))];
        for (_, operand) in rest {
            parts.push(dual(self.condition(operand)));
        }
        dual(Condition::all(parts, &mut self.temporaries))
    }

    fn cell(&mut self, cell: &Cell) -> Value {
        let home = self.layout.home(cell.variable);
        let Some(subscript) = &cell.subscript else { return self.scalar(home) };
        let subscript = self.value(subscript);
        self.element(home, subscript)
    }

    fn scalar(&self, home: Home) -> Value {
        let value = Value::load(Register::Scalar(home.start));
        if self.layout.has_flags {
            let check = Value::constant(0).then(Instruction::Require(home.flags().array()));
            return check.followed_by(value);
        }
        value
    }

    fn element(&self, home: Home, mut subscript: Value) -> Value {
        if let Some(element) = self.fixed_element(home, &subscript) {
            return Value::load(element);
        }
        if self.layout.has_flags {
            subscript = subscript.then(Instruction::Require(home.flags().array()));
        }
        subscript.then(match home.is_bytes {
            true => Instruction::GetByte(home.array()),
            false => Instruction::GetWord(home.array()),
        })
    }

    fn fixed_element(&self, home: Home, subscript: &Value) -> Option<Register> {
        let subscript = u32::try_from(subscript.as_constant()?).ok()?;
        let is_register = subscript < home.cells && !home.is_bytes && !self.layout.has_flags;
        is_register.then(|| Register::Element(home.start + subscript))
    }
}

/// Whether the operators are all `&`, or all `|`.
fn is_logical(chain: &[(Operator, Expression)]) -> bool {
    let are_all = |wanted| chain.iter().all(|(operator, _)| *operator == wanted);
    !chain.is_empty() && (are_all(Operator::And) || are_all(Operator::Or))
}

fn transfer(value: Value, from: Type, to: Type) -> Value {
    match (from, to, value.as_constant()) {
        (Type::Integer | Type::Character, Type::Boolean, Some(known)) => Value::constant(known & 1),
        (Type::Integer | Type::Character, Type::Boolean, None) => {
            value.then(Instruction::And(Register::Constant(1)))
        }
        (Type::Integer, Type::Character, Some(known)) => Value::constant((known % 64).abs()),
        (Type::Integer, Type::Character, None) => value.then(Instruction::ToCharacter()),
        _ => value,
    }
}
