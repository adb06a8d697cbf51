//! The machine that runs bytecode. All the `unsafe` code of this crate is here, behind a safe face.
//!
//! Handlers follow raw pointers without a check. That is sound because of three contracts, which
//! debug builds assert at every instruction:
//!
//! 1. **Operands.** Only [`Code::link`] makes linked code, and it refuses an instruction whose
//!    register or array lies outside the [`Memory`]. [`Code::run`] takes only that same memory, and
//!    borrows it exclusively.
//! 2. **Control.** The instruction pointer is always at the start of an instruction: `link` checks
//!    every target and table, and that the last instruction does not fall through. The handler in
//!    an instruction's slot is that of a superinstruction which matches the instructions from there on.
//! 3. **The stack.** Every entry below its top is the address of an instruction. `Call` checks for
//!    room, and the bottom entry leads to a `Stop`, so `Return` never finds the stack empty.
//!
//! Every function that could break a contract is `unsafe`, here as much as outside. The meanings of
//! the instructions are safe code, which reaches the machine only through `cpu::Executing`.

mod code;
mod cpu;
mod define;
#[cfg(test)]
mod dice;
// The build script sets `tail_calls` only where a call in tail position is known to become a jump.
#[cfg_attr(tail_calls, path = "threaded.rs")]
#[cfg_attr(not(tail_calls), path = "looped.rs")]
mod dispatch;
mod instructions;
mod linked;
mod linker;
mod memory;
mod superinstruction;
#[cfg(test)]
mod tests;

pub use code::Code;
pub use cpu::{Pause, RECORD_WORDS};
pub use instructions::{Instruction, Opcode};
pub use memory::Memory;
pub use superinstruction::cover;
