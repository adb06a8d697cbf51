//! Random decks. The cards of one deck follow one layout, as those of real decks do.

use std::rc::Rc;

use fastrand::Rng;
use itertools::Itertools;
use nucleus_axioms::{Character, Instruction, Point};
use nucleus_compiler::Sort;

use crate::expr::Expr;
use crate::problem::Problem;

/// A run is cut short after so many steps. Invariants show in the first rounds of a loop.
const STEPS: u64 = 4_000;

/// No card is punched past this column.
const WIDEST_CARD: u32 = 80;

/// Each of the first columns is tried alone, before any mutation.
const FIRST_COLUMNS: usize = 8;

const MOST_CARDS: [u32; 4] = [4, 10, 40, 80];

pub type Card = Rc<[Character]>;

#[derive(Clone)]
pub struct Deck {
    /// `None` is an end-of-file record. All cards have one length.
    pub cards: Vec<Option<Card>>,
    pub most_steps: u64,
    /// What each column is punched with.
    layout: Vec<Alphabet>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Alphabet {
    Blank,
    /// The lowest codes, which are small numbers to a program that takes `INTEGER` of them.
    Low,
    Digit,
    /// The characters that the program names.
    Named,
    DigitOrNamed,
    Any,
}

const ALPHABETS: [Alphabet; 5] =
    [Alphabet::Low, Alphabet::Digit, Alphabet::Named, Alphabet::DigitOrNamed, Alphabet::Any];

pub struct Punch<'r> {
    pub random: &'r mut Rng,
    width: usize,
    /// The codes that the program's tests compare a character with.
    named: Vec<u8>,
    /// The columns, from 0, that those tests may be about.
    tested: Vec<usize>,
}

impl Deck {
    pub fn text(&self) -> String {
        let line = |card: &Option<Card>| match card {
            Some(card) => {
                card.iter().map(|each| each.ascii()).join("").trim_end().to_owned() + "\n"
            }
            None => "~EOF\n".to_owned(),
        };
        self.cards.iter().map(line).collect()
    }
}

impl<'r> Punch<'r> {
    pub fn new(problem: &Problem<'_>, random: &'r mut Rng) -> Punch<'r> {
        let program = problem.program;
        let bounds = program.instructions.iter().filter_map(|each| match each {
            Instruction::Read(array) => program.variable(*array).bound,
            _ => None,
        });
        let width = bounds
            .max()
            .map_or(0, |bound| bound.clamp(1, WIDEST_CARD.min(problem.options.read_size)));
        let comparisons = comparisons(problem);
        let named = comparisons.iter().map(|each| each.1).sorted().dedup().collect();
        let columns = comparisons.iter().filter_map(|each| each.0.subscript()?.constant());
        let columns = columns.filter(|each| (1..=width.into()).contains(each));
        let tested = columns.map(|each| each as usize - 1).sorted().dedup().collect();
        Punch { random, width: width as usize, named, tested }
    }

    pub fn has_columns(&self) -> bool {
        self.width > 0
    }

    /// The empty deck, and decks of one alphabet in every column or in just one.
    pub fn first_decks(&mut self) -> Vec<Deck> {
        let blank = vec![Alphabet::Blank; self.width];
        let mut decks = vec![Deck { cards: Vec::new(), most_steps: STEPS, layout: blank.clone() }];
        for alphabet in ALPHABETS {
            for column in 0..self.width.min(FIRST_COLUMNS) {
                let mut layout = blank.clone();
                layout[column] = alphabet;
                decks.push(self.deck(layout.clone()));
                self.tested.iter().for_each(|&each| layout[each] = Alphabet::Named);
                decks.extend(
                    matches!(alphabet, Alphabet::Low | Alphabet::Digit).then(|| self.deck(layout)),
                );
            }
            decks.extend(self.has_columns().then(|| self.deck(vec![alphabet; self.width])));
        }
        decks
    }

    /// A deck like this one, of which a run read so many records.
    pub fn mutate(&mut self, parent: &Deck, records_read: usize) -> Deck {
        let mut deck = parent.clone();
        if self.random.u8(..3) == 0 {
            self.vary(&mut deck.layout);
        }
        let (at, length) = (self.below(records_read.min(deck.cards.len())), deck.cards.len());
        match self.random.u8(..12) {
            _ if length == 0 => return self.deck(deck.layout),
            0..3 => return self.deck(deck.layout),
            3..6 => deck.cards[at] = self.card(&deck.layout),
            6..8 => deck.cards.splice(at.., self.deck(deck.layout.clone()).cards).for_each(drop),
            8 => deck.cards[at] = deck.cards[self.below(at)].clone(),
            9 => deck.cards[at] = None,
            10 => sort_files(&mut deck.cards),
            _ => {
                for card in &mut deck.cards {
                    if self.random.u8(..3) == 0 {
                        *card = self.card(&deck.layout);
                    }
                }
            }
        }
        deck
    }

    /// Changes one column. Blanking one is as likely as punching one, which keeps numbers small.
    fn vary(&mut self, layout: &mut [Alphabet]) {
        let punched = layout.iter().positions(|&each| each != Alphabet::Blank).collect_vec();
        let (column, alphabet) = match self.random.u8(..3) {
            0 if punched.len() > 1 => (punched[self.below(punched.len())], Alphabet::Blank),
            1 if !self.tested.is_empty() => {
                let at = self.below(self.tested.len());
                (self.tested[at], Alphabet::Named)
            }
            _ => (self.below(self.width), ALPHABETS[self.below(ALPHABETS.len())]),
        };
        layout[column] = alphabet;
    }

    fn deck(&mut self, layout: Vec<Alphabet>) -> Deck {
        let most = self.random.choice(MOST_CARDS).unwrap_or(1);
        let mut cards =
            (0..self.random.u32(most / 2..=most)).map(|_| self.card(&layout)).collect_vec();
        if self.random.u8(..6) == 0 {
            cards.insert(self.below(cards.len()), None);
            sort_files(&mut cards);
        }
        Deck { cards, most_steps: STEPS, layout }
    }

    fn card(&mut self, layout: &[Alphabet]) -> Option<Card> {
        Some(layout.iter().map(|&each| Character::from_code(self.code(each))).collect())
    }

    fn code(&mut self, alphabet: Alphabet) -> u8 {
        const DIGIT_ZERO: u8 = 27;
        match alphabet {
            Alphabet::Blank => 0,
            Alphabet::Low if self.random.u8(..4) == 0 => 0,
            Alphabet::Low => self.random.u8(..12).min(self.random.u8(..16)) + 1,
            Alphabet::Named | Alphabet::DigitOrNamed if self.random.bool() => {
                self.random.choice(&self.named).copied().unwrap_or(0)
            }
            Alphabet::Named => 0,
            Alphabet::Digit | Alphabet::DigitOrNamed => DIGIT_ZERO + self.random.u8(..10),
            Alphabet::Any => self.random.u8(..64),
        }
    }

    /// A number below the limit, or 0. It does not depend on the width of `usize`.
    pub fn below(&mut self, limit: usize) -> usize {
        self.random.u32(..limit.max(1) as u32) as usize
    }
}

/// Puts the cards of each file in order, as many programs assume.
fn sort_files(cards: &mut [Option<Card>]) {
    cards.split_mut(Option::is_none).for_each(<[_]>::sort);
}

/// Each character that a test compares with a constant, and that constant's code.
fn comparisons(problem: &Problem<'_>) -> Vec<(Expr, u8)> {
    let points = (0..problem.program.instructions.len()).map(Point::new);
    let tests = points.flat_map(|point| problem.tests_at(point));
    let comparison = |difference: &Expr| {
        let (atom, _) = difference.terms().into_iter().exactly_one().ok()?;
        let code = (difference.offset().unsigned_abs() % 64) as u8;
        (problem.sort(&atom) == Sort::Character).then_some((atom, code))
    };
    tests.flat_map(Expr::descendants).filter_map(Expr::difference).filter_map(comparison).collect()
}
