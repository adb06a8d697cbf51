//! Turns the code of a formula into instructions of the reduced program, an operation at a time.
//!
//! Where the formula would have no value or need a large integer, an instruction traps, and that is
//! taken as giving up. Records, arrays with `.0`, array parameters and recursion are not translated.

use std::ops::Range;

use nucleus_axioms::Operator::{self, Add, And, GreaterOrEqual, LessOrEqual};
use nucleus_axioms::{Cell, Expression, Instruction, Part, Point, VariableId};
use nucleus_formula::code::{Code, Operand, Operation, Orderings, Register, Target};
use nucleus_formula::{MAX_WORK, indexed_part};

use super::emitter::{Emitter, binary, element, integer, simple};
use crate::frame::View;

/// A definition is copied to each place that calls it, so these bound the size of the result.
const MAX_CALL_DEPTH: usize = 16;
const MAX_INSTRUCTIONS: usize = 10_000;
/// Work is counted a little differently here, so the monitor is left to decide well before its limit.
const MAX_OWN_WORK: i64 = MAX_WORK as i64 / 2;

/// The variables that stand for the parts of the machine, and those that formulas work in.
pub struct Machine {
    /// `:STEP`, but for what [`Origin::uncounted`](super::emitter::Origin::uncounted) says.
    pub steps: VariableId,
    pub read_head: VariableId,
    pub write_head: VariableId,
    /// `:LVL + 1`
    pub depth: VariableId,
    work: VariableId,
    registers: Vec<VariableId>,
}

/// The translation of one formula.
pub struct Translation<'a> {
    pub out: &'a mut Emitter,
    pub machine: &'a mut Machine,
    /// The cells of the values that the activation kept on entry.
    pub kept: &'a [Cell],
    pub code: &'a Code<View>,
}

/// One copy of a formula's own code, or of a definition's.
struct Inlined {
    operations: Range<usize>,
    /// One for each operation.
    labels: Vec<Point>,
    /// Where the code of each operation so far begins.
    places: Vec<Point>,
    first_register: usize,
    result: Option<Cell>,
    depth: usize,
    /// The point past which the translation has grown too long.
    limit: Point,
}

impl Machine {
    pub fn new(out: &mut Emitter) -> Machine {
        let [steps, read_head, write_head, depth, work] = [(); 5].map(|()| out.variable(None));
        Machine { steps, read_head, write_head, depth, work, registers: Vec::new() }
    }

    /// The present value of a simple part.
    pub fn now(&self, out: &Emitter, part: Part) -> Option<Expression> {
        let plus = |variable, amount| binary(out.load(simple(variable)), Add, integer(amount));
        Some(match part {
            Part::Variable(variable) => out.load(simple(variable)),
            Part::Step => plus(self.steps, out.origin.uncounted),
            Part::ReadHead => out.load(simple(self.read_head)),
            Part::WriteHead => out.load(simple(self.write_head)),
            Part::Level => plus(self.depth, -1),
            Part::ReturnPoints => return None,
        })
    }
}

impl Translation<'_> {
    /// Emits the formula, which leaves its value in `result`. Gives `None` if it cannot be done.
    pub fn emit(mut self, result: Option<Cell>) -> Option<()> {
        let operations = &self.code.operations;
        if operations.iter().any(|each| matches!(each, Operation::Repeat { .. })) {
            self.out.assign(simple(self.machine.work), integer(0));
        }
        let end = self.code.routines.first().map_or(operations.len(), |first| first.start as usize);
        let limit = Point::new(self.out.here().index() + MAX_INSTRUCTIONS);
        self.emit_copy(0..end, 0, result, (0, limit))
    }

    fn emit_copy(
        &mut self,
        operations: Range<usize>,
        first_register: usize,
        result: Option<Cell>,
        (depth, limit): (usize, Point),
    ) -> Option<()> {
        if depth > MAX_CALL_DEPTH || self.out.here() > limit {
            return None;
        }
        let labels = operations.clone().map(|_| self.out.label()).collect();
        let mut copy = Inlined {
            operations,
            labels,
            places: Vec::new(),
            first_register,
            result,
            depth,
            limit,
        };
        for (offset, operation) in self.code.operations[copy.operations.clone()].iter().enumerate()
        {
            self.out.place(copy.labels[offset]);
            copy.places.push(self.out.here());
            self.operation(&copy, operation)?;
        }
        Some(())
    }

    fn operation(&mut self, copy: &Inlined, operation: &Operation<View>) -> Option<()> {
        match *operation {
            Operation::Copy { to, from } => {
                let value = self.value(copy, from)?;
                self.set(copy, to, value);
            }
            Operation::Add { to, left, right } => {
                let sum = self.binary(copy, left, Add, right)?;
                self.set(copy, to, sum);
            }
            Operation::Calculate { operator, to, left, right } => {
                let result = self.binary(copy, left, operator, right)?;
                self.set(copy, to, result);
            }
            Operation::Element {
                to, view: View::Now(Part::Variable(array)), subscript, ..
            } => {
                let cell = element(array, self.value(copy, subscript)?);
                self.set(copy, to, self.out.load(cell));
            }
            Operation::Jump { target } => self.out.emit(Instruction::JumpTo(copy.label(target))),
            Operation::JumpIf { orderings, left, right, target } => {
                let test = self.binary(copy, left, relation(orderings)?, right)?;
                self.out.jump_if(test, true, copy.label(target));
            }
            Operation::JumpIfWithin { wanted, value, least, most, target } => {
                let above = self.binary(copy, value, GreaterOrEqual, Operand::Constant(least))?;
                let below = self.binary(copy, value, LessOrEqual, Operand::Constant(most))?;
                self.out.jump_if(binary(above, And, below), wanted, copy.label(target));
            }
            Operation::Repeat { counter, last, target } => {
                self.repeat(copy, counter, last, target)?
            }
            Operation::Call { to, routine, frame } => {
                let (routine, result) =
                    (self.code.routines[routine as usize], self.register(copy, to));
                let operations = routine.start as usize..(routine.start + routine.length) as usize;
                let first_register = copy.first_register + frame.0 as usize;
                let bounds = (copy.depth + 1, copy.limit);
                self.emit_copy(operations, first_register, Some(simple(result)), bounds)?;
            }
            // A `Return` is the last operation of its copy, so it needs no jump.
            Operation::Return { value } => {
                if let Some(result) = copy.result.clone() {
                    let value = self.value(copy, value)?;
                    self.out.assign(result, value);
                }
            }
            Operation::Refute => self.out.give_up(),
            _ => return None,
        }
        Some(())
    }

    fn repeat(
        &mut self,
        copy: &Inlined,
        counter: Register,
        last: Operand,
        target: Target,
    ) -> Option<()> {
        let (end, work) = (self.out.label(), self.machine.work);
        let is_last = self.binary(copy, counter.into(), GreaterOrEqual, last)?;
        self.out.jump_if(is_last, true, end);
        let head = copy.places[target.0 as usize - copy.operations.start];
        self.out.increase(work, (self.out.here().index() - head.index()) as i64);
        self.out.require(binary(self.out.load(simple(work)), LessOrEqual, integer(MAX_OWN_WORK)));
        let counter = self.register(copy, counter);
        self.out.increase(counter, 1);
        self.out.emit(Instruction::JumpTo(copy.label(target)));
        self.out.place(end);
        Some(())
    }

    fn binary(
        &mut self,
        copy: &Inlined,
        left: Operand,
        operator: Operator,
        right: Operand,
    ) -> Option<Expression> {
        Some(binary(self.value(copy, left)?, operator, self.value(copy, right)?))
    }

    fn value(&mut self, copy: &Inlined, operand: Operand) -> Option<Expression> {
        match operand {
            Operand::Constant(value) => Some(integer(value)),
            Operand::Now(index) => self.machine.now(self.out, indexed_part(index)),
            Operand::Kept(index) => Some(self.out.load(self.kept[index as usize].clone())),
            Operand::Register(register) => {
                let variable = self.register(copy, register);
                Some(self.out.load(simple(variable)))
            }
        }
    }

    fn set(&mut self, copy: &Inlined, register: Register, value: Expression) {
        let variable = self.register(copy, register);
        self.out.assign(simple(variable), value);
    }

    fn register(&mut self, copy: &Inlined, register: Register) -> VariableId {
        let (index, registers) =
            (copy.first_register + register.0 as usize, &mut self.machine.registers);
        while registers.len() <= index {
            registers.push(self.out.variable(None));
        }
        registers[index]
    }
}

impl Inlined {
    fn label(&self, target: Target) -> Point {
        self.labels[target.0 as usize - self.operations.start]
    }
}

fn relation(orderings: Orderings) -> Option<Operator> {
    use Operator::{Equal, Greater, Less, NotEqual};
    let relations = [Less, LessOrEqual, Equal, NotEqual, GreaterOrEqual, Greater];
    relations.into_iter().find(|&each| Orderings::of(each, true) == orderings)
}
