//! The value of a formula in a state, over unbounded integers.
//!
//! ```text
//! Formula ── translate ──▶ Code ── Executor, reading a World ──▶ Number, or Undefined
//! ```
//!
//! [`Evaluator`] takes both steps at once, for a caller that is in no hurry. [`decreases`] and
//! [`entry`] hold the one rule each for DECREASES and for `X.0`.

mod assembler;
pub mod code;
pub mod decreases;
pub mod entry;
mod evaluator;
mod executor;
mod explain;
mod facts;
mod limits;
mod number;
mod translate;
mod undefined;
mod world;

pub use assembler::Assembler;
pub use evaluator::{Evaluator, Situation, Value};
pub use executor::{Executor, Stop};
pub use explain::{Explainer, Explanation, worth_showing};
pub use limits::MAX_WORK;
pub use number::Number;
pub use translate::{Names, Translator, translate, translate_requirement};
pub use undefined::{Limit, Undefined};
pub use world::{World, indexed_part, part_count, part_index};
