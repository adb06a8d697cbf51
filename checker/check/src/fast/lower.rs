//! Turns code over unbounded integers into fast code, an operation at a time.
//!
//! Where the original would refute, have no value, or need a large integer, the result takes its
//! side exit. Code with loops, calls, records or snapshots is not lowered at all.

use nucleus_axioms::{Operator, Part};
use nucleus_formula::code::{Code, Operand, Operation, Orderings, Register, Target};
use nucleus_formula::part_index;
use rustc_hash::{FxHashMap, FxHashSet};

use super::instruction::{Instruction, Position, Slot};
use crate::frame::{Undo, View};
use crate::shadow::Shadow;

/// The slots of constants and registers, which all edges share.
#[derive(Default)]
pub struct Pool(FxHashMap<Operand, Slot>);

struct Lowering<'a, 'd> {
    pool: &'a mut Pool,
    shadow: &'a mut Shadow<'d>,
    /// The kept values that are in slots already.
    latest: &'a [(u32, Slot)],
    /// The instructions that fetch other values into slots. They run before all the rest.
    loads: Vec<Instruction>,
    loaded: FxHashSet<Operand>,
    /// Until the end, the target of a jump here is the index of an operation.
    body: Vec<Instruction>,
}

/// Gives the instructions that are to stand from `start` on.
pub fn lower(
    code: &Code<View>,
    start: Position,
    latest: &[(u32, Slot)],
    pool: &mut Pool,
    shadow: &mut Shadow<'_>,
) -> Option<Vec<Instruction>> {
    let (loads, loaded, body) = Default::default();
    let mut lowering = Lowering { pool, shadow, latest, loads, loaded, body };
    let operations = &code.operations;
    let mut is_target = vec![false; operations.len()];
    for Target(target) in operations.iter().filter_map(Operation::target) {
        is_target[target as usize] = true;
    }
    // A jump that only skips a `Refute` becomes one instruction with it.
    let is_requirement = |index: usize| {
        matches!(
            operations[index..],
            [Operation::JumpIf { target, .. } | Operation::JumpIfWithin { wanted: true, target, .. }, Operation::Refute, ..]
                if target.0 as usize == index + 2 && !is_target[index + 1]
        )
    };
    let mut places = Vec::new();
    for (index, operation) in operations.iter().enumerate() {
        places.push(lowering.body.len() as Position);
        if is_requirement(index) {
            lowering.requirement(operation);
        } else if index == 0 || !is_requirement(index - 1) {
            lowering.operation(operation)?;
        }
    }
    Some(lowering.link(start, &places))
}

impl Lowering<'_, '_> {
    fn link(mut self, start: Position, places: &[Position]) -> Vec<Instruction> {
        let first = start + self.loads.len() as Position;
        for instruction in &mut self.body {
            if let Instruction::Jump { target }
            | Instruction::JumpIf { target, .. }
            | Instruction::JumpIfWithin { target, .. } = instruction
            {
                *target = first + places[*target as usize];
            }
        }
        [self.loads, self.body].concat()
    }

    fn requirement(&mut self, jump: &Operation<View>) {
        let instruction = match *jump {
            Operation::JumpIf { orderings, left, right, .. } => {
                let (left, right) = (self.slot(left), self.slot(right));
                match orderings {
                    Orderings::EQUAL => Instruction::RequireEqual { left, right },
                    _ => Instruction::Require { orderings, left, right },
                }
            }
            // The operation that made the value would have left if it did not fit in 64 bits.
            Operation::JumpIfWithin { least: i64::MIN, most: i64::MAX, .. } => return,
            Operation::JumpIfWithin { value, least, most, .. } => {
                Instruction::RequireWithin { value: self.slot(value), least, most }
            }
            _ => Instruction::Leave,
        };
        self.body.push(instruction);
    }

    fn operation(&mut self, operation: &Operation<View>) -> Option<()> {
        let instruction = match *operation {
            Operation::Copy { to, from } => {
                Instruction::Copy { to: self.slot(to.into()), from: self.slot(from) }
            }
            Operation::Add { to, left, right } => {
                self.arithmetic(Operator::Add, to, left, right)?
            }
            Operation::Calculate { operator, to, left, right } => {
                self.arithmetic(operator, to, left, right)?
            }
            Operation::Element {
                to, ref view, subscript, last: Operand::Constant(last), ..
            } => {
                return self.element(to, view, subscript, last.try_into().ok()?);
            }
            Operation::Jump { target } => Instruction::Jump { target: target.0 },
            Operation::JumpIf { orderings, left, right, target } => {
                let (left, right) = (self.slot(left), self.slot(right));
                Instruction::JumpIf { orderings, left, right, target: target.0 }
            }
            Operation::JumpIfWithin { wanted, value, least, most, target } => {
                let [least, most] = [least, most].map(|each| self.slot(Operand::Constant(each)));
                let value = self.slot(value);
                Instruction::JumpIfWithin { wanted, value, least, most, target: target.0 }
            }
            Operation::Refute | Operation::Unbound { .. } => Instruction::Leave,
            // Without calls, the only `Return` is the last operation.
            Operation::Return { .. } => return Some(()),
            _ => return None,
        };
        self.body.push(instruction);
        Some(())
    }

    fn arithmetic(
        &mut self,
        operator: Operator,
        to: Register,
        left: Operand,
        right: Operand,
    ) -> Option<Instruction> {
        let [to, left, right] = [to.into(), left, right].map(|operand| self.slot(operand));
        Some(match operator {
            Operator::Add => Instruction::Add { to, left, right },
            Operator::Subtract => Instruction::Subtract { to, left, right },
            Operator::Multiply => Instruction::Multiply { to, left, right },
            Operator::Divide => Instruction::Divide { to, left, right },
            Operator::Remainder => Instruction::Remainder { to, left, right },
            _ => return None,
        })
    }

    fn element(&mut self, to: Register, view: &View, subscript: Operand, last: u32) -> Option<()> {
        let (array, undos) = match view {
            View::Now(array) => (*array, &[][..]),
            View::Before(array, undos) => (*array, &undos[..]),
            View::Snapshot { .. } => return None,
        };
        let (to, subscript) = (self.slot(to.into()), self.slot(subscript));
        let first_cell = self.shadow.first_cell(array) as u32;
        self.body.push(Instruction::Element { to, subscript, first_cell, last });
        for undo in undos.iter().rev() {
            let Undo::Cell { index } = *undo else { return None };
            self.body.push(Instruction::Undo { to, subscript, index });
        }
        Some(())
    }

    fn slot(&mut self, operand: Operand) -> Slot {
        const STEP: u32 = part_index(Part::Step);
        match operand {
            Operand::Now(STEP) => self.load(operand, |to| Instruction::LoadStep { to }),
            Operand::Now(index) => index,
            Operand::Kept(index) => match self.latest.iter().find(|(kept, _)| *kept == index) {
                Some(&(_, slot)) => slot,
                None => self.load(operand, |to| Instruction::LoadKept { to, index }),
            },
            Operand::Constant(value) => self.pooled(operand, value),
            Operand::Register(_) => self.pooled(operand, 0),
        }
    }

    fn load(&mut self, operand: Operand, instruction: impl FnOnce(Slot) -> Instruction) -> Slot {
        let slot = self.pooled(operand, 0);
        if self.loaded.insert(operand) {
            self.loads.push(instruction(slot));
        }
        slot
    }

    fn pooled(&mut self, operand: Operand, initial: i64) -> Slot {
        *self.pool.0.entry(operand).or_insert_with(|| {
            self.shadow.slots.push(initial);
            self.shadow.slots.len() as Slot - 1
        })
    }
}
