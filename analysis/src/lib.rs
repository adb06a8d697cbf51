//! Facts about a reduced program: its loops, its calls, and what each procedure may alter.

mod calls;
mod loops;
mod search;

pub use calls::Calls;
pub use loops::Loops;
pub use search::{Search, Visit};
