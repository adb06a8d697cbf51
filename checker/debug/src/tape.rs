//! The two files, with heads that can move back.

use std::collections::VecDeque;
use std::io::{self, Read};

use nucleus_axioms::{Character, Deck, Files, Options, Record, RunError};

/// Past this many bytes of a file, the records from before the history are forgotten, unless an
/// assertion mentions the file.
const MAX_RECORD_BYTES: usize = 32 << 20;
/// A formula cannot look further ahead in the deck than fits in this many bytes.
const MAX_LOOK_AHEAD_BYTES: usize = 1 << 30;
const BYTES_OF_AN_EMPTY_RECORD: usize = 32;

pub struct Tapes<'d> {
    deck: Deck<Box<dyn Read + 'd>>,
    /// Why the record after the last in `read` cannot be had.
    fault: Option<RunError>,
    pub read: Tape,
    pub written: Tape,
}

/// The records of one file that are still kept.
#[derive(Default)]
pub struct Tape {
    pub head: u64,
    /// How many records lie before the history, and how many of those are forgotten.
    settled: u64,
    forgotten: u64,
    /// `None` is an end of file.
    records: VecDeque<Option<Box<[Character]>>>,
    bytes: usize,
    /// Whether an assertion may ask for any record.
    pub keeps_all: bool,
}

impl<'d> Tapes<'d> {
    pub fn new(deck: Box<dyn Read + 'd>, options: &Options) -> Tapes<'d> {
        let (read, written) = Default::default();
        Tapes { deck: Deck::new(deck, options), fault: None, read, written }
    }

    /// Takes cards from the deck as far as this one.
    pub fn look_up(&mut self, number: u64) -> Option<Record<'_>> {
        while self.read.end() < number {
            let is_too_far = number > self.read.head + 1 && self.read.bytes > MAX_LOOK_AHEAD_BYTES;
            if self.fault.is_some() || is_too_far {
                return None;
            }
            match self.take_card() {
                Ok(true) => {}
                Ok(false) => return Some(Record::End),
                Err(error) => self.fault = Some(error),
            }
        }
        self.read.get(number)
    }

    /// Says whether the deck had another.
    fn take_card(&mut self) -> Result<bool, RunError> {
        let has_another = !self.deck.is_exhausted()?;
        if has_another {
            self.read.push(self.deck.read()?);
        }
        Ok(has_another)
    }
}

impl Files for Tapes<'_> {
    fn read(&mut self) -> Result<Record<'_>, RunError> {
        let number = self.read.head + 1;
        if self.look_up(number).is_none() {
            return Err(match &self.fault {
                Some(RunError::Card(error)) => error.clone().into(),
                Some(RunError::Read(error)) => {
                    RunError::Read(io::Error::new(error.kind(), error.to_string()))
                }
                _ => RunError::Interrupted,
            });
        }
        self.read.head = number;
        Ok(self.read.get(number).unwrap_or(Record::End))
    }

    fn write(&mut self, record: Record<'_>) -> Result<(), RunError> {
        self.written.push(record);
        self.written.head += 1;
        Ok(())
    }
}

impl Tape {
    pub fn get(&self, number: u64) -> Option<Record<'_>> {
        let index = usize::try_from(number.checked_sub(self.forgotten + 1)?).ok()?;
        Some(self.records.get(index)?.as_deref().map_or(Record::End, Record::Card))
    }

    /// The bytes that the record under the head takes.
    pub fn bytes_under_head(&self) -> usize {
        self.get(self.head).map_or(0, bytes)
    }

    /// Erases the last record, and moves the head back.
    pub fn erase(&mut self) {
        self.bytes -= self.bytes_under_head();
        self.records.pop_back();
        self.head -= 1;
    }

    /// The oldest READ or WRITE of the history can no longer be undone.
    pub fn settle(&mut self) {
        self.settled += 1;
        while !self.keeps_all && self.bytes > MAX_RECORD_BYTES && self.forgotten < self.settled {
            self.bytes -= self.get(self.forgotten + 1).map_or(0, bytes);
            self.records.pop_front();
            self.forgotten += 1;
        }
    }

    fn end(&self) -> u64 {
        self.forgotten + self.records.len() as u64
    }

    fn push(&mut self, record: Record<'_>) {
        self.records.push_back(match record {
            Record::End => None,
            Record::Card(card) => {
                let last = card.iter().rposition(|&each| each != Character::BLANK);
                Some(card[..last.map_or(0, |last| last + 1)].into())
            }
        });
        self.bytes += self.get(self.end()).map_or(0, bytes);
    }
}

fn bytes(record: Record<'_>) -> usize {
    BYTES_OF_AN_EMPTY_RECORD + if let Record::Card(card) = record { card.len() } else { 0 }
}
