//! Truth values, kept in a form that can become either jumps or a bit.

use nucleus_axioms::Operator;

use super::facts::Operation;
use super::value::{Other, Temporaries, Value};
use crate::machine::Instruction;
use crate::operand::{Range, Register, Target};

/// Whatever can fault comes first, and is always evaluated; the rest may be skipped.
#[derive(Debug)]
pub enum Condition {
    Test(Test),
    /// All of the parts hold; or, if negated, not all.
    All {
        parts: Vec<Condition>,
        is_negated: bool,
    },
}

/// A value, and a question about it.
#[derive(Debug)]
pub struct Test {
    pub value: Value,
    pub question: Question,
}

/// Whether the subject is in the range.
#[derive(Clone, Copy, Debug)]
pub struct Question {
    subject: Subject,
    range: Range,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Subject {
    /// The accumulator, which is 0 or 1.
    Bit,
    Accumulator,
    /// The sign of the accumulator less a register.
    Difference(Register),
    /// The sign of `held` less the accumulator.
    HeldDifference,
}

impl Condition {
    pub fn from_bit(value: Value) -> Condition {
        let question = Question { subject: Subject::Bit, range: Range::only(1) };
        Condition::Test(Test { value, question })
    }

    pub fn relation(
        left: Value,
        relation: Operator,
        right: Value,
        temporaries: &mut Temporaries,
    ) -> Condition {
        let (value, other) = Value::pair(left, right, temporaries);
        let (subject, relation) = match other {
            Other::Right(register) => (Subject::Difference(register), relation),
            Other::Left(register) => (Subject::Difference(register), mirrored(relation)),
            Other::LeftHeld => (Subject::HeldDifference, relation),
        };
        let question = if let Subject::Difference(Register::Constant(constant)) = subject
            && let Some(range) = Range::of(relation, constant)
        {
            Question::within(range)
        } else {
            Question { subject, range: Range::of(relation, 0).expect("0 is not an extreme") }
        };
        Condition::Test(Test { value, question })
    }

    pub fn all(conditions: Vec<Condition>, temporaries: &mut Temporaries) -> Condition {
        let mut merged: Vec<Condition> = Vec::new();
        for condition in conditions {
            if !merged.last_mut().is_some_and(|last| last.absorb(&condition)) {
                merged.push(condition);
            }
        }
        let (mut parts, safe): (Vec<_>, Vec<_>) = merged.into_iter().partition(Self::may_fault);
        if parts.len() > 1 {
            parts = vec![Condition::Test(Test::all(parts, temporaries))];
        }
        parts.extend(safe);
        if parts.len() == 1 { parts.remove(0) } else { Condition::All { parts, is_negated: false } }
    }

    pub fn negated(self) -> Condition {
        match self {
            Condition::Test(test) => Condition::Test(test.negated()),
            Condition::All { parts, is_negated } => {
                Condition::All { parts, is_negated: !is_negated }
            }
        }
    }

    pub fn into_bit(self, temporaries: &mut Temporaries) -> Value {
        self.into_test(temporaries).into_bit()
    }

    pub fn into_test(self, temporaries: &mut Temporaries) -> Test {
        match self {
            Condition::Test(test) => test,
            Condition::All { parts, is_negated: false } => Test::all(parts, temporaries),
            Condition::All { parts, is_negated: true } => Test::all(parts, temporaries).negated(),
        }
    }

    fn may_fault(&self) -> bool {
        match self {
            Condition::Test(test) => test.value.may_fault,
            Condition::All { parts, .. } => parts[0].may_fault(),
        }
    }

    /// Makes `X >= 1 & X <= 9` one test.
    fn absorb(&mut self, other: &Condition) -> bool {
        if let (Condition::Test(this), Condition::Test(other)) = (self, other)
            && [this.question.subject, other.question.subject] == [Subject::Accumulator; 2]
            && this.value == other.value
            && let Some(range) = this.question.range.intersection(other.question.range)
        {
            this.question.range = range;
            return true;
        }
        false
    }
}

impl Test {
    /// Evaluates every part, with no jump.
    fn all(parts: Vec<Condition>, temporaries: &mut Temporaries) -> Test {
        let tests: Vec<Test> = parts.into_iter().map(|part| part.into_test(temporaries)).collect();
        // `~P & ~Q` is `~(P | Q)`, which needs no instruction to negate a bit.
        let negated_bits = tests.iter().filter(|test| test.question.is_bit(0)).count();
        let is_dual = negated_bits > tests.iter().filter(|test| test.question.is_bit(1)).count();
        let operator = if is_dual { Operator::Or } else { Operator::And };
        let bits = tests.into_iter().map(|t| if is_dual { t.negated() } else { t }.into_bit());
        let value =
            bits.reduce(|left, right| left.apply(Operation::unknown(operator), right, temporaries));
        let question = Question { subject: Subject::Bit, range: Range::only((!is_dual).into()) };
        Test { value: value.expect("a conjunction has parts"), question }
    }

    fn negated(self) -> Test {
        Test { question: self.question.negated(), ..self }
    }

    pub fn into_bit(self) -> Value {
        let Test { value, question } = self;
        match question.subject {
            Subject::Bit if question.is_bit(1) => return value,
            Subject::Bit | Subject::Accumulator => value,
            Subject::Difference(register) => value.then(Instruction::Compare(register)),
            Subject::HeldDifference => value.then(Instruction::CompareHeld()),
        }
        .then(Instruction::Test(question.range))
    }

    /// The answer, if it needs no running.
    pub fn known(&self) -> Option<bool> {
        let is_direct = matches!(self.question.subject, Subject::Bit | Subject::Accumulator);
        Some(self.question.range.contains(self.value.as_constant().filter(|_| is_direct)?))
    }
}

impl Question {
    pub fn within(range: Range) -> Question {
        Question { subject: Subject::Accumulator, range }
    }

    pub fn negated(self) -> Question {
        Question { range: self.range.complement(), ..self }
    }

    /// The instruction that jumps if the answer is yes.
    pub fn jump(self, target: Target) -> Instruction {
        use Instruction::*;
        use Register::Constant;
        let Question { subject, range } = self;
        match subject {
            Subject::Bit if range.contains(0) => JumpIfZero(target),
            Subject::Bit => JumpIfNotZero(target),
            Subject::Accumulator if range == Range::only(0) => JumpIfZero(target),
            Subject::Accumulator if range.complement() == Range::only(0) => JumpIfNotZero(target),
            Subject::Accumulator => match (range.low, range.high(), range.complement()) {
                (low, high, _) if low == high => JumpIfEqual(Constant(low), target),
                (_, _, Range { low, span: 0 }) => JumpIfNotEqual(Constant(low), target),
                (i64::MIN, high, _) => JumpIfLess(Constant(high + 1), target),
                (low, i64::MAX, _) => JumpIfAtLeast(Constant(low), target),
                _ => JumpIf(range, target),
            },
            Subject::HeldDifference => JumpIfHeld(range, target),
            Subject::Difference(register) => match [-1, 0, 1].map(|sign| range.contains(sign)) {
                [true, false, false] => JumpIfLess(register, target),
                [true, true, _] => JumpIfAtMost(register, target),
                [false, true, true] => JumpIfAtLeast(register, target),
                [false, false, _] => JumpIfGreater(register, target),
                [false, true, false] => JumpIfEqual(register, target),
                [true, false, true] => JumpIfNotEqual(register, target),
            },
        }
    }

    fn is_bit(self, wanted: i64) -> bool {
        self.subject == Subject::Bit && self.range.contains(wanted)
    }
}

/// The relation that holds with its sides exchanged.
fn mirrored(relation: Operator) -> Operator {
    match relation {
        Operator::Less => Operator::Greater,
        Operator::LessOrEqual => Operator::GreaterOrEqual,
        Operator::GreaterOrEqual => Operator::LessOrEqual,
        Operator::Greater => Operator::Less,
        symmetric => symmetric,
    }
}
