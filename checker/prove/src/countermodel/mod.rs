//! States in which a goal fails.
//!
//! A solver's model only guesses at quantifiers, sums, calls and products, so it may be no
//! counterexample at all. A state is shown only once evaluation has found the facts true in it, and
//! the goal false. Nothing here bears on what is proved.

mod corrections;
mod describe;
mod difficulty;
mod search;
mod valuation;

pub(crate) use describe::describe;
pub(crate) use difficulty::difficulty;
pub(crate) use search::{among_small_values, with_the_solver};
pub(crate) use valuation::Failure;
