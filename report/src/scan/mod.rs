//! What `scan` prints: tokens, and the errors that a scan recovers from.

mod faults;
mod lines;

pub use faults::{Faults, describe};
pub use lines::TokenLines;
