//! A deck that can be read from its start a second time.

use std::io::{self, Cursor, Read};

/// The instrumented program gives up on a longer deck, so that memory does not grow with the deck.
const MAX_BYTES: usize = 8 << 20;

pub struct Rereadable<R> {
    deck: R,
    read: Vec<u8>,
    has_ended: bool,
}

impl<R: Read> Rereadable<R> {
    pub fn new(deck: R) -> Rereadable<R> {
        Rereadable { deck, read: Vec::new(), has_ended: false }
    }

    /// The whole deck. A terminal that has signalled its end is not asked again.
    pub fn rewound(self) -> impl Read {
        Cursor::new(self.read).chain(self.deck.take(if self.has_ended { 0 } else { u64::MAX }))
    }
}

impl<R: Read> Read for Rereadable<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.read.len() >= MAX_BYTES {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        let count = self.deck.read(buffer)?;
        self.has_ended |= count == 0 && !buffer.is_empty();
        self.read.extend(&buffer[..count]);
        Ok(count)
    }
}
