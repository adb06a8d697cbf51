//! Dispatch by tail calls: each handler ends by calling the next, with the CPU as the arguments.

use std::arch::asm;
use std::hint::{black_box, cold_path};
use std::ptr::with_exposed_provenance;

use super::cpu::{Context, Cpu, Flow, Pause, opaque};
use super::instructions::{Execute, Opcode, linked, with_linked_type};
use super::linker::{Address, size};
use super::superinstruction::Superinstruction;

type Handler = unsafe fn(Address, i64, *mut Context, *mut Address, i64, i64, LoopHead) -> Pause;

/// The first word of an instruction: the handler for the superinstruction that begins there.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Slot(Handler);

impl Slot {
    pub fn new(opcode: Opcode, superinstruction: Superinstruction) -> Slot {
        Slot(match superinstruction.node {
            Some(node) => include!(concat!(env!("OUT_DIR"), "/handlers.rs")),
            None if superinstruction.goes_back => {
                with_linked_type!(opcode, Only => handler::<Then<Only, Back>>)
            }
            None => with_linked_type!(opcode, Only => handler::<Then<Only, Onward>>),
        })
    }
}

/// Runs until a pause, and saves the registers in the context.
///
/// # Safety
/// The CPU is in linked code, under the contracts of [`super`].
#[inline(always)]
pub unsafe fn run(cpu: Cpu) -> Pause {
    // SAFETY: the caller's promise.
    unsafe { dispatch(cpu, LoopHead(0.0)) }
}

/// Where the last backward jump went. The next is likely to go there too, and taking the address
/// from here lets a turn of a loop begin without waiting for the loads of the turn before.
///
/// It is a float because the integer arguments that travel in registers are all taken.
#[derive(Clone, Copy)]
#[repr(transparent)]
struct LoopHead(f64);

/// A run of instructions, as a type, so that each run compiles to a handler of its own.
trait Run {
    /// Whether the run is over, and its last instruction has a backward target.
    const IS_BACK: bool = false;

    /// # Safety
    /// The instructions at `cpu.ip` are those of the run.
    #[inline(always)]
    unsafe fn run(cpu: Cpu, head: LoopHead) -> Pause {
        // SAFETY: another instruction follows one that falls through.
        unsafe { dispatch(cpu, head) }
    }
}

struct Then<First, Rest>(First, Rest);
struct Onward;
struct Back;

impl Run for Onward {}

impl Run for Back {
    const IS_BACK: bool = true;
}

impl<First: Execute, Rest: Run> Run for Then<First, Rest> {
    #[inline(always)]
    unsafe fn run(mut cpu: Cpu, head: LoopHead) -> Pause {
        // SAFETY: a `First` is at `ip`, and the rest of the run follows it.
        unsafe {
            let flow = First::execute_at(&mut cpu);
            let Cpu { ip, a, context, top, fuel, .. } = cpu;
            match flow {
                Flow::Next => {
                    if Rest::IS_BACK {
                        cold_path();
                    }
                    Rest::run(Cpu { ip: ip.add(size::<First>()), ..cpu }, head)
                }
                Flow::Jump if Rest::IS_BACK => go_back(cpu, head),
                Flow::Jump => dispatch(cpu, head),
                Flow::Pause(Pause::Fault) => pause_rarely(ip, 0, context, top, fuel, Pause::Fault),
                Flow::Pause(Pause::Fuel) => pause_rarely(ip, a, context, top, fuel, Pause::Fuel),
                Flow::Pause(why) => pause(ip, a, context, top, fuel, why),
            }
        }
    }
}

/// # Safety
/// As for [`Run::run`].
unsafe fn handler<Whole: Run>(
    ip: Address,
    a: i64,
    context: *mut Context,
    top: *mut Address,
    fuel: i64,
    held: i64,
    head: LoopHead,
) -> Pause {
    // SAFETY: the directive pads with at most one no-op, and the rest is the caller's promise.
    unsafe {
        // It aligns the handler's section, so that a short handler is fetched as one cache line.
        asm!(".p2align 6, , 1", options(nomem, nostack, preserves_flags));
        Whole::run(Cpu { ip, a, held, fuel, top, context }, head)
    }
}

/// # Safety
/// An instruction is at `cpu.ip`.
#[inline(always)]
unsafe fn dispatch(cpu: Cpu, head: LoopHead) -> Pause {
    let Cpu { ip, a, held, fuel, top, context } = cpu;
    // SAFETY: the instruction's slot was chosen for what begins there.
    unsafe { ((*ip.cast::<Slot>()).0)(ip, a, context, top, fuel, held, head) }
}

/// # Safety
/// As for [`dispatch`].
#[inline(always)]
unsafe fn go_back(cpu: Cpu, head: LoopHead) -> Pause {
    let target = cpu.ip.expose_provenance() as u64;
    let guess = with_exposed_provenance(opaque::<0>(head.0.to_bits()) as usize);
    // SAFETY: either way, the address is `cpu.ip`.
    unsafe {
        if head.0.to_bits() == target {
            return dispatch(Cpu { ip: guess, ..cpu }, head);
        }
        cold_path();
        dispatch(cpu, LoopHead(f64::from_bits(target)))
    }
}

/// The same as [`pause`]. Being cold, it keeps the way to it out of a handler's straight line, even
/// in an incremental build, where `cold_path` has no effect.
///
/// # Safety
/// As for [`pause`].
#[cold]
#[inline(never)]
unsafe fn pause_rarely(
    ip: Address,
    a: i64,
    context: *mut Context,
    top: *mut Address,
    fuel: i64,
    why: Pause,
) -> Pause {
    // SAFETY: the caller's promise.
    unsafe { pause(ip, a, context, top, fuel, why) }
}

/// Out of line, so that each way out of a handler is only a jump.
///
/// # Safety
/// The context is that of the run.
#[inline(never)]
unsafe fn pause(
    ip: Address,
    a: i64,
    context: *mut Context,
    top: *mut Address,
    fuel: i64,
    why: Pause,
) -> Pause {
    // SAFETY: the context outlives the run.
    unsafe { (*context).saved = Cpu { ip, a, held: 0, fuel, top, context } };
    // If the result were known, callers would call and then return it, and need a stack frame.
    black_box(why)
}
