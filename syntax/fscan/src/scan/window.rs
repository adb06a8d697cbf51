//! The part of the input that is in memory.

use std::io::{self, BufRead};

use super::Options;
use super::cards::Cards;
use crate::tables::Alphabet;

const CHUNK: usize = 64 << 10;

pub(super) struct Window<R> {
    text: String,
    /// The offset in the input of the first byte of `text`.
    base: u64,
    source: R,
    /// Bytes read, but not yet a whole character.
    unfinished: Vec<u8>,
    cards: Option<Cards>,
    upper_case: bool,
    is_exhausted: bool,
}

impl<R: BufRead> Window<R> {
    pub fn new(source: R, options: Options, alphabet: &Alphabet) -> Self {
        Window {
            text: String::new(),
            base: 0,
            source,
            unfinished: Vec::new(),
            cards: options.cards.map(|width| Cards::new(width.into(), alphabet)),
            upper_case: options.upper_case,
            is_exhausted: false,
        }
    }

    /// The character at an offset. To read it, what lies before the offset `needed` may be dropped.
    #[inline]
    pub fn peek(&mut self, offset: u64, needed: u64) -> io::Result<Option<char>> {
        if offset == self.base + self.text.len() as u64 {
            self.extend(needed)?;
        }
        Ok(self.text_from(offset).chars().next())
    }

    #[inline]
    pub fn text_from(&self, offset: u64) -> &str {
        &self.text[(offset - self.base) as usize..]
    }

    #[cold]
    fn extend(&mut self, needed: u64) -> io::Result<()> {
        let needless = (needed - self.base) as usize;
        // Moving more than is dropped would take quadratic time.
        if needless >= self.text.len() / 2 {
            self.text.drain(..needless);
            self.base = needed;
        }
        let old_length = self.text.len();
        while self.text.len() == old_length && !self.is_exhausted {
            match self.read() {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                result => result?,
            }
        }
        if self.upper_case {
            self.text[old_length..].make_ascii_uppercase();
        }
        Ok(())
    }

    fn read(&mut self) -> io::Result<()> {
        let bytes = self.source.fill_buf()?;
        let count = bytes.len().min(CHUNK / self.cards.as_ref().map_or(1, Cards::growth));
        self.unfinished.extend_from_slice(&bytes[..count]);
        self.source.consume(count);
        self.is_exhausted = count == 0;
        let text = match str::from_utf8(&self.unfinished) {
            Err(error) if error.error_len().is_none() && !self.is_exhausted => {
                str::from_utf8(&self.unfinished[..error.valid_up_to()])
            }
            result => result,
        };
        let text =
            text.map_err(|_| io::Error::new(io::ErrorKind::InvalidData, "it is not UTF-8"))?;
        match &mut self.cards {
            Some(cards) if self.is_exhausted => cards.finish(&mut self.text),
            Some(cards) => cards.punch(text, &mut self.text),
            None => self.text.push_str(text),
        }
        self.unfinished.drain(..text.len());
        Ok(())
    }
}
