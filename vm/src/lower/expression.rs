//! Expressions and assignments, to straight-line bytecode.

use nucleus_analysis::Interval;
use nucleus_axioms::{Cell, Expression, ExpressionKind, Operator, Options, Type};

use super::condition::Condition;
use super::facts::{Facts, Operation};
use super::redundancy::Saving;
use super::subexpression::Subexpression;
use super::value::{Temporaries, Value};
use crate::layout::{Home, Layout};
use crate::machine::Instruction;
use crate::operand::{Range, Register};
use crate::vectorise::MIN_TURNS;

/// Lowers the expressions of one reduced instruction after another.
///
/// The code faults if and only if the instruction traps, and does so before it has any effect.
pub struct Lowerer<'a> {
    pub layout: &'a Layout,
    options: &'a Options,
    pub facts: Facts<'a>,
    /// Whether an assignment to an array must leave its subscript in the accumulator.
    reports_subscripts: bool,
    temporaries: Temporaries,
}

impl<'a> Lowerer<'a> {
    pub fn new(layout: &'a Layout, options: &'a Options, facts: Facts<'a>) -> Lowerer<'a> {
        Lowerer {
            layout,
            options,
            facts,
            reports_subscripts: false,
            temporaries: Temporaries::default(),
        }
    }

    pub fn stepped(layout: &'a Layout, options: &'a Options) -> Lowerer<'a> {
        Lowerer { reports_subscripts: true, ..Lowerer::new(layout, options, Facts::default()) }
    }

    /// A lowerer for code that stands elsewhere than its expression does.
    pub fn without_facts(&self) -> Lowerer<'a> {
        Lowerer::new(self.layout, self.options, Facts::default())
    }

    /// Code that works a subexpression out, and saves it in its register.
    pub fn saving(&mut self, saving: &Saving) -> Vec<Instruction> {
        self.temporaries = Temporaries::default();
        self.work_out(saving.subexpression).stored_in(saving.register).into_instructions()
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
        // It is only a guide, so it need not fit in narrow integers.
        let mut apply = |left: Value, operator, right| {
            left.apply(Operation::unknown(operator), right, &mut self.temporaries)
        };
        let mut distance = apply(left, Operator::Subtract, right);
        if let Some(stride) = stride.map(|word| Value::load(Register::Scalar(word))) {
            let reach = apply(stride, Operator::Multiply, Value::constant(MIN_TURNS as i64));
            distance = apply(distance, Operator::Add, reach);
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
        if let Some(constant) = self.facts.constant(expression) {
            return Value::constant(constant);
        }
        let whole = Subexpression::whole(expression);
        self.facts.register(whole).map_or_else(|| self.work_out(whole), Value::load)
    }

    /// Code for the last operation of a subexpression, even if a register is to hold its value.
    fn work_out(&mut self, subexpression: Subexpression) -> Value {
        let expression = subexpression.expression;
        match &expression.kind {
            ExpressionKind::Constant(value) => Value::constant(*value),
            ExpressionKind::Cell(cell) => self.cell(cell),
            ExpressionKind::Negate(operand) => {
                let operation = self.facts.operation(Operator::Subtract, operand);
                let operand = self.value(operand);
                self.calculate(Value::constant(0), operation, operand)
            }
            ExpressionKind::Transfer(operand) => self.transfer(operand, expression.ty),
            ExpressionKind::Chain(first, rest) => {
                self.chain(expression, first, &rest[..subexpression.operations])
            }
            ExpressionKind::Not(_) => self.condition(expression).into_bit(&mut self.temporaries),
        }
    }

    fn chain(
        &mut self,
        chain: &Expression,
        first: &Expression,
        rest: &[(Operator, Expression)],
    ) -> Value {
        if is_logical(rest) {
            return self.logical(first, rest).into_bit(&mut self.temporaries);
        }
        let longest_saved = (1..rest.len()).rev().find_map(|operations| {
            let register = self.facts.register(Subexpression { expression: chain, operations })?;
            Some((Value::load(register), operations))
        });
        let (mut left, done) = longest_saved.unwrap_or_else(|| (self.value(first), 0));
        for (operator, operand) in &rest[done..] {
            let right = self.value(operand);
            left = self.calculate(left, self.facts.operation(*operator, operand), right);
        }
        left
    }

    fn calculate(&mut self, left: Value, operation: Operation, right: Value) -> Value {
        let (least, greatest) = (self.options.least_integer(), self.options.greatest_integer());
        if let (Some(left), Some(right)) = (left.as_constant(), right.as_constant())
            && let Some(result) = operation.operator.apply(left.into(), right.into())
            && (least.into()..=greatest.into()).contains(&result)
        {
            return Value::constant(result as i64);
        }
        if operation.operator.is_relation() {
            let relation =
                Condition::relation(left, operation.operator, right, &mut self.temporaries);
            return relation.into_bit(&mut self.temporaries);
        }
        let is_safe = !(left.may_fault || right.may_fault || operation.may_trap);
        let result = left.apply(operation, right, &mut self.temporaries).unfailing_if(is_safe);
        if operation.may_overflow && self.options.int_bits < i64::BITS {
            return result.then(Instruction::Fit(Range::between(least, greatest)));
        }
        result
    }

    fn transfer(&mut self, operand: &Expression, to: Type) -> Value {
        let value = self.value(operand);
        let range =
            self.facts.range(operand).unwrap_or(Interval::of_type(operand.ty, self.options));
        match (to, value.as_constant()) {
            _ if range.is_within(Interval::of_type(to, self.options)) => value,
            (Type::Boolean, Some(known)) => Value::constant(known & 1),
            (Type::Boolean, None) => value.then(Instruction::And(Register::Constant(1))),
            (_, Some(known)) => Value::constant((known % 64).abs()),
            (_, None) => value.then(Instruction::ToCharacter()),
        }
    }

    fn condition(&mut self, expression: &Expression) -> Condition {
        if let Some(constant) = self.facts.constant(expression) {
            return Condition::from_bit(Value::constant(constant));
        }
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
        let must_be_set = self.layout.has_flags && self.facts.may_be_unset(cell);
        let require_set = Instruction::Require(home.flags().array());
        let Some(subscript) = &cell.subscript else {
            let value = Value::load(Register::Scalar(home.start));
            return if must_be_set {
                Value::constant(0).then(require_set).followed_by(value)
            } else {
                value
            };
        };
        let mut subscript = self.value(subscript);
        if let Some(element) = self.fixed_element(home, &subscript) {
            return Value::load(element);
        }
        if must_be_set {
            subscript = subscript.then(require_set);
        }
        let is_safe = !subscript.may_fault && !self.facts.may_be_out_of_bounds(cell);
        let get = match home.is_bytes {
            true => Instruction::GetByte(home.array()),
            false => Instruction::GetWord(home.array()),
        };
        subscript.then(get).unfailing_if(is_safe)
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
