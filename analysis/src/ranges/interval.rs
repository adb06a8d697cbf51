//! Intervals of integers, and their lattice operations.

use std::fmt;

use nucleus_axioms::{Options, Type};

/// The integers from `least` to `most`. It is never empty.
///
/// A truth value counts as 0 or 1, and a character as its code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Interval {
    pub least: i64,
    pub most: i64,
}

impl Interval {
    pub const FALSE: Interval = Interval::only(0);
    pub const TRUE: Interval = Interval::only(1);
    pub const BOOLEANS: Interval = Interval { least: 0, most: 1 };
    pub const CHARACTERS: Interval = Interval { least: 0, most: 63 };

    /// The interval of one value.
    pub const fn only(value: i64) -> Interval {
        Interval { least: value, most: value }
    }

    /// Every value of a type.
    pub fn of_type(ty: Type, options: &Options) -> Interval {
        match ty {
            Type::Boolean => Interval::BOOLEANS,
            Type::Character => Interval::CHARACTERS,
            Type::Integer => {
                Interval { least: options.least_integer(), most: options.greatest_integer() }
            }
        }
    }

    /// The subscripts of an array with this bound.
    pub fn up_to(bound: u32) -> Interval {
        Interval { least: 0, most: bound.into() }
    }

    /// Its value, if it has only one.
    pub fn constant(self) -> Option<i64> {
        (self.least == self.most).then_some(self.least)
    }

    pub fn contains(self, value: i64) -> bool {
        self.least <= value && value <= self.most
    }

    pub fn is_within(self, other: Interval) -> bool {
        other.least <= self.least && self.most <= other.most
    }

    pub fn is_non_negative(self) -> bool {
        self.least >= 0
    }

    /// The least interval that holds both.
    pub fn join(self, other: Interval) -> Interval {
        Interval { least: self.least.min(other.least), most: self.most.max(other.most) }
    }

    /// The values that are in both, if there are any.
    pub fn meet(self, other: Interval) -> Option<Interval> {
        let (least, most) = (self.least.max(other.least), self.most.min(other.most));
        (least <= most).then_some(Interval { least, most })
    }

    /// Leaves a value out. An interval has no holes, so only a value at an end can go.
    pub fn without(self, value: i64) -> Option<Interval> {
        match (self.least == value, self.most == value) {
            (true, true) => None,
            (true, false) => Some(Interval { least: value + 1, ..self }),
            (false, true) => Some(Interval { most: value - 1, ..self }),
            (false, false) => Some(self),
        }
    }
}

impl fmt::Display for Interval {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.constant() {
            Some(value) => write!(formatter, "{value}"),
            None => write!(formatter, "{}..{}", self.least, self.most),
        }
    }
}
