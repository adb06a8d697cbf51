//! The linker, which lays instructions out in memory and hands out checked addresses.

use std::mem::MaybeUninit;

use rustc_hash::FxHashMap;

use super::memory::Word;
use crate::operand::Register;

/// The address of a linked instruction.
pub type Address = *const u8;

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

/// What the linker must know of an instruction before any is linked.
#[derive(Clone, Copy)]
pub struct Outline {
    /// Where it starts in the code, in words.
    pub start: u32,
    pub is_jump: bool,
}

pub struct Linker<'a> {
    regions: Regions,
    outlines: &'a [Outline],
    /// How many instructions have been appended.
    appended: usize,
    pooled: FxHashMap<Register, *mut i64>,
}

impl<'a> Linker<'a> {
    /// # Safety
    /// The regions are allocations that outlive the linker, and nothing else uses the code or the
    /// pool meanwhile. The outlines are those of the instructions that will be appended.
    pub unsafe fn new(regions: Regions, outlines: &'a [Outline]) -> Linker<'a> {
        Linker { regions, outlines, appended: 0, pooled: FxHashMap::default() }
    }

    pub fn regions(&self) -> Regions {
        self.regions
    }

    /// Writes the next instruction: a word that says how to dispatch it, and then its operands.
    ///
    /// # Safety
    /// The operands were linked by this linker, and the slot is right for them and for the
    /// instructions that will follow.
    pub unsafe fn append<Slot, Operands>(&mut self, slot: Slot, operands: Operands) -> Option<()> {
        const {
            assert!(size_of::<Slot>() == size_of::<Word>());
            assert!(align_of::<Slot>() <= align_of::<Word>());
            assert!(align_of::<Operands>() == align_of::<Word>());
        }
        let start = self.outlines.get(self.appended)?.start as usize;
        let place = part(self.regions.code, start, size::<Operands>() / size_of::<Word>())?;
        // SAFETY: the words are within the code, and are aligned for both types.
        unsafe {
            place.cast::<Slot>().write(slot);
            place.add(1).cast::<Operands>().write(operands);
        }
        self.appended += 1;
        Some(())
    }

    /// The address of the instruction with this index.
    pub fn address(&self, index: u32) -> Option<Address> {
        let start = self.outlines.get(index as usize)?.start;
        Some(part(self.regions.code, start as usize, 1)?.cast())
    }

    /// Whether this instruction and so many after it are all of them a `Jump`.
    pub fn are_jumps(&self, first: u32, more: u32) -> bool {
        let run = self.outlines.get(first as usize..).and_then(|rest| rest.get(..=more as usize));
        run.is_some_and(|run| run.iter().all(|each| each.is_jump))
    }

    /// The word of the pool that holds a constant or a temporary, which starts with this value.
    pub fn pooled(&mut self, register: Register, value: i64) -> Option<*mut i64> {
        if let Some(&place) = self.pooled.get(&register) {
            return Some(place);
        }
        let place = part(self.regions.pool, self.pooled.len(), 1)?;
        // SAFETY: it is within the pool, which is ours to write, as `new` was promised.
        unsafe { place.write(value) };
        self.pooled.insert(register, place);
        Some(place)
    }
}

/// The bytes that an instruction with these operands takes in linked code.
pub const fn size<Operands>() -> usize {
    size_of::<Word>() + size_of::<Operands>()
}

/// The start of a part of a slice, if all of the part is within it.
pub fn part<T>(whole: *mut [T], start: usize, length: usize) -> Option<*mut T> {
    (start.checked_add(length)? <= whole.len()).then(|| whole.cast::<T>().wrapping_add(start))
}

/// Whether a part is within a slice.
pub fn holds<T>(whole: *mut [T], start: *const T, length: u64) -> bool {
    let index = start.addr().wrapping_sub(whole.addr()) / size_of::<T>();
    index <= whole.len() && length <= (whole.len() - index) as u64
}
