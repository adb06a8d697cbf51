//! The operands of instructions, before they are linked to addresses.

use std::hint::cold_path;

use nucleus_axioms::{Operator, VariableId};

/// A 64-bit value that an instruction can name directly.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Register {
    /// A simple variable, by its index among the memory's words.
    Scalar(u32),
    /// A cell of an integer array whose subscript is a constant, likewise.
    Element(u32),
    Constant(i64),
    /// Holds part of an expression, within one reduced instruction.
    Temporary(u32),
    /// Holds the value of an expression for later instructions, which need not work it out again.
    Saved(u32),
}

/// An array whose cells are words or bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Array<Cell> {
    /// The index of cell 0 among the memory's words or bytes.
    pub start: u32,
    pub bound: u32,
    pub cell: std::marker::PhantomData<Cell>,
}

pub type Words = Array<i64>;
pub type Bytes = Array<u8>;

/// The integers from `low` to `low + span`, going on from the greatest to the least.
///
/// One such range expresses any of the six relations, and the complement of a range is a range, so
/// one instruction serves for them all. It is never empty or whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Range {
    pub low: i64,
    pub span: u64,
}

/// Where a jump goes, and what it adds to the count of steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Target {
    /// The index of an instruction.
    pub to: u32,
    pub steps: i64,
}

/// A run of `Jump` instructions: one for each of `cases` values, then one for all other values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Table {
    pub start: Target,
    pub cases: u32,
}

/// The levels of the return-point stack that a call needs: its own, and those of inlined calls.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Levels(pub u32);

/// What the machine asks of the files.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Request {
    Read(VariableId),
    Write(VariableId),
}

/// An operand of any kind, for listings.
pub enum Shown {
    Register(Register),
    Words(Words),
    Bytes(Bytes),
    Range(Range),
    Target(Target),
    Number(i64),
    Request(Request),
}

/// A constant divisor of at least 2, with what turns division by it into multiplication.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Divisor {
    pub value: u64,
    multiplier: u64,
    shift: u32,
}

impl Range {
    /// The values `x` for which `x relation constant`, unless that is all of them or none.
    pub fn of(relation: Operator, constant: i64) -> Option<Range> {
        let below = || Some(Range::between(i64::MIN, constant.checked_sub(1)?));
        let above = || Some(Range::between(constant.checked_add(1)?, i64::MAX));
        match relation {
            Operator::Less => below(),
            Operator::Greater => above(),
            Operator::GreaterOrEqual => below().map(Range::complement),
            Operator::LessOrEqual => above().map(Range::complement),
            Operator::Equal => Some(Range::only(constant)),
            Operator::NotEqual => Some(Range::only(constant).complement()),
            _ => None,
        }
    }

    pub fn between(low: i64, high: i64) -> Range {
        Range { low, span: high.wrapping_sub(low) as u64 }
    }

    pub fn only(value: i64) -> Range {
        Range::between(value, value)
    }

    pub fn high(self) -> i64 {
        self.low.wrapping_add_unsigned(self.span)
    }

    #[inline(always)]
    pub fn contains(self, value: i64) -> bool {
        value.wrapping_sub(self.low) as u64 <= self.span
    }

    pub fn complement(self) -> Range {
        Range::between(self.high().wrapping_add(1), self.low.wrapping_sub(1))
    }

    /// The values in both ranges, if they make one range.
    pub fn intersection(self, other: Range) -> Option<Range> {
        let (outer, inner) = match (self.contains(other.low), other.contains(self.low)) {
            (true, true) if self.low != other.low => return None,
            (true, _) => (self, other),
            (false, true) => (other, self),
            (false, false) => return None,
        };
        let rest = outer.high().wrapping_sub(inner.low) as u64;
        Some(Range { low: inner.low, span: inner.span.min(rest) })
    }
}

impl Divisor {
    pub fn new(value: u64) -> Divisor {
        // With 2^(bits-1) < value ≤ 2^bits, rounding 2^(63+bits) / value up errs by less than
        // 2^bits / value, which no dividend up to 2^63 can magnify into a different quotient.
        let bits = (value - 1).ilog2() + 1;
        let multiplier = (1_u128 << (63 + bits)).div_ceil(value.into()) as u64;
        Divisor { value, multiplier, shift: bits - 1 }
    }

    /// For a dividend of at most 2^63.
    #[inline(always)]
    pub fn quotient(&self, dividend: u64) -> u64 {
        ((u128::from(dividend) * u128::from(self.multiplier)) >> 64) as u64 >> self.shift
    }

    #[inline(always)]
    pub fn remainder(&self, dividend: u64) -> u64 {
        dividend - self.quotient(dividend) * self.value
    }
}

/// Applies an operation to a value's magnitude, and gives the result the value's sign.
#[inline(always)]
pub fn by_magnitude(value: i64, operation: impl Fn(u64) -> u64) -> i64 {
    if value < 0 {
        cold_path();
        return (operation(value.unsigned_abs()) as i64).wrapping_neg();
    }
    operation(value as u64) as i64
}
