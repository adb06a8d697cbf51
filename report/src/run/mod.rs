//! What `run` tells of a run: its final state, and a line for each step.

mod state;
mod trace;

pub use state::FinalState;
pub use trace::trace;
