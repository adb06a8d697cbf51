//! Arrays and the write file. The solver never sees one: a cell is traced back through the changes
//! to cells of unknown arrays, which are functions.

use super::store::Logic;
use super::term::{Function, Kind, Term};

/// How many changes a cell is traced through at once. A lemma goes on from there if a query
/// needs it, so that terms stay linear in the program.
const MOST_CHANGES: u32 = 24;

/// How many stores to other cells are passed over at once. These add nothing to the term, so only
/// time limits them.
const MOST_SKIPPED_STORES: usize = 1024;

impl Logic {
    pub fn constant_array(&mut self, value: Term) -> Term {
        self.intern(Kind::ConstantArray, &[value])
    }

    pub fn store(&mut self, array: Term, subscript: Term, value: Term) -> Term {
        self.intern(Kind::Store, &[array, subscript, value])
    }

    pub fn read(&mut self, array: Term, record: Term, columns: u32) -> Term {
        self.intern(Kind::Read(columns), &[array, record])
    }

    pub fn write(&mut self, [file, record, is_end, array]: [Term; 4], columns: u32) -> Term {
        self.intern(Kind::Write(columns), &[file, record, is_end, array])
    }

    /// Records are numbered from 1, so a head of 0 keeps nothing that a formula can read.
    pub fn extended(&mut self, old: Term, head: Term, new: Term) -> Term {
        if head == Term::ZERO { new } else { self.intern(Kind::Extended, &[old, head, new]) }
    }

    pub fn select(&mut self, array: Term, subscript: Term) -> Term {
        self.look_up(Function::Select(array), &[subscript])
    }

    /// A cell of an array, or a mark or a column of a file's record.
    pub fn look_up(&mut self, function: Function, arguments: &[Term]) -> Term {
        self.trace(function, arguments, MOST_CHANGES)
    }

    fn trace(&mut self, function: Function, arguments: &[Term], depth: u32) -> Term {
        let Some(array) = function.array().filter(|_| depth > 0) else {
            return self.apply(function, arguments);
        };
        let (first, last) = (arguments[0], arguments[arguments.len() - 1]);
        let array = self.skip_stores(array, first);
        let function = function.with_array(array);
        if let Some(&known) = self.cells.get(&(function, first, last)) {
            return known;
        }
        let below = |logic: &mut Logic, array| {
            logic.trace(function.with_array(array), arguments, depth - 1)
        };
        let found = match *self.kind(array) {
            // const(v)[i] = v
            Kind::ConstantArray => self.operands(array)[0],
            // ite(c, a, b)[i] = ite(c, a[i], b[i])
            Kind::Ite => {
                let [test, then, other] = self.parts(array);
                let (then, other) = (below(self, then), below(self, other));
                self.ite(test, then, other)
            }
            // store(a, j, v)[i] = ite(i = j, v, a[i])
            Kind::Store => {
                let [older, subscript, value] = self.parts(array);
                let is_stored = self.equal(first, subscript);
                let other = if is_stored == Term::TRUE { value } else { below(self, older) };
                self.ite(is_stored, value, other)
            }
            // read(a, r)[i] = ite(¬end(r) ∧ 1 ≤ i ≤ columns, column(r, i), a[i])
            Kind::Read(columns) => {
                let [older, record] = self.parts(array);
                let is_end = self.apply(Function::ReadEnd, &[record]);
                let (is_card, is_column) =
                    (self.not(is_end), self.within(first, 1, columns.into()));
                let is_read = self.and(is_card, is_column);
                let column = self.apply(Function::ReadColumn, &[record, first]);
                let other = below(self, older);
                self.ite(is_read, column, other)
            }
            // Record r of write(f, r, e, a) has the mark e and the columns of a, then blanks.
            Kind::Write(columns) => {
                let [older, record, is_end, source] = self.parts(array);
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
            // extended(old, head, new)[r] = ite(r ≤ head, old[r], new[r])
            Kind::Extended => {
                let [old, head, new] = self.parts(array);
                let (is_old, old, new) =
                    (self.at_most(first, head), below(self, old), below(self, new));
                self.ite(is_old, old, new)
            }
            _ => self.apply(function, arguments),
        };
        self.cells.insert((function, first, last), found);
        found
    }

    /// `i ≠ j  →  store(a, j, v)[i] = a[i]`, wherever bounds show that `i ≠ j`.
    fn skip_stores(&self, mut array: Term, subscript: Term) -> Term {
        for _ in 0..MOST_SKIPPED_STORES {
            let (Kind::Store, &[older, stored, _]) = (self.kind(array), self.operands(array))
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
            array = older;
        }
        array
    }
}
