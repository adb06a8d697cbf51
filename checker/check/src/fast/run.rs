//! Runs fast code. Nearly all the time of a check is spent here and in the engine.

use nucleus_axioms::Part;

use super::code::{FastCode, SideExit};
use super::instruction::{Instruction, NOWHERE, Position};
use crate::shadow::Shadow;
use crate::trace::Trace;

impl FastCode {
    /// Runs until a side exit. `is_good` says that nothing has failed on the present path.
    #[inline]
    pub fn run(
        &mut self,
        start: Position,
        shadow: &mut Shadow<'_>,
        trace: &mut Trace,
        is_good: bool,
    ) -> SideExit {
        let last = self.run_to_side_exit(start, shadow, trace, is_good);
        shadow.set(Part::Step, trace.steps() as i64);
        self.side_exits[last]
    }

    /// It is one long function so that its variables stay in the processor's registers.
    #[inline(never)]
    fn run_to_side_exit(
        &mut self,
        start: Position,
        shadow: &mut Shadow<'_>,
        trace: &mut Trace,
        is_good: bool,
    ) -> usize {
        let (instructions, slots) = (&self.instructions[..], &mut shadow.slots[..]);
        let (steps_at_end, mut events) = (trace.steps_at_end(), trace.unfollowed());
        let mut next = start as usize;
        macro_rules! slot {
            ($slot:expr) => {
                slots[$slot as usize]
            };
        }
        macro_rules! kept {
            ($index:expr) => {
                shadow.kept[shadow.base + ($index) as usize]
            };
        }
        macro_rules! step {
            () => {
                steps_at_end as i64 - events.len() as i64
            };
        }
        // Gives the next event if it has the key, and else goes on elsewhere.
        macro_rules! take {
            ($key:expr, $otherwise:expr) => {
                match events.split_first() {
                    Some((event, rest)) if event.key == $key => {
                        events = rest;
                        event
                    }
                    Some(_) if $otherwise != NOWHERE => {
                        next = $otherwise as usize;
                        continue;
                    }
                    _ => break,
                }
            };
        }
        macro_rules! calculate {
            ($to:expr, $left:expr, $operation:ident, $right:expr) => {{
                let Some(result) = slot!($left).$operation(slot!($right)) else { break };
                slot!($to) = result;
            }};
        }
        loop {
            let instruction = &instructions[next];
            next += 1;
            match *instruction {
                Instruction::Step { key, otherwise } => _ = take!(key, otherwise),
                Instruction::Assign { key, otherwise, variable } => {
                    let event = take!(key, otherwise);
                    let old = std::mem::replace(&mut slot!(variable), event.value);
                    slot!(self.latest.old) = old;
                    shadow.kept.push(old);
                    shadow.writes.note(variable);
                }
                Instruction::AssignCell { key, otherwise, part, first_cell } => {
                    let event = take!(key, otherwise);
                    let cell = &mut shadow.cells[first_cell as usize + event.subscript as usize];
                    let (subscript, old) =
                        (event.subscript.into(), std::mem::replace(cell, event.value));
                    slot!(self.latest.subscript) = subscript;
                    slot!(self.latest.old) = old;
                    slot!(self.latest.new) = event.value;
                    shadow.kept.extend([subscript, old, event.value]);
                    shadow.writes.note(part);
                }
                Instruction::KeepStep => shadow.kept.push(step!()),

                Instruction::LoadStep { to } => slot!(to) = step!(),
                Instruction::LoadKept { to, index } => slot!(to) = kept!(index),
                Instruction::Copy { to, from } => slot!(to) = slot!(from),
                Instruction::Add { to, left, right } => calculate!(to, left, checked_add, right),
                Instruction::Subtract { to, left, right } => {
                    calculate!(to, left, checked_sub, right)
                }
                Instruction::Multiply { to, left, right } => {
                    calculate!(to, left, checked_mul, right)
                }
                Instruction::Divide { to, left, right } => calculate!(to, left, checked_div, right),
                Instruction::Remainder { to, left, right } => {
                    calculate!(to, left, checked_rem, right)
                }
                Instruction::Element { to, subscript, first_cell, last } => {
                    if !(0..=last.into()).contains(&slot!(subscript)) {
                        break;
                    }
                    slot!(to) = shadow.cells[first_cell as usize + slot!(subscript) as usize];
                }
                Instruction::Undo { to, subscript, index } => {
                    if kept!(index) == slot!(subscript) {
                        slot!(to) = kept!(index + 1);
                    }
                }

                Instruction::RequireEqual { left, right } => {
                    if slot!(left) != slot!(right) {
                        break;
                    }
                }
                Instruction::Require { orderings, left, right } => {
                    if !orderings.contains(slot!(left).cmp(&slot!(right))) {
                        break;
                    }
                }
                Instruction::RequireWithin { value, least, most } => {
                    if !(least..=most).contains(&slot!(value)) {
                        break;
                    }
                }

                Instruction::Jump { target } => next = target as usize,
                Instruction::JumpIf { orderings, left, right, target } => {
                    if orderings.contains(slot!(left).cmp(&slot!(right))) {
                        next = target as usize;
                    }
                }
                Instruction::JumpIfWithin { wanted, value, least, most, target } => {
                    if (slot!(least)..=slot!(most)).contains(&slot!(value)) == wanted {
                        next = target as usize;
                    }
                }
                Instruction::NextPath { counter, entry_values, target } => {
                    if !is_good {
                        break;
                    }
                    self.passages[counter as usize].1 += 1;
                    shadow.kept.truncate(shadow.base + entry_values as usize);
                    shadow.kept.push(step!());
                    next = target as usize;
                }
                Instruction::Leave => break,
            }
        }
        trace.leave_unfollowed(events.len());
        next - 1
    }
}
