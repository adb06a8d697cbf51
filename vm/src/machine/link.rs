//! The validator: each operand is checked as it is turned into an address.

use std::mem::MaybeUninit;

use rustc_hash::FxHashMap;

use super::cpu::{Address, Flow, fault};
pub use super::dispatch::Slot;
use super::instructions::{Instruction, Opcode};
use crate::operand::{
    Array, Bytes, Divisor, Levels, Range, Register, Request, Table, Target, Words,
};

/// The unit of linked code.
#[derive(Clone, Copy)]
#[repr(align(8))]
pub struct Word(#[allow(dead_code)] [u8; 8]);

/// The allocations that linked code may point into.
#[derive(Clone, Copy)]
pub struct Regions {
    pub code: *mut [MaybeUninit<Word>],
    pub words: *mut [i64],
    pub bytes: *mut [u8],
    pub stack: *mut [Address],
    /// The constants and temporaries.
    pub pool: *mut [i64],
}

pub struct Linker<'a> {
    pub regions: Regions,
    pub instructions: &'a [Instruction],
    /// Where each instruction starts in the code, in words.
    pub starts: &'a [u32],
    /// The words of the code that are filled.
    pub filled: usize,
    pub pooled: FxHashMap<Register, *mut i64>,
}

pub trait Operand: Copy {
    type Linked;

    /// `None` if a handler could not use the operand safely.
    fn link(self, linker: &mut Linker) -> Option<Self::Linked>;
    fn shown(self) -> Shown;

    /// The contract on operands, for debug builds to assert.
    fn is_inside(_: &Self::Linked, _: &Regions) -> bool {
        true
    }
}

/// An operand of any kind, for listings.
pub enum Shown {
    Register(Register),
    Words(Words),
    Bytes(Bytes),
    Range(Range),
    Target(Target),
    Number(i64),
    Request(Request),
}

impl Regions {
    /// The contracts on control and the stack, for debug builds to assert.
    #[cfg(not(tail_calls))]
    pub fn contain(&self, cpu: &super::cpu::Cpu) -> bool {
        holds(self.code, cpu.ip.cast(), 1) && holds(self.stack, cpu.top, 0)
    }
}

impl Linker<'_> {
    pub fn append<T>(&mut self, instruction: T) -> Option<()> {
        let length = size_of::<T>() / size_of::<Word>();
        let place = part(self.regions.code, self.filled, length)?;
        // SAFETY: the words are within the code, and no instruction is aligned more strictly.
        unsafe { place.cast::<T>().write(instruction) };
        self.filled += length;
        Some(())
    }
}

/// The start of a part of a slice, if all of the part is within it.
fn part<T>(whole: *mut [T], start: usize, length: usize) -> Option<*mut T> {
    (start.checked_add(length)? <= whole.len()).then(|| whole.cast::<T>().wrapping_add(start))
}

/// Whether a part is within a slice.
fn holds<T>(whole: *mut [T], start: *const T, length: u64) -> bool {
    let index = start.addr().wrapping_sub(whole.addr()) / size_of::<T>();
    index <= whole.len() && length <= (whole.len() - index) as u64
}

pub struct LinkedRegister(*mut i64);

impl LinkedRegister {
    /// # Safety
    /// The code is running, so its memory is alive and borrowed.
    #[inline(always)]
    pub unsafe fn get(&self) -> i64 {
        // SAFETY: `link` showed that it points into the memory or the pool.
        unsafe { self.0.read() }
    }

    /// # Safety
    /// As for `get`.
    #[inline(always)]
    pub unsafe fn set(&self, value: i64) {
        // SAFETY: as for `get`.
        unsafe { self.0.write(value) }
    }
}

impl Operand for Register {
    type Linked = LinkedRegister;

    fn link(self, linker: &mut Linker) -> Option<LinkedRegister> {
        let value = match self {
            Register::Scalar(index) | Register::Element(index) => {
                return part(linker.regions.words, index as usize, 1).map(LinkedRegister);
            }
            Register::Constant(value) => value,
            Register::Temporary(_) => 0,
        };
        if let Some(&place) = linker.pooled.get(&self) {
            return Some(LinkedRegister(place));
        }
        let place = part(linker.regions.pool, linker.pooled.len(), 1)?;
        // SAFETY: it is within the pool.
        unsafe { place.write(value) };
        linker.pooled.insert(self, place);
        Some(LinkedRegister(place))
    }

    fn shown(self) -> Shown {
        Shown::Register(self)
    }

    fn is_inside(register: &LinkedRegister, regions: &Regions) -> bool {
        holds(regions.words, register.0, 1) || holds(regions.pool, register.0, 1)
    }
}

pub struct LinkedArray<Cell> {
    start: *mut Cell,
    bound: u64,
}

impl<Cell> LinkedArray<Cell> {
    fn new(array: Array<Cell>, cells: *mut [Cell]) -> Option<LinkedArray<Cell>> {
        let start = part(cells, array.start as usize, (array.bound as usize).checked_add(1)?)?;
        Some(LinkedArray { start, bound: array.bound.into() })
    }

    /// # Safety
    /// The code is running, so its memory is alive and borrowed.
    #[inline(always)]
    pub unsafe fn get(&self, subscript: i64) -> Option<Cell> {
        // SAFETY: `new` showed that the cells up to the bound are in the memory.
        (subscript as u64 <= self.bound)
            .then(|| unsafe { self.start.add(subscript as usize).read() })
    }

    /// # Safety
    /// As for `get`.
    #[inline(always)]
    pub unsafe fn set(&self, subscript: i64, value: Cell) -> Flow {
        if subscript as u64 > self.bound {
            return fault();
        }
        // SAFETY: as for `get`.
        unsafe { self.start.add(subscript as usize).write(value) };
        Flow::Next
    }
}

impl Operand for Words {
    type Linked = LinkedArray<i64>;

    fn link(self, linker: &mut Linker) -> Option<Self::Linked> {
        LinkedArray::new(self, linker.regions.words)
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

    fn link(self, linker: &mut Linker) -> Option<Self::Linked> {
        LinkedArray::new(self, linker.regions.bytes)
    }

    fn shown(self) -> Shown {
        Shown::Bytes(self)
    }

    fn is_inside(array: &Self::Linked, regions: &Regions) -> bool {
        holds(regions.bytes, array.start, array.bound + 1)
    }
}

pub struct LinkedTarget {
    pub to: Address,
    pub steps: i64,
}

impl Operand for Target {
    type Linked = LinkedTarget;

    fn link(self, linker: &mut Linker) -> Option<LinkedTarget> {
        let start = *linker.starts.get(self.to as usize)?;
        Some(LinkedTarget {
            to: part(linker.regions.code, start as usize, 1)?.cast(),
            steps: self.steps,
        })
    }

    fn shown(self) -> Shown {
        Shown::Target(self)
    }
}

pub struct LinkedTable {
    pub start: LinkedTarget,
    pub cases: u64,
}

impl Operand for Table {
    type Linked = LinkedTable;

    fn link(self, linker: &mut Linker) -> Option<LinkedTable> {
        let rest = linker.instructions.get(self.start.to as usize..)?;
        let jumps = rest.get(..=self.cases as usize)?;
        let start = self.start.link(linker)?;
        let is_table = jumps.iter().all(|each| each.opcode() == Opcode::Jump);
        is_table.then_some(LinkedTable { start, cases: self.cases.into() })
    }

    fn shown(self) -> Shown {
        Shown::Target(self.start)
    }
}

impl Operand for Levels {
    /// The lowest top of the stack that leaves too little room.
    type Linked = *mut Address;

    fn link(self, linker: &mut Linker) -> Option<*mut Address> {
        let beyond_own = self.0.checked_sub(1)?;
        part(
            linker.regions.stack,
            linker.regions.stack.len().saturating_sub(beyond_own as usize),
            0,
        )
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

            fn link(self, _: &mut Linker) -> Option<$kind> {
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
