//! The store of terms, with the sort, the bounds and the free variables of each.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::interval::Interval;
use super::term::{
    Body, DefinedFunction, Function, FunctionId, Kind, Level, SPARE_LEVEL, Sort, Symbol, Term,
};

/// A set of free variables: a bit for the index of each level, and [`PARAMETERS`].
pub(super) type Variables = u128;

/// This bit stands for all the parameters of a template.
pub(super) const PARAMETERS: Variables = 1 << 127;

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
    free: Variables,
}

/// Makes terms and holds them. A term is made only once, so terms that are alike are equal.
#[derive(Clone)]
pub struct Logic {
    entries: Vec<Entry>,
    known: FxHashMap<Arc<Node>, Term>,
    symbols: Vec<Symbol>,
    /// What each look-up gave, by its function and its first and last arguments.
    pub(super) cells: FxHashMap<(Function, Term, Term), Term>,
    /// The tests that tell apart the ways to a join, each with its number in the order of joins.
    pub(super) joins: FxHashMap<Term, usize>,
    functions: Vec<DefinedFunction>,
}

/// How much a [`Logic`] held at some time.
#[derive(Clone, Copy)]
pub struct Mark {
    terms: usize,
    symbols: usize,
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
            functions: Vec::new(),
        };
        for kind in [Kind::Boolean(false), Kind::Boolean(true)] {
            logic.intern(kind, &[]);
        }
        let made = [0, 1].map(|value| logic.intern(Kind::Integer(value.into()), &[]));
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

    /// The function, if the term is an application.
    pub fn applied(&self, term: Term) -> Option<Function> {
        if let Kind::Apply(function) = *self.kind(term) { Some(function) } else { None }
    }

    /// The first operands of a term that is known to have this many.
    pub fn parts<const N: usize>(&self, term: Term) -> [Term; N] {
        std::array::from_fn(|index| self.operands(term)[index])
    }

    pub fn sort(&self, term: Term) -> Sort {
        self.entries[term.index()].sort
    }

    /// Bounds that hold whatever is assumed: of an integer, or of an array's cells.
    pub fn range(&self, term: Term) -> Interval {
        self.entries[term.index()].range
    }

    /// Whether it has no parameter, and reads the index of no fold around it.
    pub fn is_ground(&self, term: Term) -> bool {
        self.free(term) == 0
    }

    /// Whether the index of this level is free in the term.
    pub(crate) fn reads(&self, term: Term, level: Level) -> bool {
        self.free(term) & (1 << level) != 0
    }

    /// Whether nothing else is free in it.
    pub(crate) fn reads_only(&self, term: Term, level: Level) -> bool {
        self.free(term) == 1 << level
    }

    /// The levels whose indices it reads.
    pub fn levels(&self, term: Term) -> impl Iterator<Item = Level> {
        (0..=SPARE_LEVEL).filter(move |&level| self.reads(term, level))
    }

    pub(super) fn free(&self, term: Term) -> Variables {
        self.entries[term.index()].free
    }

    /// How many terms there are.
    pub fn size(&self) -> usize {
        self.entries.len()
    }

    pub fn declare(&mut self, symbol: Symbol) -> Term {
        self.symbols.push(symbol);
        self.intern(Kind::Symbol(self.symbols.len() as u32 - 1), &[])
    }

    /// Declares a symbol from its parts.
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

    /// A function is declared before it is defined, so that its body can call it.
    pub fn declare_function(
        &mut self,
        definition: usize,
        sort: Sort,
        range: Interval,
    ) -> FunctionId {
        self.functions.push(DefinedFunction { definition, sort, range, body: None });
        FunctionId(self.functions.len() as u32 - 1)
    }

    /// The caller must have shown that the recursion ends, or lemmas could prove anything.
    pub fn define_function(&mut self, id: FunctionId, body: Body) {
        self.functions[id.0 as usize].body = Some(body);
    }

    pub fn function(&self, id: FunctionId) -> &DefinedFunction {
        &self.functions[id.0 as usize]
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

    /// The term just as it is given, with no simplification.
    pub(crate) fn intern(&mut self, kind: Kind, operands: &[Term]) -> Term {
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
            Kind::Apply(Select(array)) if self.sort(array) == Sort::BooleanArray => Sort::Boolean,
            Kind::Apply(Value(id)) => self.function(id).sort,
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

    /// Bounds on a term of this kind, given bounds on the operand at each position.
    pub(super) fn range_of(&self, kind: &Kind, range: impl Fn(usize) -> Interval) -> Interval {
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
                Function::Select(array) => self.range(array),
                Function::Sum(body) => range(0).count_to(range(1)).times(self.range(body)),
                Function::Value(id) => self.function(id).range,
                _ => Interval::ALL,
            },
            _ => Interval::ALL,
        }
    }
}
