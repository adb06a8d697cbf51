//! The debugger's command language. A [`Session`] obeys one line at a time, and writes its answers.

mod completion;
mod dispatch;
mod inspect;
mod motion;
mod places;
mod session;
mod triggers;
mod verbs;

pub use completion::Names;
pub use session::{Host, Problem, Session};
pub use verbs::is_motion;
