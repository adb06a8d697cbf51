//! The instruction set, defined once. Encoding, validation, handlers and listings derive from it.
//!
//! `a` is the accumulator. Arithmetic faults on overflow or a zero divisor, and a subscript faults
//! outside its bounds. An instruction that faults has had no effect.

use super::cpu::{Cpu, Flow, Pause, compare, fault, predicted};
use super::define::instructions;
use super::link::{Linker, Operand, Shown, Slot};
use crate::operand::{
    Bytes, Divisor, Levels, Range, Register, Request, Table, Target, Words, by_magnitude,
};

/// The meaning of a linked instruction.
pub trait Execute {
    /// # Safety
    /// `self` is at `cpu.ip`, in code that is running under the contracts of [`super`].
    unsafe fn execute<const NARROW: bool>(&self, cpu: &mut Cpu) -> Flow;
}

instructions! { |cpu, NARROW|
    /// `held = a; a = r`
    Load(r: Register) => { cpu.held = cpu.a; cpu.put(Some(r.get())) }
    /// `r = a`
    Store(r: Register) => { r.set(cpu.a); Flow::Next }
    /// `r = r + amount; a = r`
    Increment(r: Register, amount: i64) => {
        let Some(sum) = cpu.add::<NARROW>(r.get(), *amount) else { return fault() };
        r.set(sum);
        cpu.put(Some(sum))
    }

    /// `a = a + r`
    Add(r: Register) => { cpu.put(cpu.add::<NARROW>(cpu.a, r.get())) }
    /// `a = a - r`
    Subtract(r: Register) => { cpu.put(cpu.subtract::<NARROW>(cpu.a, r.get())) }
    /// `a = r - a`
    SubtractFrom(r: Register) => { cpu.put(cpu.subtract::<NARROW>(r.get(), cpu.a)) }
    /// `a = a * r`
    Multiply(r: Register) => { cpu.put(cpu.multiply::<NARROW>(cpu.a, r.get())) }
    /// `a = a / r`
    Divide(r: Register) => { cpu.put(cpu.a.checked_div(r.get()).and_then(|q| cpu.fit::<NARROW>(q))) }
    /// `a = a % r`
    Remainder(r: Register) => { cpu.put((r.get() != 0).then(|| cpu.a.wrapping_rem(r.get()))) }
    /// `a = a & r`, bit by bit
    And(r: Register) => { cpu.put(Some(cpu.a & r.get())) }
    /// `a = a | r`, bit by bit
    Or(r: Register) => { cpu.put(Some(cpu.a | r.get())) }
    /// `a` = a number with the sign of `a - r`
    Compare(r: Register) => { cpu.put(Some(compare(cpu.a, r.get()))) }

    /// `a = held + a`
    AddHeld() => { cpu.put(cpu.add::<NARROW>(cpu.held, cpu.a)) }
    /// `a = held - a`
    SubtractHeld() => { cpu.put(cpu.subtract::<NARROW>(cpu.held, cpu.a)) }
    /// `a = held * a`
    MultiplyHeld() => { cpu.put(cpu.multiply::<NARROW>(cpu.held, cpu.a)) }
    /// `a = held & a`
    AndHeld() => { cpu.put(Some(cpu.held & cpu.a)) }
    /// `a = held | a`
    OrHeld() => { cpu.put(Some(cpu.held | cpu.a)) }
    /// `a` = a number with the sign of `held - a`
    CompareHeld() => { cpu.put(Some(compare(cpu.held, cpu.a))) }

    /// `a = a / divisor`
    DivideBy(divisor: Divisor) => { cpu.put(Some(by_magnitude(cpu.a, |a| divisor.quotient(a)))) }
    /// `a = a % divisor`
    RemainderBy(divisor: Divisor) => { cpu.put(Some(by_magnitude(cpu.a, |a| divisor.remainder(a)))) }
    /// `a = a / 2^bits`
    Shift(bits: i64) => { cpu.put(Some(by_magnitude(cpu.a, |a| a >> (*bits & 63)))) }
    /// `a = a % (mask + 1)`, where that is a power of two
    Mask(mask: i64) => { cpu.put(Some(by_magnitude(cpu.a, |a| a & *mask as u64))) }
    /// `a = |a| % 64`
    ToCharacter() => { cpu.put(Some(cpu.a.wrapping_abs() & 63)) }
    /// `a = a in range`, as 0 or 1
    Test(range: Range) => { cpu.put(Some(range.contains(cpu.a).into())) }

    /// `a = array[a]`
    GetWord(array: Words) => { cpu.put(array.get(cpu.a)) }
    /// `a = array[a]`
    GetByte(array: Bytes) => { cpu.put(array.get(cpu.a).map(i64::from)) }
    /// `array[a] = held`
    PutWord(array: Words) => { array.set(cpu.a, cpu.held) }
    /// `array[a] = held`
    PutByte(array: Bytes) => { array.set(cpu.a, cpu.held as u8) }
    /// `array[a] = r`
    SetWord(array: Words, r: Register) => { array.set(cpu.a, r.get()) }
    /// `array[a] = r`
    SetByte(array: Bytes, r: Register) => { array.set(cpu.a, r.get() as u8) }
    /// `if flags[a] = 0 { fault }`
    Require(flags: Bytes) => { if flags.get(cpu.a) == Some(1) { Flow::Next } else { fault() } }

    /// `goto target`
    Jump(target: Target) => { cpu.jump_if(true, target) }
    /// `if a in range { goto target }`
    JumpIf(range: Range, target: Target) => { cpu.jump_if(range.contains(cpu.a), target) }
    /// `if a = 0 { goto target }`
    JumpIfZero(target: Target) => { cpu.jump_if(cpu.a == 0, target) }
    /// `if a ≠ 0 { goto target }`
    JumpIfNotZero(target: Target) => { cpu.jump_if(cpu.a != 0, target) }
    /// `if a < r { goto target }`
    JumpIfLess(r: Register, target: Target) => { cpu.jump_if(cpu.a < r.get(), target) }
    /// `if a ≤ r { goto target }`
    JumpIfAtMost(r: Register, target: Target) => { cpu.jump_if(cpu.a <= r.get(), target) }
    /// `if a ≥ r { goto target }`
    JumpIfAtLeast(r: Register, target: Target) => { cpu.jump_if(cpu.a >= r.get(), target) }
    /// `if a > r { goto target }`
    JumpIfGreater(r: Register, target: Target) => { cpu.jump_if(cpu.a > r.get(), target) }
    /// `if a = r { goto target }`
    JumpIfEqual(r: Register, target: Target) => { cpu.jump_if(cpu.a == r.get(), target) }
    /// `if a ≠ r { goto target }`
    JumpIfNotEqual(r: Register, target: Target) => { cpu.jump_if(cpu.a != r.get(), target) }
    /// `if held - a in range { goto target }`, where only the sign of the difference counts
    JumpIfHeld(range: Range, target: Target) => {
        cpu.jump_if(range.contains(compare(cpu.held, cpu.a)), target)
    }
    /// `goto table[a - first]`
    Switch(first: i64, table: Table) => {
        let case = predicted((cpu.a.wrapping_sub(*first) as u64).min(table.cases));
        let jump = &*table.start.to.cast::<linked::Jump>().add(case as usize);
        cpu.jump(jump.target.to, table.start.steps + jump.target.steps)
    }
    /// `push the next instruction; goto target`, or fault if the stack lacks the levels
    Call(levels: Levels, target: Target) => {
        if cpu.top >= *levels {
            return fault();
        }
        cpu.top.write(cpu.ip.add(size_of::<Self>()));
        cpu.top = cpu.top.add(1);
        cpu.jump_if(true, target)
    }
    /// `goto pop`
    Return(steps: i64) => { cpu.top = cpu.top.sub(1); cpu.jump(cpu.top.read(), *steps) }
    /// Pauses for a READ or a WRITE
    Transfer(request: Request) => {
        (*cpu.context).request = Some(*request);
        cpu.ip = cpu.ip.add(size_of::<Self>());
        Flow::Pause(Pause::Transfer)
    }
    /// Pauses for a sweep of the loop whose test is next
    Sweep() => { cpu.ip = cpu.ip.add(size_of::<Self>()); Flow::Pause(Pause::Sweep) }
    /// Pauses for good
    Stop() => { Flow::Pause(Pause::Stop) }
}

impl Instruction {
    /// Whether control can pass from it to the next instruction, at once or after a call.
    pub fn falls_through(&self) -> bool {
        !matches!(self.opcode(), Opcode::Jump | Opcode::Switch | Opcode::Return | Opcode::Stop)
    }

    /// Whether, at this index, it usually ends a dispatch.
    pub fn is_likely_to_leave(&self, index: usize) -> bool {
        !self.falls_through()
            || matches!(self.opcode(), Opcode::Call | Opcode::Transfer | Opcode::Sweep)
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
