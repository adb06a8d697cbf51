//! Linked code, with the CPU and the stack that run it.

use std::mem::MaybeUninit;
use std::ptr::null_mut;

use nucleus_axioms::Options;

use super::cpu::{Address, Context, Cpu, Pause};
use super::dispatch::{self, Slot};
use super::fusion::{Fusion, fuse};
use super::instructions::{Instruction, Opcode, with_linked_type};
use super::link::{Linker, Regions, Word};
use super::memory::{Memory, Zeroed};
use crate::VmError;
use crate::operand::Request;

/// Validated bytecode, bound to one [`Memory`]. Positions in it are indices of instructions.
pub struct Code {
    code: Zeroed<MaybeUninit<Word>>,
    /// Where each instruction starts in `code`.
    starts: Vec<u32>,
    _pool: Zeroed<i64>,
    stack: Zeroed<Address>,
    is_narrow: bool,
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
        options: &Options,
    ) -> Result<Code, VmError> {
        // SAFETY: `fuse` chooses only fusions that match.
        unsafe { Code::link_fused(instructions, &fuse(instructions), memory, calls, options) }
    }

    /// # Safety
    /// There is a fusion for each instruction, and it matches the instructions from there on.
    pub(super) unsafe fn link_fused(
        instructions: &[Instruction],
        fusions: &[Fusion],
        memory: &Memory,
        calls: usize,
        options: &Options,
    ) -> Result<Code, VmError> {
        let invalid = |what: &str| VmError::Malformed(format!("its bytecode {what}"));
        let is_closed = instructions.first() == Some(&Instruction::Stop())
            && instructions.last().is_some_and(|last| !last.falls_through());
        if !is_closed {
            return Err(invalid("can run off an end"));
        }
        let (starts, length) = starts(instructions).ok_or_else(|| invalid("is too long"))?;
        let code = Zeroed::new(length, "the bytecode")?;
        // No instruction has two registers.
        let pool = Zeroed::new(instructions.len(), "the bytecode")?;
        let mut stack = Zeroed::new(calls + 1, "the return-point stack")?;
        stack[0] = code.raw() as Address;
        let regions = Regions {
            code: code.raw(),
            words: memory.words.raw(),
            bytes: memory.bytes.raw(),
            stack: stack.raw(),
            pool: pool.raw(),
        };
        let mut linker = Linker {
            regions,
            instructions,
            starts: &starts,
            filled: 0,
            pooled: Default::default(),
        };
        let is_narrow = options.int_bits < 64;
        let slot = if is_narrow { Slot::new::<true> } else { Slot::new::<false> };
        for (instruction, &fusion) in instructions.iter().zip(fusions) {
            let linked = instruction.link(slot(instruction.opcode(), fusion), &mut linker);
            linked.ok_or_else(|| invalid(&format!("has a stray operand in {instruction:?}")))?;
        }
        let top = stack.raw().cast::<Address>().wrapping_add(1);
        let saved = Cpu { ip: stack[0], a: 0, held: 0, fuel: 0, top, context: null_mut() };
        let least = options.least_integer();
        let span = options.greatest_integer().abs_diff(least);
        let context = Context { least, span, saved, regions, request: None };
        Ok(Code { code, starts, _pool: pool, stack, is_narrow, context })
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
        unsafe {
            if self.is_narrow { dispatch::run::<true>(cpu) } else { dispatch::run::<false>(cpu) }
        }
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
        self.code.raw().cast::<Word>().wrapping_add(self.starts[position] as usize) as Address
    }

    fn position_of(&self, address: Address) -> usize {
        let start = (address.addr() - self.code.raw().addr()) / size_of::<Word>();
        self.starts.binary_search(&(start as u32)).expect("the address is an instruction's")
    }
}

/// Where each instruction starts, and where the last ends, in words.
fn starts(instructions: &[Instruction]) -> Option<(Vec<u32>, usize)> {
    let mut starts = Vec::with_capacity(instructions.len());
    let mut end = 0_u32;
    for instruction in instructions {
        starts.push(end);
        let size = with_linked_type!(instruction.opcode(), Linked => size_of::<Linked>());
        end = end.checked_add((size / size_of::<Word>()) as u32)?;
    }
    Some((starts, end as usize))
}
