//! Turns code over unbounded integers into fast code, an operation at a time.
//!
//! Where the original would refute, have no value, or need a large integer, the result takes its
//! side exit. Code with loops, calls, records or snapshots is not lowered at all.

use nucleus_axioms::{Operator, Part};
use nucleus_formula::code::{Code, Operand, Operation, Register, Target};
use nucleus_formula::part_index;
use rustc_hash::{FxHashMap, FxHashSet};

use super::instruction::{Instruction, NEW, Position, SLOTS, SUBSCRIPT, Slot};
use super::range::Range;
use crate::frame::{Undo, View};
use crate::shadow::Shadow;

/// The slots of constants and registers, which all edges share.
pub struct Pool {
    slots: FxHashMap<Operand, Slot>,
    first_free: usize,
}

impl Pool {
    /// Makes room for them in the shadow, after the parts of the state.
    pub fn new(shadow: &mut Shadow<'_>) -> Pool {
        let parts = shadow.slots.len();
        // A new vector of zeros costs nothing until it is touched, and no part has a value yet.
        shadow.slots = vec![0; parts.max(SLOTS)];
        Pool { slots: FxHashMap::default(), first_free: parts }
    }

    /// Whether the parts of the state leave the slots free that assignments write to.
    pub fn has_room(&self) -> bool {
        self.first_free <= usize::from(SUBSCRIPT)
    }
}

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
    /// The instructions of the body before this index cannot be fused with later ones, because a
    /// jump lands between them.
    fence: usize,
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
    let mut lowering = Lowering { pool, shadow, latest, loads, loaded, body, fence: 0 };
    let operations = &code.operations;
    let mut jumps_to = vec![0; operations.len()];
    for Target(target) in operations.iter().filter_map(Operation::target) {
        jumps_to[target as usize] += 1;
    }
    // A jump that only skips a `Refute` becomes one instruction with it.
    let is_requirement = |index: usize| {
        matches!(
            operations[index..],
            [Operation::JumpIf { target, .. } | Operation::JumpIfWithin { wanted: true, target, .. }, Operation::Refute, ..]
                if target.0 as usize == index + 2 && jumps_to[index + 1] == 0
        )
    };
    let mut places = Vec::new();
    for (index, operation) in operations.iter().enumerate() {
        places.push(lowering.body.len() as Position);
        if jumps_to[index] > i32::from(index >= 2 && is_requirement(index - 2)) {
            lowering.fence = lowering.body.len();
        }
        if is_requirement(index) {
            lowering.requirement(operation, &operations[index + 2])?;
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
            if let Instruction::Jump { target } | Instruction::JumpIf { target, .. } = instruction {
                *target = first + places[*target as usize];
            }
        }
        [self.loads, self.body].concat()
    }

    fn requirement(&mut self, jump: &Operation<View>, next: &Operation<View>) -> Option<()> {
        // An element is loaded only if its subscript is in bounds, which is all that this would say.
        if let Operation::JumpIfWithin { value, least: 0, most, .. } = *jump
            && let Operation::Element { subscript, last, .. } = *next
            && (subscript, last) == (value, Operand::Constant(most))
        {
            return Some(());
        }
        match self.test(jump)? {
            // A value that did not fit in 64 bits would have taken the side exit already.
            (_, _, Range::EVERYTHING) => {}
            (left, right, Range::ZERO) => self.require_equal(left, right),
            (left, right, range) => self.body.push(Instruction::Require { left, right, range }),
        }
        Some(())
    }

    /// Nearly every assignment ends in one of the two sequences that are fused here.
    fn require_equal(&mut self, found: Slot, other: Slot) {
        let zero = self.pool.slots.get(&Operand::Constant(0)).copied();
        let (replaced, instruction) = match self.body[self.fence..] {
            [.., Instruction::Add { to, left, right }] if to == other => {
                (1, Instruction::RequireSum { to, left, right, sum: found })
            }
            [
                ..,
                Instruction::Require { left, right, range },
                Instruction::RequireEqual { left: subscript, right: SUBSCRIPT },
            ] if (other, left, Some(right)) == (NEW, subscript, zero)
                && let Some(last) = range.as_bound() =>
            {
                (2, Instruction::RequireStored { subscript, value: found, last })
            }
            [.., Instruction::RequireEqual { left: subscript, right: SUBSCRIPT }]
                if other == NEW =>
            {
                (1, Instruction::RequireStored { subscript, value: found, last: u64::MAX })
            }
            _ => (0, Instruction::RequireEqual { left: found, right: other }),
        };
        self.body.truncate(self.body.len() - replaced);
        self.body.push(instruction);
    }

    /// The jump is taken if the difference of the two slots is in the range.
    fn test(&mut self, jump: &Operation<View>) -> Option<(Slot, Slot, Range)> {
        let (left, right, range) = match *jump {
            Operation::JumpIf { orderings, left, right, .. } => {
                (left, right, Range::of_difference(orderings)?)
            }
            Operation::JumpIfWithin { wanted, value, least, most, .. } => {
                (value, Operand::Constant(0), Range::within(least, most, wanted)?)
            }
            _ => return None,
        };
        Some((self.slot(left)?, self.slot(right)?, range))
    }

    fn operation(&mut self, operation: &Operation<View>) -> Option<()> {
        let instruction = match *operation {
            Operation::Copy { to, from } => {
                Instruction::Copy { to: self.slot(to.into())?, from: self.slot(from)? }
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
            Operation::JumpIf { target, .. } | Operation::JumpIfWithin { target, .. } => {
                let (left, right, range) = self.test(operation)?;
                Instruction::JumpIf { left, right, range, target: target.0 }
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
        let (to, left, right) = (self.slot(to.into())?, self.slot(left)?, self.slot(right)?);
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
        let (to, subscript) = (self.slot(to.into())?, self.slot(subscript)?);
        let first_cell = self.shadow.first_cell(array) as u32;
        self.body.push(Instruction::Element { to, subscript, first_cell, last });
        for undo in undos.iter().rev() {
            let Undo::Cell { index } = *undo else { return None };
            self.body.push(Instruction::Undo { to, subscript, index });
        }
        Some(())
    }

    fn slot(&mut self, operand: Operand) -> Option<Slot> {
        const STEP: u32 = part_index(Part::Step);
        match operand {
            Operand::Now(STEP) => self.load(operand, |to| Instruction::LoadStep { to }),
            Operand::Now(index) => index.try_into().ok(),
            Operand::Kept(index) => match self.latest.iter().find(|(kept, _)| *kept == index) {
                Some(&(_, slot)) => Some(slot),
                None => self.load(operand, |to| Instruction::LoadKept { to, index }),
            },
            Operand::Constant(value) => self.pooled(operand, value),
            Operand::Register(_) => self.pooled(operand, 0),
        }
    }

    fn load(
        &mut self,
        operand: Operand,
        instruction: impl FnOnce(Slot) -> Instruction,
    ) -> Option<Slot> {
        let slot = self.pooled(operand, 0)?;
        if self.loaded.insert(operand) {
            self.loads.push(instruction(slot));
        }
        Some(slot)
    }

    fn pooled(&mut self, operand: Operand, initial: i64) -> Option<Slot> {
        if let Some(&slot) = self.pool.slots.get(&operand) {
            return Some(slot);
        }
        let slot = Slot::try_from(self.pool.first_free).ok().filter(|&slot| slot < SUBSCRIPT)?;
        self.pool.first_free += 1;
        self.pool.slots.insert(operand, slot);
        self.shadow.slots[usize::from(slot)] = initial;
        Some(slot)
    }
}
