//! SUM and COUNT. A sum over a changed array is first traced to sums over unknown arrays. Each of
//! those is a difference of two prefix sums, so that ranges split and join by arithmetic alone.

use super::{Effort, Origin, Search};
use crate::logic::{Function, Interval, Kind, SPARE_LEVEL, Term};

/// Most summands are far below this, and a sum of millions of them is far from overflow.
const LARGE: i64 = 1 << 40;

impl Search<'_> {
    pub(super) fn describe_sum(&mut self, sum: Term, origin: Origin) {
        let body = self.body(sum);
        if self.found.splits < self.effort.pick([40, 200, 600, 2000, 2000])
            && self.effort != Effort::Exhaustive
            && let Some(parts) = self.split(sum, body)
        {
            self.found.splits += 1;
            return self.add_equation(sum, parts, origin);
        }
        self.found.is_incomplete = true;
        if self.found.sums.iter().all(|(each, _)| *each != sum) {
            self.found.sums.push((sum, origin));
        }
        let [low, high] = self.logic.parts(sum);
        let past = self.logic.offset(high, 1);
        let (start, end) = (self.prefix(sum, low), self.prefix(sum, past));
        let (is_empty, difference) = (self.logic.less(high, low), self.logic.subtract(end, start));
        let value = self.logic.ite(is_empty, Term::ZERO, difference);
        self.add_equation(sum, value, origin);
        self.bound_between(sum, low, past, origin);
        if origin.depth > self.effort.pick([1, 1, 2, 3, 4]) {
            return;
        }
        let length = self.logic.gap(low, past).high.and_then(|gap| usize::try_from(gap).ok());
        let is_short = |length: &usize| *length <= self.effort.pick([0, 6, 12, 20, 300]);
        let steps = length.filter(is_short).unwrap_or(self.effort.pick([1, 1, 1, 3, 24]));
        for step in 0..steps as i64 {
            let index = self.logic.offset(low, step);
            self.step(sum, index, origin);
        }
        for step in 0..self.effort.pick([1, 1, 2, 3, 1]) as i64 {
            let index = self.logic.offset(high, -step);
            self.step(sum, index, origin);
        }
        if matches!(self.effort, Effort::Wide | Effort::Deep) && origin.depth == 0 {
            self.describe_extremes(sum, body, origin.deeper());
            self.distribute(sum, body, origin.deeper());
        }
    }

    /// The sum of a sum is the sum of the sums; and a count is the rest of that of the opposite.
    fn distribute(&mut self, sum: Term, body: Term, origin: Origin) {
        let [low, high] = self.logic.parts(sum);
        let (parts, factors, constant) = match (self.logic.kind(body), self.logic.operands(body)) {
            (Kind::Linear(factors, constant), parts) => {
                (parts.to_vec(), factors.to_vec(), constant.clone())
            }
            (Kind::Ite, &[test, Term::ZERO, Term::ONE]) => {
                (vec![self.logic.number(test)], vec![(-1).into()], 1.into())
            }
            _ => return,
        };
        let parts = parts.into_iter().zip(factors).chain([(Term::ONE, constant)]);
        let sums: Vec<_> = parts
            .map(|(part, factor)| (self.logic.sum(SPARE_LEVEL, low, high, part), factor))
            .collect();
        let total = self.logic.linear(sums, 0.into());
        self.add_equation(sum, total, origin);
    }

    pub(super) fn body(&mut self, sum: Term) -> Term {
        let index = self.logic.index(SPARE_LEVEL);
        self.logic.summand(sum, index)
    }

    pub(super) fn prefix(&mut self, sum: Term, end: Term) -> Term {
        let Kind::Apply(Function::Sum(template)) = *self.logic.kind(sum) else { return sum };
        let arguments = [&[end], &self.logic.operands(sum)[2..]].concat();
        self.logic.apply(Function::Prefix(template), &arguments)
    }

    pub(super) fn step(&mut self, sum: Term, index: Term, origin: Origin) {
        let next = self.logic.offset(index, 1);
        let (before, after) = (self.prefix(sum, index), self.prefix(sum, next));
        let summand = self.logic.summand(sum, index);
        let total = self.logic.add(before, summand);
        self.add_equation(after, total, origin.deeper());
    }

    /// The sum in terms of simpler ones: by cases, if its body makes a choice that the index has
    /// no part in; or apart from one index that its body singles out.
    fn split(&mut self, sum: Term, body: Term) -> Option<Term> {
        let [low, high] = self.logic.parts(sum);
        let within = self.logic.subterms(&[body], |each| !self.logic.is_ground(each));
        for &term in within.iter().rev() {
            if *self.logic.kind(term) == Kind::Ite
                && !self.logic.is_ground(term)
                && let test = self.logic.operands(term)[0]
                && self.logic.is_ground(test)
            {
                let [then, other] = [Term::TRUE, Term::FALSE].map(|value| {
                    let body = self.given(body, test, value);
                    self.logic.sum(SPARE_LEVEL, low, high, body)
                });
                return Some(self.logic.ite(test, then, other));
            }
            if let Some(index) = self.singled_out(term, SPARE_LEVEL) {
                let elsewhere = self.given(body, term, Term::FALSE);
                let logic = &mut *self.logic;
                let [there, otherwise] =
                    [body, elsewhere].map(|each| logic.substitute(each, SPARE_LEVEL, index));
                let (is_in_range, change) =
                    (logic.between(low, index, high), logic.subtract(there, otherwise));
                let change = logic.ite(is_in_range, change, Term::ZERO);
                let rest = logic.sum(SPARE_LEVEL, low, high, elsewhere);
                return Some(logic.add(rest, change));
            }
        }
        None
    }

    /// The body, where a test is known. Its ground parts are left, to be shared with other sums.
    fn given(&mut self, body: Term, test: Term, value: Term) -> Term {
        let change = |_: &mut _, term, _: &[Term]| (term == test).then_some(value);
        self.logic.rewrite(body, |logic, term| !logic.is_ground(term), change)
    }

    /// From one end to a later one, the prefix sum rises by what the summand's bounds allow.
    pub(super) fn bound_between(&mut self, sum: Term, from: Term, to: Term, origin: Origin) {
        let body = self.body(sum);
        let Interval { low, high } = self.logic.range(body);
        let (start, end) = (self.prefix(sum, from), self.prefix(sum, to));
        let logic = &mut *self.logic;
        let (length, rise) = (logic.subtract(to, from), logic.subtract(end, start));
        let [least, most] = [low, high].map(|each| {
            // The range of a whole word says nothing, and such a factor slows a solver.
            let bound = each.filter(|bound| bound.unsigned_abs() < 1 << 62)?;
            Some(logic.linear([(length, bound.into())], 0.into()))
        });
        let bounds = [
            least.map(|least| logic.at_most(least, rise)),
            most.map(|most| logic.at_most(rise, most)),
        ];
        let (is_forward, bounds) =
            (logic.at_most(from, to), logic.conjunction(bounds.into_iter().flatten()));
        let lemma = logic.implies(is_forward, bounds);
        self.add(lemma, origin);
    }

    /// If every summand is at least some constant, or at most, so is their mean; and if the mean
    /// is that constant, every summand is. If none is negative, none is above the sum.
    fn describe_extremes(&mut self, sum: Term, body: Term, origin: Origin) {
        let [low, high] = self.logic.parts(sum);
        let is_count = self.logic.range(body) == Interval::new(0, 1);
        let mut limits = vec![(Term::ZERO, 1), (if is_count { Term::ONE } else { Term::ZERO }, -1)];
        if !is_count {
            limits.extend(self.likely_limits());
        }
        if !is_count && self.found.is_about_overflow {
            limits.extend([1, -1].map(|sign| (self.logic.integer(-i64::from(sign) * LARGE), sign)));
        }
        for (limit, sign) in limits {
            let logic = &mut *self.logic;
            let (is_empty, total) =
                (logic.less(high, low), logic.sum(SPARE_LEVEL, low, high, limit));
            let [slack, total_slack] = [(body, limit), (sum, total)].map(|(value, limit)| {
                logic.linear([(value, sign.into()), (limit, (-sign).into())], 0.into())
            });
            let (is_within, is_at) = (logic.at_most(Term::ZERO, slack), logic.equal(body, limit));
            let [all_within, all_at] =
                [is_within, is_at].map(|each| logic.forall(SPARE_LEVEL, low, high, each));
            let mut conclusion = logic.at_most(Term::ZERO, total_slack);
            if is_count || limit == Term::ZERO {
                let is_tight = logic.equal(total_slack, Term::ZERO);
                let is_tight = logic.or(is_empty, is_tight);
                let only_so = logic.equal(is_tight, all_at);
                conclusion = logic.and(conclusion, only_so);
            }
            if !is_count && (limit, sign) == (Term::ZERO, 1) {
                let is_below = logic.at_most(body, sum);
                let all_below = logic.forall(SPARE_LEVEL, low, high, is_below);
                conclusion = logic.and(conclusion, all_below);
            }
            let lemma = logic.implies(all_within, conclusion);
            self.add(lemma, origin);
        }
    }
}
