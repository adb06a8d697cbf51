//! The passes that decide how a region is to be translated.

mod evaluate;
mod fuel;
mod hoist;
mod innermost;
mod liveness;
mod order;
mod ranges;
mod registers;
mod selects;

pub use fuel::{Fuel, Meter};
pub use hoist::hoist;
pub use order::Order;
pub use ranges::{merge_checks, narrow_ranges};
pub use registers::Registers;
pub use selects::{Diamond, find_diamonds};
