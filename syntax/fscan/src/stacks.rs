//! Call stacks as numbers, for passes that explore the tables without running them.

use std::hash::Hash;

use crate::index::Interner;

/// Every stack met so far. Equal stacks have equal numbers.
pub(crate) struct Stacks<Frame>(Interner<(Stack, Frame)>);

index_types! {
    Stack;
}

impl Stack {
    pub const EMPTY: Stack = Stack::new(0);
}

impl<Frame: Copy + Eq + Hash> Stacks<Frame> {
    pub fn new() -> Self {
        Stacks(Interner::default())
    }

    pub fn push(&mut self, below: Stack, frame: Frame) -> Stack {
        Stack::new(self.0.insert_full((below, frame)).0 + 1)
    }

    pub fn pop(&self, stack: Stack) -> Option<(Stack, Frame)> {
        Some(self.0[stack.index().checked_sub(1)?])
    }
}
