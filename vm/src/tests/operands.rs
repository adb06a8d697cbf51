//! Ranges and divisors against plain arithmetic, at the edges.

use nucleus_axioms::Operator::*;
use nucleus_testing::seeded;
use proptest::prelude::*;

use crate::operand::{Divisor, Range};

fn edgy() -> impl Strategy<Value = i64> {
    let near_power = (0..64_u32, -3..4_i64).prop_map(|(bits, by)| (1_i64 << bits).wrapping_add(by));
    prop_oneof![
        -4..5_i64,
        (-4..4_i64).prop_map(|by| i64::MIN.wrapping_add(by)),
        near_power,
        any::<i64>()
    ]
}

proptest! {
    #![proptest_config(seeded(5000))]

    #[test]
    fn a_range_is_its_relation(constant in edgy(), value in edgy()) {
        for relation in [Less, LessOrEqual, GreaterOrEqual, Greater, Equal, NotEqual] {
            if let Some(range) = Range::of(relation, constant) {
                let holds = relation.apply(value.into(), constant.into()) == Some(1);
                prop_assert_eq!(range.contains(value), holds);
                prop_assert_eq!(range.complement().contains(value), !holds);
            }
        }
    }

    #[test]
    fn an_intersection_has_what_both_have(ends in [edgy(), edgy(), edgy(), edgy()]) {
        let (this, other) = (Range::between(ends[0], ends[1]), Range::between(ends[2], ends[3]));
        if let Some(both) = this.intersection(other) {
            for value in ends.into_iter().flat_map(|end| [-1, 0, 1].map(|by| end.wrapping_add(by))) {
                prop_assert_eq!(both.contains(value), this.contains(value) && other.contains(value));
            }
        }
    }

    #[test]
    fn a_divisor_divides(divisor in edgy(), dividend in edgy()) {
        let divisor = divisor.unsigned_abs().clamp(2, i64::MAX as u64);
        let dividend = dividend.unsigned_abs();
        // Rounding does most harm just below a multiple.
        for dividend in [dividend, (dividend - dividend % divisor).saturating_sub(1)] {
            prop_assert_eq!(Divisor::new(divisor).quotient(dividend), dividend / divisor);
            prop_assert_eq!(Divisor::new(divisor).remainder(dividend), dividend % divisor);
        }
    }
}
