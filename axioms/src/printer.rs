//! Written records as lines of text.

use std::io::Write;

use crate::{Character, Options, Record, RunError};

const BUFFER: usize = 64 << 10;

/// Writes one line a record, in the form that a [`Deck`](crate::Deck) reads.
pub struct Printer<W> {
    output: W,
    buffer: Vec<u8>,
    /// The buffer is written out once it holds this much.
    threshold: usize,
    glyphs: bool,
}

impl<W: Write> Printer<W> {
    pub fn new(output: W, options: &Options) -> Printer<W> {
        Printer { output, buffer: Vec::new(), threshold: BUFFER, glyphs: options.glyphs }
    }

    /// Writes out every record at once, for someone who is watching.
    pub fn stop_buffering(&mut self) {
        self.threshold = 0;
    }

    pub fn write(&mut self, record: Record<'_>) -> Result<(), RunError> {
        match record {
            Record::End => self.buffer.extend_from_slice(b"~EOF"),
            Record::Card(card) if self.glyphs => {
                let line: String = trimmed(card).iter().map(|each| each.glyph()).collect();
                self.buffer.extend_from_slice(line.as_bytes());
            }
            Record::Card(card) => self.buffer.extend(trimmed(card).iter().map(|c| c.ascii_byte())),
        }
        self.buffer.push(b'\n');
        if self.buffer.len() >= self.threshold { self.flush() } else { Ok(()) }
    }

    pub fn flush(&mut self) -> Result<(), RunError> {
        let result = self.output.write_all(&self.buffer).and_then(|()| self.output.flush());
        self.buffer.clear();
        result.map_err(RunError::Write)
    }
}

fn trimmed(mut card: &[Character]) -> &[Character] {
    // Most of a line is often blank, and a fold over a whole chunk is one vector test.
    while let Some((rest, last)) = card.split_last_chunk::<16>()
        && last.iter().fold(0, |any, each| any | each.code()) == 0
    {
        card = rest;
    }
    &card[..card.iter().rposition(|&each| each != Character::BLANK).map_or(0, |last| last + 1)]
}
