//! A machine state whose values are terms, and one step of it.

use std::collections::BTreeMap;
use std::convert::Infallible;

use nucleus_axioms::{
    Domain, Next, Operator, Options, Part, Point, Program, Trap, VariableId, step,
};
use nucleus_text::Span;

use super::{Node, Subject, Term, Terms};

/// Whatever has not been given a value has its symbol of this state's generation.
#[derive(Clone, Debug, Default)]
pub struct SymbolicState {
    pub generation: u32,
    pub values: BTreeMap<Subject, Term>,
}

/// What must hold if an instruction is not to trap. Each may assume those before it.
#[derive(Clone, Copy, Debug)]
pub struct Guard {
    pub trap: Trap,
    pub holds: Term,
    pub span: Option<Span>,
}

impl SymbolicState {
    pub fn get(&self, terms: &mut Terms, subject: Subject) -> Term {
        let symbol = || terms.intern(Node::Symbol { subject, generation: self.generation });
        self.values.get(&subject).copied().unwrap_or_else(symbol)
    }

    /// Carries out an instruction as if it did not trap. Every cell counts as set.
    pub fn step<'p>(
        &mut self,
        terms: &mut Terms,
        program: &'p Program,
        options: &Options,
        point: Point,
    ) -> (Next<'p, Term>, Vec<Guard>) {
        let mut domain = Symbolic { terms, state: self, guards: Vec::new() };
        let Ok(next) = step(program, options, point, &mut domain);
        (next, domain.guards)
    }
}

struct Symbolic<'a> {
    terms: &'a mut Terms,
    state: &'a mut SymbolicState,
    guards: Vec<Guard>,
}

impl Domain for Symbolic<'_> {
    type Value = Term;
    type Stop = Infallible;

    fn integer(&mut self, value: i64) -> Term {
        self.terms.intern(Node::Integer(value))
    }

    fn boolean(&mut self, value: bool) -> Term {
        self.terms.intern(Node::Boolean(value))
    }

    fn apply(&mut self, operator: Operator, left: Term, right: Term) -> Term {
        self.terms.apply(operator, left, right)
    }

    fn not(&mut self, value: Term) -> Term {
        self.terms.not(value)
    }

    fn choose(&mut self, test: Term, then: Term, other: Term) -> Term {
        self.terms.choose(test, then, other)
    }

    fn within(&mut self, value: Term, least: i64, most: i64) -> Term {
        self.terms.within(value, least, most)
    }

    fn require(&mut self, trap: Trap, holds: Term, span: Option<Span>) -> Result<(), Infallible> {
        self.guards.push(Guard { trap, holds, span });
        Ok(())
    }

    fn load(&mut self, part: Part, subscript: Option<Term>) -> Term {
        let whole = self.state.get(self.terms, Subject::Part(part));
        subscript.map_or(whole, |subscript| self.terms.select(whole, subscript))
    }

    fn store(&mut self, part: Part, subscript: Option<Term>, value: Term) {
        let value = subscript.map_or(value, |subscript| {
            let array = self.load(part, None);
            self.terms.intern(Node::Store { array, subscript, value })
        });
        self.state.values.insert(Subject::Part(part), value);
    }

    fn is_set(&mut self, _: VariableId, _: Option<Term>) -> Term {
        self.boolean(true)
    }

    fn read_record(
        &mut self,
        record: Term,
        array: VariableId,
        columns: u32,
    ) -> Result<Term, Infallible> {
        let (part, array) = (Part::Variable(array), self.load(Part::Variable(array), None));
        let filled = self.terms.intern(Node::Read { array, record, columns });
        self.store(part, None, filled);
        Ok(self.terms.intern(Node::ReadEnd { record }))
    }

    fn write_record(
        &mut self,
        record: Term,
        is_end: Term,
        array: VariableId,
        columns: u32,
    ) -> Result<(), Infallible> {
        let array = self.load(Part::Variable(array), None);
        let file = self.state.get(self.terms, Subject::WriteFile);
        let longer = self.terms.intern(Node::Write { file, record, is_end, array, columns });
        self.state.values.insert(Subject::WriteFile, longer);
        Ok(())
    }
}
