//! Numbers for distinct values.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

/// Gives each distinct value the next index.
pub(crate) type Interner<T> = IndexSet<T, FxBuildHasher>;
