//! The loop itself, which scans a block of ASCII and notes its tokens for later.
//!
//! Where tokens end is unpredictable, so the loop has no branch on it: it always writes a note and
//! a kept byte, and the table says only whether their counts go up. All counts share one register.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::table::{Effect, Move, PlainTable};
use crate::scan::Position;

/// The most bytes in a block, so that each count fits a byte.
const SIZE: usize = u8::MAX as usize;

pub(super) struct Block {
    /// The notes, with an array for each field.
    starts: [Counts; SIZE + 1],
    ends: [Counts; SIZE + 1],
    emitters: [Stride; SIZE + 1],
    kept: [u8; SIZE + 1],
    /// The notes that are yet to be given out.
    waiting: Range<u8>,
}

/// A token that ends in the block.
pub(super) struct Note {
    pub start: Counts,
    pub end: Counts,
    pub kind: u16,
    pub has_text: bool,
}

/// How a block ended.
pub(super) struct Outcome<'b> {
    pub row: usize,
    pub end: Counts,
    /// Where the last token or round began.
    pub start: Counts,
    pub kept: &'b str,
}

/// What a move adds to the counts, with its flags and its kind of token in the bytes above them.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stride(u64);

/// Since the start of a block, a byte each, from the lowest: columns, lines, bytes, kept bytes and
/// notes. The bytes above those mean nothing.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Counts(u64);

impl Block {
    pub fn new() -> Block {
        let counts = [Counts::EARLIER; SIZE + 1];
        Block {
            starts: counts,
            ends: counts,
            emitters: [Stride(0); _],
            kept: [0; _],
            waiting: 0..0,
        }
    }

    /// Consumes a start of `bytes`, up to a move that does not.
    pub fn run(&mut self, table: &PlainTable, mut row: usize, bytes: &[u8]) -> Outcome<'_> {
        let (mut here, mut start) = (Counts(0), Counts::EARLIER);
        let (strides, next_rows) = (&table.strides[..], &table.next_rows[..table.strides.len()]);
        for &byte in &bytes[..bytes.len().min(SIZE)] {
            let (column, fill) = table.columns[usize::from(byte)];
            let index = row + usize::from(column);
            let stride = strides[index];
            if stride.has(Stride::STOPS) {
                break;
            }
            let note = usize::from(here.notes());
            (self.starts[note], self.ends[note], self.emitters[note]) = (start, here, stride);
            self.kept[here.kept()] = byte;
            start = select_unpredictable(stride.has(Stride::BEGINS), here, start);
            // At a line end the columns are filled with ones, so that one more carries into lines.
            here = Counts((here.0 | u64::from(fill)).wrapping_add(stride.0));
            row = next_rows[index] as usize;
        }
        self.waiting = 0..here.notes();
        let kept = str::from_utf8(&self.kept[..here.kept()]).expect("only ASCII is consumed here");
        Outcome { row, end: here, start, kept }
    }

    #[inline]
    pub fn next_note(&mut self) -> Option<Note> {
        let index = usize::from(self.waiting.next()?);
        let emitter = self.emitters[index];
        Some(Note {
            start: self.starts[index],
            end: self.ends[index],
            kind: (emitter.0 >> 48) as u16,
            has_text: emitter.has(Stride::HAS_TEXT),
        })
    }
}

impl Stride {
    const BEGINS: u64 = 1 << 40;
    const STOPS: u64 = 1 << 41;
    const HAS_TEXT: u64 = 1 << 42;

    pub fn new(made: &Move) -> Stride {
        let increments = [1, 0, 1, made.keeps.into(), made.emits_first.into(), 0, 0, 0];
        Stride(
            u64::from_le_bytes(increments)
                + u64::from(made.begins) * Stride::BEGINS
                + u64::from(made.effect != Effect::Consume) * Stride::STOPS
                + u64::from(made.has_text) * Stride::HAS_TEXT
                + (u64::from(made.kind) << 48),
        )
    }

    #[inline]
    fn has(self, flag: u64) -> bool {
        self.0 & flag != 0
    }
}

impl Counts {
    /// Before the block.
    const EARLIER: Counts = Counts(u64::MAX);

    #[inline]
    pub fn bytes(self) -> u64 {
        self.0 >> 16 & 0xFF
    }

    #[inline]
    pub fn kept(self) -> usize {
        (self.0 >> 24 & 0xFF) as usize
    }

    #[inline]
    fn notes(self) -> u8 {
        (self.0 >> 32) as u8
    }

    /// The position in the input, unless it is before the block, which began at `origin`.
    #[inline]
    pub fn position(self, origin: Position) -> Option<Position> {
        let (lines, columns) = (self.0 >> 8 & 0xFF, self.0 & 0xFF);
        (self != Counts::EARLIER).then(|| Position {
            offset: origin.offset + self.bytes(),
            line: origin.line + lines,
            column: select_unpredictable(lines == 0, origin.column, 1) + columns,
        })
    }
}
