//! Terms over unbounded integers, hash-consed and simplified as they are made. A proof trusts
//! every file here.
//!
//! Every operation is total: `a / 0` is 0, `a % 0` is `a`, and an array has a cell at every integer.
//! Whether a formula of the caller's language is defined is a term of its own.

mod arrays;
mod boolean;
mod bounds;
mod comparisons;
mod folds;
mod interval;
mod linear;
mod polynomial;
mod products;
mod rewrite;
mod series;
mod store;
mod term;

pub use bounds::Bounds;
pub use interval::Interval;
pub(crate) use linear::Linear;
pub(crate) use polynomial::{Monomial, Polynomial};
pub(crate) use series::Series;
pub use store::{Logic, Mark};
pub(crate) use term::SPARE_LEVEL;
pub use term::{Body, DefinedFunction, Function, FunctionId, Kind, Level, Sort, Symbol, Term};
