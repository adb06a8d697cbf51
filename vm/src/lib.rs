//! The fast engines of Nucleus: a reduced program is lowered to bytecode, and interpreted.
//!
//! [`Vm`] runs a program to its end, and [`TracingVm`] one reduced instruction at a time. Both end
//! in exactly the state that [`nucleus_axioms::Interpreter`] does.
//!
//! ```
//! use nucleus_axioms::{Engine, Options, Outcome, State, Streams, VariableId};
//!
//! let source = "INTEGER I; PROCEDURE MAIN; WHILE I < 1000 DO I := I + 7; ELIHW; EXIT; START MAIN";
//! let options = Options::default();
//! let program = nucleus_compiler::compile(source, &options).unwrap().program;
//! let mut vm = nucleus_vm::Vm::new(&program, options)?;
//! let mut files = Streams::new(std::io::empty(), std::io::sink(), &options);
//! assert_eq!(vm.run(&mut files, &false.into())?, Outcome::Exit);
//! assert_eq!((vm.cell(VariableId::new(0), 0), vm.steps()), (1001, 431));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod error;
mod handover;
mod layout;
mod listing;
mod lower;
#[allow(unsafe_code)]
mod machine;
mod operand;
mod recording;
mod state;
#[cfg(test)]
mod tests;
mod tiers;
mod tracing;
mod validate;
mod vectorise;
mod vm;

pub use error::VmError;
pub use recording::{Event, Key, RecordingVm};
pub use tracing::TracingVm;
pub use vm::Vm;

/// What `nucleus-native` needs to go on with a run. It changes whenever that crate does.
#[doc(hidden)]
pub mod internals {
    pub use crate::layout::{Home, Layout};
    pub use crate::operand::Request;
    pub use crate::state::MachineState;
}
