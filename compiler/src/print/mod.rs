//! Programs and formulas as text.

mod cards;
mod claim;
mod expansion;
mod formula;
mod listing;
mod notation;
mod sentences;

pub use listing::{Listing, listing};
pub use notation::{Notation, part_name};
