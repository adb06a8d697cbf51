//! The read file and the write file.

use std::io::{Read, Write};

use crate::{Deck, Options, Printer, Record, RunError};

/// Where READ takes records from, and where WRITE puts them.
pub trait Files {
    /// The next record. Every record past the last is an end of file.
    fn read(&mut self) -> Result<Record<'_>, RunError>;
    fn write(&mut self, record: Record<'_>) -> Result<(), RunError>;
}

/// A deck and a printer as the two files. Both stream.
pub struct Streams<R, W> {
    pub deck: Deck<R>,
    pub printer: Printer<W>,
}

impl<R: Read, W: Write> Streams<R, W> {
    pub fn new(deck: R, output: W, options: &Options) -> Streams<R, W> {
        Streams { deck: Deck::new(deck, options), printer: Printer::new(output, options) }
    }

    /// Writes out what is still buffered. Call it however the run ended.
    pub fn finish(mut self) -> Result<(), RunError> {
        self.printer.flush()
    }
}

impl<R: Read, W: Write> Files for Streams<R, W> {
    fn read(&mut self) -> Result<Record<'_>, RunError> {
        // Whoever supplies the next card may be waiting to see the output first.
        if self.deck.may_wait() {
            self.printer.flush()?;
        }
        self.deck.read()
    }

    fn write(&mut self, record: Record<'_>) -> Result<(), RunError> {
        self.printer.write(record)
    }
}
