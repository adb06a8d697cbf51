//! The axioms: what one instruction does, whatever the kind of value.

use nucleus_text::Span;

use crate::Operator::{Add, Divide, Equal, Less, NotEqual, Remainder, Subtract};
use crate::{
    Case, Cell, Character, Expression, ExpressionKind, Instruction, Operator, Options, Point,
    ProcedureId, Program, Trap, Type, VariableId,
};

/// Carries out the instruction at `point`.
///
/// Everything that can stop it comes before its first store, so a trap has no effect.
pub fn step<'p, D: Domain>(
    program: &'p Program,
    options: &Options,
    point: Point,
    domain: &mut D,
) -> Result<Next<'p, D::Value>, D::Stop> {
    let mut axioms = Axioms { program, options, domain };
    if let Some(limit) = options.max_steps {
        let steps = axioms.domain.load(Part::Step, None);
        let last = i64::try_from(limit).unwrap_or(i64::MAX) - 1;
        axioms.require_within(Trap::Steps, steps, 0, last, None)?;
    }
    let next = axioms.execute(point)?;
    let steps = axioms.successor(Part::Step);
    domain.store(Part::Step, None, steps);
    Ok(next)
}

/// A kind of value, and a state made of such values.
///
/// A value is a mathematical integer or a truth value, and the two never mix. A character is its
/// code, and a return point is its [`Point::index`].
pub trait Domain {
    type Value: Copy;
    /// Why an instruction is not carried out.
    type Stop;

    fn integer(&mut self, value: i64) -> Self::Value;
    fn boolean(&mut self, value: bool) -> Self::Value;
    /// Never overflows. A divisor has been required not to be zero.
    fn apply(&mut self, operator: Operator, left: Self::Value, right: Self::Value) -> Self::Value;
    fn not(&mut self, value: Self::Value) -> Self::Value;
    fn choose(&mut self, test: Self::Value, then: Self::Value, other: Self::Value) -> Self::Value;
    /// Whether `least ≤ value ≤ most`.
    fn within(&mut self, value: Self::Value, least: i64, most: i64) -> Self::Value;

    /// The instruction traps unless `holds`. The span is that of the expression at fault, if any.
    fn require(
        &mut self,
        trap: Trap,
        holds: Self::Value,
        at: Option<Span>,
    ) -> Result<(), Self::Stop>;

    /// A subscript has been required to be in bounds, but for the return point of an empty stack,
    /// which is loaded and never used.
    fn load(&mut self, part: Part, subscript: Option<Self::Value>) -> Self::Value;
    fn store(&mut self, part: Part, subscript: Option<Self::Value>, value: Self::Value);
    /// Only asked with [`Options::trap_unset`].
    fn is_set(&mut self, variable: VariableId, subscript: Option<Self::Value>) -> Self::Value;

    /// Whether this record of the read file is an end of file. If not, it is also copied to cells
    /// 1 to `columns` of the array.
    fn read_record(
        &mut self,
        record: Self::Value,
        array: VariableId,
        columns: u32,
    ) -> Result<Self::Value, Self::Stop>;

    /// Makes this record of the write file an end of file, or else cells 1 to `columns` of the
    /// array and then blanks.
    fn write_record(
        &mut self,
        record: Self::Value,
        is_end: Self::Value,
        array: VariableId,
        columns: u32,
    ) -> Result<(), Self::Stop>;
}

/// A part of the machine's state: what 1973 calls a program variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Part {
    Variable(VariableId),
    /// `:STEP`
    Step,
    /// `:RDHD`
    ReadHead,
    /// `:WTHD`
    WriteHead,
    /// `:LVL`
    Level,
    /// `:RTNPT`, an array.
    ReturnPoints,
}

/// Where control goes after an instruction.
#[derive(Clone, Copy, Debug)]
pub enum Next<'p, V> {
    Go(Point),
    Branch {
        condition: V,
        then: Point,
        otherwise: Point,
    },
    Select {
        selector: V,
        case: &'p Case,
    },
    /// To the procedure's entry; the return point has been pushed.
    Enter(ProcedureId),
    /// Ends the run if `is_last`; otherwise to the return point, which has been popped.
    Exit {
        is_last: V,
        return_point: V,
    },
    Halt,
}

struct Axioms<'p, 'a, D> {
    program: &'p Program,
    options: &'a Options,
    domain: &'a mut D,
}

impl<'p, D: Domain> Axioms<'p, '_, D> {
    fn execute(&mut self, point: Point) -> Result<Next<'p, D::Value>, D::Stop> {
        match self.program.instruction(point) {
            Instruction::Assign { cell, value } => {
                let subscript = self.subscript(cell)?;
                let value = self.evaluate(value)?;
                self.domain.store(Part::Variable(cell.variable), subscript, value);
            }
            Instruction::Read(array) => self.read(*array)?,
            Instruction::Write(array) => self.write(*array)?,
            Instruction::JumpTo(target) => return Ok(Next::Go(*target)),
            &Instruction::If { ref condition, then, otherwise } => {
                return Ok(Next::Branch { condition: self.evaluate(condition)?, then, otherwise });
            }
            Instruction::Case(case) => {
                return Ok(Next::Select { selector: self.evaluate(&case.selector)?, case });
            }
            Instruction::Enter(callee) => {
                self.push(point.next())?;
                return Ok(Next::Enter(*callee));
            }
            Instruction::Exit => return Ok(self.pop()),
            Instruction::Halt => return Ok(Next::Halt),
        }
        Ok(Next::Go(point.next()))
    }

    fn push(&mut self, return_point: Point) -> Result<(), D::Stop> {
        let level = self.successor(Part::Level);
        self.require_within(Trap::Stack, level, 0, self.options.max_level.into(), None)?;
        let return_point = self.domain.integer(return_point.index() as i64);
        self.domain.store(Part::Level, None, level);
        self.domain.store(Part::ReturnPoints, Some(level), return_point);
        Ok(())
    }

    fn pop(&mut self) -> Next<'p, D::Value> {
        let level = self.domain.load(Part::Level, None);
        let is_last = self.with(Less, level, 0);
        let return_point = self.domain.load(Part::ReturnPoints, Some(level));
        let lower = self.with(Subtract, level, 1);
        let level = self.domain.choose(is_last, level, lower);
        self.domain.store(Part::Level, None, level);
        Next::Exit { is_last, return_point }
    }

    fn read(&mut self, array: VariableId) -> Result<(), D::Stop> {
        let record = self.successor(Part::ReadHead);
        let columns = self.bound(array).min(self.options.read_size);
        let is_end = self.domain.read_record(record, array, columns)?;
        let [t, f] = [Character::T, Character::F].map(|c| self.domain.integer(c.code().into()));
        let (first, mark) = (self.domain.integer(0), self.domain.choose(is_end, t, f));
        self.domain.store(Part::Variable(array), Some(first), mark);
        self.domain.store(Part::ReadHead, None, record);
        Ok(())
    }

    fn write(&mut self, array: VariableId) -> Result<(), D::Stop> {
        let record = self.successor(Part::WriteHead);
        let columns = self.bound(array).min(self.options.write_size);
        let first = self.domain.integer(0);
        let mark = self.domain.load(Part::Variable(array), Some(first));
        let is_end = self.with(Equal, mark, Character::T.code().into());
        self.domain.write_record(record, is_end, array, columns)?;
        self.domain.store(Part::WriteHead, None, record);
        Ok(())
    }

    fn evaluate(&mut self, expression: &Expression) -> Result<D::Value, D::Stop> {
        Ok(match &expression.kind {
            ExpressionKind::Constant(value) if expression.ty == Type::Boolean => {
                self.domain.boolean(*value != 0)
            }
            ExpressionKind::Constant(value) => self.domain.integer(*value),
            ExpressionKind::Cell(cell) => self.load(cell)?,
            ExpressionKind::Negate(operand) => {
                let (zero, operand) = (self.domain.integer(0), self.evaluate(operand)?);
                self.calculate(Subtract, zero, operand, expression.span)?
            }
            ExpressionKind::Not(operand) => {
                let operand = self.evaluate(operand)?;
                self.domain.not(operand)
            }
            ExpressionKind::Transfer(operand) => {
                let value = self.evaluate(operand)?;
                self.transfer(value, operand.ty, expression.ty)
            }
            ExpressionKind::Chain(first, rest) => {
                let mut left = self.evaluate(first)?;
                for (operator, operand) in rest {
                    let mut right = self.evaluate(operand)?;
                    if operator.is_relation() {
                        left = self.transfer(left, operand.ty, Type::Integer);
                        right = self.transfer(right, operand.ty, Type::Integer);
                    }
                    left = self.calculate(*operator, left, right, first.span.to(operand.span))?;
                }
                left
            }
        })
    }

    fn calculate(
        &mut self,
        operator: Operator,
        left: D::Value,
        right: D::Value,
        span: Span,
    ) -> Result<D::Value, D::Stop> {
        if matches!(operator, Divide | Remainder) {
            let is_not_zero = self.with(NotEqual, right, 0);
            self.domain.require(Trap::Division, is_not_zero, Some(span))?;
        }
        let result = self.domain.apply(operator, left, right);
        if operator.is_arithmetic() && operator != Remainder {
            let (least, most) = (self.options.least_integer(), self.options.greatest_integer());
            self.require_within(Trap::Overflow, result, least, most, Some(span))?;
        }
        Ok(result)
    }

    fn transfer(&mut self, value: D::Value, from: Type, to: Type) -> D::Value {
        match (from, to) {
            (Type::Boolean, Type::Integer | Type::Character) => {
                let (one, zero) = (self.domain.integer(1), self.domain.integer(0));
                self.domain.choose(value, one, zero)
            }
            (Type::Integer | Type::Character, Type::Boolean) => {
                let parity = self.with(Remainder, value, 2);
                self.with(NotEqual, parity, 0)
            }
            (Type::Integer, Type::Character) => {
                let (zero, code) = (self.domain.integer(0), self.with(Remainder, value, 64));
                let is_negative = self.with(Less, code, 0);
                let negated = self.domain.apply(Subtract, zero, code);
                self.domain.choose(is_negative, negated, code)
            }
            _ => value,
        }
    }

    fn load(&mut self, cell: &Cell) -> Result<D::Value, D::Stop> {
        let subscript = self.subscript(cell)?;
        if self.options.trap_unset {
            let is_set = self.domain.is_set(cell.variable, subscript);
            self.domain.require(Trap::Unset, is_set, Some(cell.span))?;
        }
        Ok(self.domain.load(Part::Variable(cell.variable), subscript))
    }

    fn subscript(&mut self, cell: &Cell) -> Result<Option<D::Value>, D::Stop> {
        let Some(subscript) = &cell.subscript else { return Ok(None) };
        let value = self.evaluate(subscript)?;
        let bound = self.bound(cell.variable).into();
        self.require_within(Trap::Bounds, value, 0, bound, Some(cell.span))?;
        Ok(Some(value))
    }

    fn require_within(
        &mut self,
        trap: Trap,
        value: D::Value,
        least: i64,
        most: i64,
        at: Option<Span>,
    ) -> Result<(), D::Stop> {
        let holds = self.domain.within(value, least, most);
        self.domain.require(trap, holds, at)
    }

    fn bound(&self, array: VariableId) -> u32 {
        self.program.variable(array).bound.unwrap_or(0)
    }

    fn successor(&mut self, counter: Part) -> D::Value {
        let value = self.domain.load(counter, None);
        self.with(Add, value, 1)
    }

    fn with(&mut self, operator: Operator, left: D::Value, constant: i64) -> D::Value {
        let right = self.domain.integer(constant);
        self.domain.apply(operator, left, right)
    }
}
