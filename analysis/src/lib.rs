//! Facts about a reduced program: its loops, its calls, what each procedure may alter, and the
//! [`Ranges`] of its values.

mod audit;
mod calls;
mod loops;
mod ranges;
mod search;

pub use audit::Audited;
pub use calls::Calls;
pub use loops::Loops;
#[doc(hidden)]
pub use ranges::arithmetic;
pub use ranges::{Access, CertainTrap, Difference, Interval, Operation, Ranges, Snapshot};
pub use search::{Search, Visit};
