//! Written records as lines of text.

use std::io::Write;

use crate::character::to_ascii;
use crate::{Character, Options, Record, RunError};

const BUFFER: usize = 64 << 10;

/// Writes one line a record, in the form that a [`Deck`](crate::Deck) reads.
pub struct Printer<W> {
    output: W,
    /// The lines that are not written out yet fill its start. The rest is room for more.
    buffer: Vec<u8>,
    filled: usize,
    /// The buffer is written out once it holds this much.
    threshold: usize,
    glyphs: bool,
}

impl<W: Write> Printer<W> {
    pub fn new(output: W, options: &Options) -> Printer<W> {
        Printer { output, buffer: Vec::new(), filled: 0, threshold: BUFFER, glyphs: options.glyphs }
    }

    /// Writes out every record at once, for someone who is watching.
    pub fn stop_buffering(&mut self) {
        self.threshold = 0;
    }

    #[inline]
    pub fn write(&mut self, record: Record<'_>) -> Result<(), RunError> {
        match record {
            Record::End => self.new_line(4).copy_from_slice(b"~EOF"),
            Record::Card(card) if self.glyphs => {
                let line: String = trimmed(card).iter().map(|each| each.glyph()).collect();
                self.new_line(line.len()).copy_from_slice(line.as_bytes());
            }
            Record::Card(card) => {
                let columns = trimmed(card);
                to_ascii(columns, self.new_line(columns.len()));
            }
        }
        if self.filled >= self.threshold { self.flush() } else { Ok(()) }
    }

    pub fn flush(&mut self) -> Result<(), RunError> {
        let result =
            self.output.write_all(&self.buffer[..self.filled]).and_then(|()| self.output.flush());
        self.filled = 0;
        result.map_err(RunError::Write)
    }

    /// Adds a line of this length to the buffer, and returns it to be filled in.
    #[inline]
    fn new_line(&mut self, length: usize) -> &mut [u8] {
        let (start, end) = (self.filled, self.filled + length);
        if self.buffer.len() <= end {
            self.buffer.resize(2 * end + 1, 0);
        }
        (self.buffer[end], self.filled) = (b'\n', end + 1);
        &mut self.buffer[start..end]
    }
}

#[inline]
fn trimmed(mut card: &[Character]) -> &[Character] {
    // Most of a line is often blank, and a fold over a whole chunk is one vector test.
    while let Some((rest, last)) = card.split_last_chunk::<16>()
        && last.iter().fold(0, |any, each| any | each.code()) == 0
    {
        card = rest;
    }
    &card[..card.iter().rposition(|&each| each != Character::BLANK).map_or(0, |last| last + 1)]
}
