//! Lemmas that relate a sum to another sum, or to a quantifier.

use super::effort::{ByEffort, Effort};
use super::state::{Search, Sum};
use super::sums::{bound, is_count};
use super::triggers::functions;
use crate::lemmas::Lemma;
use crate::lemmas::sums::{self, Relation, Scaled};
use crate::logic::{Kind, Logic, Series, Term};

/// How many sums are compared in pairs. A loop's invariant and goal seldom have more than six.
const COMPARED_SUMS: ByEffort = ByEffort([0, 6, 10, 16, 0]);

/// Sums that begin at different indices are compared only if there are no more than this many,
/// since each pair costs a witness that is seldom of use.
const MOST_SHIFTED_SUMS: usize = 6;

/// How many sums are cut, each at the ends of how many quantifiers. Each cut is a new sum to compare.
const MOST_CUT_SUMS: usize = 3;
const MOST_CUTS: usize = 5;

impl Search<'_> {
    /// Compares each sum of the hypotheses with the others.
    pub fn compare_sums(&mut self) {
        let sums = self.compared_sums();
        for first in &sums {
            for second in &sums {
                if first.term != second.term
                    && self.found.compared.insert((first.term, second.term))
                {
                    self.compare_pair(first, second);
                }
            }
        }
    }

    /// Adds the less likely lemmas between sums, once.
    pub fn compare_sums_further(&mut self) {
        let sums = self.compared_sums();
        if self.effort < Effort::Wide || std::mem::replace(&mut self.spent.has_cut_sums, true) {
            return;
        }
        for first in sums.iter().filter(|_| sums.len() <= MOST_SHIFTED_SUMS) {
            for second in sums.iter().filter(|each| each.series != first.series) {
                self.compare_in_step(first, second);
            }
        }
        self.add_up_counts(&sums);
        sums.iter().take(MOST_CUT_SUMS).for_each(|sum| self.cut(sum));
    }

    fn compared_sums(&self) -> Vec<Sum> {
        let sums = self.found.sums.iter().filter(|each| each.origin.depth == 0);
        sums.take(COMPARED_SUMS.at(self.effort)).cloned().collect()
    }

    fn compare_pair(&mut self, first: &Sum, second: &Sum) {
        if first.series.template == second.series.template {
            for ends in first.ends.into_iter().flat_map(|from| second.ends.map(|to| [from, to])) {
                self.bound_part(first, ends);
            }
            if self.effort > Effort::Focused {
                // A loop's sum so far, with its next summand, is compared with the whole.
                self.unfold_at(&first.series, first.ends[1], first.origin);
                let rest = [self.logic.offset(first.ends[1], 1), second.ends[1]];
                self.bound_part(first, rest);
            }
        } else if self.effort > Effort::Focused || first.ends == second.ends {
            let lemma = equate(self.logic, [&first.series, &second.series], first.ends);
            self.add(lemma, first.origin.deeper());
        }
    }

    /// Bounds a sum's series between other ends: by its range, and by 0 if no summand is negative.
    fn bound_part(&mut self, sum: &Sum, ends: [Term; 2]) {
        self.bound_by_range(&sum.series, ends, sum.origin);
        if self.effort > Effort::Focused {
            let lemma = bound(self.logic, &sum.series, (Term::ZERO, 1), ends);
            self.add(lemma, sum.origin.deeper());
        }
    }

    /// Two sums of one length are in the order of their summands, wherever each begins.
    fn compare_in_step(&mut self, first: &Sum, second: &Sum) {
        let shift = self.logic.subtract(second.ends[0], first.ends[0]);
        let parts =
            [Scaled { shift, ..Scaled::new(&second.series, 1) }, Scaled::new(&first.series, -1)];
        let lemma = sums::termwise(self.logic, (Term::ZERO, Relation::AtMost), &parts, first.ends);
        self.add(lemma, first.origin.deeper());
    }

    /// Over the range of the first sum, counts that exclude each other add up to at most its
    /// length, and those that leave nothing out to at least that.
    fn add_up_counts(&mut self, sums: &[Sum]) {
        let mut counts: Vec<&Series> = Vec::new();
        for Sum { series, .. } in sums {
            counts.extend(
                (!counts.contains(&series) && is_count(self.logic, series)).then_some(series),
            );
        }
        let (Some(first), 2..) = (sums.first(), counts.len()) else { return };
        for sign in [1, -1] {
            let parts: Vec<_> = counts.iter().map(|series| Scaled::new(series, sign)).collect();
            let limit = self.logic.integer(sign);
            let lemma = sums::termwise(self.logic, (limit, Relation::AtMost), &parts, first.ends);
            self.add(lemma, first.origin.deeper());
        }
    }

    /// Brings in the same sum over the range of each quantifier that speaks of its cells.
    fn cut(&mut self, sum: &Sum) {
        let body = sum.series.body(self.logic);
        let (logic, own) = (&*self.logic, functions(self.logic, body));
        let given = self.found.universals.iter().filter(|each| each.origin.depth == 0);
        let outermost = given.filter(|each| *logic.kind(each.term) == Kind::Forall(0));
        let related = outermost
            .map(|each| logic.parts(each.term))
            .filter(|&[_, _, claim]| !functions(logic, claim).is_disjoint(&own));
        for [low, high, _] in related.take(MOST_CUTS).collect::<Vec<_>>() {
            let part = sum.series.sum(self.logic, low, high);
            self.notice(part, sum.origin);
        }
        self.describe_all();
    }
}

/// Between ends where two series are equal, so are their sums.
pub(super) fn equate(
    logic: &mut Logic,
    [first, second]: [&Series; 2],
    ends: [Term; 2],
) -> Option<Lemma> {
    let parts = [Scaled::new(first, 1), Scaled::new(second, -1)];
    sums::termwise(logic, (Term::ZERO, Relation::Equal), &parts, ends)
}
