//! Makes the edges of the trie. An edge is one instruction of one path, with all that must be true
//! of it as code over unbounded integers.
//!
//! Two accounts of the instruction are written apart, and meet here. `claims` translates the terms
//! that the templates gave, and `prediction` what symbolic execution of the axioms gave. Both name
//! the values of the run through `bindings`.

mod anchors;
mod bindings;
mod builder;
mod claims;
mod edge;
mod phase;
mod prediction;
mod probes;
mod results;
mod valuation;

pub use builder::{Builder, Turn};
pub use edge::{Action, Edge, Stage};
pub use phase::{Phase, Prediction, ShownLine, Test};
