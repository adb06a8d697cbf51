//! Builds [`Code`] an operation at a time, without repeating what is already sure to be done.
//!
//! A template and symbolic execution mostly come to the very same operations, so this halves them.

use nucleus_axioms::Operator;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Code, Operand, Operation, Orderings, Register, Routine, Target};

pub struct Assembler<V> {
    operations: Vec<Operation<V>>,
    labels: Vec<Label>,
    /// How many jumps lead past this place. If none does, what is emitted here is sure to run.
    open_jumps: usize,
    results: FxHashMap<(Operator, Operand, Operand), Operand>,
    required: FxHashSet<Requirement>,
    /// No register is used twice, so a value stays good for the rest of its code.
    pub(super) registers: u32,
}

#[derive(Default)]
struct Label {
    place: Option<u32>,
    /// Those that came before its place.
    jumps: usize,
}

#[derive(PartialEq, Eq, Hash)]
enum Requirement {
    Relation(Orderings, Operand, Operand),
    Within(Operand, i64, i64),
}

impl<V> Assembler<V> {
    pub fn new() -> Assembler<V> {
        let (operations, labels, results, required) = Default::default();
        Assembler { operations, labels, open_jumps: 0, results, required, registers: 0 }
    }

    /// Begins code that runs in a frame of its own.
    pub(super) fn begin_routine(&mut self) {
        self.registers = 0;
        self.results.clear();
    }

    /// The code, which ends by returning this value.
    pub fn finish(mut self, value: Operand) -> Code<V> {
        self.emit(Operation::Return { value });
        let registers = self.registers;
        self.link(registers, Vec::new())
    }

    pub(super) fn link(mut self, registers: u32, routines: Vec<Routine>) -> Code<V> {
        for target in self.operations.iter_mut().filter_map(Operation::target) {
            target.0 = self.labels[target.0 as usize].place.expect("every label is placed");
        }
        self.operations.shrink_to_fit();
        Code { operations: self.operations, routines, registers }
    }

    /// The index of the next operation.
    pub fn here(&self) -> u32 {
        self.operations.len() as u32
    }

    pub fn emit(&mut self, mut operation: Operation<V>) {
        let label = operation.target().map(|target| &mut self.labels[target.0 as usize]);
        if let Some(label) = label.filter(|label| label.place.is_none()) {
            label.jumps += 1;
            self.open_jumps += 1;
        }
        self.operations.push(operation);
    }

    pub fn register(&mut self) -> Register {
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
        if let Some(&known) = self.results.get(&(operator, left, right)) {
            return known;
        }
        let result = match operator {
            Operator::Add => self.produce(|to| Operation::Add { to, left, right }),
            _ => self.produce(|to| Operation::Calculate { operator, to, left, right }),
        };
        if self.open_jumps == 0 {
            self.results.insert((operator, left, right), result);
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
        self.compare(value, Operator::NotEqual, Operand::Constant(0), wanted, target);
    }

    /// `then` if `jump` jumps to the label that it is given, or else `other`.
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
        let jumps = self.operations[start..].iter_mut().filter_map(Operation::target).count();
        let is_only_jump = jumps == 1 && self.open_jumps == 1;
        let requirement = match self.operations.last().filter(|_| is_only_jump) {
            Some(&Operation::JumpIf { orderings, left, right, target }) if target == holds => {
                Some(Requirement::Relation(orderings, left, right))
            }
            Some(&Operation::JumpIfWithin { wanted: true, value, least, most, target })
                if target == holds =>
            {
                Some(Requirement::Within(value, least, most))
            }
            _ => None,
        };
        if requirement.is_some_and(|each| !self.required.insert(each)) {
            self.operations.pop();
        } else {
            self.emit(Operation::Refute);
        }
        self.place(holds);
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
                code.compare(value, Operator::Equal, Operand::Constant(label), true, found)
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

impl<V> Default for Assembler<V> {
    fn default() -> Assembler<V> {
        Assembler::new()
    }
}
