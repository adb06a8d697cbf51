//! The logic of proofs: hash-consed terms over unbounded integers, simplified as they are made.
//!
//! Every operation is total: `a / 0` is 0, `a ↓ 0` is `a`, and a table has a cell at every integer.
//! Whether a formula is defined is a term of its own.

mod arithmetic;
mod arrays;
mod boolean;
mod bounds;
mod folds;
mod interval;
mod rewrite;

use std::sync::Arc;

use num_bigint::BigInt;
use rustc_hash::FxHashMap;

pub use bounds::Bounds;
pub use interval::Interval;

/// Its operands are lower than it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term(u32);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Integer(BigInt),
    Boolean(bool),
    /// An index into the symbols.
    Symbol(u32),
    /// The index of the nearest fold of this level.
    Index(Level),
    /// A hole in a template.
    Parameter(u32, Sort),
    /// Each operand times its coefficient, plus a constant.
    Linear(Box<[BigInt]>, BigInt),
    /// Division by a positive constant, rounded down.
    Floor(BigInt),
    /// What that division leaves.
    Modulo(BigInt),
    AtMost,
    Equal,
    Not,
    And,
    /// Test, then, otherwise.
    Ite,
    Apply(Function),
    /// Low, high, body. Only the body sees the index.
    Forall(Level),
    /// A table with one value in every cell.
    ConstantArray,
    /// Table, subscript, value.
    Store,
    /// Table, record: the card is in this many cells from 1, unless it is an end of file.
    Read(u32),
    /// File, record, whether it is an end of file, and the table that gives this many columns.
    Write(u32),
    /// Old file, head, new file: the records up to the head are the old file's.
    Extended,
}

/// To the solver these are uninterpreted, and lemmas give them their meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Function {
    Multiply,
    Quotient,
    Remainder,
    ReadEnd,
    ReadColumn,
    Select(Term),
    WrittenEnd(Term),
    WrittenColumn(Term),
    /// Low, high, and the parameters from 1 of this template, whose parameter 0 is the index.
    Sum(Term),
    /// `n` and the same parameters: a function that rises by the template's value from `n` to `n + 1`.
    Prefix(Term),
    Value(FunctionId),
    Defined(FunctionId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Sort {
    Integer,
    Boolean,
    IntegerArray,
    BooleanArray,
    File,
}

/// How many folds lie around a fold.
pub type Level = u8;

/// The level of the folds that lemmas make, which no formula reaches.
pub const SPARE_LEVEL: Level = 126;

/// Set in a term's free variables if it has a parameter.
const PARAMETERS: u128 = 1 << 127;

/// An unknown value.
#[derive(Clone, Debug)]
pub struct Symbol {
    pub name: String,
    pub sort: Sort,
    /// Of the value, or of each cell.
    pub range: Interval,
}

/// A definition, with the arrays and the write file that it reads fixed. Its parameters are the
/// simple variables that it reads, then its own.
#[derive(Clone, Debug)]
pub struct Instance {
    /// The caller's number for the definition, which all its instances share.
    pub definition: usize,
    pub sort: Sort,
    pub range: Interval,
    /// `None` unless it is known to terminate.
    pub body: Option<Body>,
}

#[derive(Clone, Debug)]
pub struct Body {
    pub value: Term,
    pub defined: Term,
    /// Whether it has a value for all arguments, so that no term asks.
    pub is_total: bool,
    pub is_recursive: bool,
    /// If it calls itself, and no other that calls it: how far a call moves each parameter.
    pub drift: Option<Vec<Interval>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FunctionId(pub u32);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Node {
    kind: Kind,
    operands: Box<[Term]>,
}

#[derive(Clone)]
struct Entry {
    node: Arc<Node>,
    sort: Sort,
    range: Interval,
    /// A bit for each level whose index it reads, and [`PARAMETERS`].
    free: u128,
}

#[derive(Clone)]
pub struct Logic {
    entries: Vec<Entry>,
    known: FxHashMap<Arc<Node>, Term>,
    symbols: Vec<Symbol>,
    /// The cells of tables that have been looked up.
    cells: FxHashMap<(Function, Term, Term), Term>,
    /// The tests that tell apart the ways to a join, each with its number in the order of joins.
    joins: FxHashMap<Term, usize>,
    pub instances: Vec<Instance>,
}

/// How much a [`Logic`] held at some time.
#[derive(Clone, Copy)]
pub struct Mark {
    terms: usize,
    symbols: usize,
}

impl Term {
    pub const FALSE: Term = Term(0);
    pub const TRUE: Term = Term(1);
    pub const ZERO: Term = Term(2);
    pub const ONE: Term = Term(3);
    /// A number past which every record of the read file is an end of file.
    pub const CARDS: Term = Term(4);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Default for Logic {
    fn default() -> Logic {
        Logic::new()
    }
}

impl Logic {
    pub fn new() -> Logic {
        let mut logic = Logic {
            entries: Vec::new(),
            known: FxHashMap::default(),
            symbols: Vec::new(),
            cells: FxHashMap::default(),
            joins: FxHashMap::default(),
            instances: Vec::new(),
        };
        for kind in [Kind::Boolean(false), Kind::Boolean(true)] {
            logic.intern(kind, &[]);
        }
        let made = [logic.integer(0), logic.integer(1)];
        let cards = logic.fresh("cards", Sort::Integer, Interval::at_least(0));
        debug_assert_eq!((made, cards), ([Term::ZERO, Term::ONE], Term::CARDS));
        logic
    }

    pub fn kind(&self, term: Term) -> &Kind {
        &self.entries[term.index()].node.kind
    }

    pub fn operands(&self, term: Term) -> &[Term] {
        &self.entries[term.index()].node.operands
    }

    /// The operands of a term that is known to have this many.
    pub fn parts<const N: usize>(&self, term: Term) -> [Term; N] {
        std::array::from_fn(|index| self.operands(term)[index])
    }

    pub fn sort(&self, term: Term) -> Sort {
        self.entries[term.index()].sort
    }

    /// Bounds that hold whatever is assumed: of an integer, or of a table's cells.
    pub fn range(&self, term: Term) -> Interval {
        self.entries[term.index()].range
    }

    /// Whether it has no parameter, and reads the index of no fold around it.
    pub fn is_ground(&self, term: Term) -> bool {
        self.free(term) == 0
    }

    pub fn reads(&self, term: Term, level: Level) -> bool {
        self.free(term) & (1 << level) != 0
    }

    pub fn reads_only(&self, term: Term, level: Level) -> bool {
        self.free(term) == 1 << level
    }

    /// The levels whose indices it reads.
    pub fn levels(&self, term: Term) -> impl Iterator<Item = Level> {
        (0..=SPARE_LEVEL).filter(move |&level| self.reads(term, level))
    }

    fn free(&self, term: Term) -> u128 {
        self.entries[term.index()].free
    }

    pub fn size(&self) -> usize {
        self.entries.len()
    }

    pub fn declare(&mut self, symbol: Symbol) -> Term {
        self.symbols.push(symbol);
        self.intern(Kind::Symbol(self.symbols.len() as u32 - 1), &[])
    }

    /// A symbol that stands for no part of the state.
    pub fn fresh(&mut self, name: &str, sort: Sort, range: Interval) -> Term {
        self.declare(Symbol { name: name.to_owned(), sort, range })
    }

    pub fn symbol(&self, term: Term) -> Option<&Symbol> {
        match self.kind(term) {
            Kind::Symbol(index) => Some(&self.symbols[*index as usize]),
            _ => None,
        }
    }

    pub fn index(&mut self, level: Level) -> Term {
        self.intern(Kind::Index(level), &[])
    }

    pub fn parameter(&mut self, index: usize, sort: Sort) -> Term {
        self.intern(Kind::Parameter(index as u32, sort), &[])
    }

    pub fn instance(&self, id: FunctionId) -> &Instance {
        &self.instances[id.0 as usize]
    }

    /// The application itself, unsimplified.
    pub fn apply(&mut self, function: Function, arguments: &[Term]) -> Term {
        self.intern(Kind::Apply(function), arguments)
    }

    pub fn mark(&self) -> Mark {
        Mark { terms: self.entries.len(), symbols: self.symbols.len() }
    }

    /// Forgets the terms made since the mark, so that no query depends on those before it.
    pub fn rewind(&mut self, mark: Mark) {
        for entry in self.entries.drain(mark.terms..) {
            self.known.remove(&entry.node);
        }
        self.symbols.truncate(mark.symbols);
        self.cells = FxHashMap::default();
    }

    fn intern(&mut self, kind: Kind, operands: &[Term]) -> Term {
        let node = Node { kind, operands: operands.into() };
        if let Some(&term) = self.known.get(&node) {
            return term;
        }
        let union = |terms: &[Term]| terms.iter().fold(0, |all, &each| all | self.free(each));
        let free = match node.kind {
            Kind::Index(level) => 1 << level,
            Kind::Parameter(..) => PARAMETERS,
            Kind::Forall(level) => union(&operands[..2]) | (self.free(operands[2]) & !(1 << level)),
            _ => union(operands),
        };
        let sort = self.sort_of(&node);
        let range = self.range_of(&node.kind, |index| self.range(operands[index]));
        let term = Term(self.entries.len() as u32);
        let node = Arc::new(node);
        self.entries.push(Entry { node: node.clone(), sort, range, free });
        self.known.insert(node, term);
        term
    }

    fn sort_of(&self, Node { kind, operands }: &Node) -> Sort {
        use Function::{Defined, ReadEnd, Select, Value, WrittenEnd};
        match *kind {
            Kind::Boolean(_) | Kind::AtMost | Kind::Equal | Kind::Not | Kind::And => Sort::Boolean,
            Kind::Forall(_) | Kind::Apply(ReadEnd | WrittenEnd(_) | Defined(_)) => Sort::Boolean,
            Kind::Apply(Select(table)) if self.sort(table) == Sort::BooleanArray => Sort::Boolean,
            Kind::Apply(Value(instance)) => self.instance(instance).sort,
            Kind::Symbol(index) => self.symbols[index as usize].sort,
            Kind::Parameter(_, sort) => sort,
            Kind::Ite => self.sort(operands[1]),
            Kind::ConstantArray if self.sort(operands[0]) == Sort::Boolean => Sort::BooleanArray,
            Kind::ConstantArray => Sort::IntegerArray,
            Kind::Store | Kind::Read(_) | Kind::Write(_) | Kind::Extended => self.sort(operands[0]),
            Kind::Integer(_) | Kind::Index(_) | Kind::Linear(..) | Kind::Floor(_) => Sort::Integer,
            Kind::Modulo(_) | Kind::Apply(_) => Sort::Integer,
        }
    }

    /// From the range of each operand.
    fn range_of(&self, kind: &Kind, range: impl Fn(usize) -> Interval) -> Interval {
        match kind {
            Kind::Integer(value) => Interval::of(value),
            Kind::Symbol(index) => self.symbols[*index as usize].range,
            Kind::Linear(coefficients, constant) => {
                let products = coefficients.iter().enumerate();
                let products = products.map(|(index, each)| range(index).times(Interval::of(each)));
                products.fold(Interval::of(constant), Interval::plus)
            }
            Kind::Floor(divisor) => range(0).floor(divisor),
            Kind::Modulo(divisor) => {
                Interval { low: Some(0), high: Interval::of(&(divisor - 1)).high }
            }
            Kind::Ite => range(1).hull(range(2)),
            Kind::ConstantArray => range(0),
            Kind::Store => range(0).hull(range(2)),
            Kind::Read(_) => range(0).hull(Interval::CHARACTERS),
            Kind::Apply(function) => match *function {
                Function::Multiply => range(0).times(range(1)),
                Function::Quotient => range(0).quotient(range(1)),
                Function::Remainder => range(0).remainder(range(1)),
                Function::ReadColumn | Function::WrittenColumn(_) => Interval::CHARACTERS,
                Function::Select(table) => self.range(table),
                Function::Sum(body) => range(0).count_to(range(1)).times(self.range(body)),
                Function::Value(instance) => self.instance(instance).range,
                _ => Interval::ALL,
            },
            _ => Interval::ALL,
        }
    }
}
