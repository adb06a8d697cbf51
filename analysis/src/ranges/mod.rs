//! Range analysis: abstract interpretation of the whole program, with intervals and differences.
//!
//! [`nodes`] flattens the expressions, and [`graph`] joins the procedures into one graph.
//! [`fixpoint`] runs the [`transfer`] functions over that graph until each block has a [`state`]
//! that covers every run. [`Ranges`] then records what those states say of each expression.

pub mod arithmetic;
mod checks;
mod effects;
mod evaluate;
mod fixpoint;
mod graph;
mod interval;
mod nodes;
mod query;
mod refine;
mod slots;
mod snapshot;
mod state;
mod transfer;
mod widening;

pub use checks::{Access, CertainTrap, Operation};
pub use interval::Interval;
pub use query::Ranges;
pub use snapshot::{Difference, Snapshot};
