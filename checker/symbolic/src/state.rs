//! A machine state whose values are symbolic, and one step of it.

use std::collections::BTreeMap;
use std::convert::Infallible;

use nucleus_axioms::{
    Domain, Next, Operator, Options, Part, Point, Program, Trap, VariableId, step,
};
use nucleus_text::Span;

use crate::values::{Node, Subject, SymbolicValue, ValueGraph};

/// Whatever has not been given a value is its own symbol.
#[derive(Clone, Debug, Default)]
pub struct SymbolicState {
    pub values: BTreeMap<Subject, SymbolicValue>,
}

/// What must hold if an instruction is not to trap. Each may assume those before it.
#[derive(Clone, Copy, Debug)]
pub struct Guard {
    pub trap: Trap,
    pub holds: SymbolicValue,
    pub span: Option<Span>,
}

impl SymbolicState {
    pub fn get(&self, graph: &mut ValueGraph, subject: Subject) -> SymbolicValue {
        let symbol = || graph.intern(Node::Symbol { subject });
        self.values.get(&subject).copied().unwrap_or_else(symbol)
    }

    /// Carries out an instruction as if it did not trap. Every cell counts as set.
    pub fn step<'p>(
        &mut self,
        graph: &mut ValueGraph,
        program: &'p Program,
        options: &Options,
        point: Point,
    ) -> (Next<'p, SymbolicValue>, Vec<Guard>) {
        let mut domain = Symbolic { graph, state: self, guards: Vec::new() };
        let Ok(next) = step(program, options, point, &mut domain);
        (next, domain.guards)
    }
}

/// The domain on which the axioms run.
struct Symbolic<'a> {
    graph: &'a mut ValueGraph,
    state: &'a mut SymbolicState,
    guards: Vec<Guard>,
}

impl Domain for Symbolic<'_> {
    type Value = SymbolicValue;
    type Stop = Infallible;

    fn integer(&mut self, value: i64) -> SymbolicValue {
        self.graph.intern(Node::Integer(value))
    }

    fn boolean(&mut self, value: bool) -> SymbolicValue {
        self.graph.intern(Node::Boolean(value))
    }

    fn apply(
        &mut self,
        operator: Operator,
        left: SymbolicValue,
        right: SymbolicValue,
    ) -> SymbolicValue {
        self.graph.apply(operator, left, right)
    }

    fn not(&mut self, value: SymbolicValue) -> SymbolicValue {
        self.graph.not(value)
    }

    fn choose(
        &mut self,
        test: SymbolicValue,
        then: SymbolicValue,
        other: SymbolicValue,
    ) -> SymbolicValue {
        self.graph.choose(test, then, other)
    }

    fn within(&mut self, value: SymbolicValue, least: i64, most: i64) -> SymbolicValue {
        self.graph.within(value, least, most)
    }

    fn require(
        &mut self,
        trap: Trap,
        holds: SymbolicValue,
        span: Option<Span>,
    ) -> Result<(), Infallible> {
        self.guards.push(Guard { trap, holds, span });
        Ok(())
    }

    fn load(&mut self, part: Part, subscript: Option<SymbolicValue>) -> SymbolicValue {
        let whole = self.state.get(self.graph, Subject::Part(part));
        subscript.map_or(whole, |subscript| self.graph.select(whole, subscript))
    }

    fn store(&mut self, part: Part, subscript: Option<SymbolicValue>, value: SymbolicValue) {
        let value = subscript.map_or(value, |subscript| {
            let array = self.load(part, None);
            self.graph.intern(Node::Store { array, subscript, value })
        });
        self.state.values.insert(Subject::Part(part), value);
    }

    fn is_set(&mut self, _: VariableId, _: Option<SymbolicValue>) -> SymbolicValue {
        self.boolean(true)
    }

    fn read_record(
        &mut self,
        record: SymbolicValue,
        array: VariableId,
        columns: u32,
    ) -> Result<SymbolicValue, Infallible> {
        let (part, array) = (Part::Variable(array), self.load(Part::Variable(array), None));
        let filled = self.graph.intern(Node::Read { array, record, columns });
        self.store(part, None, filled);
        Ok(self.graph.intern(Node::ReadEnd { record }))
    }

    fn write_record(
        &mut self,
        record: SymbolicValue,
        is_end: SymbolicValue,
        array: VariableId,
        columns: u32,
    ) -> Result<(), Infallible> {
        let array = self.load(Part::Variable(array), None);
        let file = self.state.get(self.graph, Subject::WriteFile);
        let longer = self.graph.intern(Node::Write { file, record, is_end, array, columns });
        self.state.values.insert(Subject::WriteFile, longer);
        Ok(())
    }
}
