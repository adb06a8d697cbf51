//! Units: the files that a program includes.

mod clashes;
mod loader;
mod standard;
mod table;

pub(crate) use clashes::clashes;
pub(crate) use loader::load;
pub use standard::{STANDARD_PREFIX, standard_units};
pub use table::{Resolver, SourceFile, Unit, Units};
