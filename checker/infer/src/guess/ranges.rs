//! The widest ranges over which each body holds, in every sample.

use itertools::{Itertools, iproduct};
use nucleus_compiler::Fold;

use super::Guesser;
use super::table::Column;
use crate::expr::{Expr, Kind};

/// The pairs of ends are all tried.
const MOST_ENDS: usize = 48;

/// How many ranges one body may have. Several may be as wide as each other in every sample.
const MOST_RANGES: usize = 4;

/// A set of indices, as bits. The samples are mostly small, so of higher indices only the last is tried.
type Indices = u128;

struct Range {
    ends: (Expr, Expr),
    /// For each sample.
    indices: Vec<Indices>,
    /// The samples in which it goes past those indices, each with its last index.
    far_ends: Vec<(usize, i128)>,
}

/// What has been found of one body, for each sample.
struct Truths<'b> {
    body: &'b Expr,
    true_at: Vec<Indices>,
    false_at: Vec<Indices>,
}

impl Guesser<'_> {
    /// Each body with its widest ranges; or with narrower ones too, which may be easier to prove.
    pub(super) fn universals(
        &self,
        bodies: &[Expr],
        ends: &[Expr],
        takes_narrower: bool,
    ) -> Vec<Expr> {
        let bodies =
            bodies.iter().filter(|each| !each.is_closed() && self.may_read(each)).collect_vec();
        let ranges = if bodies.is_empty() { Vec::new() } else { self.ranges(ends) };
        let mut found = Vec::new();
        for body in bodies.into_iter().take_while(|_| self.has_time()) {
            let nothing = vec![0; self.samples.len()];
            let mut truths = Truths { body, true_at: nothing.clone(), false_at: nothing };
            let mut widest = Vec::<&Range>::new();
            for range in &ranges {
                let is_narrower = || widest.iter().any(|each| range.is_strictly_within(each));
                if widest.len() < MOST_RANGES
                    && (takes_narrower || !is_narrower())
                    && self.spans(&mut truths, range)
                {
                    widest.push(range);
                }
            }
            found.extend(widest.into_iter().map(|range| (body, range)));
        }
        // A cell has one value, so an equation for it adds nothing where a wider one holds.
        let is_superseded = |&&(body, range): &&(&Expr, &Range)| {
            let is_wider = |(other, theirs): &(&Expr, &Range)| {
                subject(other) == subject(body) && range.is_strictly_within(theirs)
            };
            !takes_narrower && subject(body).is_some() && found.iter().any(is_wider)
        };
        let kept = found.iter().filter(|each| !is_superseded(each));
        let universals = kept.map(|(body, range)| Expr::fold(Fold::All, &range.ends, body));
        universals.filter(|each| self.is_affected(each)).collect()
    }

    /// The ranges between any two likely ends, the widest first.
    fn ranges(&self, shared_ends: &[Expr]) -> Vec<Range> {
        let folds = self
            .goals
            .iter()
            .flat_map(Expr::descendants)
            .filter(|each| matches!(each.kind(), Kind::Fold(..)));
        let claimed =
            folds.flat_map(|each| &each.operands()[..2]).filter(|each| each.is_closed()).cloned();
        let own = self.counters.iter().flat_map(|each| each.ends());
        let variables = self.integers().into_iter().flat_map(|each| [each.plus(-1), each]);
        let ends =
            [0, 1].map(Expr::number).into_iter().chain(self.positions()).chain(own).chain(claimed);
        let ends = ends.chain(variables).chain(shared_ends.iter().cloned()).unique();
        let table =
            self.tabulate(&ends.filter(|each| self.may_read(each)).take(MOST_ENDS).collect_vec());
        let ranges = iproduct!(&table.columns, &table.columns)
            .filter_map(|(low, high)| Range::new(low, high));
        let rank = |range: &Range| {
            let width: u32 = range.indices.iter().map(|each| each.count_ones()).sum();
            let reach: i128 = range.far_ends.iter().map(|each| each.1).sum();
            (std::cmp::Reverse((width, reach)), range.ends.0.size() + range.ends.1.size())
        };
        ranges.sorted_by_cached_key(rank).collect()
    }

    fn spans(&self, truths: &mut Truths<'_>, range: &Range) -> bool {
        if range
            .indices
            .iter()
            .zip(&truths.false_at)
            .any(|(wanted, false_at)| wanted & false_at != 0)
        {
            return false;
        }
        for (row, sample) in self.samples.iter().enumerate() {
            let mut unknown = range.indices[row] & !truths.true_at[row];
            while unknown != 0 {
                let index = unknown.trailing_zeros();
                if self.evaluator.value_at(truths.body, sample, Some(index.into())) != Some(1) {
                    truths.false_at[row] |= 1 << index;
                    return false;
                }
                truths.true_at[row] |= 1 << index;
                unknown &= unknown - 1;
            }
        }
        let holds_at = |&(row, index): &(usize, i128)| {
            self.evaluator.value_at(truths.body, &self.samples[row], Some(index)) == Some(1)
        };
        range.far_ends.iter().all(holds_at)
    }
}

impl Range {
    /// `None` if it ever takes in a negative index, or never takes in two.
    fn new(low: &Column, high: &Column) -> Option<Range> {
        let below =
            |end: i128| if end >= Indices::BITS.into() { Indices::MAX } else { (1 << end) - 1 };
        let indices = |(&low, &high): (&i128, &i128)| match low > high {
            true => Some(0),
            false => (low >= 0).then(|| below(high + 1) & !below(low)),
        };
        let indices: Vec<Indices> =
            low.values.iter().zip(&high.values).map(indices).collect::<Option<_>>()?;
        let is_ever_long = indices.iter().any(|each| each.count_ones() > 1);
        let is_far =
            |&(row, last): &(usize, i128)| last >= low.values[row].max(Indices::BITS.into());
        let far_ends = high.values.iter().copied().enumerate().filter(is_far).collect();
        is_ever_long.then(|| Range {
            ends: (low.expr.clone(), high.expr.clone()),
            indices,
            far_ends,
        })
    }

    fn is_strictly_within(&self, other: &Range) -> bool {
        let is_within =
            self.indices.iter().zip(&other.indices).all(|(own, theirs)| own & !theirs == 0);
        let is_reached = |(row, last): &(usize, i128)| {
            let theirs = other.far_ends.binary_search_by_key(row, |each| each.0);
            theirs.is_ok_and(|at| *last <= other.far_ends[at].1)
        };
        is_within
            && self.far_ends.iter().all(is_reached)
            && (&self.indices, &self.far_ends) != (&other.indices, &other.far_ends)
    }
}

/// The cell that a body gives the value of, if it is an equation with just one.
fn subject(body: &Expr) -> Option<&Expr> {
    let is_cell = |each: &&Expr| matches!(each.kind(), Kind::State(..)) && !each.is_closed();
    let cell = body.descendants().filter(is_cell).exactly_one().ok()?;
    (*body.kind() == Kind::IsZero).then_some(cell)
}
