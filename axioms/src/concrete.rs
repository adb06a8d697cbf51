//! Concrete values, which the interpreter and the explanation of a trap share.

/// The operations of a `Domain` on `i128`, which holds any result of 64-bit operands.
macro_rules! concrete_operations {
    () => {
        fn integer(&mut self, value: i64) -> i128 {
            value.into()
        }

        fn boolean(&mut self, value: bool) -> i128 {
            value.into()
        }

        fn apply(&mut self, operator: $crate::Operator, left: i128, right: i128) -> i128 {
            operator.apply(left, right).expect("operands have 64 bits, and no divisor is zero")
        }

        fn not(&mut self, value: i128) -> i128 {
            1 - value
        }

        fn choose(&mut self, test: i128, then: i128, other: i128) -> i128 {
            if test == 1 { then } else { other }
        }
    };
}

pub(crate) use concrete_operations;
