//! The search for lemmas. A proof trusts nothing here, since only a schema can make a lemma.
//!
//! [`Refiner`] answers each of the solver's models with lemmas that it breaks, and proves nearly
//! everything. [`saturate`] chooses lemmas beforehand, for a query that is asked only once.

mod algebra;
mod calls;
mod describe;
mod effort;
mod equations;
mod groebner;
mod instances;
mod joins;
mod order;
mod products;
mod refiner;
mod relevance;
mod saturate;
mod segments;
mod state;
mod sum_pairs;
mod sums;
mod triggers;
mod values;

pub use crate::lemmas::Assertions;
pub use effort::Effort;
pub use refiner::Refiner;
pub use saturate::{Query, saturate};
