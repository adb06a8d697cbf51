//! How far a drawing reaches to one side, level by level.

use std::collections::BTreeMap;
use std::ops::Range;

/// A step function, at first zero. Raising a range merges its steps, which pays for reading them.
#[derive(Default)]
pub struct Outline {
    /// Each reach holds from its level down to the next that is named.
    steps: BTreeMap<usize, i64>,
}

impl Outline {
    pub fn reach(&self, levels: Range<usize>) -> i64 {
        let first = self.at(levels.start);
        self.steps.range(levels).map(|(_, &reach)| reach).fold(first, i64::max)
    }

    /// Makes the outline flat over these levels, and at least this far out.
    pub fn raise(&mut self, levels: Range<usize>, least: i64) {
        let (reach, after) = (self.reach(levels.clone()).max(least), self.at(levels.end));
        self.steps.extract_if(levels.clone(), |_, _| true).for_each(drop);
        self.steps.extend([(levels.start, reach), (levels.end, after)]);
    }

    /// The flat stretches, from the first level that was raised to the last.
    pub fn stretches(&self) -> impl Iterator<Item = (Range<usize>, i64)> {
        let ends = self.steps.keys().skip(1);
        self.steps.iter().zip(ends).map(|((&start, &reach), &end)| (start..end, reach))
    }

    fn at(&self, level: usize) -> i64 {
        self.steps.range(..=level).next_back().map_or(0, |(_, &reach)| reach)
    }
}
