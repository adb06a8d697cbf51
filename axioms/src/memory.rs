//! The data memory, paid for a page at a time as it is written.

use crate::{Program, VariableId};

const PAGE: usize = 512;

/// Every cell of a program's variables, at first zero and unset.
///
/// A subscript must be within its variable's cells.
#[derive(Clone, Debug)]
pub struct Memory {
    bases: Vec<usize>,
    pages: Vec<Option<Box<Page>>>,
}

#[derive(Clone, Debug)]
struct Page {
    values: [i64; PAGE],
    is_set: [bool; PAGE],
}

impl Memory {
    pub fn new(program: &Program) -> Memory {
        let mut end = 0;
        let mut place = |cells| {
            end += cells;
            end - cells
        };
        let bases = program.variables.iter().map(|variable| place(variable.cells())).collect();
        Memory { bases, pages: vec![None; end.div_ceil(PAGE)] }
    }

    #[inline]
    pub fn get(&self, variable: VariableId, subscript: usize) -> i64 {
        let (page, slot) = self.address(variable, subscript);
        self.pages[page].as_ref().map_or(0, |page| page.values[slot])
    }

    #[inline]
    pub fn is_set(&self, variable: VariableId, subscript: usize) -> bool {
        let (page, slot) = self.address(variable, subscript);
        self.pages[page].as_ref().is_some_and(|page| page.is_set[slot])
    }

    /// Returns the value that the cell had.
    #[inline]
    pub fn set(&mut self, variable: VariableId, subscript: usize, value: i64) -> i64 {
        let (page, slot) = self.address(variable, subscript);
        let page = self.pages[page].get_or_insert_with(Page::unset);
        page.is_set[slot] = true;
        std::mem::replace(&mut page.values[slot], value)
    }

    /// Makes a cell zero and unset again.
    pub(crate) fn unset(&mut self, variable: VariableId, subscript: usize) {
        let (page, slot) = self.address(variable, subscript);
        if let Some(page) = &mut self.pages[page] {
            (page.values[slot], page.is_set[slot]) = (0, false);
        }
    }

    #[inline]
    fn address(&self, variable: VariableId, subscript: usize) -> (usize, usize) {
        let address = self.bases[variable.index()] + subscript;
        (address / PAGE, address % PAGE)
    }
}

impl Page {
    #[cold]
    fn unset() -> Box<Page> {
        Box::new(Page { values: [0; PAGE], is_set: [false; PAGE] })
    }
}
