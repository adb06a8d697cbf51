//! Widening and narrowing, which are done at assignments and not at the heads of loops.
//!
//! Only an assignment makes new values. Widening there leaves alone each variable that a loop
//! merely carries round, such as the counter of an outer loop, which narrowing could not win back.

use nucleus_axioms::{Instruction, Operator, Point, Program, VariableId};

use super::interval::Interval;
use super::nodes::{Kind, Nodes};
use super::slots::Slot;

/// How often the value of `X := Y + 1` may grow before it is widened. It usually grows only
/// because `Y` does, and then settles when `Y` is widened.
const PATIENCE: u8 = 4;
/// How many thresholds an assignment tries. Each costs another pass over its loop.
const MOST_THRESHOLDS: u8 = 4;

/// Where widening stops first: at 0, and at each constant that a variable is tested to equal.
/// A test such as `I <> 10` bounds `I` only if its interval ends exactly there.
pub struct Thresholds(Vec<Vec<i64>>);

impl Thresholds {
    pub fn new(program: &Program, nodes: &Nodes) -> Thresholds {
        let mut thresholds = vec![Vec::new(); program.variables.len()];
        for node in nodes.list.values() {
            let Kind::Binary(Operator::Equal | Operator::NotEqual, left, right) = node.kind else {
                continue;
            };
            for (tested, other) in [(left, right), (right, left)] {
                if let (
                    Kind::Scalar(variable) | Kind::Element { array: variable, .. },
                    Kind::Constant(value),
                ) = (nodes.list[tested].kind, nodes.list[other].kind)
                {
                    thresholds[variable.index()].push(value);
                }
            }
        }
        for each in &mut thresholds {
            each.sort_unstable();
            each.dedup();
        }
        Thresholds(thresholds)
    }

    /// The least interval around the value whose ends are thresholds, or else infinite.
    fn around(&self, variable: VariableId, value: Interval) -> Interval {
        let sorted = &self.0[variable.index()];
        let below = sorted[..sorted.partition_point(|&each| each <= value.least)].last();
        let above = sorted.get(sorted.partition_point(|&each| each < value.most));
        let least = if value.least >= 0 { 0 } else { i64::MIN };
        let most = if value.most <= 0 { 0 } else { i64::MAX };
        Interval {
            least: below.map_or(least, |&at| at.max(least)),
            most: above.map_or(most, |&at| at.min(most)),
        }
    }
}

/// The history of one assignment in one block.
#[derive(Clone, Copy)]
pub struct Site {
    variable: VariableId,
    /// How often its value may grow before it is widened.
    patience: u8,
    growths: u8,
    /// What it has stored in this round, after widening.
    stored: Option<Interval>,
    /// What earlier rounds have shown that it stores. Widening goes no further.
    ceiling: Interval,
}

impl Site {
    /// `None` if the instruction is not an assignment.
    pub fn new(program: &Program, nodes: &Nodes, point: Point) -> Option<Site> {
        let Instruction::Assign { cell, .. } = program.instruction(point) else { return None };
        let variable = cell.variable;
        let reads_itself = nodes.at(point).any(|id| match nodes.list[id].kind {
            Kind::Scalar(read) | Kind::Element { array: read, .. } => read == variable,
            _ => false,
        });
        let patience = match nodes.list[nodes.root(point)].kind {
            Kind::Binary(..) if reads_itself => 0,
            Kind::Binary(..) => PATIENCE,
            // A copy makes no new values.
            _ => u8::MAX,
        };
        let ceiling = nodes.slots.types[Slot::of(variable)];
        Some(Site { variable, patience, growths: 0, stored: None, ceiling })
    }

    /// What to store in place of the value.
    pub fn widen(&mut self, value: Interval, thresholds: &Thresholds) -> Interval {
        let value = value.meet(self.ceiling).unwrap_or(value);
        let old = *self.stored.get_or_insert(value);
        if value.is_within(old) {
            return old;
        }
        let target = match self.growths.checked_sub(self.patience) {
            None => value,
            Some(0..MOST_THRESHOLDS) => thresholds.around(self.variable, value),
            Some(_) => self.ceiling,
        };
        let target = target.meet(self.ceiling).unwrap_or(value).join(value);
        let least = if value.least < old.least { target.least } else { old.least };
        let most = if value.most > old.most { target.most } else { old.most };
        self.growths = self.growths.saturating_add(1);
        *self.stored.insert(Interval { least, most })
    }

    /// Starts another round, given the value at the fixed point. Returns whether widening had
    /// gone further than that, so that another round can do better.
    pub fn narrow(&mut self, value: Interval) -> bool {
        self.ceiling = value.meet(self.ceiling).unwrap_or(value);
        self.growths = 0;
        self.stored.take().is_some_and(|stored| !stored.is_within(self.ceiling))
    }
}
