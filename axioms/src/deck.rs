//! A text file as a deck of cards.

use std::io::{BufRead, Read};

use nucleus_text::Decoder;

use crate::character::from_ascii;
use crate::{CardError, Character, Options, Record, RunError};

const END_MARK: &[u8] = b"~EOF";
const TAB_STOP: usize = 8;

/// Reads one card a line, holding no more than one card however long a line is.
pub struct Deck<R> {
    text: Decoder<R>,
    card: Card,
}

impl<R: Read> Deck<R> {
    pub fn new(source: R, options: &Options) -> Deck<R> {
        let size = options.read_size as usize;
        let card = Card { columns: Vec::new(), size, number: 0, width: 0, end_mark_length: 0 };
        Deck { text: Decoder::new(source), card }
    }

    /// The next record. Every record past the last line is an end of file.
    #[inline]
    pub fn read(&mut self) -> Result<Record<'_>, RunError> {
        let text = self.text.fill_buf().map_err(RunError::Read)?;
        if text.is_empty() {
            return Ok(Record::End);
        }
        self.card.begin();
        match memchr::memchr(b'\n', text) {
            Some(length) if self.card.take_plain(&text[..length]) => self.text.consume(length + 1),
            _ => self.read_by_character()?,
        }
        Ok(self.card.record()?)
    }

    /// Whether no line is left, so that every further record is an end of file.
    pub fn is_exhausted(&mut self) -> Result<bool, RunError> {
        Ok(self.text.fill_buf().map_err(RunError::Read)?.is_empty())
    }

    /// The last line that was read, with its number.
    pub fn last_line(&self) -> Option<(u64, Record<'_>)> {
        Some((self.card.number, self.card.record().ok()?)).filter(|_| self.card.number > 0)
    }

    pub(crate) fn may_wait(&self) -> bool {
        self.text.may_wait()
    }

    #[cold]
    fn read_by_character(&mut self) -> Result<(), RunError> {
        self.card.columns.clear();
        loop {
            let text = self.text.fill_buf().map_err(RunError::Read)?;
            let end = memchr::memchr(b'\n', text);
            let piece = &text[..end.unwrap_or(text.len())];
            String::from_utf8_lossy(piece).chars().try_for_each(|each| self.card.take(each))?;
            let (length, is_whole) = (piece.len(), end.is_some() || text.is_empty());
            self.text.consume(length + usize::from(end.is_some()));
            if is_whole {
                return Ok(());
            }
        }
    }
}

/// The card being punched.
struct Card {
    columns: Vec<Character>,
    size: usize,
    number: u64,
    /// The columns used so far, with the blanks that are not stored yet.
    width: usize,
    /// How much of [`END_MARK`] the line began with.
    end_mark_length: usize,
}

impl Card {
    #[inline]
    fn begin(&mut self) {
        self.number += 1;
        (self.width, self.end_mark_length) = (0, 0);
    }

    /// Takes the usual line, which is plain ASCII and fits. Returns false for any other.
    #[inline]
    fn take_plain(&mut self, line: &[u8]) -> bool {
        if line.len() > self.size {
            return false;
        }
        self.columns.resize(line.len(), Character::BLANK);
        from_ascii(line, &mut self.columns)
    }

    fn take(&mut self, found: char) -> Result<(), CardError> {
        let column = self.width + 1;
        let marks_end = self.width == self.end_mark_length
            && END_MARK.get(self.width).is_some_and(|&b| found.eq_ignore_ascii_case(&b.into()));
        self.width = if found == '\t' { column.next_multiple_of(TAB_STOP) } else { column };
        if marks_end {
            self.end_mark_length += 1;
            return Ok(());
        }
        if matches!(found, ' ' | '\t' | '\u{a0}') {
            return Ok(());
        }
        if self.end_mark_length > 0 {
            return Err(self.broken_end_mark());
        }
        let Some(character) = Character::from_char(found) else {
            return Err(CardError::Character { card: self.number, column, found });
        };
        if column > self.size {
            return Err(CardError::TooLong { card: self.number, column, size: self.size });
        }
        self.columns.resize(column - 1, Character::BLANK);
        self.columns.push(character);
        Ok(())
    }

    #[inline]
    fn record(&self) -> Result<Record<'_>, CardError> {
        match self.end_mark_length {
            0 => Ok(Record::Card(&self.columns)),
            length if length == END_MARK.len() => Ok(Record::End),
            _ => Err(self.broken_end_mark()),
        }
    }

    fn broken_end_mark(&self) -> CardError {
        CardError::Character { card: self.number, column: 1, found: '~' }
    }
}
