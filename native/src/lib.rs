//! The fastest engine of Nucleus: it turns the hot parts of a program into machine code.
//!
//! [`Native`] ends in exactly the state that [`nucleus_axioms::Interpreter`] does.
//!
//! ```
//! use nucleus_axioms::{Engine, Options, Outcome, State, Streams, VariableId};
//!
//! let source = "INTEGER I; PROCEDURE MAIN; WHILE I < 9000000 DO I := I + 7; ELIHW; EXIT; START MAIN";
//! let options = Options::default();
//! let program = nucleus_compiler::compile(source, &options).unwrap().program;
//! let mut engine = nucleus_native::Native::auto(&program, options)?;
//! let mut files = Streams::new(std::io::empty(), std::io::sink(), &options);
//! assert_eq!(engine.run(&mut files, &false.into())?, Outcome::Exit);
//! assert_eq!(engine.cell(VariableId::new(0), 0), 9000005);
//! assert!(engine.statistics().native_steps > engine.steps() / 2);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The `engine` decides when to compile. The `compiler` then builds a `region` around the
//! instruction that is due, runs the `passes` over it, and has `translate` write it for Cranelift.

mod cache;
mod code;
mod compiler;
mod engine;
#[allow(unsafe_code)]
mod executable;
mod passes;
mod profile;
mod region;
#[cfg(test)]
mod tests;
mod translate;
mod tuning;

pub use engine::Native;

/// How much of a run has been machine code.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    pub native_steps: u64,
    /// The loops, recursions and stretches between them that have been compiled.
    pub regions: usize,
    /// Their size, in units of about one simple instruction.
    pub compiled_size: usize,
}

/// Why a program cannot run as machine code.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum NativeError {
    #[error(transparent)]
    Vm(#[from] nucleus_vm::VmError),
    #[error("cannot make machine code for this host: {0}")]
    Unsupported(String),
    #[error("cannot get memory for machine code: {0}")]
    Memory(std::io::Error),
    #[error("cannot compile a region to machine code: {0}")]
    Compilation(String),
}
