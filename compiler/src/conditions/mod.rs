//! The verification conditions of chapter III.
//!
//! The templates are written apart from the axioms on purpose: the checker compares the two.

mod build;
mod condition;
mod context;
mod guards;
mod line;
mod paths;
mod templates;
mod walk;

pub use condition::Condition;
pub use context::{Conditions, Style};
pub use line::{Claim, Line, Name, Reference, Renaming};
pub use paths::Path;
pub use templates::{Call, Stride};
pub use walk::Walk;

/// The former name of [`Line`].
#[deprecated(note = "renamed to `Line`")]
pub type Term = Line;
