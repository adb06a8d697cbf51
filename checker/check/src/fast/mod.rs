//! The trie as one program on machine integers, which follows the trace and tests each edge.
//!
//! The code of an edge takes one event from the trace, makes its change to the shadow, and tests
//! its terms and predictions. It then runs on into the code of the next edge, so a loop whose paths
//! have all been seen never leaves this module.
//!
//! Fast code reports nothing. At a false term, an overflow, a new path or a call it takes a *side
//! exit*, which names a [`Task`] for the monitor. After the task, the code is entered again.

mod code;
mod compile;
mod instruction;
mod lower;
mod range;
mod run;

pub use code::{FastCode, Task};
pub use compile::Compiler;
pub use instruction::Position;
pub use run::Flags;
