//! The state that handlers work on, and the operations that they share.

use std::hint::cold_path;

use super::link::{LinkedTarget, Regions};
use crate::operand::Request;

/// The address of a linked instruction.
pub type Address = *const u8;

/// What stays in the processor's registers from one handler to the next.
#[derive(Clone, Copy)]
pub struct Cpu {
    pub ip: Address,
    /// The accumulator.
    pub a: i64,
    /// What the accumulator held before the last `Load`.
    pub held: i64,
    /// The steps that may still be counted before a pause.
    pub fuel: i64,
    /// The first free entry of the stack of return addresses.
    pub top: *mut Address,
    pub context: *mut Context,
}

/// What handlers need too seldom to keep in a register.
pub struct Context {
    /// The least narrow integer, and how far above it the greatest is.
    pub least: i64,
    pub span: u64,
    /// The registers at the last pause.
    pub saved: Cpu,
    pub regions: Regions,
    /// Set by `Transfer`.
    pub request: Option<Request>,
}

/// What happens after an instruction.
#[derive(Clone, Copy)]
pub enum Flow {
    Next,
    /// To the instruction pointer, which has been set.
    Jump,
    Pause(Pause),
}

/// Why the machine stopped running.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pause {
    /// A jump used the last of the fuel; the machine is at its target.
    Fuel,
    /// A check failed in the instruction that the machine is at.
    Fault,
    /// The machine is just past a `Transfer`.
    Transfer,
    /// The machine is just past a `Sweep`.
    Sweep,
    /// The machine is at a `Stop`.
    Stop,
}

impl Cpu {
    /// Puts a result in the accumulator; there is none if a check failed.
    #[inline(always)]
    pub fn put(&mut self, result: Option<i64>) -> Flow {
        let Some(result) = result else { return fault() };
        self.a = result;
        Flow::Next
    }

    #[inline(always)]
    pub fn jump(&mut self, to: Address, steps: i64) -> Flow {
        self.fuel -= steps;
        self.ip = to;
        if self.fuel < 0 {
            cold_path();
            return Flow::Pause(Pause::Fuel);
        }
        Flow::Jump
    }

    #[inline(always)]
    pub fn jump_if(&mut self, condition: bool, target: &LinkedTarget) -> Flow {
        if condition { self.jump(target.to, target.steps) } else { Flow::Next }
    }

    #[inline(always)]
    pub fn add<const NARROW: bool>(&self, left: i64, right: i64) -> Option<i64> {
        if NARROW { self.fit::<true>(left.wrapping_add(right)) } else { left.checked_add(right) }
    }

    #[inline(always)]
    pub fn subtract<const NARROW: bool>(&self, left: i64, right: i64) -> Option<i64> {
        if NARROW { self.fit::<true>(left.wrapping_sub(right)) } else { left.checked_sub(right) }
    }

    #[inline(always)]
    pub fn multiply<const NARROW: bool>(&self, left: i64, right: i64) -> Option<i64> {
        self.fit::<NARROW>(left.checked_mul(right)?)
    }

    #[inline(always)]
    pub fn fit<const NARROW: bool>(&self, value: i64) -> Option<i64> {
        // SAFETY: `Code::run` points the CPU at its context, which outlives the run.
        let context = unsafe { &*self.context };
        (!NARROW || value.wrapping_sub(context.least) as u64 <= context.span).then_some(value)
    }
}

#[inline(always)]
pub fn fault() -> Flow {
    cold_path();
    Flow::Pause(Pause::Fault)
}

/// A number with the sign of `left - right`.
#[inline(always)]
pub fn compare(left: i64, right: i64) -> i64 {
    let (difference, overflowed) = left.overflowing_sub(right);
    if overflowed {
        cold_path();
        return left | 1;
    }
    difference
}

/// The same number, but by way of a jump, if it is small. The processor guesses where a jump goes,
/// so what depends on the result need not wait for the number to be worked out.
#[inline(always)]
pub fn predicted(number: u64) -> u64 {
    macro_rules! by_jump {
        ($($known:literal)*) => {
            match number {
                $($known => opaque::<$known>($known),)*
                _ => number,
            }
        };
    }
    by_jump!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31)
}

/// The same number, hidden from the compiler, which cannot merge uses with different tags.
/// Unlike `black_box`, it leaves the number in a register.
#[inline(always)]
pub fn opaque<const TAG: u8>(#[allow(unused_mut)] mut number: u64) -> u64 {
    #[cfg(tail_calls)]
    // SAFETY: it is only a comment.
    unsafe {
        std::arch::asm!("/* {} {} */", inout(reg) number, const TAG,
            options(nomem, nostack, preserves_flags));
    }
    number
}
