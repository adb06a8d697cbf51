//! Dispatch by one loop, which carries out the instructions one by one and never grows the stack.

use super::cpu::{Cpu, Flow, Pause};
use super::instructions::{Execute, Opcode, with_linked_type};
use super::linker::{Regions, holds, size};
use super::superinstruction::Superinstruction;

/// The first word of an instruction.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Slot(Opcode, u32);

/// Tells a slot from an operand, but for a small chance.
const MARK: u32 = 0x4E55_434C;

impl Slot {
    pub fn new(opcode: Opcode, _: Superinstruction) -> Slot {
        Slot(opcode, MARK)
    }
}

/// Runs until a pause, and saves the registers in the context.
///
/// # Safety
/// The CPU is in linked code, under the contracts of [`crate::machine`].
pub unsafe fn run(mut cpu: Cpu) -> Pause {
    // SAFETY: an instruction is at `ip`, of the type that its slot names.
    unsafe {
        loop {
            debug_assert!(is_inside(&cpu, (*cpu.context).regions), "the CPU has strayed");
            debug_assert!((*cpu.ip.cast::<Slot>()).1 == MARK, "no instruction starts here");
            let (flow, size) = with_linked_type!((*cpu.ip.cast::<Slot>()).0, This => {
                (This::execute_at(&mut cpu), size::<This>())
            });
            match flow {
                Flow::Next => cpu.ip = cpu.ip.add(size),
                Flow::Jump => {}
                Flow::Pause(why) => {
                    (*cpu.context).saved = cpu;
                    return why;
                }
            }
        }
    }
}

/// The contracts on control and the stack, for debug builds to assert.
fn is_inside(cpu: &Cpu, regions: Regions) -> bool {
    holds(regions.code, cpu.ip.cast(), 1) && holds(regions.stack, cpu.top, 0)
}
