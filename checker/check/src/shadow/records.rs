//! The two files of a checked run. Old records are kept only if an assertion may ask for them.

use std::collections::VecDeque;
use std::io::Read;

use nucleus_axioms::{Character, Deck, Files, Record, RunError};

use crate::context::Context;

pub struct Records<'d> {
    deck: Deck<&'d mut dyn Read>,
    read: Window,
    written: Window,
    read_head: u64,
    /// Why the next record cannot be read. Merely showing a value may run into it.
    obstacle: Option<RunError>,
    /// Whether a formula has asked for a record at or past the obstacle.
    pub is_blocked: bool,
}

/// The records of a file that are still kept. `None` is an end of file.
struct Window {
    records: VecDeque<Option<Box<[Character]>>>,
    /// How many came before them.
    dropped: u64,
    keeps_all: bool,
}

impl<'d> Records<'d> {
    pub fn new(deck: &'d mut dyn Read, context: &Context<'_>) -> Records<'d> {
        let window = |keeps_all| Window { records: VecDeque::new(), dropped: 0, keeps_all };
        Records {
            deck: Deck::new(deck, &context.options),
            read: window(context.mentions.read_file),
            written: window(context.mentions.write_file),
            read_head: 0,
            obstacle: None,
            is_blocked: false,
        }
    }

    pub fn get(&mut self, is_written: bool, number: u64) -> Option<Record<'_>> {
        if is_written {
            return self.written.get(number);
        }
        let is_there = self.fetch(number);
        self.is_blocked |= !is_there;
        self.held_card(number).filter(|_| is_there)
    }

    /// The error that ends the run.
    #[cold]
    pub fn take_obstacle(&mut self) -> RunError {
        self.obstacle.take().unwrap_or(RunError::Interrupted)
    }

    pub fn last_read(&self) -> Option<(u64, Record<'_>)> {
        Some((self.read_head, self.held_card(self.read_head)?))
    }

    fn held_card(&self, number: u64) -> Option<Record<'_>> {
        if number > self.read.end() { Some(Record::End) } else { self.read.get(number) }
    }

    /// Gives false if the obstacle is in the way.
    fn fetch(&mut self, number: u64) -> bool {
        if self.obstacle.is_none() {
            self.obstacle = self.read_up_to(number).err();
        }
        self.obstacle.is_none() || number <= self.read.end()
    }

    fn read_up_to(&mut self, number: u64) -> Result<(), RunError> {
        while self.read.end() < number && !self.deck.is_exhausted()? {
            self.read.push(self.deck.read()?);
        }
        Ok(())
    }
}

impl Files for Records<'_> {
    fn read(&mut self) -> Result<Record<'_>, RunError> {
        if !self.fetch(self.read_head + 1) {
            return Err(self.take_obstacle());
        }
        self.read_head += 1;
        self.read.drop_before(self.read_head);
        Ok(self.held_card(self.read_head).unwrap_or(Record::End))
    }

    fn write(&mut self, record: Record<'_>) -> Result<(), RunError> {
        self.written.push(record);
        self.written.drop_before(self.written.end());
        Ok(())
    }
}

impl Window {
    fn end(&self) -> u64 {
        self.dropped + self.records.len() as u64
    }

    fn get(&self, number: u64) -> Option<Record<'_>> {
        let record = self.records.get(number.checked_sub(self.dropped + 1)? as usize)?;
        Some(record.as_deref().map_or(Record::End, Record::Card))
    }

    fn push(&mut self, record: Record<'_>) {
        self.records.push_back(match record {
            Record::Card(card) => Some(card.into()),
            Record::End => None,
        });
    }

    fn drop_before(&mut self, number: u64) {
        while !self.keeps_all && self.dropped + 1 < number && self.records.pop_front().is_some() {
            self.dropped += 1;
        }
    }
}
