//! The first verdict alone, at nearly the speed of a plain run.
//!
//! The assertions are compiled into a copy of the reduced program, which the optimising VM runs.
//! That copy can only show that every assertion held. If one is false, or needs more than a machine
//! integer, the copy *gives up*, and the monitor checks the run from its start. So the findings are
//! always those of the monitor.

mod deck;
mod emitter;
mod formulas;
mod program;
mod run;

pub use deck::Rereadable;
pub use program::Instrumented;
pub use run::InstrumentedRun;
