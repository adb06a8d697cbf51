//! Assertions as a person would write them, and where they go in the program's text.

mod layout;
mod print;
mod relation;
mod spelling;

pub use layout::{Addition, insertion};
pub use print::Printer;
pub use spelling::Spelling;
