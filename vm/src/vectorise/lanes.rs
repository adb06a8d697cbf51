//! The values that one operation takes in a batch of turns, and checked arithmetic on them.

use nucleus_axioms::{Operator, Options};

use crate::operand::{Divisor, by_magnitude};

/// The most turns in a batch: few enough that a loop's values stay in the nearest cache.
pub const LANES: usize = 256;

/// A value for each turn.
pub struct Lanes {
    /// If given, this describes the values, and they are written out only on demand.
    pub line: Option<Line>,
    is_written: bool,
    values: Box<[i64; LANES]>,
}

/// The values `first`, `first + step` and so on. Only the two ends need checking.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Line {
    pub first: i64,
    pub step: i64,
}

/// The range of the machine's integers.
#[derive(Clone, Copy)]
pub struct Integers {
    least: i64,
    span: u64,
}

impl Lanes {
    pub fn new() -> Lanes {
        Lanes { line: None, is_written: false, values: Box::new([0; LANES]) }
    }

    pub fn set_line(&mut self, line: Line) {
        (self.line, self.is_written) = (Some(line), false);
    }

    /// Room for values that are no line.
    pub fn overwrite(&mut self, turns: usize) -> &mut [i64] {
        (self.line, self.is_written) = (None, true);
        &mut self.values[..turns]
    }

    /// To be called before `values`.
    pub fn write_out(&mut self, turns: usize) {
        if let Some(Line { mut first, step }) = self.line.filter(|_| !self.is_written) {
            for value in &mut self.values[..turns] {
                (*value, first) = (first, first.wrapping_add(step));
            }
            self.is_written = true;
        }
    }

    pub fn values(&self, turns: usize) -> &[i64] {
        debug_assert!(self.is_written);
        &self.values[..turns]
    }

    pub fn constant(&self) -> Option<i64> {
        self.line.filter(|line| line.step == 0).map(|line| line.first)
    }

    pub fn last(&self, turns: usize) -> i64 {
        self.line.and_then(|line| line.last(turns)).unwrap_or(self.values[turns - 1])
    }
}

impl Line {
    pub fn constant(first: i64) -> Line {
        Line { first, step: 0 }
    }

    pub fn last(self, turns: usize) -> Option<i64> {
        self.first.checked_add(self.step.checked_mul(turns as i64 - 1)?)
    }

    /// The result, if it is a line, and 64 bits hold its first value and its step.
    #[inline(always)]
    pub fn apply(self, operator: Operator, right: Line) -> Option<Line> {
        let both = |each: fn(i64, i64) -> Option<i64>, (this, other)| {
            Some(Line { first: each(self.first, right.first)?, step: each(this, other)? })
        };
        match (operator, self.step, right.step) {
            (Operator::Add, ..) => both(i64::checked_add, (self.step, right.step)),
            (Operator::Subtract, ..) => both(i64::checked_sub, (self.step, right.step)),
            (Operator::Multiply, step, 0) => both(i64::checked_mul, (step, right.first)),
            (Operator::Multiply, 0, step) => both(i64::checked_mul, (step, self.first)),
            (_, 0, 0) => {
                let value = operator.apply(self.first.into(), right.first.into())?;
                value.try_into().ok().map(Line::constant)
            }
            _ => None,
        }
    }

    /// For how many turns on end `value relation 0` holds, at least. None if it might for ever.
    pub fn turns_while(self, relation: Operator) -> Option<u64> {
        if relation.apply(self.first.into(), 0) == Some(0) {
            return Some(0);
        }
        let (distance, pace) = (self.first.unsigned_abs(), self.step.unsigned_abs());
        if pace == 0 || self.first.signum() == self.step.signum() {
            return None;
        }
        let holds_at_zero = relation.apply(0, 0) == Some(1);
        Some(if holds_at_zero { distance / pace + 1 } else { distance.div_ceil(pace) })
    }
}

impl Integers {
    pub fn new(options: &Options) -> Integers {
        let least = options.least_integer();
        Integers { least, span: options.greatest_integer().abs_diff(least) }
    }

    pub fn hold(self, line: Line, turns: usize) -> bool {
        let holds = |value: i64| value.wrapping_sub(self.least) as u64 <= self.span;
        holds(line.first) && line.last(turns).is_some_and(holds)
    }

    /// Applies an operator lane by lane. None if it traps in any.
    pub fn apply(
        self,
        operator: Operator,
        left: &[i64],
        right: &[i64],
        results: &mut [i64],
    ) -> Option<()> {
        let lanes = results.iter_mut().zip(left.iter().copied().zip(right.iter().copied()));
        let total = |value: bool| (value.into(), 0);
        match operator {
            Operator::Add => self.each(lanes, |a, b| {
                let sum = a.wrapping_add(b);
                (sum, (a ^ sum) & (b ^ sum))
            }),
            Operator::Subtract => self.each(lanes, |a, b| {
                let difference = a.wrapping_sub(b);
                (difference, (a ^ b) & (a ^ difference))
            }),
            Operator::Multiply => self.each_checked(lanes, i64::checked_mul),
            Operator::Divide => self.each_checked(lanes, i64::checked_div),
            Operator::Remainder => self.each_checked(lanes, i64::checked_rem),
            Operator::Less => self.each(lanes, |a, b| total(a < b)),
            Operator::LessOrEqual => self.each(lanes, |a, b| total(a <= b)),
            Operator::GreaterOrEqual => self.each(lanes, |a, b| total(a >= b)),
            Operator::Greater => self.each(lanes, |a, b| total(a > b)),
            Operator::Equal => self.each(lanes, |a, b| total(a == b)),
            Operator::NotEqual => self.each(lanes, |a, b| total(a != b)),
            Operator::And => self.each(lanes, |a, b| (a & b, 0)),
            Operator::Or => self.each(lanes, |a, b| (a | b, 0)),
        }
    }

    /// The running totals. None if one overflows.
    pub fn accumulate(self, mut total: i64, changes: &[i64], results: &mut [i64]) -> Option<()> {
        let lanes = results.iter_mut().zip(changes.iter().map(|&change| (change, 0)));
        self.each_checked(lanes, |change, _| total.checked_add(change).inspect(|&sum| total = sum))
    }

    /// The operation gives a result, and a number that is negative if that overflowed. The loop has
    /// no exit, so the compiler can use vector instructions.
    #[inline(always)]
    fn each<'a>(
        self,
        lanes: impl Iterator<Item = (&'a mut i64, (i64, i64))>,
        operation: impl Fn(i64, i64) -> (i64, i64),
    ) -> Option<()> {
        let (mut overflows, mut bits) = (0, 0);
        for (result, (left, right)) in lanes {
            let (value, overflow) = operation(left, right);
            *result = value;
            overflows |= overflow;
            bits |= value.wrapping_sub(self.least);
        }
        (overflows >= 0 && bits as u64 <= self.span).then_some(())
    }

    #[inline(always)]
    fn each_checked<'a>(
        self,
        lanes: impl Iterator<Item = (&'a mut i64, (i64, i64))>,
        mut operation: impl FnMut(i64, i64) -> Option<i64>,
    ) -> Option<()> {
        let mut bits = 0;
        for (result, (left, right)) in lanes {
            *result = operation(left, right)?;
            bits |= result.wrapping_sub(self.least);
        }
        (bits as u64 <= self.span).then_some(())
    }
}

/// `/` or `%` by a constant of at least 2, which cannot trap.
pub fn divide(operator: Operator, dividends: &[i64], divisor: i64, results: &mut [i64]) {
    #[inline(always)]
    fn each(dividends: &[i64], results: &mut [i64], operation: impl Fn(u64) -> u64) {
        for (result, &dividend) in results.iter_mut().zip(dividends) {
            *result = by_magnitude(dividend, &operation);
        }
    }
    let divisor = Divisor::new(divisor as u64);
    match operator {
        Operator::Divide => each(dividends, results, |each| divisor.quotient(each)),
        _ => each(dividends, results, |each| divisor.remainder(each)),
    }
}
