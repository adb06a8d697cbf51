//! Formulas as flat register code, so that evaluation is quick and never recurses.

use nucleus_axioms::{Operator, Part};
use nucleus_compiler::{Function, Version};

use crate::number::Number;

/// The code of a formula, and then that of each definition that it calls. A `V` names one version
/// of one array.
#[derive(Debug, PartialEq)]
pub struct Code<V> {
    pub operations: Vec<Operation<V>>,
    pub routines: Vec<Routine>,
    /// How many registers the formula's own code uses.
    pub registers: u32,
    /// The arrays that are passed to definitions. The value of an array parameter is an index here.
    pub(crate) arrays: Vec<Array<V>>,
}

/// An array that is an argument.
#[derive(Debug, PartialEq)]
pub(crate) struct Array<V> {
    pub part: Part,
    pub version: Version,
    /// It is `None` if the run gave this version no value.
    pub view: Option<V>,
    pub bound: i64,
}

/// The code of a definition.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Routine {
    pub start: u32,
    pub length: u32,
    pub registers: u32,
    /// With this many parameters, its results are remembered during one evaluation.
    pub(crate) remembers: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operand {
    Constant(i64),
    /// The present value of a simple part of the state, by its [`part_index`](crate::part_index).
    Now(u32),
    /// An earlier value that the world has kept.
    Kept(u32),
    Register(Register),
}

/// Registers are counted from the frame of the running definition, whose parameters come first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Register(pub u32);

/// It is a label until the code is finished, and then the index of an operation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Target(pub u32);

#[derive(Debug, PartialEq)]
#[repr(u8)] // A plain tag is quicker to dispatch on than one hidden in a field.
pub enum Operation<V> {
    /// `to := from`
    Copy {
        to: Register,
        from: Operand,
    },
    /// `to := value`
    Load {
        to: Register,
        value: Number,
    },
    /// `to := left + right`
    Add {
        to: Register,
        left: Operand,
        right: Operand,
    },
    /// `to := left operator right`, for arithmetic
    Calculate {
        operator: Operator,
        to: Register,
        left: Operand,
        right: Operand,
    },
    /// `to := view[subscript]`, for a subscript from 0 to `last`
    Element {
        to: Register,
        part: Part,
        view: V,
        subscript: Operand,
        last: Operand,
    },
    /// `to := array[subscript]`, for an array parameter
    ElementOf {
        to: Register,
        array: Operand,
        subscript: Operand,
    },
    /// `to := BOUND(array)`, for an array parameter
    BoundOf {
        to: Register,
        array: Operand,
    },
    /// `to := function(record, column)`, for a record from 1 to `last`
    File {
        function: Function,
        to: Register,
        record: Operand,
        column: Operand,
        last: Operand,
    },
    /// `goto target`
    Jump {
        target: Target,
    },
    /// `if left relation right { goto target }`
    JumpIf {
        orderings: Orderings,
        left: Operand,
        right: Operand,
        target: Target,
    },
    /// `if (least ≤ value ≤ most) = wanted { goto target }`
    JumpIfWithin {
        wanted: bool,
        value: Operand,
        least: i64,
        most: i64,
        target: Target,
    },
    /// `if the columns agree { goto target }`. It is only a short cut past code that compares them
    /// one at a time, so it need not jump whenever it could.
    JumpIfColumns {
        columns: Box<Columns<V>>,
        target: Target,
    },
    /// `if counter < last { counter += 1; goto target }`
    Repeat {
        counter: Register,
        last: Operand,
        target: Target,
    },
    /// `to := routine(frame..)`
    Call {
        to: Register,
        routine: u32,
        frame: Register,
    },
    Return {
        value: Operand,
    },
    /// Stops, because a claim is false.
    Refute,
    /// Stops, because the run gave this version no value.
    Unbound {
        part: Part,
        version: Version,
    },
}

/// The claim that columns `low` to `high` of a card are the same cells of an array.
#[derive(Debug, PartialEq)]
pub struct Columns<V> {
    pub is_written: bool,
    pub record: Operand,
    pub low: i64,
    pub high: i64,
    /// With no array, the claim is that the columns are blank.
    pub cells: Option<V>,
}

/// A relation, as the set of orderings in which it holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Orderings(u8);

impl Orderings {
    pub const EQUAL: Orderings = Orderings(0b010);

    /// The orderings in which the truth of the relation is `wanted`.
    pub fn of(relation: Operator, wanted: bool) -> Orderings {
        let holds = |left| u8::from(relation.apply(left, 1) == Some(wanted.into()));
        Orderings(holds(0) | holds(1) << 1 | holds(2) << 2)
    }

    #[inline]
    pub fn contains(self, ordering: std::cmp::Ordering) -> bool {
        self.0 >> (ordering as i8 + 1) & 1 == 1
    }
}

impl<V> Operation<V> {
    /// Where it may jump.
    pub fn target(&self) -> Option<Target> {
        use Operation::*;
        match *self {
            Jump { target }
            | JumpIf { target, .. }
            | JumpIfWithin { target, .. }
            | JumpIfColumns { target, .. }
            | Repeat { target, .. } => Some(target),
            _ => None,
        }
    }

    pub(crate) fn target_mut(&mut self) -> Option<&mut Target> {
        use Operation::*;
        match self {
            Jump { target }
            | JumpIf { target, .. }
            | JumpIfWithin { target, .. }
            | JumpIfColumns { target, .. }
            | Repeat { target, .. } => Some(target),
            _ => None,
        }
    }
}

impl From<Register> for Operand {
    fn from(register: Register) -> Operand {
        Operand::Register(register)
    }
}
