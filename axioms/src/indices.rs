//! The indices of points, procedures and variables.

// `entity_impl!` of cranelift-entity cannot serve here: these constructors are inherent and `const`.
macro_rules! index_type {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);

        impl $name {
            #[inline]
            pub const fn new(index: usize) -> $name {
                assert!(index <= u32::MAX as usize);
                $name(index as u32)
            }

            #[inline]
            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

index_type! {
    /// An address in the instruction memory. [`Program::point_name`](crate::Program::point_name) gives its name, like `MAIN:3`.
    Point
}
index_type! {
    /// An index into [`Program::procedures`](crate::Program::procedures).
    ProcedureId
}
index_type! {
    /// An index into [`Program::variables`](crate::Program::variables).
    VariableId
}

impl Point {
    #[inline]
    pub const fn next(self) -> Point {
        Point(self.0 + 1)
    }
}
