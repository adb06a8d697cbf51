//! Model-based lemmas for sums. A model puts in order the indices at which a series has a prefix
//! sum, and they cut it into segments. Cells that the query names make further cuts, which is how
//! two equal cells make a count of two. A segment with a count of one gets a witness in turn.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::effort::{ByEffort, Effort};
use super::relevance::{Relevant, agree, value_of};
use super::state::{Origin, Search, Sum};
use super::sum_pairs::equate;
use super::sums::{bound, is_count, known_limits};
use super::triggers::patterns;
use crate::lemmas::Lemma;
use crate::lemmas::sums::step;
use crate::logic::{Function, SPARE_LEVEL, Series, Term};
use crate::solver::Model;

/// How many models are answered by their segments, before other lemmas get a turn.
const MOST_MODELS: ByEffort = ByEffort([0, 20, 36, 48, 0]);

/// How many series are cut. Those of a goal come first, but a permutation has two for each value.
const MOST_SERIES: ByEffort = ByEffort([0, 8, 16, 24, 0]);

/// At how many cells each series is cut. Each cut multiplies the orders that the solver can try.
const MOST_CELLS: ByEffort = ByEffort([0, 4, 6, 10, 0]);

/// How many segments may get a witness in all, since each witness cuts its segment again.
const MOST_WITNESSES: ByEffort = ByEffort([0, 16, 24, 36, 0]);

/// The cells of such a witness come after those of the goal and the facts.
const WITNESS_GENERATION: usize = 2;

/// Indices, by their values in the model.
type Cuts = BTreeMap<BigInt, Term>;

impl Search<'_> {
    /// Tries three kinds of lemma, the cheapest first, until one refutes the model.
    pub fn refine_segments(&mut self, model: &mut Model, relevant: &Relevant) {
        // An overflow needs bounds on whole sums, which come at the wide effort.
        let is_too_early = self.is_about_overflow && self.effort < Effort::Deep;
        if is_too_early || self.spent.segment_models >= MOST_MODELS.at(self.effort) {
            return;
        }
        let (sums, before) = (self.relevant_series(relevant), self.assertions.len());
        for (position, first) in sums.iter().enumerate() {
            for second in &sums[..position] {
                self.equate_segments(first, second, model, relevant);
            }
        }
        if self.assertions.len() == before {
            sums.iter().for_each(|sum| self.bound_segments(sum, model, relevant));
        }
        if self.assertions.len() == before {
            for sum in &sums {
                for ends in segments(&self.cuts(&sum.series, model, relevant)) {
                    self.explain_segment(sum, ends, model);
                }
            }
        }
        self.spent.segment_models += usize::from(self.assertions.len() > before);
    }

    /// Cuts a series at the relevant cells, and bounds the segments by the range of the summand.
    fn bound_segments(&mut self, sum: &Sum, model: &mut Model, relevant: &Relevant) {
        let cuts = self.cuts(&sum.series, model, relevant);
        let cells = self.cut_at_cells(sum, &cuts, model, relevant);
        let pasts: Vec<_> = cells.iter().map(|&cell| self.logic.offset(cell, 1)).collect();
        pasts.iter().for_each(|&past| model.extend_to(self.logic, past));
        let cuts = by_value(model, cuts.into_values().chain(cells).chain(pasts));
        for limit in known_limits(self.logic, &sum.series) {
            for ends in segments(&cuts) {
                let lemma = bound(self.logic, &sum.series, limit, ends);
                self.add_against(model, lemma, sum.origin);
            }
        }
    }

    /// A relevant sum for each series.
    fn relevant_series(&self, relevant: &Relevant) -> Vec<Sum> {
        let mut sums: Vec<Sum> = Vec::new();
        for sum in
            self.found.sums.iter().filter(|each| each.origin.depth == 0 && relevant.has(each.term))
        {
            if sums.len() < MOST_SERIES.at(self.effort)
                && sums.iter().all(|each| each.series != sum.series)
            {
                sums.push(sum.clone());
            }
        }
        sums
    }

    /// The indices at which the model has a prefix sum of the series.
    fn cuts(&self, series: &Series, model: &Model, relevant: &Relevant) -> Cuts {
        let prefixes = relevant.applications(Function::Prefix(series.template)).iter();
        let operands = prefixes.map(|&each| self.logic.operands(each));
        let indices =
            operands.filter(|all| agree(model, &all[1..], &series.arguments)).map(|all| all[0]);
        by_value(model, indices)
    }

    /// Unfolds the series at relevant cells between its cuts, and gives their indices.
    fn cut_at_cells(
        &mut self,
        sum: &Sum,
        cuts: &Cuts,
        model: &mut Model,
        relevant: &Relevant,
    ) -> Vec<Term> {
        let (Some(low), Some(past)) = (cuts.keys().next(), cuts.keys().next_back()) else {
            return Vec::new();
        };
        let body = sum.series.body(self.logic);
        let patterns = patterns(self.logic, body, SPARE_LEVEL);
        let mut cells: Vec<_> =
            patterns.iter().flat_map(|each| self.matches_of(each, relevant)).collect();
        cells.retain(|&(index, _)| {
            value_of(self.logic, model, index).is_some_and(|place| *low <= place && place < *past)
        });
        cells.sort_by_key(|&(_, generation)| generation);
        let mut unfolded = Vec::new();
        for (index, generation) in cells {
            let lemma = step(self.logic, &sum.series, index);
            if unfolded.len() < MOST_CELLS.at(self.effort)
                && self.add_against(model, lemma, Origin { generation, ..sum.origin.deeper() })
            {
                unfolded.push(index);
            }
        }
        unfolded
    }

    /// Two series with the same arguments are mostly one body over an array before and after a
    /// change, and are equal outside the part that changed.
    fn equate_segments(
        &mut self,
        first: &Sum,
        second: &Sum,
        model: &mut Model,
        relevant: &Relevant,
    ) {
        let pair = [&first.series, &second.series];
        if pair[0].template == pair[1].template || pair[0].arguments != pair[1].arguments {
            return;
        }
        let sums = self
            .found
            .sums
            .iter()
            .filter(|each| relevant.has(each.term) && pair.contains(&&each.series));
        let cuts = by_value(model, sums.flat_map(|each| each.ends));
        for ends in segments(&cuts) {
            let lemma = equate(self.logic, pair, ends);
            self.add_with_witness(lemma, first.origin, model);
        }
    }

    /// A sum that is negative has a negative summand. A count that is positive has a summand of 1,
    /// and one that is less than its length has a summand of 0.
    fn explain_segment(&mut self, sum: &Sum, [from, to]: [Term; 2], model: &mut Model) {
        let (rise, length) = (sum.series.rise(self.logic, from, to), self.logic.subtract(to, from));
        let [Some(rise), Some(length)] =
            [rise, length].map(|each| value_of(self.logic, model, each))
        else {
            return;
        };
        let is_count = is_count(self.logic, &sum.series);
        let is_thorough = self.effort == Effort::Deep;
        let limits = [
            (rise.is_negative(), (Term::ZERO, 1)),
            (rise.is_positive() && (is_count || is_thorough), (Term::ZERO, -1)),
            (rise < length && is_count && (rise.is_zero() || is_thorough), (Term::ONE, 1)),
        ];
        let summand = sum.series.at(self.logic, from);
        let is_unfolded = length == 1.into() && value_of(self.logic, model, summand) == Some(rise);
        for (_, limit) in limits.into_iter().filter(|&(applies, _)| applies && !is_unfolded) {
            let lemma = bound(self.logic, &sum.series, limit, [from, to]);
            self.add_with_witness(lemma, sum.origin, model);
        }
    }

    /// Adds a lemma whose premise is a quantifier, so that the solver must show a witness against it.
    fn add_with_witness(&mut self, lemma: Option<Lemma>, origin: Origin, model: &mut Model) {
        let origin = Origin { generation: WITNESS_GENERATION, ..origin.deeper() };
        if self.spent.segment_witnesses < MOST_WITNESSES.at(self.effort)
            && self.add_against(model, lemma, origin)
        {
            self.spent.segment_witnesses += 1;
        }
    }
}

/// The first of these indices that has each value.
fn by_value(model: &Model, indices: impl Iterator<Item = Term>) -> Cuts {
    let mut cuts = Cuts::new();
    for (value, index) in indices.filter_map(|index| Some((model.value(index)?, index))) {
        cuts.entry(value.clone()).or_insert(index);
    }
    cuts
}

/// Each cut with the next.
fn segments(cuts: &Cuts) -> Vec<[Term; 2]> {
    cuts.values().zip(cuts.values().skip(1)).map(|(&from, &to)| [from, to]).collect()
}
