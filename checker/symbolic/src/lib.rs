//! Symbolic execution: the step function of the axioms, over symbolic values.
//!
//! `check` holds it against real runs, and `prove` builds its queries from it.

mod state;
mod values;

pub use state::{Guard, SymbolicState};
pub use values::{Node, Subject, SymbolicValue, ValueGraph};
