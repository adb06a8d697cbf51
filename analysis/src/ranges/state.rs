//! The abstract state: an interval for each slot, and bounds on a few differences of slots.

use cranelift_entity::PrimaryMap;

use super::arithmetic::{self, Wide};
use super::interval::Interval;
use super::slots::{Slot, Slots};

/// A state keeps only its newest differences, so that its operations take constant time each.
const MOST_DIFFERENCES: usize = 24;
/// A bound on a difference lies between this and its negation. Loop tests need no more, and with
/// so few possible bounds, differences reach a fixed point without widening.
const WIDEST_GAP: i128 = 2;

/// `left - right ≤ most`
#[derive(Clone, Copy, Debug)]
pub struct Bound {
    pub left: Slot,
    pub right: Slot,
    pub most: i8,
}

/// A set of states of the machine. It is never known to be empty: an operation that would make
/// it so returns `None`, and leaves it fit only to be dropped.
#[derive(Clone, Debug)]
pub struct State {
    pub intervals: PrimaryMap<Slot, Interval>,
    differences: Vec<Bound>,
}

impl State {
    /// The machine starts with every cell 0 and unset.
    pub fn initial(slots: &Slots) -> State {
        let intervals = slots.types.values().map(|_| Interval::only(0)).collect();
        State { intervals, differences: Vec::new() }
    }

    /// Any state at all.
    pub fn unknown(slots: &Slots) -> State {
        State { intervals: slots.types.clone(), differences: Vec::new() }
    }

    pub fn differences(&self) -> &[Bound] {
        &self.differences
    }

    /// The range of `left - right`.
    pub fn gap(&self, left: Slot, right: Slot) -> Wide {
        Wide { least: -self.greatest_gap(right, left), most: self.greatest_gap(left, right) }
    }

    fn greatest_gap(&self, left: Slot, right: Slot) -> i128 {
        if left == right {
            return 0;
        }
        let implied = arithmetic::subtract(self.intervals[left], self.intervals[right]).most;
        self.position(left, right)
            .map_or(implied, |at| implied.min(self.differences[at].most.into()))
    }

    fn position(&self, left: Slot, right: Slot) -> Option<usize> {
        self.differences.iter().position(|each| each.left == left && each.right == right)
    }

    /// Gives the slot a value that has no known relation to any other.
    pub fn set(&mut self, slot: Slot, value: Interval) {
        self.intervals[slot] = value;
        self.differences.retain(|each| each.left != slot && each.right != slot);
    }

    /// Gives the slot a value that is known to be `source + distance`. The source may be the slot.
    pub fn set_from(&mut self, slot: Slot, value: Interval, source: Slot, distance: Wide) {
        let mut inherited = Vec::new();
        for &Bound { left, right, most } in &self.differences {
            if left == source && right != slot {
                inherited.push((slot, right, distance.most.saturating_add(most.into())));
            } else if right == source && left != slot {
                inherited.push((left, slot, i128::from(most).saturating_sub(distance.least)));
            }
        }
        self.set(slot, value);
        for (left, right, most) in inherited {
            self.record(left, right, most);
        }
        self.record(slot, source, distance.most);
        self.record(source, slot, distance.least.saturating_neg());
    }

    /// Keeps the states in which the slot's value is in the interval.
    pub fn assume_within(&mut self, slot: Slot, interval: Interval) -> Option<()> {
        let narrowed = self.intervals[slot].meet(interval)?;
        if narrowed != self.intervals[slot] {
            self.intervals[slot] = narrowed;
            // One step along each difference finds most of what a full closure would.
            for index in 0..self.differences.len() {
                let Bound { left, right, most } = self.differences[index];
                if left == slot || right == slot {
                    self.narrow_ends(left, right, most.into())?;
                }
            }
        }
        Some(())
    }

    /// Keeps the states in which `left - right ≤ most`.
    pub fn assume_gap(&mut self, left: Slot, right: Slot, most: i128) -> Option<()> {
        if self.gap(left, right).least > most {
            return None;
        }
        self.record(left, right, most);
        self.narrow_ends(left, right, most)
    }

    fn narrow_ends(&mut self, left: Slot, right: Slot, most: i128) -> Option<()> {
        let (low, high) = (self.intervals[left], self.intervals[right]);
        self.intervals[left] = Wide::at_most(i128::from(high.most) + most).clip(low)?;
        self.intervals[right] = Wide::at_least(i128::from(low.least) - most).clip(high)?;
        Some(())
    }

    fn record(&mut self, left: Slot, right: Slot, most: i128) {
        let Some(most) = small(most).filter(|_| left != right) else { return };
        if let Some(at) = self.position(left, right) {
            self.differences[at].most = self.differences[at].most.min(most);
            return;
        }
        if self.differences.len() == MOST_DIFFERENCES {
            self.differences.remove(0);
        }
        self.differences.push(Bound { left, right, most });
    }

    /// Keeps the states that are also in the other.
    pub fn meet(&mut self, other: &State) -> Option<()> {
        for (mine, theirs) in self.intervals.values_mut().zip(other.intervals.values()) {
            *mine = mine.meet(*theirs)?;
        }
        for bound in &other.differences {
            self.record(bound.left, bound.right, bound.most.into());
        }
        Some(())
    }

    /// Whether every state of the other is one of these.
    pub fn includes(&self, other: &State) -> bool {
        let mut pairs = self.intervals.values().zip(other.intervals.values());
        let holds = |each: &Bound| other.greatest_gap(each.left, each.right) <= each.most.into();
        pairs.all(|(mine, theirs)| theirs.is_within(*mine)) && self.differences.iter().all(holds)
    }

    /// Adds the states of the other.
    pub fn join(&mut self, other: &State) {
        let only_theirs =
            other.differences.iter().filter(|each| self.position(each.left, each.right).is_none());
        let in_both = |&Bound { left, right, .. }: &Bound| {
            let most = self.greatest_gap(left, right).max(other.greatest_gap(left, right));
            Some(Bound { left, right, most: small(most)? })
        };
        let candidates = self.differences.iter().chain(only_theirs);
        self.differences = candidates.filter_map(in_both).take(MOST_DIFFERENCES).collect();
        for (mine, theirs) in self.intervals.values_mut().zip(other.intervals.values()) {
            *mine = mine.join(*theirs);
        }
    }

    /// Adds the states of the other, and gives up each bound that they break.
    pub fn widen(&mut self, other: &State, slots: &Slots) {
        self.differences
            .retain(|each| other.greatest_gap(each.left, each.right) <= each.most.into());
        for (slot, mine) in self.intervals.iter_mut() {
            let (theirs, all) = (other.intervals[slot], slots.types[slot]);
            if theirs.least < mine.least {
                mine.least = all.least.min(theirs.least);
            }
            if theirs.most > mine.most {
                mine.most = all.most.max(theirs.most);
            }
        }
    }
}

/// The strongest bound that can be kept, and that follows from this one.
fn small(most: i128) -> Option<i8> {
    (most <= WIDEST_GAP).then(|| most.max(-WIDEST_GAP) as i8)
}
