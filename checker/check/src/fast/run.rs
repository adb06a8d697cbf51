//! Runs fast code. Most of the time of a check is spent here.

use std::slice::Iter;

use nucleus_axioms::Part;
use nucleus_formula::part_index;
use nucleus_vm::{Event, Key};

use super::code::{FastCode, SideExit};
use super::instruction::{Instruction, NEW, NOWHERE, OLD, Position, SLOTS, SUBSCRIPT, Slot};
use crate::shadow::{Shadow, note_written};
use crate::trace::Trace;
use crate::trie::EdgeId;

const LEVEL: Slot = part_index(Part::Level) as Slot;

/// What fast code must know of the path that it is on.
#[derive(Clone, Copy)]
pub struct Flags {
    /// Whether all the terms of the path have held so far.
    pub is_good: bool,
    /// Whether the caller has terms about the exit point of this activation.
    pub is_awaited: bool,
}

/// All that fast code works on, taken apart so that it can stay in the processor's registers.
struct Cpu<'a> {
    instructions: &'a [Instruction],
    /// The instructions after the one that is being carried out.
    next: Iter<'a, Instruction>,
    /// The events that have not been followed.
    events: Iter<'a, Event>,
    slots: &'a mut [i64; SLOTS],
    cells: &'a mut [i64],
    /// The kept values of the running activation.
    kept: &'a mut [i64],
    /// A bit for each part that the running activation has written.
    written: &'a mut [u64],
    passages: &'a mut [(EdgeId, u64)],
    steps_at_end: u64,
    flags: Flags,
}

impl FastCode {
    /// Runs until a side exit.
    #[inline(never)]
    pub fn run(
        &mut self,
        start: Position,
        shadow: &mut Shadow<'_>,
        trace: &mut Trace,
        flags: Flags,
    ) -> SideExit {
        let mut cpu = Cpu {
            instructions: &self.instructions,
            next: self.instructions[start as usize..].iter(),
            events: trace.unfollowed().iter(),
            slots: shadow.slots.first_chunk_mut().expect("room was made for every slot"),
            cells: &mut shadow.cells,
            kept: &mut shadow.kept[shadow.base..],
            written: shadow.writes.running(),
            passages: &mut self.passages,
            steps_at_end: trace.steps_at_end(),
            flags,
        };
        while cpu.execute().is_some() {}
        let (last, unfollowed) = (self.instructions.len() - cpu.next.len() - 1, cpu.events.len());
        trace.leave_unfollowed(unfollowed);
        shadow.set(Part::Step, trace.steps() as i64);
        self.side_exits[last]
    }
}

/// Each method that gives `None` has met a side exit.
impl<'a> Cpu<'a> {
    #[inline(always)]
    fn execute(&mut self) -> Option<()> {
        match *self.next.next()? {
            Instruction::Step { key, otherwise } => _ = self.take(key, otherwise)?,
            Instruction::Assign { key, otherwise, variable, kept } => {
                if let Some(event) = self.take(key, otherwise)? {
                    self.assign(variable, kept, event.value);
                    note_written(self.written, variable.into());
                }
            }
            Instruction::AssignCell { key, otherwise, part, first_cell, kept } => {
                if let Some(event) = self.take(key, otherwise)? {
                    self.assign_cell(first_cell, kept, event);
                    note_written(self.written, part.into());
                }
            }
            Instruction::Push { key, otherwise, first_cell, kept } => {
                if let Some(event) = self.take(key, otherwise)? {
                    self.assign(LEVEL, kept, event.subscript);
                    self.assign_cell(first_cell, kept + 1, event);
                    self.keep(kept + 4, self.step());
                }
            }
            Instruction::Pop { key, otherwise, kept } => {
                if let Some(event) = self.take(key, otherwise)? {
                    self.assign(LEVEL, kept, event.value);
                    self.set(NEW, event.subscript);
                    self.keep(kept + 1, event.subscript);
                }
            }
            Instruction::KeepStep { kept } => self.keep(kept, self.step()),

            Instruction::LoadStep { to } => self.set(to, self.step()),
            Instruction::LoadKept { to, index } => self.set(to, self.kept[index as usize]),
            Instruction::Copy { to, from } => self.set(to, self.get(from)),
            Instruction::Add { to, left, right } => {
                self.calculate(to, left, i64::checked_add, right)?
            }
            Instruction::Subtract { to, left, right } => {
                self.calculate(to, left, i64::checked_sub, right)?
            }
            Instruction::Multiply { to, left, right } => {
                self.calculate(to, left, i64::checked_mul, right)?
            }
            Instruction::Divide { to, left, right } => {
                self.calculate(to, left, i64::checked_div, right)?
            }
            Instruction::Remainder { to, left, right } => {
                self.calculate(to, left, i64::checked_rem, right)?
            }
            Instruction::Element { to, subscript, first_cell, last } => {
                let subscript = self.get(subscript) as u64;
                require(subscript <= last.into())?;
                self.set(to, self.cells[first_cell as usize + subscript as usize]);
            }
            Instruction::Undo { to, subscript, index } => {
                if self.kept[index as usize] == self.get(subscript) {
                    self.set(to, self.kept[index as usize + 1]);
                }
            }

            Instruction::Require { left, right, range } => {
                require(range.contains(self.get(left).checked_sub(self.get(right))?))?
            }
            Instruction::RequireEqual { left, right } => {
                require(self.get(left) == self.get(right))?
            }
            Instruction::RequireSum { to, left, right, sum } => {
                self.calculate(to, left, i64::checked_add, right)?;
                require(self.get(to) == self.get(sum))?
            }
            Instruction::RequireStored { subscript, value, last } => {
                require(self.get(subscript) as u64 <= last)?;
                require(self.get(subscript) == self.get(SUBSCRIPT))?;
                require(self.get(value) == self.get(NEW))?
            }

            Instruction::Jump { target } => self.jump(target),
            Instruction::JumpIf { left, right, range, target } => {
                if range.contains(self.get(left).checked_sub(self.get(right))?) {
                    self.jump(target);
                }
            }
            Instruction::NextPath { counter, kept, target } => {
                require(self.flags.is_good)?;
                self.passages[counter as usize].1 += 1;
                self.keep(kept, self.step());
                self.jump(target);
            }
            Instruction::LeaveIfAwaited => require(!self.flags.is_awaited)?,
            Instruction::Leave => return None,
        }
        Some(())
    }

    /// Gives the next event if it has the key. If it has another, jumps to `otherwise` instead.
    #[inline(always)]
    fn take(&mut self, key: Key, otherwise: Position) -> Option<Option<&'a Event>> {
        if self.events.clone().next()?.key == key {
            return Some(self.events.next());
        }
        require(otherwise != NOWHERE)?;
        self.jump(otherwise);
        Some(None)
    }

    #[inline(always)]
    fn assign(&mut self, variable: Slot, kept: u32, value: i64) {
        let old = self.get(variable);
        self.set(variable, value);
        self.set(OLD, old);
        self.keep(kept, old);
    }

    #[inline(always)]
    fn assign_cell(&mut self, first_cell: u32, kept: u32, &Event { subscript, value, .. }: &Event) {
        let old =
            std::mem::replace(&mut self.cells[first_cell as usize + subscript as usize], value);
        self.set(SUBSCRIPT, subscript);
        self.set(NEW, value);
        self.kept[kept as usize..kept as usize + 3].copy_from_slice(&[subscript, old, value]);
    }

    #[inline(always)]
    fn calculate(
        &mut self,
        to: Slot,
        left: Slot,
        operation: fn(i64, i64) -> Option<i64>,
        right: Slot,
    ) -> Option<()> {
        self.set(to, operation(self.get(left), self.get(right))?);
        Some(())
    }

    #[inline(always)]
    fn jump(&mut self, target: Position) {
        self.next = self.instructions[target as usize..].iter();
    }

    #[inline(always)]
    fn get(&self, slot: Slot) -> i64 {
        self.slots[usize::from(slot)]
    }

    #[inline(always)]
    fn set(&mut self, slot: Slot, value: i64) {
        self.slots[usize::from(slot)] = value;
    }

    #[inline(always)]
    fn keep(&mut self, index: u32, value: i64) {
        self.kept[index as usize] = value;
    }

    #[inline(always)]
    fn step(&self) -> i64 {
        self.steps_at_end as i64 - self.events.len() as i64
    }
}

#[inline(always)]
fn require(holds: bool) -> Option<()> {
    holds.then_some(())
}
