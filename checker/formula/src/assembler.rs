//! Builds [`Code`] an operation at a time, without repeating what is already sure to be done.
//!
//! A template and symbolic execution mostly come to the very same operations. Each is emitted once,
//! and a requirement that follows from those before it is not emitted at all.

use std::hash::Hash;

use nucleus_axioms::{Operator, Part};
use rustc_hash::FxHashMap;

use crate::code::Operand::Constant;
use crate::code::{Array, Code, Operand, Operation, Orderings, Register, Routine, Target};
use crate::facts::Facts;

pub struct Assembler<V> {
    operations: Vec<Operation<V>>,
    labels: Vec<Label>,
    /// How many jumps lead past this place. If none does, what is emitted here is sure to run.
    open_jumps: usize,
    results: FxHashMap<Computation<V>, Operand>,
    facts: Facts,
    /// No register is used twice, so a value stays good for the rest of its code.
    pub(crate) registers: u32,
}

#[derive(Default)]
struct Label {
    place: Option<u32>,
    /// How many jumps to it came before its place.
    jumps: usize,
}

#[derive(PartialEq, Eq, Hash)]
enum Computation<V> {
    Arithmetic(Operator, Operand, Operand),
    Element(V, Operand, Operand),
}

impl<V: Clone + Eq + Hash> Assembler<V> {
    pub fn new() -> Assembler<V> {
        let (operations, labels, results, facts) = Default::default();
        Assembler { operations, labels, open_jumps: 0, results, facts, registers: 0 }
    }

    /// Begins code that runs in a frame of its own.
    pub(crate) fn begin_routine(&mut self) {
        self.registers = 0;
        self.results.clear();
    }

    /// The code, which ends by returning this value.
    pub fn finish(mut self, value: Operand) -> Code<V> {
        self.emit(Operation::Return { value });
        let registers = self.registers;
        self.link(registers, Vec::new(), Vec::new())
    }

    pub(crate) fn link(
        mut self,
        registers: u32,
        routines: Vec<Routine>,
        arrays: Vec<Array<V>>,
    ) -> Code<V> {
        for target in self.operations.iter_mut().filter_map(Operation::target_mut) {
            target.0 = self.labels[target.0 as usize].place.expect("every label is placed");
        }
        self.operations.shrink_to_fit();
        Code { operations: self.operations, routines, registers, arrays }
    }

    /// The index of the next operation.
    pub fn here(&self) -> u32 {
        self.operations.len() as u32
    }

    pub fn emit(&mut self, operation: Operation<V>) {
        let label = operation.target().map(|target| &mut self.labels[target.0 as usize]);
        if let Some(label) = label.filter(|label| label.place.is_none()) {
            label.jumps += 1;
            self.open_jumps += 1;
        }
        self.operations.push(operation);
    }

    pub(crate) fn register(&mut self) -> Register {
        self.registers += 1;
        Register(self.registers - 1)
    }

    /// Emits an operation whose result goes to a new register.
    pub fn produce(&mut self, operation: impl FnOnce(Register) -> Operation<V>) -> Operand {
        let to = self.register();
        self.emit(operation(to));
        to.into()
    }

    pub fn label(&mut self) -> Target {
        self.labels.push(Label::default());
        Target(self.labels.len() as u32 - 1)
    }

    pub fn place(&mut self, label: Target) {
        let (place, label) = (Some(self.here()), &mut self.labels[label.0 as usize]);
        self.open_jumps -= label.jumps;
        label.place = place;
    }

    pub fn copy(&mut self, from: Operand) -> Register {
        let to = self.register();
        self.emit(Operation::Copy { to, from });
        to
    }

    pub fn calculate(&mut self, operator: Operator, left: Operand, right: Operand) -> Operand {
        match (operator, left, right) {
            (_, Constant(left), Constant(right))
                if let Some(Ok(value)) =
                    operator.apply(left.into(), right.into()).map(i64::try_from) =>
            {
                Constant(value)
            }
            (Operator::Add, _, Constant(0)) => left,
            // Symbolic execution writes `X - 1` as `X + -1`, so this lets the two be shared.
            (Operator::Subtract, _, Constant(amount))
                if let Some(negated) = amount.checked_neg() =>
            {
                self.calculate(Operator::Add, left, Constant(negated))
            }
            _ => self.once(Computation::Arithmetic(operator, left, right), |to| match operator {
                Operator::Add => Operation::Add { to, left, right },
                _ => Operation::Calculate { operator, to, left, right },
            }),
        }
    }

    pub(crate) fn element(
        &mut self,
        part: Part,
        view: V,
        subscript: Operand,
        last: Operand,
    ) -> Operand {
        self.once(Computation::Element(view.clone(), subscript, last), |to| Operation::Element {
            to,
            part,
            view,
            subscript,
            last,
        })
    }

    /// Emits the operation, unless its result is sure to be in a register already.
    fn once(
        &mut self,
        computation: Computation<V>,
        operation: impl FnOnce(Register) -> Operation<V>,
    ) -> Operand {
        if let Some(&known) = self.results.get(&computation) {
            return known;
        }
        let result = self.produce(operation);
        if self.open_jumps == 0 {
            self.results.insert(computation, result);
        }
        result
    }

    /// Jumps if the truth of the relation is `wanted`.
    pub fn compare(
        &mut self,
        left: Operand,
        relation: Operator,
        right: Operand,
        wanted: bool,
        target: Target,
    ) {
        self.emit(Operation::JumpIf {
            orderings: Orderings::of(relation, wanted),
            left,
            right,
            target,
        });
    }

    /// Jumps if the truth value is `wanted`.
    pub fn test(&mut self, value: Operand, wanted: bool, target: Target) {
        self.compare(value, Operator::NotEqual, Constant(0), wanted, target);
    }

    /// Gives `then` if `jump` jumps to the label that it is given, or else `other`.
    pub fn choose(
        &mut self,
        then: Operand,
        other: Operand,
        jump: impl FnOnce(&mut Self, Target),
    ) -> Operand {
        let (to, end) = (self.copy(then), self.label());
        jump(self, end);
        self.emit(Operation::Copy { to, from: other });
        self.place(end);
        to.into()
    }

    /// Refutes, unless `jump` jumps to the label that it is given.
    pub fn require(&mut self, jump: impl FnOnce(&mut Self, Target)) {
        let (holds, start) = (self.label(), self.operations.len());
        jump(self, holds);
        let emitted = &self.operations[start..];
        let jumps = emitted.iter().filter_map(Operation::target).count();
        // Only a lone jump that is sure to run says something of all that follows.
        let lone_jump = emitted
            .last()
            .filter(|last| jumps == 1 && self.open_jumps == 1 && last.target() == Some(holds));
        if lone_jump.is_some_and(|jump| !self.facts.learn(jump)) {
            self.operations.pop();
        } else {
            self.emit(Operation::Refute);
        }
        self.place(holds);
    }

    /// Whether what has been required so far makes the two equal.
    pub fn are_known_equal(&self, left: Operand, right: Operand) -> bool {
        self.facts.are_equal(left, right)
    }

    pub fn require_equal(&mut self, left: Operand, right: Operand) {
        self.require(|code, holds| code.compare(left, Operator::Equal, right, true, holds));
    }

    /// Requires that the value is one of the labels, or that it is none.
    pub fn require_among(
        &mut self,
        value: Operand,
        labels: impl IntoIterator<Item = i64>,
        wanted: bool,
    ) {
        self.require(|code, holds| {
            let found = if wanted { holds } else { code.label() };
            labels.into_iter().for_each(|label| {
                code.compare(value, Operator::Equal, Constant(label), true, found)
            });
            if !wanted {
                code.emit(Operation::Jump { target: holds });
                code.place(found);
            }
        });
    }

    /// Runs the body for each value from `low` to `high`, upward.
    pub fn each(&mut self, low: Operand, high: Operand, body: impl FnOnce(&mut Self, Operand)) {
        let (counter, again, end) = (self.copy(low), self.label(), self.label());
        self.compare(low, Operator::Greater, high, true, end);
        self.place(again);
        body(self, counter.into());
        self.emit(Operation::Repeat { counter, last: high, target: again });
        self.place(end);
    }
}

impl<V: Clone + Eq + Hash> Default for Assembler<V> {
    fn default() -> Assembler<V> {
        Assembler::new()
    }
}
