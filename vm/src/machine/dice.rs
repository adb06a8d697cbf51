//! Random operands for the tests of handlers.

use std::marker::PhantomData;

use nucleus_axioms::VariableId;

use crate::operand::{Array, Divisor, Levels, Range, Register, Request, Table, Target};

/// The memory of a trial has this many simple variables, and arrays with this bound.
pub const SCALARS: u32 = 3;
pub const BOUND: u32 = 15;
/// The code of a trial has a `Return` and a table of jumps at these positions.
pub const TAKEN: u32 = 1;
pub const TABLE: u32 = 2;

pub struct Dice {
    random: proptest::test_runner::TestRng,
    /// If given, values are now and then negative, or this large.
    pub extreme: Option<i64>,
}

impl Dice {
    pub fn new() -> Dice {
        let mut runner = proptest::test_runner::TestRunner::new(nucleus_testing::seeded(1));
        Dice { random: runner.new_rng(), extreme: None }
    }

    pub fn below(&mut self, sides: u32) -> u32 {
        proptest::prelude::Rng::next_u32(&mut self.random) % sides
    }

    pub fn value(&mut self) -> i64 {
        match (self.extreme, self.below(24)) {
            (Some(most), side @ 0..4) => [most, !most, -1, -7][side as usize],
            (_, side) => (side % 3).into(),
        }
    }
}

/// An operand that is valid in a trial.
pub trait Sample {
    fn sample(dice: &mut Dice) -> Self;
}

impl<Cell> Sample for Array<Cell> {
    fn sample(_: &mut Dice) -> Self {
        let start = if size_of::<Cell>() == 1 { 0 } else { SCALARS };
        Array { start, bound: BOUND, cell: PhantomData }
    }
}

macro_rules! samples {
    (|$dice:ident| $($kind:ty => $sample:expr,)*) => {$(
        impl Sample for $kind {
            #[allow(unused_variables)]
            fn sample($dice: &mut Dice) -> Self {
                $sample
            }
        }
    )*};
}

samples! { |dice|
    i64 => dice.below(3).into(),
    Register => Register::Scalar(dice.below(SCALARS)),
    Range => [Range::only(dice.value()), Range::between(-128, 127)][dice.below(2) as usize],
    Divisor => Divisor::new(2 + u64::from(dice.below(9))),
    Target => Target { to: TAKEN, steps: 0 },
    Table => Table { start: Target { to: TABLE, steps: 0 }, cases: 1 },
    Levels => Levels(1),
    Request => Request::Read(VariableId::new(0)),
}
