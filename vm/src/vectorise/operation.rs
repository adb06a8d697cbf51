//! What one turn of a loop does, as operations on values.

use nucleus_axioms::Operator;

use crate::layout::Home;

/// The index of an operation, which stands for its value. Operands come before their uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Id(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    Constant(i64),
    /// A variable at the start of a turn, if each turn adds the same step to it.
    Counter {
        word: u32,
        step: Step,
    },
    /// A variable at the end of a turn, if each turn adds `change` to it.
    Total {
        word: u32,
        change: Id,
    },
    Element {
        array: Home,
        subscript: Id,
        follows_store: bool,
    },
    Binary(Id, Operator, Id),
    ToCharacter(Id),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    Constant(i64),
    /// The word of a variable that the loop leaves as it is.
    Variable(u32),
}

#[derive(Clone, Copy)]
pub struct Store {
    pub array: Home,
    pub subscript: Id,
    pub value: Id,
}
