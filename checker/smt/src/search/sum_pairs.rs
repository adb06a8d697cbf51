//! Lemmas that relate a sum to another sum, or to a quantifier.

use std::collections::BTreeSet;

use super::instances::functions;
use super::{Effort, Origin, Search};
use crate::logic::{Interval, Kind, SPARE_LEVEL, Term};

/// How many sums are cut, each at the ends of how many quantifiers.
const MOST_CUT_SUMS: usize = 3;
const MOST_CUTS: usize = 5;

impl Search<'_> {
    /// Each sum of the query against the others.
    pub(super) fn compare_sums(&mut self) {
        let most = self.effort.pick([0, 6, 10, 16, 0]);
        let sums = self.found.sums.iter().filter(|(_, origin)| origin.depth == 0);
        let sums: Vec<_> = sums.take(most).copied().collect();
        for (&(first, origin), &(second, _)) in
            sums.iter().flat_map(|a| sums.iter().map(move |b| (a, b)))
        {
            if first == second || !self.found.compared.insert((first, second)) {
                continue;
            }
            if self.logic.kind(first) == self.logic.kind(second) {
                self.order_ends(first, second, origin);
                if self.effort > Effort::Focused {
                    self.look_ahead(first, second, origin);
                }
            } else if self.effort > Effort::Focused
                || self.logic.parts::<2>(first) == self.logic.parts(second)
            {
                self.equate(first, second, origin.deeper());
            }
            if self.effort == Effort::Deep && sums.len() <= 6 {
                self.compare_in_step(first, second, origin.deeper());
            }
        }
        if self.effort == Effort::Deep && !std::mem::replace(&mut self.found.has_cut_sums, true) {
            self.add_up_counts(&sums);
            sums.iter().take(MOST_CUT_SUMS).for_each(|&(sum, origin)| self.cut(sum, origin));
        }
    }

    /// For two sums of one shape.
    fn order_ends(&mut self, first: Term, second: Term, origin: Origin) {
        let [own, other] = [first, second].map(|sum| {
            let [low, high] = self.logic.parts(sum);
            [low, self.logic.offset(high, 1)]
        });
        for (from, to) in own.into_iter().flat_map(|from| other.map(|to| (from, to))) {
            self.bound_between(first, from, to, origin);
            if self.effort > Effort::Focused && from != to {
                self.rise_between(first, from, to, origin.deeper());
            }
        }
    }

    /// A loop's sum so far, with its next summand, against the whole.
    fn look_ahead(&mut self, part: Term, whole: Term, origin: Origin) {
        let [[_, high], [_, last]] = [part, whole].map(|sum| self.logic.parts(sum));
        let [next, from, to] =
            [(high, 1), (high, 2), (last, 1)].map(|(end, by)| self.logic.offset(end, by));
        self.step(part, next, origin);
        self.bound_between(part, from, to, origin);
        self.rise_between(part, from, to, origin.deeper());
    }

    /// Where no summand is negative, the prefix sum does not fall.
    fn rise_between(&mut self, sum: Term, from: Term, to: Term, origin: Origin) {
        let (body, start, end) = (self.body(sum), self.prefix(sum, from), self.prefix(sum, to));
        let logic = &mut *self.logic;
        let (last, is_natural) = (logic.offset(to, -1), logic.at_most(Term::ZERO, body));
        let premises = [logic.at_most(from, to), logic.forall(SPARE_LEVEL, from, last, is_natural)];
        let (premise, follows) = (logic.conjunction(premises), logic.at_most(start, end));
        let lemma = logic.implies(premise, follows);
        self.add(lemma, origin);
    }

    /// Over a range where two bodies are equal, so are their sums.
    fn equate(&mut self, first: Term, second: Term, origin: Origin) {
        let [low, high] = self.logic.parts(first);
        let (own, other) = (self.body(first), self.body(second));
        let logic = &mut *self.logic;
        let agrees = logic.equal(own, other);
        let agrees = logic.forall(SPARE_LEVEL, low, high, agrees);
        let same_range = logic.sum(SPARE_LEVEL, low, high, other);
        let are_equal = logic.equal(first, same_range);
        let lemma = logic.implies(agrees, are_equal);
        self.add(lemma, origin);
    }

    /// Two sums of one length are in the order of their summands, wherever each begins.
    fn compare_in_step(&mut self, first: Term, second: Term, origin: Origin) {
        let ([low, high], [other_low, other_high]) =
            (self.logic.parts(first), self.logic.parts(second));
        let own = self.body(first);
        let logic = &mut *self.logic;
        let (index, shift) = (logic.index(SPARE_LEVEL), logic.subtract(other_low, low));
        let (index, end) = (logic.add(index, shift), logic.add(high, shift));
        let other = logic.summand(second, index);
        let (is_as_long, is_below) = (logic.equal(end, other_high), logic.at_most(own, other));
        let all_below = logic.forall(SPARE_LEVEL, low, high, is_below);
        let (premise, follows) = (logic.and(is_as_long, all_below), logic.at_most(first, second));
        let lemma = logic.implies(premise, follows);
        self.add(lemma, origin);
    }

    /// Over the range of the first: counts that exclude each other are at most its length
    /// together, and those that leave nothing out at least.
    fn add_up_counts(&mut self, sums: &[(Term, Origin)]) {
        let mut bodies: BTreeSet<Term> = sums.iter().map(|&(sum, _)| self.body(sum)).collect();
        bodies.retain(|&body| self.logic.range(body) == Interval::new(0, 1));
        let (Some(&(first, origin)), 2..) = (sums.first(), bodies.len()) else { return };
        let logic = &mut *self.logic;
        let [low, high] = logic.parts(first);
        let counts: Vec<_> = bodies
            .iter()
            .map(|&body| (logic.sum(SPARE_LEVEL, low, high, body), 1.into()))
            .collect();
        let total = logic.linear(counts, 0.into());
        let body = logic.linear(bodies.iter().map(|&body| (body, 1.into())), 0.into());
        let length = logic.sum(SPARE_LEVEL, low, high, Term::ONE);
        for [a, b, c, d] in [[body, Term::ONE, total, length], [Term::ONE, body, length, total]] {
            let (each, together) = (self.logic.at_most(a, b), self.logic.at_most(c, d));
            let all = self.logic.forall(SPARE_LEVEL, low, high, each);
            let lemma = self.logic.implies(all, together);
            self.add(lemma, origin.deeper());
        }
    }

    /// Brings in the same sum over the range of each quantifier that speaks of its cells.
    fn cut(&mut self, sum: Term, origin: Origin) {
        let body = self.body(sum);
        let reads = functions(self.logic, body);
        let logic = &*self.logic;
        let given = self.found.universals.iter().filter(|each| each.origin.depth == 0);
        let ranges =
            given.filter(|each| *logic.kind(each.term) == Kind::Forall(0)).filter_map(|each| {
                let [low, high, claim] = logic.parts(each.term);
                (!functions(logic, claim).is_disjoint(&reads)).then_some([low, high])
            });
        let ranges: Vec<_> = ranges.take(MOST_CUTS).collect();
        for [low, high] in ranges {
            let part = self.logic.sum(SPARE_LEVEL, low, high, body);
            self.notice(part, origin);
        }
        self.settle();
    }
}
