//! Random changes to decks. They are the same on every run.

use fastrand::Rng;
use nucleus_axioms::{Character, Instruction, Options, Program};

use crate::witness::decks::END_OF_FILE;
use crate::witness::plain::named_characters;

const SEED: u64 = 1973;

/// Enough to fill most tables, and to pass a limit of a thousand cards.
const MOST_CARDS: usize = 2500;

const DIGITS: &[u8] = b"0123456789";
const LETTERS: &[u8] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZ";

/// A card in the ASCII row, or `None` for an end of file.
type Card = Option<Vec<u8>>;

pub(super) struct Mutator {
    pub rng: Rng,
    /// The columns that some READ takes.
    width: usize,
    /// The characters that the program tests for.
    named: Vec<u8>,
    all: Vec<u8>,
}

impl Mutator {
    pub fn new(program: &Program, options: &Options) -> Mutator {
        let bounds = program.instructions.iter().filter_map(|each| match each {
            Instruction::Read(array) => program.variable(*array).bound,
            _ => None,
        });
        let width = bounds.max().unwrap_or(1).clamp(1, options.read_size.max(1)) as usize;
        let ascii = |code: u8| Character::from_code(code).ascii() as u8;
        let named = named_characters(program).into_iter().map(ascii).chain([b' ']).collect();
        Mutator { rng: Rng::with_seed(SEED), width, named, all: (0..64).map(ascii).collect() }
    }

    /// The deck with a few changes, some of which take cards from the other.
    pub fn mutate(&mut self, deck: &str, other: &str) -> String {
        let (mut cards, others) = (cards(deck), cards(other));
        for _ in 0..1 << self.rng.u32(0..3) {
            match self.rng.usize(..cards.len().max(1)) {
                index if self.rng.u32(..3) > 0 && matches!(cards.get(index), Some(Some(_))) => {
                    cards[index].iter_mut().for_each(|card| self.change_card(card));
                }
                index => self.change_deck(&mut cards, index, &others),
            }
            cards.truncate(MOST_CARDS);
        }
        let line = |card: &Card| match card {
            Some(columns) => String::from_utf8_lossy(columns).trim_end().to_owned() + "\n",
            None => END_OF_FILE.to_owned() + "\n",
        };
        cards.iter().map(line).collect()
    }

    fn change_deck(&mut self, cards: &mut Vec<Card>, index: usize, others: &[Card]) {
        let end = cards.len().min(index + self.small(cards.len()));
        let place = if self.rng.bool() { end } else { self.rng.usize(..=cards.len()) };
        let added: Vec<Card> = match self.rng.u32(..9) {
            0 => return drop(cards.drain(index..end)),
            1 => vec![None],
            2 => cards[index..end].to_vec(),
            3 => cards[index..end].iter().cycle().take(self.small(MOST_CARDS)).cloned().collect(),
            4 => {
                let start = self.rng.usize(..others.len().max(1));
                others.iter().skip(start).take(self.small(others.len())).cloned().collect()
            }
            5 => self.variations(cards.get(index).cloned().flatten().unwrap_or_default()),
            _ => {
                let mut card = Vec::new();
                (0..self.small(8)).for_each(|_| self.change_card(&mut card));
                vec![Some(card)]
            }
        };
        cards.splice(place..place, added);
    }

    /// Many copies of a card, which differ in a few neighbouring columns.
    fn variations(&mut self, mut card: Vec<u8>) -> Vec<Card> {
        let (length, kind) = (self.small(4).min(self.width), self.rng.u32(..2));
        let start = self.column(&card).min(self.width - length);
        card.resize(self.width, b' ');
        let mut vary = |mutator: &mut Mutator| {
            card[start..start + length].fill_with(|| mutator.character(kind));
            Some(card.clone())
        };
        (0..self.small(MOST_CARDS / 4)).map(|_| vary(self)).collect()
    }

    fn change_card(&mut self, card: &mut Vec<u8>) {
        let column = self.column(card);
        card.resize(self.width, b' ');
        let (length, kind) = (self.small(self.width), self.rng.u32(..5));
        let end = self.width.min(column + length);
        match self.rng.u32(..8) {
            0 => drop(card.drain(column..end)),
            1 => card[column..end].fill(self.character(kind)),
            2 => card[column..end].fill_with(|| self.character(kind)),
            3 => card.insert(column, self.character(kind)),
            4 => {
                let (piece, place) = (card[column..end].to_vec(), self.column(card));
                card.splice(place..place, piece.repeat(self.small(16)));
            }
            // Codes are in order, so a step to a neighbour follows a falling distance.
            5 => {
                let code = self.all.iter().position(|&each| each == card[column]).unwrap_or(0);
                let step = self.small(8);
                card[column] =
                    self.all[if self.rng.bool() { code + step } else { code + 64 - step } % 64];
            }
            _ => card[column] = self.character(kind),
        }
        card.truncate(self.width);
    }

    /// Fields mostly lie in the part of a card that is punched, just after it, or at its far end.
    fn column(&mut self, card: &[u8]) -> usize {
        let punched = card.trim_ascii_end().len();
        match self.rng.u32(..8) {
            0 => self.width - self.small(self.width),
            1 => self.rng.usize(..self.width),
            2 => self.small(self.width) - 1,
            _ => self.rng.usize(..=punched + 1).min(self.width - 1),
        }
    }

    fn character(&mut self, kind: u32) -> u8 {
        let choices = match kind {
            0 => DIGITS,
            1 => LETTERS,
            2 | 3 => &self.named[..],
            _ => &self.all[..],
        };
        choices[self.rng.usize(..choices.len())]
    }

    /// From 1 to `most`, with each order of magnitude as likely as the next.
    fn small(&mut self, most: usize) -> usize {
        let ceiling = 1 << self.rng.u32(..=most.max(1).ilog2() + 1);
        self.rng.usize(1..=ceiling).min(most.max(1))
    }
}

fn cards(deck: &str) -> Vec<Card> {
    let ascii = |each: char| Character::from_char(each).map_or(b' ', |known| known.ascii() as u8);
    deck.lines()
        .map(|line| (line != END_OF_FILE).then(|| line.chars().map(ascii).collect()))
        .collect()
}
