//! The instruction set, defined once. Encoding, validation, handlers and listings derive from it.
//!
//! `a` is the accumulator. Arithmetic faults on overflow or a zero divisor, and a subscript faults
//! outside its bounds. An instruction that faults has had no effect.

use super::cpu::{Cpu, Executing, Flow, Pause, compare, fault, require};
use super::define::instructions;
use super::linked::{Operand, TableEntry};
use super::linker::{Linker, size};
use super::memory::Word;
use crate::operand::{
    Bytes, Divisor, Levels, Range, Register, Request, Shown, Table, Target, Words, by_magnitude,
};

/// The meaning of an instruction, given its linked operands.
pub trait Execute: Sized {
    fn execute(&self, cpu: Executing<'_>) -> Flow;

    /// Carries out the instruction that the CPU is at.
    ///
    /// # Safety
    /// It is one of this type, in code that is running under the contracts of [`super`].
    #[inline(always)]
    unsafe fn execute_at(cpu: &mut Cpu) -> Flow {
        // SAFETY: the operands follow the instruction's first word.
        unsafe {
            let operands = &*cpu.ip.add(size_of::<Word>()).cast::<Self>();
            operands.execute(Executing::new(cpu, size::<Self>()))
        }
    }
}

// A `Switch` reads the jumps of its table without dispatching to them.
const _: () = assert!(size::<linked::Jump>() == size_of::<TableEntry>());

instructions! { |cpu|
    /// `held = a; a = r`
    Load(r: Register) => { cpu.load(r.get()) }
    /// `r = a`
    Store(r: Register) => { r.set(cpu.a); Flow::Next }
    /// `r = r + amount; a = r`
    Increment(r: Register, amount: i64) => {
        let Some(sum) = r.get().checked_add(*amount) else { return fault() };
        r.set(sum);
        cpu.put(|_| sum)
    }

    /// `a = a + r`
    Add(r: Register) => { cpu.put_checked(|a| a.checked_add(r.get())) }
    /// `a = a - r`
    Subtract(r: Register) => { cpu.put_checked(|a| a.checked_sub(r.get())) }
    /// `a = r - a`
    SubtractFrom(r: Register) => { cpu.put_checked(|a| r.get().checked_sub(a)) }
    /// `a = a * r`
    Multiply(r: Register) => { cpu.put_checked(|a| a.checked_mul(r.get())) }
    /// `a = a / r`
    Divide(r: Register) => { cpu.put_checked(|a| a.checked_div(r.get())) }
    /// `a = a % r`
    Remainder(r: Register) => { cpu.put_checked(|a| (r.get() != 0).then(|| a.wrapping_rem(r.get()))) }
    /// `a = a & r`, bit by bit
    And(r: Register) => { cpu.put(|a| a & r.get()) }
    /// `a = a | r`, bit by bit
    Or(r: Register) => { cpu.put(|a| a | r.get()) }
    /// `a` = a number with the sign of `a - r`
    Compare(r: Register) => { cpu.put(|a| compare(a, r.get())) }

    /// `a = held + a`
    AddHeld() => { cpu.combine(i64::checked_add) }
    /// `a = held - a`
    SubtractHeld() => { cpu.combine(i64::checked_sub) }
    /// `a = held * a`
    MultiplyHeld() => { cpu.combine(i64::checked_mul) }
    /// `a = held & a`
    AndHeld() => { cpu.combine(|held, a| Some(held & a)) }
    /// `a = held | a`
    OrHeld() => { cpu.combine(|held, a| Some(held | a)) }
    /// `a` = a number with the sign of `held - a`
    CompareHeld() => { cpu.combine(|held, a| Some(compare(held, a))) }

    /// `a = a / divisor`
    DivideBy(divisor: Divisor) => { cpu.put(|a| by_magnitude(a, |a| divisor.quotient(a))) }
    /// `a = a % divisor`
    RemainderBy(divisor: Divisor) => { cpu.put(|a| by_magnitude(a, |a| divisor.remainder(a))) }
    /// `a = a / 2^bits`
    Shift(bits: i64) => { cpu.put(|a| by_magnitude(a, |a| a >> (*bits & 63))) }
    /// `a = a % (mask + 1)`, where that is a power of two
    Mask(mask: i64) => { cpu.put(|a| by_magnitude(a, |a| a & *mask as u64)) }
    /// `a = |a| % 64`
    ToCharacter() => { cpu.put(|a| a.wrapping_abs() & 63) }
    /// `a = a in range`, as 0 or 1
    Test(range: Range) => { cpu.put(|a| range.contains(a).into()) }
    /// `if a not in range { fault }`, which is how integers of under 64 bits overflow
    Fit(range: Range) => { require(range.contains(cpu.a)) }

    /// `a = array[a]`
    GetWord(array: Words) => { cpu.put_checked(|a| array.get(a)) }
    /// `a = array[a]`
    GetByte(array: Bytes) => { cpu.put_checked(|a| array.get(a).map(i64::from)) }
    /// `array[a] = held`
    PutWord(array: Words) => { require(array.set(cpu.a, cpu.held)) }
    /// `array[a] = held`
    PutByte(array: Bytes) => { require(array.set(cpu.a, cpu.held as u8)) }
    /// `array[a] = r`
    SetWord(array: Words, r: Register) => { require(array.set(cpu.a, r.get())) }
    /// `array[a] = r`
    SetByte(array: Bytes, r: Register) => { require(array.set(cpu.a, r.get() as u8)) }
    /// `if flags[a] = 0 { fault }`
    Require(flags: Bytes) => { require(flags.get(cpu.a) == Some(1)) }

    /// `if a = 1 { to = from; count a step }`
    MoveIf(to: Register, from: Register) => { cpu.store_if(to, (from.get(), false)) }
    /// `if a = 1 { to = left + right; count a step }`
    AddIf(to: Register, left: Register, right: Register) => {
        cpu.store_if(to, left.get().overflowing_add(right.get()))
    }
    /// `if a = 1 { to = left - right; count a step }`
    SubtractIf(to: Register, left: Register, right: Register) => {
        cpu.store_if(to, left.get().overflowing_sub(right.get()))
    }
    /// `if a = 1 { count a step }; a = 1 - a`
    Otherwise() => { cpu.otherwise() }

    /// `goto target`
    Jump(target: Target) => { cpu.jump_if(|_| true, target) }
    /// `if a in range { goto target }`
    JumpIf(range: Range, target: Target) => { cpu.jump_if(|a| range.contains(a), target) }
    /// `if a = 0 { goto target }`
    JumpIfZero(target: Target) => { cpu.jump_if(|a| a == 0, target) }
    /// `if a ≠ 0 { goto target }`
    JumpIfNotZero(target: Target) => { cpu.jump_if(|a| a != 0, target) }
    /// `if a < r { goto target }`
    JumpIfLess(r: Register, target: Target) => { cpu.jump_if(|a| a < r.get(), target) }
    /// `if a ≤ r { goto target }`
    JumpIfAtMost(r: Register, target: Target) => { cpu.jump_if(|a| a <= r.get(), target) }
    /// `if a ≥ r { goto target }`
    JumpIfAtLeast(r: Register, target: Target) => { cpu.jump_if(|a| a >= r.get(), target) }
    /// `if a > r { goto target }`
    JumpIfGreater(r: Register, target: Target) => { cpu.jump_if(|a| a > r.get(), target) }
    /// `if a = r { goto target }`
    JumpIfEqual(r: Register, target: Target) => { cpu.jump_if(|a| a == r.get(), target) }
    /// `if a ≠ r { goto target }`
    JumpIfNotEqual(r: Register, target: Target) => { cpu.jump_if(|a| a != r.get(), target) }
    /// `if held - a in range { goto target }`, where only the sign of the difference counts
    JumpIfHeld(range: Range, target: Target) => {
        let held = cpu.held;
        cpu.jump_if(|a| range.contains(compare(held, a)), target)
    }
    /// `goto table[a - first]`
    Switch(first: i64, table: Table) => { cpu.switch(*first, table) }
    /// `push the next instruction; goto target`, or fault if the stack lacks the levels
    Call(levels: Levels, target: Target) => { cpu.call(levels, target) }
    /// `goto pop`
    Return(steps: i64) => { cpu.go_back_to_caller(*steps) }
    /// `log[fuel - 2..=fuel] = key, r, a`, which uses that much fuel
    Record(log: Words, key: i64, r: Register) => {
        let words = [*key, r.get(), cpu.a];
        cpu.record(words, |index, word| _ = log.set(index, word))
    }
    /// Pauses for a READ or a WRITE
    Transfer(request: Request) => { cpu.transfer(*request) }
    /// Pauses so that the loop whose test is next can be vectorised
    Vectorise() => { cpu.pause_after(Pause::Vectorise) }
    /// Pauses for good
    Stop() => { Flow::Pause(Pause::Stop) }
}

impl Instruction {
    /// Whether control can pass from it to the next instruction, at once or after a call.
    pub fn falls_through(&self) -> bool {
        !matches!(self.opcode(), Opcode::Jump | Opcode::Switch | Opcode::Return | Opcode::Stop)
    }

    /// Whether it counts a step or not, according to the accumulator.
    pub fn is_predicated(&self) -> bool {
        use Opcode::*;
        matches!(self.opcode(), MoveIf | AddIf | SubtractIf | Otherwise)
    }

    /// Whether, at this index, it usually ends a dispatch.
    pub fn is_likely_to_leave(&self, index: usize) -> bool {
        !self.falls_through()
            || matches!(self.opcode(), Opcode::Call | Opcode::Transfer | Opcode::Vectorise)
            || self.goes_back(index)
    }

    /// Whether, at this index, it closes a loop or calls what comes before it.
    pub fn goes_back(&self, index: usize) -> bool {
        self.opcode() != Opcode::Switch
            && self.target().is_some_and(|target| target.to as usize <= index)
    }

    pub fn target(&self) -> Option<Target> {
        self.clone().target_mut().copied()
    }

    pub fn target_mut(&mut self) -> Option<&mut Target> {
        use Instruction::*;
        match self {
            Jump(target)
            | JumpIf(_, target)
            | JumpIfHeld(_, target)
            | JumpIfZero(target)
            | JumpIfNotZero(target)
            | JumpIfLess(_, target)
            | JumpIfAtMost(_, target)
            | JumpIfAtLeast(_, target)
            | JumpIfGreater(_, target)
            | JumpIfEqual(_, target)
            | JumpIfNotEqual(_, target)
            | Call(_, target)
            | Switch(_, Table { start: target, .. }) => Some(target),
            _ => None,
        }
    }
}
