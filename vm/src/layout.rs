//! Where each variable lies in the machine's memory.

use std::marker::PhantomData;

use nucleus_axioms::{Program, Type, VariableId};

use crate::operand::Array;

/// Simple variables come first among the words, so that they share cache lines. The cells of
/// BOOLEAN and CHARACTER arrays are bytes.
pub struct Layout {
    homes: Vec<Home>,
    pub words: usize,
    pub bytes: usize,
    /// Whether each cell has a byte that says whether it is set.
    pub has_flags: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Home {
    pub start: u32,
    pub cells: u32,
    pub is_bytes: bool,
    /// The index among the bytes of the flag for cell 0.
    pub flags: u32,
}

impl Layout {
    /// The program must be valid, so that every index fits.
    pub fn new(program: &Program, has_flags: bool) -> Layout {
        let mut homes = vec![Home::default(); program.variables.len()];
        let (mut words, mut bytes) = (0, 0);
        let take = |used: &mut u32, cells| std::mem::replace(used, *used + cells);
        for is_array in [false, true] {
            let all = homes.iter_mut().zip(&program.variables);
            for (home, variable) in all.filter(|(_, each)| each.bound.is_some() == is_array) {
                let cells = variable.cells() as u32;
                let is_bytes = is_array && variable.ty != Type::Integer;
                let start = take(if is_bytes { &mut bytes } else { &mut words }, cells);
                let flags = take(&mut bytes, if has_flags { cells } else { 0 });
                *home = Home { start, cells, is_bytes, flags };
            }
        }
        Layout { homes, words: words as usize, bytes: bytes as usize, has_flags }
    }

    #[inline]
    pub fn home(&self, variable: VariableId) -> Home {
        self.homes[variable.index()]
    }
}

impl Home {
    pub fn array<Cell>(self) -> Array<Cell> {
        Array { start: self.start, bound: self.cells - 1, cell: PhantomData }
    }

    /// Those of its cells, among the words or the bytes.
    pub fn indices(self) -> std::ops::Range<usize> {
        self.start as usize..(self.start + self.cells) as usize
    }

    /// The home of this variable's flags.
    pub fn flags(self) -> Home {
        Home { start: self.flags, is_bytes: true, ..self }
    }
}
