//! The shape of control: calls, loops and cut points.

mod calls;
mod cut_points;
mod loops;
mod search;

pub use calls::Calls;
pub use cut_points::CutPoints;
pub use loops::Loops;
