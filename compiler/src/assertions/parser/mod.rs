//! Formulas, by recursive descent with a depth limit.
//!
//! The parser checks sorts as it goes and stops at the first fault, since that is where a text
//! stops being a formula. So it needs none of the recovery that the diagrams give.

mod calls;
mod cursor;
mod forms;
mod operands;
mod operators;

pub(super) use cursor::{Parsed, Parser, fault};
pub(super) use forms::Heading;
