//! Random terms, and random values for their symbols.

use num_bigint::BigInt;
use proptest::prelude::RngExt;
use proptest::test_runner::TestRng;
use rustc_hash::FxHashMap;

use crate::Interpretation;
use crate::logic::{Function, Interval, Kind, Logic, Sort, Term};

/// Values are small, so that premises often hold and bounds are often met exactly.
const LARGEST: i64 = 3;

/// How many records the read file may have.
const LONGEST_DECK: i64 = 2;

pub struct World {
    pub logic: Logic,
    pub random: TestRng,
}

impl World {
    pub fn number(&mut self, least: i64, most: i64) -> i64 {
        self.random.random_range(least..=most)
    }

    pub fn constant(&mut self) -> Term {
        let value = self.number(-LARGEST, LARGEST);
        self.logic.integer(value)
    }

    /// A new integer symbol with no bounds.
    pub fn symbol(&mut self) -> Term {
        self.logic.fresh("x", Sort::Integer, Interval::ALL)
    }

    pub fn symbols<const N: usize>(&mut self) -> [Term; N] {
        std::array::from_fn(|_| self.symbol())
    }

    /// A new integer symbol that may have either bound, or both.
    pub fn bounded(&mut self) -> Term {
        let low = self.number(-LARGEST, LARGEST);
        let ends = [low, self.number(low, LARGEST)];
        let [low, high] = ends.map(|end| (self.number(0, 3) > 0).then_some(end.into()));
        self.logic.fresh("x", Sort::Integer, Interval { low, high })
    }

    pub fn truth(&mut self) -> Term {
        self.logic.fresh("p", Sort::Boolean, Interval::ALL)
    }

    pub fn array(&mut self) -> Term {
        self.logic.fresh("a", Sort::IntegerArray, Interval::ALL)
    }

    pub fn pick(&mut self, terms: &[Term]) -> Term {
        terms[self.random.random_range(0..terms.len())]
    }

    /// A sum of multiples of these terms, not simplified.
    pub fn sum_of(&mut self, terms: &[Term]) -> Term {
        let factors = terms.iter().map(|_| self.number(-LARGEST, LARGEST).into()).collect();
        let constant = self.number(-LARGEST, LARGEST).into();
        self.raw(Kind::Linear(factors, constant), terms)
    }

    /// The term just as it is given.
    pub fn raw(&mut self, kind: Kind, operands: &[Term]) -> Term {
        self.logic.intern(kind, operands)
    }

    pub fn raw_equal(&mut self, left: Term, right: Term) -> Term {
        self.raw(Kind::Equal, &[left, right])
    }

    pub fn raw_implies(&mut self, premise: Term, conclusion: Term) -> Term {
        self.raw(Kind::Ite, &[premise, conclusion, Term::TRUE])
    }
}

/// Gives each unknown a random value within its bounds, when it is first asked for.
pub struct Values<'a> {
    logic: &'a Logic,
    random: &'a mut TestRng,
    pub symbols: FxHashMap<Term, BigInt>,
    cells: FxHashMap<(Function, Vec<BigInt>), BigInt>,
}

impl<'a> Values<'a> {
    pub fn new(logic: &'a Logic, random: &'a mut TestRng) -> Values<'a> {
        let cards = random.random_range(0..=LONGEST_DECK).into();
        let symbols = FxHashMap::from_iter([(Term::CARDS, cards)]);
        Values { logic, random, symbols, cells: FxHashMap::default() }
    }
}

impl Interpretation for Values<'_> {
    fn symbol(&mut self, symbol: Term) -> Option<BigInt> {
        let range = range_of(self.logic, symbol);
        Some(self.symbols.entry(symbol).or_insert_with(|| draw(self.random, range)).clone())
    }

    fn cell(&mut self, function: Function, arguments: &[BigInt]) -> Option<BigInt> {
        let range = match function {
            Function::ReadEnd if arguments[0] > self.symbols[&Term::CARDS] => Interval::new(1, 1),
            Function::ReadEnd | Function::WrittenEnd(_) => Interval::new(0, 1),
            Function::Select(array) => range_of(self.logic, array),
            _ => Interval::CHARACTERS,
        };
        let cell = self.cells.entry((function, arguments.to_vec()));
        Some(cell.or_insert_with(|| draw(self.random, range)).clone())
    }
}

fn range_of(logic: &Logic, symbol: Term) -> Interval {
    match logic.sort(symbol) {
        Sort::Boolean | Sort::BooleanArray => Interval::new(0, 1),
        _ => logic.range(symbol),
    }
}

fn draw(random: &mut TestRng, Interval { low, high }: Interval) -> BigInt {
    let largest = i128::from(LARGEST);
    random.random_range(low.unwrap_or(-largest)..=high.unwrap_or(largest + 1)).into()
}
