//! Formulas as flat register code, so that evaluation is quick and never recurses.

use nucleus_axioms::{Operator, Part};
use nucleus_compiler::{Function, Version};

use super::Number;

/// `V` says which version of which array an [`Operation::Element`] reads.
#[derive(Debug)]
pub struct Code<V> {
    pub operations: Vec<Operation<V>>,
    pub routines: Vec<Routine>,
    pub registers: u32,
}

/// The code of a definition.
#[derive(Clone, Copy, Debug, Default)]
pub struct Routine {
    pub start: u32,
    pub length: u32,
    pub registers: u32,
    /// With this many parameters, its results are remembered during one evaluation.
    pub remembers: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operand {
    Constant(i64),
    /// The present value of a simple part of the state, by its [`part_index`].
    Now(u32),
    /// An earlier value that the world has kept.
    Kept(u32),
    Register(Register),
}

/// Counted from the frame of the running definition, whose parameters come first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Register(pub u32);

/// Until the code is finished, a label; then the index of an operation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Target(pub u32);

#[derive(Debug)]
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

/// A relation, as the set of orderings in which it holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Orderings(u8);

impl Orderings {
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
    pub fn target(&mut self) -> Option<&mut Target> {
        use Operation::*;
        match self {
            Jump { target }
            | JumpIf { target, .. }
            | JumpIfWithin { target, .. }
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

/// The parts of the machine, which come before the variables.
pub const MACHINE_PARTS: [Part; 5] =
    [Part::Step, Part::ReadHead, Part::WriteHead, Part::Level, Part::ReturnPoints];

#[inline]
pub const fn part_index(part: Part) -> u32 {
    match part {
        Part::Step => 0,
        Part::ReadHead => 1,
        Part::WriteHead => 2,
        Part::Level => 3,
        Part::ReturnPoints => 4,
        Part::Variable(variable) => (MACHINE_PARTS.len() + variable.index()) as u32,
    }
}

pub fn indexed_part(index: u32) -> Part {
    let variable =
        || Part::Variable(nucleus_axioms::VariableId::new(index as usize - MACHINE_PARTS.len()));
    MACHINE_PARTS.get(index as usize).copied().unwrap_or_else(variable)
}
