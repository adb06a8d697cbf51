//! The read file and the write file.

use std::io::{self, Read, Write};

use crate::{CardError, Character, Deck, Options, Printer};

/// Where READ takes records from, and where WRITE puts them.
pub trait Files {
    /// The next record. Every record past the last is an end of file.
    fn read(&mut self) -> Result<Record<'_>, RunError>;
    fn write(&mut self, record: Record<'_>) -> Result<(), RunError>;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Record<'a> {
    /// The columns from 1; any beyond these are blank.
    Card(&'a [Character]),
    End,
}

/// Why a run stopped short, through no fault of the program.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum RunError {
    #[error(transparent)]
    Card(#[from] CardError),
    #[error("cannot read the deck: {0}")]
    Read(io::Error),
    #[error("cannot write the output: {0}")]
    Write(io::Error),
    #[error("interrupted")]
    Interrupted,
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
