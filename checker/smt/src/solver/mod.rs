//! Putting queries to an SMT solver.
//!
//! A [`Script`] is a query as SMT-LIB text. A [`Connection`] sends it to a [`Solver`] within a
//! [`Budget`], and checks any [`Model`] that comes back. [`Executable`] is the solver that runs as
//! a process; a web page supplies its own.

mod budget;
mod connection;
mod dialect;
mod executable;
mod interface;
mod model;
#[cfg(not(target_family = "wasm"))]
mod process;
mod reply;
mod script;

pub use budget::Budget;
pub use connection::{Answer, Connection, CrossCheck};
pub use dialect::Dialect;
pub use executable::Executable;
pub use interface::{Session, Solver, Unknown};
pub use model::Model;
pub use script::{Script, Theory};
