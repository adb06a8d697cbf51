//! Linked code, with the CPU and the stack that run it.

use std::mem::MaybeUninit;
use std::ptr::null_mut;

use super::cpu::{Context, Cpu, Pause};
use super::dispatch::{self, Slot};
use super::instructions::{Instruction, Opcode, with_linked_type};
use super::linker::{Address, Linker, Outline, Regions, size};
use super::memory::{Memory, Word, Zeroed};
use super::superinstruction::{Superinstruction, cover};
use crate::error::VmError;
use crate::operand::Request;

/// The most registers that one instruction names.
const MOST_REGISTERS: usize = 3;

/// Validated bytecode, bound to one [`Memory`]. Positions in it are indices of instructions.
pub struct Code {
    code: Zeroed<MaybeUninit<Word>>,
    outlines: Vec<Outline>,
    _pool: Zeroed<i64>,
    stack: Zeroed<Address>,
    context: Context,
}

// SAFETY: its pointers lead into what it owns, or into a memory that `run` borrows exclusively.
unsafe impl Send for Code {}

impl Code {
    /// Validates and links instructions, with a stack for `calls` pending calls. The first must be
    /// a `Stop`: the outermost `Return` goes there, and the CPU starts there.
    pub fn link(
        instructions: &[Instruction],
        memory: &Memory,
        calls: usize,
    ) -> Result<Code, VmError> {
        // SAFETY: `cover` chooses only superinstructions that match.
        unsafe { Code::link_covered(instructions, &cover(instructions), memory, calls) }
    }

    /// # Safety
    /// There is a superinstruction for each instruction, and it matches the instructions from there on.
    pub(super) unsafe fn link_covered(
        instructions: &[Instruction],
        superinstructions: &[Superinstruction],
        memory: &Memory,
        calls: usize,
    ) -> Result<Code, VmError> {
        let invalid = |what: &str| VmError::Malformed(format!("its bytecode {what}"));
        let is_closed = instructions.first() == Some(&Instruction::Stop())
            && instructions.last().is_some_and(|last| !last.falls_through());
        if !is_closed {
            return Err(invalid("can run off an end"));
        }
        let (outlines, length) = outlines(instructions).ok_or_else(|| invalid("is too long"))?;
        let code = Zeroed::new(length, "the bytecode")?;
        let pool = Zeroed::new(MOST_REGISTERS * instructions.len(), "the bytecode")?;
        let mut stack = Zeroed::new(calls + 1, "the return-point stack")?;
        stack[0] = code.raw() as Address;
        let regions = Regions {
            code: code.raw(),
            words: memory.words.raw(),
            bytes: memory.bytes.raw(),
            stack: stack.raw(),
            pool: pool.raw(),
        };
        // SAFETY: the regions are alive, the code and the pool are new, and the outlines are these.
        let mut linker = unsafe { Linker::new(regions, &outlines) };
        for (instruction, &superinstruction) in instructions.iter().zip(superinstructions) {
            let slot = Slot::new(instruction.opcode(), superinstruction);
            // SAFETY: the caller has promised that the superinstruction matches.
            let linked = unsafe { instruction.link(slot, &mut linker) };
            linked.ok_or_else(|| invalid(&format!("has a stray operand in {instruction:?}")))?;
        }
        let top = stack.raw().cast::<Address>().wrapping_add(1);
        let saved = Cpu { ip: stack[0], a: 0, held: 0, fuel: 0, top, context: null_mut() };
        let context = Context { saved, regions, request: None };
        Ok(Code { code, outlines, _pool: pool, stack, context })
    }

    /// Runs from where the CPU is until it pauses.
    #[inline]
    pub fn run(&mut self, memory: &mut Memory) -> Pause {
        // The outermost `Return` pops the bottom entry, but leaves it there to be taken back.
        let top = self.context.saved.top.max(self.stack_entry(1));
        self.run_from(Cpu { top, ..self.context.saved }, memory)
    }

    /// Runs from a position, with no calls pending. Gives the accumulator if it reaches a `Stop`.
    #[inline]
    pub fn evaluate(&mut self, position: usize, memory: &mut Memory) -> Option<i64> {
        let (ip, top) = (self.address(position), self.stack_entry(1));
        let cpu = Cpu { ip, a: 0, held: 0, fuel: 0, top, context: null_mut() };
        (self.run_from(cpu, memory) == Pause::Stop).then_some(self.context.saved.a)
    }

    #[inline(always)]
    fn run_from(&mut self, cpu: Cpu, memory: &mut Memory) -> Pause {
        let Regions { words, bytes, .. } = self.context.regions;
        assert!(
            (words, bytes) == (memory.words.raw(), memory.bytes.raw()),
            "linked to other memory"
        );
        let cpu = Cpu { context: &raw mut self.context, ..cpu };
        // SAFETY: the code is linked, this is its memory, and the CPU is at an instruction.
        unsafe { dispatch::run(cpu) }
    }

    pub fn go_to(&mut self, position: usize, accumulator: i64) {
        self.context.saved.ip = self.address(position);
        self.context.saved.a = accumulator;
    }

    pub fn position(&self) -> usize {
        self.position_of(self.context.saved.ip)
    }

    pub fn fuel(&mut self) -> &mut i64 {
        &mut self.context.saved.fuel
    }

    /// What the last `Transfer` asked for.
    pub fn request(&self) -> Option<Request> {
        self.context.request
    }

    pub fn pending_calls(&self) -> usize {
        self.context.saved.top.addr().saturating_sub(self.stack_entry(1).addr())
            / size_of::<Address>()
    }

    /// The position of the `Call` that is pending at a level.
    pub fn caller(&self, level: usize) -> usize {
        assert!(level < self.pending_calls());
        self.position_of(self.stack[level + 1]) - 1
    }

    /// Adds a pending call, which returns to the instruction after this position.
    pub fn push_call(&mut self, position: usize) {
        let index = self.pending_calls() + 1;
        self.stack[index] = self.address(position + 1);
        self.context.saved.top = self.stack_entry(index + 1);
    }

    /// Drops the latest pending call, if there is one.
    pub fn forget_call(&mut self) {
        self.context.saved.top = self.stack_entry(self.pending_calls().max(1));
    }

    #[inline]
    fn stack_entry(&self, index: usize) -> *mut Address {
        self.stack.raw().cast::<Address>().wrapping_add(index)
    }

    #[inline]
    fn address(&self, position: usize) -> Address {
        let start = self.outlines[position].start as usize;
        self.code.raw().cast::<Word>().wrapping_add(start) as Address
    }

    fn position_of(&self, address: Address) -> usize {
        let start = (address.addr() - self.code.raw().addr()) / size_of::<Word>();
        let found = self.outlines.binary_search_by_key(&(start as u32), |each| each.start);
        found.expect("the address is an instruction's")
    }
}

/// The outline of each instruction, and the length of them all in words.
fn outlines(instructions: &[Instruction]) -> Option<(Vec<Outline>, usize)> {
    let mut outlines = Vec::with_capacity(instructions.len());
    let mut end = 0_u32;
    for instruction in instructions {
        outlines.push(Outline { start: end, is_jump: instruction.opcode() == Opcode::Jump });
        let size = with_linked_type!(instruction.opcode(), Linked => size::<Linked>());
        end = end.checked_add((size / size_of::<Word>()) as u32)?;
    }
    Some((outlines, end as usize))
}
