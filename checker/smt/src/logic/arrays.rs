//! Arrays and the write file. The solver never sees one: a cell is traced back through the changes
//! to cells of unknown tables, which are functions.

use super::{Function, Kind, Logic, Term};

/// How many changes a cell is traced through at once. A lemma goes on from there if a query
/// needs it, so that terms stay linear in the program.
const DEPTH: u32 = 24;

/// How many stores to other cells are passed over at once.
const LOOK_BACK: usize = 1024;

impl Logic {
    pub fn constant_array(&mut self, value: Term) -> Term {
        self.intern(Kind::ConstantArray, &[value])
    }

    pub fn store(&mut self, table: Term, subscript: Term, value: Term) -> Term {
        self.intern(Kind::Store, &[table, subscript, value])
    }

    pub fn read(&mut self, table: Term, record: Term, columns: u32) -> Term {
        self.intern(Kind::Read(columns), &[table, record])
    }

    pub fn write(&mut self, [file, record, is_end, table]: [Term; 4], columns: u32) -> Term {
        self.intern(Kind::Write(columns), &[file, record, is_end, table])
    }

    pub fn extended(&mut self, old: Term, head: Term, new: Term) -> Term {
        if head == Term::ZERO { new } else { self.intern(Kind::Extended, &[old, head, new]) }
    }

    pub fn select(&mut self, table: Term, subscript: Term) -> Term {
        self.look_up(Function::Select(table), &[subscript])
    }

    /// A cell of a table, or a mark or a column of a file's record.
    pub fn look_up(&mut self, function: Function, arguments: &[Term]) -> Term {
        self.trace(function, arguments, DEPTH)
    }

    fn trace(&mut self, function: Function, arguments: &[Term], depth: u32) -> Term {
        let Some(table) = function.array().filter(|_| depth > 0) else {
            return self.apply(function, arguments);
        };
        let (first, last) = (arguments[0], arguments[arguments.len() - 1]);
        let table = self.skip_stores(table, first);
        let function = function.of(table);
        if let Some(&known) = self.cells.get(&(function, first, last)) {
            return known;
        }
        let below =
            |logic: &mut Logic, table| logic.trace(function.of(table), arguments, depth - 1);
        let found = match *self.kind(table) {
            Kind::ConstantArray => self.operands(table)[0],
            Kind::Ite => {
                let [test, then, other] = self.parts(table);
                let (then, other) = (below(self, then), below(self, other));
                self.ite(test, then, other)
            }
            Kind::Store => {
                let [older, subscript, value] = self.parts(table);
                let is_stored = self.equal(first, subscript);
                let other = if is_stored == Term::TRUE { value } else { below(self, older) };
                self.ite(is_stored, value, other)
            }
            Kind::Read(columns) => {
                let [older, record] = self.parts(table);
                let is_end = self.apply(Function::ReadEnd, &[record]);
                let (is_card, is_column) =
                    (self.not(is_end), self.within(first, 1, columns.into()));
                let is_read = self.and(is_card, is_column);
                let column = self.apply(Function::ReadColumn, &[record, first]);
                let other = below(self, older);
                self.ite(is_read, column, other)
            }
            Kind::Write(columns) => {
                let [older, record, is_end, source] = self.parts(table);
                let written = if let Function::WrittenEnd(_) = function {
                    is_end
                } else {
                    let is_column = self.within(last, 1, columns.into());
                    let column = self.trace(Function::Select(source), &[last], depth - 1);
                    self.ite(is_column, column, Term::ZERO)
                };
                let (is_written, other) = (self.equal(first, record), below(self, older));
                self.ite(is_written, written, other)
            }
            Kind::Extended => {
                let [old, head, new] = self.parts(table);
                let (is_old, old, new) =
                    (self.at_most(first, head), below(self, old), below(self, new));
                self.ite(is_old, old, new)
            }
            _ => self.apply(function, arguments),
        };
        self.cells.insert((function, first, last), found);
        found
    }

    fn skip_stores(&self, mut table: Term, subscript: Term) -> Term {
        for _ in 0..LOOK_BACK {
            let (Kind::Store, &[older, stored, _]) = (self.kind(table), self.operands(table))
            else {
                break;
            };
            let is_other = if self.constant(stored).and(self.constant(subscript)).is_some() {
                stored != subscript
            } else {
                let gap = self.gap(stored, subscript);
                gap.is_at_least(1) || gap.is_at_most(-1)
            };
            if !is_other {
                break;
            }
            table = older;
        }
        table
    }
}

impl Function {
    /// The table or file that it reads.
    pub fn array(self) -> Option<Term> {
        match self {
            Function::Select(table)
            | Function::WrittenEnd(table)
            | Function::WrittenColumn(table) => Some(table),
            _ => None,
        }
    }

    pub(crate) fn of(self, table: Term) -> Function {
        match self {
            Function::WrittenEnd(_) => Function::WrittenEnd(table),
            Function::WrittenColumn(_) => Function::WrittenColumn(table),
            _ => Function::Select(table),
        }
    }
}
