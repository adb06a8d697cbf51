//! One test that serves for every relation and every pair of bounds.

use std::cmp::Ordering::{Equal, Greater, Less};

use nucleus_formula::code::Orderings;

/// The integers from `first` upward, wrapping round from the greatest to the least. Every relation
/// to zero is such a range, and so is all that lies outside one.
#[derive(Clone, Copy, PartialEq)]
pub struct Range {
    first: i64,
    /// How many come after the first.
    span: u64,
}

impl Range {
    pub const ZERO: Range = Range { first: 0, span: 0 };
    pub const EVERYTHING: Range = Range { first: i64::MIN, span: u64::MAX };

    /// Gives `None` if the range would be empty.
    pub fn within(least: i64, most: i64, wanted: bool) -> Option<Range> {
        match (least > most, wanted) {
            (true, true) => None,
            (true, false) => Some(Range::EVERYTHING),
            (false, true) => Some(Range::from_to(least, most)),
            (false, false) if (least, most) == (i64::MIN, i64::MAX) => None,
            (false, false) => Some(Range::from_to(most.wrapping_add(1), least.wrapping_sub(1))),
        }
    }

    /// The values of `left - right` for which a relation holds.
    pub fn of_difference(orderings: Orderings) -> Option<Range> {
        match [Less, Equal, Greater].map(|each| orderings.contains(each)) {
            [true, false, true] => Range::within(0, 0, false),
            [is_less, is_equal, is_greater] => {
                let least = if is_less { i64::MIN } else { (!is_equal).into() };
                let most = if is_greater { i64::MAX } else { -i64::from(!is_equal) };
                Range::within(least, most, true)
            }
        }
    }

    fn from_to(first: i64, last: i64) -> Range {
        Range { first, span: last.wrapping_sub(first) as u64 }
    }

    #[inline(always)]
    pub fn contains(self, value: i64) -> bool {
        value.wrapping_sub(self.first) as u64 <= self.span
    }

    /// Its greatest member, if it runs from 0 up to that without wrapping.
    pub fn as_bound(self) -> Option<u64> {
        (self.first == 0 && self.span <= i64::MAX as u64).then_some(self.span)
    }
}

#[cfg(test)]
mod tests {
    use nucleus_axioms::Operator;

    use super::*;

    const EDGES: [i64; 7] = [i64::MIN, i64::MIN + 1, -1, 0, 1, i64::MAX - 1, i64::MAX];

    #[test]
    fn a_range_holds_just_what_its_bounds_or_its_relation_say() {
        use Operator::{GreaterOrEqual, LessOrEqual, NotEqual};
        let relations = [
            Operator::Less,
            LessOrEqual,
            Operator::Equal,
            NotEqual,
            GreaterOrEqual,
            Operator::Greater,
        ];
        for (value, wanted) in EDGES.into_iter().flat_map(|value| [(value, false), (value, true)]) {
            let holds = |range: Option<Range>| range.is_some_and(|range| range.contains(value));
            for (least, most) in EDGES.into_iter().flat_map(|least| EDGES.map(|most| (least, most)))
            {
                assert_eq!(
                    holds(Range::within(least, most, wanted)),
                    (least..=most).contains(&value) == wanted
                );
            }
            for relation in relations {
                let expected = relation.apply(value.into(), 0) == Some(wanted.into());
                assert_eq!(holds(Range::of_difference(Orderings::of(relation, wanted))), expected);
            }
        }
    }
}
