//! The lemmas of one sum. A sum over a changed array is first split into sums over unknown arrays.

use super::effort::{ByEffort, Effort};
use super::state::{Origin, Search, Sum};
use super::triggers::singled_out;
use crate::lemmas::Lemma;
use crate::lemmas::sums::{self, Relation, Scaled};
use crate::logic::{Interval, Kind, Linear, Logic, SPARE_LEVEL, Series, Term};

/// How many sums a query may split. Each `ite` that a body has doubles their number.
const MOST_SPLITS: ByEffort = ByEffort([40, 200, 600, 2000, 0]);

/// How deep within other sums and calls a sum is still unfolded at its ends.
const MOST_DEPTH: ByEffort = ByEffort([1, 1, 2, 3, 4]);

/// A range that is known to be this short is unfolded whole.
const SHORT_RANGE: ByEffort = ByEffort([0, 6, 12, 20, 300]);

/// How many summands of a longer range are unfolded at each end. A loop mostly takes one a round.
const FIRST_SUMMANDS: ByEffort = ByEffort([1, 1, 1, 3, 24]);
const LAST_SUMMANDS: ByEffort = ByEffort([1, 1, 2, 3, 1]);

/// A bound on a summand that is this large says nothing, and such a factor slows a solver.
const USELESS_BOUND: u128 = 1 << 62;

/// Most summands are far below this, and a sum of millions of them is far from overflow.
const LARGE_SUMMAND: i64 = 1 << 40;

/// How many of the quantifiers' bounds on cells are tried on a sum. Each costs a witness.
const MOST_LIMITS: usize = 4;

/// A term that may bound every summand: from below if the sign is 1, and from above if it is -1.
pub(super) type Limit = (Term, i32);

impl Search<'_> {
    pub fn describe_sum(&mut self, term: Term, origin: Origin) {
        let Some(series) = Series::of(self.logic, term) else { return };
        if self.spent.splits < MOST_SPLITS.at(self.effort)
            && let Some(lemma) = split(self.logic, term, &series)
        {
            self.spent.splits += 1;
            self.add(Some(lemma), origin);
            return;
        }
        self.is_incomplete = true;
        let [low, high] = self.logic.parts(term);
        let sum = Sum { term, series, ends: [low, self.logic.offset(high, 1)], origin };
        let lemma = sums::as_prefixes(self.logic, term);
        self.add(lemma, origin);
        self.bound_by_range(&sum.series, sum.ends, origin);
        if origin.depth <= MOST_DEPTH.at(self.effort) {
            self.unfold_ends(&sum.series, [low, high], origin);
        }
        if origin.depth == 0 && matches!(self.effort, Effort::Wide | Effort::Deep) {
            self.try_limits(&sum);
            self.distribute(&sum);
        }
        if self.found.sums.iter().all(|each| each.term != term) {
            self.found.sums.push(sum);
        }
    }

    /// Brings in the summand at an index.
    pub fn unfold_at(&mut self, series: &Series, index: Term, origin: Origin) -> bool {
        let lemma = sums::step(self.logic, series, index);
        self.add(lemma, origin.deeper())
    }

    /// Says what the bounds of the summand's type allow, from one index to a later one.
    pub fn bound_by_range(&mut self, series: &Series, ends: [Term; 2], origin: Origin) {
        for limit in known_limits(self.logic, series) {
            let lemma = bound(self.logic, series, limit, ends);
            self.add(lemma, origin);
        }
    }

    fn unfold_ends(&mut self, series: &Series, [low, high]: [Term; 2], origin: Origin) {
        let length =
            self.logic.length(low, high).filter(|&length| length <= SHORT_RANGE.at(self.effort));
        let first =
            (0..length.unwrap_or(FIRST_SUMMANDS.at(self.effort)) as i64).map(|step| (low, step));
        let last = (0..LAST_SUMMANDS.at(self.effort) as i64).map(|step| (high, -step));
        for (end, step) in first.chain(last) {
            let index = self.logic.offset(end, step);
            self.unfold_at(series, index, origin);
        }
    }

    /// Tries 0 as a bound on the summands, and the bounds that quantifiers put on cells.
    fn try_limits(&mut self, sum: &Sum) {
        let mut limits = vec![(Term::ZERO, -1)];
        if is_count(self.logic, &sum.series) {
            limits.push((Term::ONE, 1));
        } else {
            limits.push((Term::ZERO, 1));
            limits.extend(self.quantified_limits());
            if self.is_about_overflow {
                limits.extend(
                    [(-LARGE_SUMMAND, 1), (LARGE_SUMMAND, -1)]
                        .map(|(value, sign)| (self.logic.integer(value), sign)),
                );
            }
        }
        for limit in limits {
            let lemma = bound(self.logic, &sum.series, limit, sum.ends);
            self.add(lemma, sum.origin.deeper());
        }
    }

    fn quantified_limits(&mut self) -> Vec<Limit> {
        let mut limits = Vec::new();
        for universal in &self.found.universals {
            for conjunct in self.logic.conjuncts(self.logic.operands(universal.term)[2]) {
                let limit = limit_on_cell(self.logic, conjunct);
                limits.extend(limit.filter(|each| each.0 != Term::ZERO && !limits.contains(each)));
            }
        }
        limits.truncate(MOST_LIMITS);
        limits
    }

    /// The sum of a sum is the sum of the sums, and a count is the rest of that of the opposite.
    fn distribute(&mut self, sum: &Sum) {
        let body = sum.series.body(self.logic);
        let plain = match (self.logic.kind(body), self.logic.operands(body)) {
            (Kind::Linear(..), _) => body,
            (Kind::Ite, &[test, Term::ZERO, Term::ONE]) => {
                let opposite = self.logic.number(test);
                self.logic.subtract(Term::ONE, opposite)
            }
            _ => return,
        };
        let (varying, fixed) = self.logic.separate(plain, SPARE_LEVEL);
        let ([low, high], mut parts) = (self.logic.parts(sum.term), Vec::new());
        for (part, factor) in self.logic.as_linear(varying).summands {
            let series = Series::new(self.logic, SPARE_LEVEL, part);
            let part = series.sum(self.logic, low, high);
            self.notice(part, sum.origin.deeper());
            parts.push((series, -factor));
        }
        let others = parts.iter().map(|(series, factor)| Scaled::new(series, factor.clone()));
        let parts: Vec<_> = others.chain([Scaled::new(&sum.series, 1)]).collect();
        let lemma = sums::termwise(self.logic, (fixed, Relation::Equal), &parts, sum.ends);
        self.add(lemma, sum.origin.deeper());
    }
}

/// If the limit bounds each summand between the ends, it bounds their mean.
pub(super) fn bound(
    logic: &mut Logic,
    series: &Series,
    (limit, sign): Limit,
    ends: [Term; 2],
) -> Option<Lemma> {
    let limit = logic.scale(limit, sign);
    sums::termwise(logic, (limit, Relation::AtMost), &[Scaled::new(series, sign)], ends)
}

/// The limits that hold of every summand, by its form and the ranges of its symbols.
pub(super) fn known_limits(logic: &mut Logic, series: &Series) -> Vec<Limit> {
    let body = series.body(logic);
    let Interval { low, high } = logic.range(body);
    let limit = |(bound, sign): (Option<i128>, i32)| {
        Some((logic.integer(bound.filter(|it| it.unsigned_abs() < USELESS_BOUND)?), sign))
    };
    [(low, 1), (high, -1)].into_iter().filter_map(limit).collect()
}

pub(super) fn is_count(logic: &mut Logic, series: &Series) -> bool {
    let body = series.body(logic);
    logic.range(body) == Interval::new(0, 1)
}

/// The ground limit in a comparison like `A[k] ≤ 9`.
fn limit_on_cell(logic: &mut Logic, comparison: Term) -> Option<Limit> {
    let Linear { summands, constant } = logic.slack(comparison)?;
    let (ground, cells): (Vec<_>, Vec<_>) =
        summands.into_iter().partition(|(each, _)| logic.is_ground(*each));
    let [(cell, factor)] = &cells[..] else { return None };
    let sign = i32::try_from(factor).ok().filter(|sign| sign.abs() == 1)?;
    matches!(logic.kind(*cell), Kind::Apply(_) | Kind::Ite).then_some(())?;
    let rest = logic.linear(ground, constant);
    Some((logic.scale(rest, -sign), sign))
}

/// The sum in terms of simpler ones, if its body has an `ite` that ignores the index, or singles
/// out one index. The latest change to an array is undone first.
fn split(logic: &mut Logic, sum: Term, series: &Series) -> Option<Lemma> {
    let body = series.body(logic);
    for part in logic.subterms(&[body], |each| !logic.is_ground(each)).into_iter().rev() {
        if *logic.kind(part) == Kind::Ite
            && !logic.is_ground(part)
            && let [test] = logic.parts(part)
            && logic.is_ground(test)
        {
            return sums::by_cases(logic, sum, test);
        }
        if let Some(index) = singled_out(logic, part, SPARE_LEVEL) {
            return sums::apart_from(logic, sum, index);
        }
    }
    None
}
