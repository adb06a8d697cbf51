//! The validator: each operand is checked as it is turned into an address.
//!
//! The linked operands have private fields, and only the unsafe [`Operand::link`] makes them. So
//! one exists only within linked code, and a reference to it only while that code runs. That is
//! why their methods are safe.

use super::linker::{Address, Linker, Regions, holds, part};
use crate::operand::{
    Array, Bytes, Divisor, Levels, Range, Register, Request, Shown, Table, Target, Words,
};

pub trait Operand: Copy {
    type Linked;

    /// `None` if a handler could not use the operand safely.
    ///
    /// # Safety
    /// Nothing is done with the result but to append it to this linker's code.
    unsafe fn link(self, linker: &mut Linker) -> Option<Self::Linked>;

    fn shown(self) -> Shown;

    /// The contract on operands, for debug builds to assert.
    fn is_inside(_: &Self::Linked, _: &Regions) -> bool {
        true
    }
}

pub struct LinkedRegister(*mut i64);

impl LinkedRegister {
    #[inline(always)]
    pub fn get(&self) -> i64 {
        // SAFETY: `link` showed that it points into the memory or the pool of the running code.
        unsafe { self.0.read() }
    }

    #[inline(always)]
    pub fn set(&self, value: i64) {
        // SAFETY: as for `get`.
        unsafe { self.0.write(value) }
    }
}

impl Operand for Register {
    type Linked = LinkedRegister;

    unsafe fn link(self, linker: &mut Linker) -> Option<LinkedRegister> {
        let place = match self {
            Register::Scalar(index) | Register::Element(index) => {
                part(linker.regions().words, index as usize, 1)
            }
            Register::Constant(value) => linker.pooled(self, value),
            Register::Temporary(_) | Register::Saved(_) => linker.pooled(self, 0),
        };
        place.map(LinkedRegister)
    }

    fn shown(self) -> Shown {
        Shown::Register(self)
    }

    fn is_inside(register: &LinkedRegister, regions: &Regions) -> bool {
        holds(regions.words, register.0, 1) || holds(regions.pool, register.0, 1)
    }
}

/// Every subscript is checked, even if the range analysis has settled it, so that the safety of
/// memory never rests on that analysis.
pub struct LinkedArray<Cell> {
    start: *mut Cell,
    bound: u64,
}

impl<Cell> LinkedArray<Cell> {
    fn new(array: Array<Cell>, cells: *mut [Cell]) -> Option<LinkedArray<Cell>> {
        let start = part(cells, array.start as usize, (array.bound as usize).checked_add(1)?)?;
        Some(LinkedArray { start, bound: array.bound.into() })
    }

    #[inline(always)]
    pub fn get(&self, subscript: i64) -> Option<Cell> {
        // SAFETY: `new` showed that the cells up to the bound are in the running code's memory.
        (subscript as u64 <= self.bound)
            .then(|| unsafe { self.start.add(subscript as usize).read() })
    }

    /// Returns whether the subscript was in bounds.
    #[inline(always)]
    pub fn set(&self, subscript: i64, value: Cell) -> bool {
        let is_in_bounds = subscript as u64 <= self.bound;
        if is_in_bounds {
            // SAFETY: as for `get`.
            unsafe { self.start.add(subscript as usize).write(value) };
        }
        is_in_bounds
    }
}

impl Operand for Words {
    type Linked = LinkedArray<i64>;

    unsafe fn link(self, linker: &mut Linker) -> Option<Self::Linked> {
        LinkedArray::new(self, linker.regions().words)
    }

    fn shown(self) -> Shown {
        Shown::Words(self)
    }

    fn is_inside(array: &Self::Linked, regions: &Regions) -> bool {
        holds(regions.words, array.start, array.bound + 1)
    }
}

impl Operand for Bytes {
    type Linked = LinkedArray<u8>;

    unsafe fn link(self, linker: &mut Linker) -> Option<Self::Linked> {
        LinkedArray::new(self, linker.regions().bytes)
    }

    fn shown(self) -> Shown {
        Shown::Bytes(self)
    }

    fn is_inside(array: &Self::Linked, regions: &Regions) -> bool {
        holds(regions.bytes, array.start, array.bound + 1)
    }
}

pub struct LinkedTarget {
    to: Address,
    steps: i64,
}

impl LinkedTarget {
    /// The address of an instruction, and the steps to count on the way there.
    #[inline(always)]
    pub fn get(&self) -> (Address, i64) {
        (self.to, self.steps)
    }
}

impl Operand for Target {
    type Linked = LinkedTarget;

    unsafe fn link(self, linker: &mut Linker) -> Option<LinkedTarget> {
        Some(LinkedTarget { to: linker.address(self.to)?, steps: self.steps })
    }

    fn shown(self) -> Shown {
        Shown::Target(self)
    }
}

pub struct LinkedTable {
    start: LinkedTarget,
    cases: u64,
}

/// How a `Jump` lies in linked code.
#[repr(C, align(8))]
pub struct TableEntry {
    slot: [u8; 8],
    target: LinkedTarget,
}

impl LinkedTable {
    #[inline(always)]
    pub fn cases(&self) -> u64 {
        self.cases
    }

    /// Like [`LinkedTarget::get`], for one of the table's jumps.
    ///
    /// # Safety
    /// The case is at most [`LinkedTable::cases`].
    #[inline(always)]
    pub unsafe fn get(&self, case: u64) -> (Address, i64) {
        // SAFETY: `link` showed that the table has a `Jump` for each case, and one more.
        let target = unsafe { &(*self.start.to.cast::<TableEntry>().add(case as usize)).target };
        (target.to, self.start.steps + target.steps)
    }
}

impl Operand for Table {
    type Linked = LinkedTable;

    unsafe fn link(self, linker: &mut Linker) -> Option<LinkedTable> {
        // SAFETY: the target becomes part of the result.
        let start = unsafe { self.start.link(linker)? };
        let is_table = linker.are_jumps(self.start.to, self.cases);
        is_table.then_some(LinkedTable { start, cases: self.cases.into() })
    }

    fn shown(self) -> Shown {
        Shown::Target(self.start)
    }
}

/// The lowest top of the stack that leaves too little room for a call.
pub struct StackLimit(*mut Address);

impl StackLimit {
    /// If so, at least the entry at the top is within the stack.
    #[inline(always)]
    pub fn allows(&self, top: *mut Address) -> bool {
        top < self.0
    }
}

impl Operand for Levels {
    type Linked = StackLimit;

    unsafe fn link(self, linker: &mut Linker) -> Option<StackLimit> {
        let (stack, beyond_own) = (linker.regions().stack, self.0.checked_sub(1)?);
        part(stack, stack.len().saturating_sub(beyond_own as usize), 0).map(StackLimit)
    }

    fn shown(self) -> Shown {
        Shown::Number(self.0.into())
    }
}

/// Operands that hold no address, and so are valid whatever they are.
macro_rules! plain_operands {
    ($($kind:ty => $shown:expr,)*) => {$(
        impl Operand for $kind {
            type Linked = $kind;

            unsafe fn link(self, _: &mut Linker) -> Option<$kind> {
                Some(self)
            }

            fn shown(self) -> Shown {
                $shown(self)
            }
        }
    )*};
}

plain_operands! {
    i64 => Shown::Number,
    Range => Shown::Range,
    Request => Shown::Request,
    Divisor => |divisor: Divisor| Shown::Number(divisor.value as i64),
}
