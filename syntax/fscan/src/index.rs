//! Typed indices.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

/// Gives each distinct value the next index.
pub(crate) type Interner<T> = IndexSet<T, FxBuildHasher>;

/// Declares index types. The limits keep every index far below `u32::MAX`.
macro_rules! index_types {
    ($($(#[$comment:meta])* $name:ident;)+) => {$(
        $(#[$comment])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $name(u32);

        impl $name {
            pub const fn new(index: usize) -> $name {
                $name(index as u32)
            }

            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }
    )+};
}
