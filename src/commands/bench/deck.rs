//! A deck that many runs can read, even if it comes from a pipe.

use std::io::{self, Read};

/// It keeps what has been read. So nothing is read that the program does not ask for, and after
/// the first run the cards come from memory.
pub struct Rereadable {
    source: Box<dyn Read + Send>,
    kept: Vec<u8>,
    position: usize,
    has_ended: bool,
}

impl Rereadable {
    pub fn new(source: Box<dyn Read + Send>) -> Rereadable {
        Rereadable { source, kept: Vec::new(), position: 0, has_ended: false }
    }

    pub fn rewind(&mut self) {
        self.position = 0;
    }
}

impl Read for Rereadable {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.position == self.kept.len() && !self.has_ended {
            let count = self.source.read(buffer)?;
            self.kept.extend_from_slice(&buffer[..count]);
            self.has_ended = count == 0;
        }
        let count = (&self.kept[self.position..]).read(buffer)?;
        self.position += count;
        Ok(count)
    }
}
