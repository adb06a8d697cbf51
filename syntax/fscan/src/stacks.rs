//! Call stacks as numbers, for passes that explore the tables without running them.

use std::hash::Hash;

use cranelift_entity::{EntityRef, entity_impl};

use crate::interner::Interner;

/// Every stack met so far. Equal stacks have equal numbers.
pub(crate) struct Stacks<Frame>(Interner<(Stack, Frame)>);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Stack(u32);
entity_impl!(Stack);

impl Stack {
    pub const EMPTY: Stack = Stack(0);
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
