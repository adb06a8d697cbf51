//! Symbolic execution: the step function of the axioms, over hash-consed terms.
//!
//! `check` holds it against real runs, and `prove` builds its queries from it.

mod state;
mod terms;

pub use state::SymbolicState;
pub use terms::{Node, Subject, Term, Terms};
