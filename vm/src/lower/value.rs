//! Code that computes one value, and the ways to combine two.

use nucleus_axioms::Operator;

use super::facts::Operation;
use crate::machine::{Instruction, Opcode};
use crate::operand::{Divisor, Register};

/// Instructions that begin with a `Load` and leave a value in the accumulator.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Value {
    instructions: Vec<Instruction>,
    /// With only one `Load`, it leaves the value that came before it in `held`.
    pub keeps_held: bool,
    pub may_fault: bool,
}

/// Where the other operand is, once one is in the accumulator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Other {
    Right(Register),
    Left(Register),
    LeftHeld,
}

/// Hands out temporaries, afresh for each reduced instruction.
#[derive(Default)]
pub struct Temporaries(u32);

impl Value {
    pub fn load(register: Register) -> Value {
        let mut instructions = Vec::with_capacity(4);
        instructions.push(Instruction::Load(register));
        Value { instructions, keeps_held: true, may_fault: false }
    }

    pub fn constant(value: i64) -> Value {
        Value::load(Register::Constant(value))
    }

    pub fn as_register(&self) -> Option<Register> {
        match self.instructions[..] {
            [Instruction::Load(register)] => Some(register),
            _ => None,
        }
    }

    pub fn as_constant(&self) -> Option<i64> {
        match self.as_register()? {
            Register::Constant(value) => Some(value),
            _ => None,
        }
    }

    pub fn into_instructions(self) -> Vec<Instruction> {
        self.instructions
    }

    pub fn then(mut self, instruction: Instruction) -> Value {
        use Opcode::*;
        let opcode = instruction.opcode();
        let is_total = matches!(opcode, Load | Store | And | Or | AndHeld | OrHeld | Test)
            || matches!(opcode, Compare | CompareHeld | ToCharacter)
            || matches!(opcode, DivideBy | RemainderBy | Shift | Mask);
        self.may_fault |= !is_total;
        self.keeps_held &= opcode != Load;
        self.instructions.push(instruction);
        self
    }

    /// Notes that none of its instructions can fault, though their opcodes could.
    pub fn unfailing_if(self, is_safe: bool) -> Value {
        Value { may_fault: self.may_fault && !is_safe, ..self }
    }

    pub fn followed_by(mut self, next: Value) -> Value {
        self.instructions.extend(next.instructions);
        Value { keeps_held: false, may_fault: self.may_fault | next.may_fault, ..self }
    }

    /// A whole assignment to a register.
    pub fn stored_in(mut self, register: Register) -> Value {
        if let [Instruction::Load(from), Instruction::Add(Register::Constant(amount))] =
            self.instructions[..]
            && from == register
        {
            self.instructions.clear();
            return self.then(Instruction::Increment(register, amount));
        }
        self.then(Instruction::Store(register))
    }

    /// Computes two operands, one of them into the accumulator.
    pub fn pair(left: Value, right: Value, temporaries: &mut Temporaries) -> (Value, Other) {
        match (left.as_register(), right.as_register()) {
            (Some(constant @ Register::Constant(_)), _) => (right, Other::Left(constant)),
            (_, Some(register)) => (left, Other::Right(register)),
            (Some(register), _) => (right, Other::Left(register)),
            _ if right.keeps_held => (left.followed_by(right), Other::LeftHeld),
            _ => {
                let (left, saved) = left.saved(temporaries);
                (left.followed_by(right), Other::Left(saved))
            }
        }
    }

    pub fn saved(self, temporaries: &mut Temporaries) -> (Value, Register) {
        let temporary = Register::Temporary(temporaries.0);
        temporaries.0 += 1;
        (self.then(Instruction::Store(temporary)), temporary)
    }

    /// Applies an operator that is not a relation.
    pub fn apply(self, operation: Operation, right: Value, temporaries: &mut Temporaries) -> Value {
        use Instruction::*;
        use Other::{Left, LeftHeld, Right};
        let operator = operation.operator;
        if matches!(operator, Operator::Divide | Operator::Remainder) {
            return self.divide(operation, right, temporaries);
        }
        let commutes = operator != Operator::Subtract;
        let (value, other) = if commutes && self.keeps_held && !right.keeps_held {
            Value::pair(right, self, temporaries)
        } else {
            Value::pair(self, right, temporaries)
        };
        value.then(match (operator, other) {
            (Operator::Add, Left(register) | Right(register)) => Add(register),
            (Operator::Add, LeftHeld) => AddHeld(),
            (Operator::Subtract, Right(Register::Constant(value))) if value != i64::MIN => {
                Add(Register::Constant(-value))
            }
            (Operator::Subtract, Right(register)) => Subtract(register),
            (Operator::Subtract, Left(register)) => SubtractFrom(register),
            (Operator::Subtract, LeftHeld) => SubtractHeld(),
            (Operator::Multiply, Left(register) | Right(register)) => Multiply(register),
            (Operator::Multiply, LeftHeld) => MultiplyHeld(),
            (Operator::And, Left(register) | Right(register)) => And(register),
            (Operator::And, LeftHeld) => AndHeld(),
            (Operator::Or, Left(register) | Right(register)) => Or(register),
            (Operator::Or, LeftHeld) => OrHeld(),
            _ => unreachable!("a relation is lowered as a test"),
        })
    }

    fn divide(self, operation: Operation, right: Value, temporaries: &mut Temporaries) -> Value {
        use Instruction::*;
        let wants_quotient = operation.operator == Operator::Divide;
        if let Some(divisor @ 2..) = right.as_constant() {
            return self.then(match (wants_quotient, divisor.count_ones() == 1) {
                (true, true) => Shift(divisor.ilog2().into()),
                (false, true) if operation.left_may_be_negative => Mask(divisor - 1),
                (false, true) => And(Register::Constant(divisor - 1)),
                (true, false) => DivideBy(Divisor::new(divisor as u64)),
                (false, false) => RemainderBy(Divisor::new(divisor as u64)),
            });
        }
        let (dividend, divisor) = if let Some(register) = right.as_register() {
            (self, register)
        } else if self.as_register().is_some() {
            let (right, divisor) = right.saved(temporaries);
            (right.followed_by(self), divisor)
        } else {
            let ((left, dividend), (right, divisor)) =
                (self.saved(temporaries), right.saved(temporaries));
            (left.followed_by(right).then(Load(dividend)), divisor)
        };
        dividend.then(if wants_quotient { Divide(divisor) } else { Remainder(divisor) })
    }
}
