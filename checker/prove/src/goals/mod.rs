//! What is to be proved: a program, executed symbolically, with states merged where paths join.
//!
//! `modular` executes one procedure, with its loops and calls cut by their assertions. `bounded`
//! executes the whole program from its start, with loops and calls unrolled.

mod bounded;
mod demands;
pub(crate) mod facts;
mod hole;
mod modular;
mod order;
mod path;
mod round;
mod task;
pub(crate) mod visit;

pub(crate) use bounded::{Limits, Unrolled};
pub(crate) use demands::{claim_of, demands};
pub(crate) use facts::Facts;
pub use hole::HoleVisit;
pub(crate) use modular::{Conditions, Pass, level_of};
pub(crate) use round::{AlteredArray, Round};
pub(crate) use task::{Goal, Target, Task};
