//! The operators, with the cheapest check of overflow that the ranges allow.
//!
//! Cranelift moves the processor's overflow flag through a register before it branches on it. A
//! plain comparison, where one will do, is an instruction shorter.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};
use nucleus_analysis::{Interval, arithmetic};
use nucleus_axioms::{Operator, Type};

use super::conditions::Test;
use super::{Key, Translator};
use crate::region::{OperationId, divides};

pub const WORDS: Interval = Interval { least: i64::MIN, most: i64::MAX };

/// A value, with its range.
#[derive(Clone, Copy)]
pub struct Operand {
    pub value: Value,
    pub range: Interval,
}

impl Translator<'_> {
    pub(super) fn operand(&self, id: OperationId) -> Operand {
        Operand { value: self.value(id), range: self.range(id) }
    }

    pub(super) fn binary(
        &mut self,
        operator: Operator,
        x: OperationId,
        y: OperationId,
        may_fail: bool,
    ) -> Value {
        let (left, right) = (self.operand(x), self.operand(y));
        let key = Key::Binary(operator, left.value, right.value);
        if !may_fail {
            return self.reuse(key, |this| this.unchecked(operator, left, right));
        }
        let exact = Key::Exact(operator, left.value, right.value);
        let result = self.reuse(exact, |this| this.checked(operator, left, right));
        self.remember(key, result);
        result
    }

    fn unchecked(&mut self, operator: Operator, left: Operand, right: Operand) -> Value {
        let (x, y) = (left.value, right.value);
        match operator {
            Operator::Add => self.builder.ins().iadd(x, y),
            Operator::Subtract => match self.number(y) {
                Some(number) => self.builder.ins().iadd_imm_s(x, number.wrapping_neg()),
                None => self.builder.ins().isub(x, y),
            },
            Operator::Multiply => self.multiply(x, y),
            Operator::Divide | Operator::Remainder => self.divide(operator, left, right),
            Operator::And => self.builder.ins().band(x, y),
            Operator::Or => self.builder.ins().bor(x, y),
            relation => {
                let truth = self.truth(Test::of(relation, x, y));
                self.widen(truth)
            }
        }
    }

    /// A shift, or a shift and an addition, takes a third as long as a multiplication.
    pub(super) fn multiply(&mut self, x: Value, y: Value) -> Value {
        let (x, factor) = match (self.number(x), self.number(y)) {
            (_, Some(factor)) => (x, factor),
            (Some(factor), _) => (y, factor),
            _ => return self.builder.ins().imul(x, y),
        };
        let mut shifted = |factor: i64| self.builder.ins().ishl_imm_s(x, i64::from(factor.ilog2()));
        match factor {
            1 => x,
            2 => self.builder.ins().iadd(x, x),
            3 | 5 | 9 => {
                let most = shifted(factor - 1);
                self.builder.ins().iadd(x, most)
            }
            4.. if factor.count_ones() == 1 => shifted(factor),
            _ => self.builder.ins().imul_imm_s(x, factor),
        }
    }

    fn checked(&mut self, operator: Operator, left: Operand, right: Operand) -> Value {
        if divides(operator) {
            self.check_division(operator, left, right);
            return self.divide(operator, left, right);
        }
        let (left, right) = match operator {
            Operator::Add | Operator::Multiply if is_better_known(left.range, right.range) => {
                (right, left)
            }
            _ => (left, right),
        };
        let exact = match operator {
            Operator::Add => arithmetic::add(left.range, right.range),
            Operator::Subtract => arithmetic::subtract(left.range, right.range),
            _ => arithmetic::multiply(left.range, right.range),
        };
        let result = match exact.is_within(WORDS) {
            true => self.unchecked(operator, left, right),
            false => self.within_word(operator, left, right),
        };
        match exact.clip(WORDS) {
            Some(range) if !range.is_within(self.plan.integers) => {
                self.guard(result, range, self.plan.integers)
            }
            _ => result,
        }
    }

    /// The result, which is required to fit in 64 bits.
    fn within_word(&mut self, operator: Operator, left: Operand, right: Operand) -> Value {
        let (x, y) = (left.value, right.value);
        if let Some(allowed) = right.range.constant().and_then(|it| fitting_operands(operator, it))
            && (allowed.least <= left.range.least || left.range.most <= allowed.most)
        {
            self.guard(x, left.range, allowed);
            return self.unchecked(operator, left, right);
        }
        // In an arm that is not chosen the sign may be the other, and this test would then fail.
        let has_sign = self.arm.is_none() && (right.range.least >= 0 || right.range.most <= 0);
        if operator != Operator::Multiply && has_sign {
            let result = self.unchecked(operator, left, right);
            let test = match (operator == Operator::Add) == (right.range.least >= 0) {
                true if left.range.least >= 0 => {
                    Test::of(Operator::GreaterOrEqual, result, self.constant(0))
                }
                true => Test::of(Operator::GreaterOrEqual, result, x),
                false => Test::of(Operator::LessOrEqual, result, x),
            };
            self.require(test);
            return result;
        }
        let (result, overflows) = match operator {
            Operator::Add => self.builder.ins().sadd_overflow(x, y),
            Operator::Subtract => self.builder.ins().ssub_overflow(x, y),
            _ => self.builder.ins().smul_overflow(x, y),
        };
        self.fail_if(overflows);
        result
    }

    fn check_division(&mut self, operator: Operator, left: Operand, right: Operand) {
        if right.range.contains(0) {
            let is_zero = self.builder.ins().icmp_imm_s(IntCC::Equal, right.value, 0);
            self.fail_if(is_zero);
        }
        let least = self.plan.integers.least;
        if operator == Operator::Divide && left.range.contains(least) && right.range.contains(-1) {
            let is_least = self.builder.ins().icmp_imm_s(IntCC::Equal, left.value, least);
            let negates = self.builder.ins().icmp_imm_s(IntCC::Equal, right.value, -1);
            let overflows = self.builder.ins().band(is_least, negates);
            self.fail_if(overflows);
        }
    }

    /// `BOOLEAN(x)` is the last bit of `x`, and `CHARACTER(x)` the last six of its magnitude.
    pub(super) fn convert(&mut self, to: Type, operand: OperationId) -> Value {
        let Operand { value, range } = self.operand(operand);
        let mask = if to == Type::Boolean { 1 } else { 63 };
        if range.is_within(Interval { least: 0, most: mask }) {
            return value;
        }
        let needs_magnitude = to == Type::Character && !range.is_non_negative();
        let magnitude = if needs_magnitude { self.builder.ins().iabs(value) } else { value };
        self.builder.ins().band_imm_s(magnitude, mask)
    }
}

/// The check is simplest with a constant on the right, and next with a number of known sign.
fn is_better_known(this: Interval, other: Interval) -> bool {
    let knowledge =
        |range: Interval| (range.constant().is_some(), range.least >= 0 || range.most <= 0);
    knowledge(this) > knowledge(other)
}

/// The left operands for which an operation with this constant fits in 64 bits.
fn fitting_operands(operator: Operator, constant: i64) -> Option<Interval> {
    let constant = Interval::only(constant);
    match operator {
        Operator::Add => arithmetic::subtract(WORDS, constant).clip(WORDS),
        Operator::Subtract => arithmetic::add(WORDS, constant).clip(WORDS),
        _ => arithmetic::divide(WORDS, constant)?.clip(WORDS).filter(|_| constant.least > 0),
    }
}
