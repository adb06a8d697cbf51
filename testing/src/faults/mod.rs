//! Faults to plant in the conditions, as evidence that whatever checks conditions can fail.

mod catalogue;
pub mod edits;
mod fault;

pub use catalogue::{Planted, all};
pub use fault::Fault;
