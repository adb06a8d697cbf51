//! Memory that is reserved without aborting, and paid for only when touched.

use std::alloc::{self, Layout};
use std::ops::{Deref, DerefMut};
use std::ptr::NonNull;

use crate::error::VmError;
use crate::layout::Home;

/// The unit of linked code.
#[derive(Clone, Copy)]
#[repr(align(8))]
pub struct Word(#[allow(dead_code)] [u8; 8]);

/// The cells of all variables.
pub struct Memory {
    pub words: Zeroed<i64>,
    pub bytes: Zeroed<u8>,
}

impl Memory {
    pub fn new(words: usize, bytes: usize) -> Result<Memory, VmError> {
        let purpose = "the program's variables";
        Ok(Memory { words: Zeroed::new(words, purpose)?, bytes: Zeroed::new(bytes, purpose)? })
    }

    #[inline]
    pub fn cell(&self, home: Home, subscript: usize) -> i64 {
        let index = home.start as usize + subscript;
        if home.is_bytes { self.bytes[index].into() } else { self.words[index] }
    }
}

/// A slice that starts as zeros. Unlike a `Box`, moving it leaves pointers into it valid.
pub struct Zeroed<T> {
    start: NonNull<T>,
    length: usize,
}

/// # Safety
/// All bits zero must be a value of the type, and its size must not be zero.
pub unsafe trait Zero: Copy {}
// SAFETY: zero is an integer.
unsafe impl Zero for i64 {}
// SAFETY: zero is an integer.
unsafe impl Zero for u8 {}
// SAFETY: all bits zero is the null pointer.
unsafe impl Zero for *const u8 {}
// SAFETY: any bits will do.
unsafe impl Zero for std::mem::MaybeUninit<Word> {}

impl<T: Zero> Zeroed<T> {
    pub fn new(length: usize, purpose: &'static str) -> Result<Zeroed<T>, VmError> {
        let bytes = length.saturating_mul(size_of::<T>());
        let start = Self::layout(length).and_then(|layout| {
            // SAFETY: the layout has room for at least one `T`, so its size is not zero.
            NonNull::new(unsafe { alloc::alloc_zeroed(layout) })
        });
        Ok(Zeroed { start: start.ok_or(VmError::OutOfMemory { bytes, purpose })?.cast(), length })
    }
}

impl<T> Zeroed<T> {
    fn layout(length: usize) -> Option<Layout> {
        Layout::array::<T>(length.max(1)).ok()
    }

    /// The whole allocation, without making a reference to it.
    #[inline]
    pub(super) fn raw(&self) -> *mut [T] {
        std::ptr::slice_from_raw_parts_mut(self.start.as_ptr(), self.length)
    }
}

impl<T> Deref for Zeroed<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        // SAFETY: the allocation is ours and initialised. Handlers write only under `&mut self`.
        unsafe { &*self.raw() }
    }
}

impl<T> DerefMut for Zeroed<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        // SAFETY: as for `deref`, and the borrow is exclusive.
        unsafe { &mut *self.raw() }
    }
}

impl<T> Drop for Zeroed<T> {
    fn drop(&mut self) {
        let layout = Self::layout(self.length).expect("it was allocated with this layout");
        // SAFETY: `new` allocated it, with the same layout.
        unsafe { alloc::dealloc(self.start.as_ptr().cast(), layout) }
    }
}

// SAFETY: it owns its allocation, as a `Box` does.
unsafe impl<T: Send> Send for Zeroed<T> {}
