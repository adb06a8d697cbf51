//! Which parts each pending activation has written, so that a call can be held to what its
//! condition lets it alter.

use nucleus_axioms::Part;
use nucleus_formula::{indexed_part, part_index};

const WORD_BITS: usize = u64::BITS as usize;

/// A stack of sets, each with a bit for each part, by [`part_index`]. Those above the top are empty.
pub struct Writes {
    bits: Vec<u64>,
    /// How many words one set takes.
    words: usize,
    /// Where the running activation's set begins.
    top: usize,
}

/// The parts that a call may alter.
#[derive(Default)]
pub struct PartSet(Vec<u64>);

impl Writes {
    /// Begins with the set of the START procedure.
    pub fn new(parts: usize) -> Writes {
        let words = parts.div_ceil(WORD_BITS);
        Writes { bits: vec![0; words], words, top: 0 }
    }

    /// The set of the running activation.
    #[inline]
    pub fn running(&mut self) -> &mut [u64] {
        &mut self.bits[self.top..]
    }

    #[inline]
    pub fn begin_call(&mut self) {
        self.top += self.words;
        if self.bits.len() == self.top {
            self.bits.resize(self.top + self.words, 0);
        }
    }

    /// Counts what the callee wrote as written by its caller. Gives a part that it should not have.
    #[inline]
    pub fn end_call(&mut self, allowed: &PartSet) -> Option<Part> {
        let (callee, mut stray) = (self.top, None);
        self.top -= self.words;
        for word in 0..self.words {
            let written = std::mem::take(&mut self.bits[callee + word]);
            self.bits[self.top + word] |= written;
            let unexpected = written & !allowed.0.get(word).unwrap_or(&0);
            if unexpected != 0 {
                stray.get_or_insert((word * WORD_BITS) as u32 + unexpected.trailing_zeros());
            }
        }
        stray.map(indexed_part)
    }
}

/// Adds the part with this index to a set.
#[inline(always)]
pub fn note_written(set: &mut [u64], index: u32) {
    set[index as usize / WORD_BITS] |= 1 << (index as usize % WORD_BITS);
}

impl PartSet {
    pub fn insert(&mut self, part: Part) {
        let index = part_index(part) as usize;
        self.0.resize(self.0.len().max(index / WORD_BITS + 1), 0);
        note_written(&mut self.0, part_index(part));
    }
}
