//! Reasoning with bounds alone. It settles most subscripts and sums, at no cost to a solver.

use rustc_hash::FxHashMap;

use super::{Interval, Kind, Logic, Term};

/// How far into a term the bounds are looked for.
const DEPTH: u32 = 8;

/// The bounds that some facts put on terms.
pub struct Bounds<'l> {
    logic: &'l Logic,
    given: FxHashMap<Term, Interval>,
    found: FxHashMap<Term, Interval>,
}

impl<'l> Bounds<'l> {
    pub fn new(logic: &'l Logic, facts: &[Term]) -> Bounds<'l> {
        let mut bounds = Bounds { logic, given: FxHashMap::default(), found: FxHashMap::default() };
        // The second pass carries a bound along `I < N` from `N <= 9`, whichever comes first.
        for _ in 0..2 {
            for (left, right, least) in facts.iter().filter_map(|&each| relation(logic, each)) {
                let gap = Interval::at_least(least);
                let (above, below) =
                    (bounds.of(left).plus(gap), bounds.of(right).plus(gap.negated()));
                bounds.narrow(right, above);
                bounds.narrow(left, below);
            }
        }
        bounds
    }

    /// Whether the bounds show this relation.
    pub fn show(&mut self, claim: Term) -> bool {
        relation(self.logic, claim).is_some_and(|(left, right, least)| {
            self.of(right).plus(self.of(left).negated()).is_at_least(least)
        })
    }

    fn narrow(&mut self, term: Term, bounds: Interval) {
        let known = self.given.entry(term).or_insert(Interval::ALL);
        *known = known.meet(bounds);
        self.found.clear();
    }

    fn of(&mut self, term: Term) -> Interval {
        self.within(term, DEPTH)
    }

    fn within(&mut self, term: Term, depth: u32) -> Interval {
        if let Some(&found) = self.found.get(&term) {
            return found;
        }
        let logic = self.logic;
        let mut range = logic.range(term).meet(*self.given.get(&term).unwrap_or(&Interval::ALL));
        let operands = logic.operands(term);
        if depth > 0 && !operands.is_empty() && logic.sort(term) == super::Sort::Integer {
            let ranges: Vec<_> =
                operands.iter().map(|&each| self.within(each, depth - 1)).collect();
            range = range.meet(logic.range_of(logic.kind(term), |index| ranges[index]));
            self.found.insert(term, range);
        }
        range
    }
}

/// The term as `right - left >= least`.
fn relation(logic: &Logic, term: Term) -> Option<(Term, Term, i128)> {
    match (logic.kind(term), logic.operands(term)) {
        (Kind::AtMost, &[left, right]) => Some((left, right, 0)),
        (Kind::Not, &[opposite]) if *logic.kind(opposite) == Kind::AtMost => {
            let [right, left] = logic.parts(opposite);
            Some((left, right, 1))
        }
        _ => None,
    }
}
