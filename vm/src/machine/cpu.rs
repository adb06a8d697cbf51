//! The state that handlers work on, and all that an instruction can do to it.

use std::hint::{cold_path, select_unpredictable};
use std::ops::Deref;

use super::linked::{LinkedRegister, LinkedTable, LinkedTarget, StackLimit};
use super::linker::{Address, Regions};
use crate::operand::Request;

/// How many words a `Record` writes.
pub const RECORD_WORDS: usize = 3;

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
    /// The machine is just past a `Vectorise`.
    Vectorise,
    /// The machine is at a `Stop`.
    Stop,
}

/// The CPU while it carries out one instruction. The instruction may read every register, but can
/// change them only through these methods, each of which keeps the machine's contracts.
pub struct Executing<'a> {
    cpu: &'a mut Cpu,
    /// The address just past the instruction.
    next: Address,
}

impl Deref for Executing<'_> {
    type Target = Cpu;

    #[inline(always)]
    fn deref(&self) -> &Cpu {
        self.cpu
    }
}

impl<'a> Executing<'a> {
    /// # Safety
    /// The CPU is running under the contracts of [`super`], at an instruction of this many bytes.
    #[inline(always)]
    pub unsafe fn new(cpu: &'a mut Cpu, size: usize) -> Executing<'a> {
        // SAFETY: the instruction is within the code.
        Executing { next: unsafe { cpu.ip.add(size) }, cpu }
    }

    /// `held = a; a = value`
    #[inline(always)]
    pub fn load(self, value: i64) -> Flow {
        self.cpu.held = self.a;
        self.put(|_| value)
    }

    /// `a = operation(a)`
    #[inline(always)]
    pub fn put(self, operation: impl FnOnce(i64) -> i64) -> Flow {
        self.cpu.a = operation(self.a);
        Flow::Next
    }

    /// `a = operation(a)`, or a fault if that has no result.
    #[inline(always)]
    pub fn put_checked(self, operation: impl FnOnce(i64) -> Option<i64>) -> Flow {
        let Some(result) = operation(self.a) else { return fault() };
        self.cpu.a = result;
        Flow::Next
    }

    /// `a = operation(held, a)`, or a fault if that has no result.
    #[inline(always)]
    pub fn combine(self, operation: impl FnOnce(i64, i64) -> Option<i64>) -> Flow {
        let Some(result) = operation(self.held, self.a) else { return fault() };
        self.cpu.a = result;
        Flow::Next
    }

    /// If `a` is 1, stores the result and counts a step. If it is 0, does nothing. Neither case
    /// needs a branch, which the processor might guess wrongly.
    #[inline(always)]
    pub fn store_if(self, to: &LinkedRegister, (result, overflowed): (i64, bool)) -> Flow {
        if overflowed {
            cold_path();
            return require(self.a == 0);
        }
        to.set(select_unpredictable(self.a != 0, result, to.get()));
        self.cpu.fuel = self.fuel_after_step_if();
        Flow::Next
    }

    /// If `a` is 1, counts a step. Then negates `a`.
    #[inline(always)]
    pub fn otherwise(self) -> Flow {
        self.cpu.fuel = self.fuel_after_step_if();
        self.put(|bit| bit ^ 1)
    }

    /// The mask keeps any other value of `a` from adding fuel, so that every loop pauses.
    #[inline(always)]
    fn fuel_after_step_if(&self) -> i64 {
        self.fuel.wrapping_sub(self.a & 1)
    }

    #[inline(always)]
    pub fn jump_if(self, condition: impl FnOnce(i64) -> bool, target: &LinkedTarget) -> Flow {
        if condition(self.a) { self.go(target.get()) } else { Flow::Next }
    }

    /// Takes the table's jump for the case `a - first`, or its last if there is no such case.
    #[inline(always)]
    pub fn switch(self, first: i64, table: &LinkedTable) -> Flow {
        let case = self.a.wrapping_sub(first) as u64;
        // SAFETY: `predicted` returns the number that it is given, which is at most the cases.
        self.go(unsafe { table.get(predicted(case.min(table.cases()))) })
    }

    #[inline(always)]
    pub fn call(self, limit: &StackLimit, target: &LinkedTarget) -> Flow {
        if !limit.allows(self.top) {
            return fault();
        }
        // SAFETY: the top is within the stack, as the limit allows it.
        unsafe {
            self.top.write(self.next);
            self.cpu.top = self.top.add(1);
        }
        self.go(target.get())
    }

    #[inline(always)]
    pub fn go_back_to_caller(self, steps: i64) -> Flow {
        // SAFETY: the stack is not empty, and each entry is the address of an instruction.
        let to = unsafe {
            self.cpu.top = self.top.sub(1);
            self.top.read()
        };
        self.go((to, steps))
    }

    /// Writes the words where the fuel points, and pauses if there is no room for more.
    #[inline(always)]
    pub fn record(self, words: [i64; RECORD_WORDS], write: impl Fn(i64, i64)) -> Flow {
        self.cpu.fuel = self.fuel.wrapping_sub(RECORD_WORDS as i64);
        let (first, [key, subscript, value]) = (self.fuel.wrapping_add(1), words);
        write(first, key);
        write(first.wrapping_add(1), subscript);
        write(first.wrapping_add(2), value);
        if self.fuel < 0 {
            cold_path();
            return self.pause_after(Pause::Fuel);
        }
        Flow::Next
    }

    /// Pauses just past the instruction.
    #[inline(always)]
    pub fn pause_after(self, why: Pause) -> Flow {
        self.cpu.ip = self.next;
        Flow::Pause(why)
    }

    #[inline(always)]
    pub fn transfer(self, request: Request) -> Flow {
        // SAFETY: the context outlives the run.
        unsafe { (*self.context).request = Some(request) };
        self.pause_after(Pause::Transfer)
    }

    /// The regions of the running code, for debug builds to check operands against.
    #[inline(always)]
    pub fn regions(&self) -> Regions {
        // SAFETY: the context outlives the run.
        unsafe { (*self.context).regions }
    }

    #[inline(always)]
    fn go(self, (to, steps): (Address, i64)) -> Flow {
        self.cpu.fuel -= steps;
        self.cpu.ip = to;
        if self.fuel < 0 {
            cold_path();
            return Flow::Pause(Pause::Fuel);
        }
        Flow::Jump
    }
}

#[inline(always)]
pub fn fault() -> Flow {
    cold_path();
    Flow::Pause(Pause::Fault)
}

/// Goes on to the next instruction if the check holds, and otherwise faults.
#[inline(always)]
pub fn require(holds: bool) -> Flow {
    if holds { Flow::Next } else { fault() }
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
fn predicted(number: u64) -> u64 {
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
