//! Interval propagation. It settles most subscripts and overflows, at no cost to a solver.

use num_bigint::BigInt;
use num_traits::Signed;
use rustc_hash::FxHashMap;

use super::interval::Interval;
use super::linear::Linear;
use super::store::Logic;
use super::term::{Sort, Term};

/// How far into a term bounds are looked for. An instruction's own operands lie within this.
const DEPTH: u32 = 8;

/// A second pass carries a bound along `I < N` from `N ≤ 9`, whichever of them comes first.
const PASSES: usize = 2;

/// The bounds that some facts put on terms.
pub struct Bounds<'l> {
    logic: &'l Logic,
    /// The sums that the facts say are at least 0.
    slacks: Vec<Linear>,
    /// What those say of single terms.
    given: FxHashMap<Term, Interval>,
    /// What follows for larger terms. It is emptied whenever `given` changes.
    found: FxHashMap<Term, Interval>,
}

impl<'l> Bounds<'l> {
    pub fn new(logic: &'l Logic, facts: &[Term]) -> Bounds<'l> {
        let (given, found) = Default::default();
        let mut bounds = Bounds { logic, slacks: Vec::new(), given, found };
        let slacks: Vec<_> = facts.iter().filter_map(|&each| logic.slack(each)).collect();
        for _ in 0..PASSES {
            slacks.iter().for_each(|each| bounds.propagate(each));
        }
        Bounds { slacks, ..bounds }
    }

    /// Whether the claim is an inequality that the bounds show, or a weaker form of a fact.
    pub fn show(&mut self, claim: Term) -> bool {
        let Some(slack) = self.logic.slack(claim) else { return false };
        let implies =
            |fact: &Linear| fact.summands == slack.summands && fact.constant <= slack.constant;
        self.slacks.iter().any(implies) || slack.range(|term| self.of(term, DEPTH)).is_at_least(0)
    }

    /// `c·t + rest ≥ 0  →  -c·t ≤ the most that the rest can be`, for each summand.
    fn propagate(&mut self, slack: &Linear) {
        for (term, factor) in &slack.summands {
            let rest =
                slack.range(
                    |each| if each == *term { Interval::new(0, 0) } else { self.of(each, DEPTH) },
                );
            let most = Interval { low: None, ..rest }.floor(&BigInt::abs(factor));
            self.narrow(*term, if factor.is_positive() { most.negated() } else { most });
        }
    }

    fn narrow(&mut self, term: Term, bounds: Interval) {
        let known = self.given.entry(term).or_insert(Interval::ALL);
        if known.meet(bounds) != *known {
            *known = known.meet(bounds);
            self.found.clear();
        }
    }

    fn of(&mut self, term: Term, depth: u32) -> Interval {
        if let Some(&found) = self.found.get(&term) {
            return found;
        }
        let logic = self.logic;
        let mut range = logic.range(term).meet(*self.given.get(&term).unwrap_or(&Interval::ALL));
        let operands = logic.operands(term);
        if depth > 0 && !operands.is_empty() && logic.sort(term) == Sort::Integer {
            let ranges: Vec<_> = operands.iter().map(|&each| self.of(each, depth - 1)).collect();
            range = range.meet(logic.range_of(logic.kind(term), |index| ranges[index]));
            self.found.insert(term, range);
        }
        range
    }
}
