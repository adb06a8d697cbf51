//! Guesses for DECREASES: what a test or a bound keeps from falling below 0, and falls.

use itertools::Itertools;
use nucleus_compiler::Function;

use super::Guesser;
use crate::expr::{Expr, Kind};
use crate::runs::Sample;

impl Guesser<'_> {
    /// The measures that fall in every sample, the likeliest first. `bounds` may be invariants.
    pub fn measures(&self, bounds: &[Expr]) -> impl Iterator<Item = Expr> {
        let tested = self.problem.tests_in(self.site.procedure).flat_map(distances);
        let tested = tested.filter(|each| self.may_read(each)).collect_vec();
        let bounds = bounds
            .iter()
            .filter(|each| *each.kind() == Kind::AtLeastZero)
            .filter_map(Expr::difference);
        let clipped =
            tested.iter().map(|each| Expr::apply(Function::Max, &[each.clone(), Expr::number(0)]));
        let sizes =
            tested.iter().map(|each| Expr::apply(Function::Abs, std::slice::from_ref(each)));
        let all = tested.iter().cloned().chain(clipped).chain(bounds.cloned()).chain(sizes);
        let falls = |measure: &Expr| self.samples.iter().all(|sample| self.falls(measure, sample));
        all.unique()
            .collect_vec()
            .into_iter()
            .filter(move |each| self.is_affected(each) && falls(each))
    }

    fn falls(&self, measure: &Expr, sample: &Sample) -> bool {
        let Some(now @ 0..) = self.evaluator.value(measure, sample) else { return false };
        sample.before().is_none_or(|before| self.evaluator.value(measure, &before) > Some(now))
    }
}

/// How far a test is from changing its answer, on either side.
fn distances(test: &Expr) -> Vec<Expr> {
    match (test.kind(), test.operands()) {
        (Kind::AtLeastZero, [difference]) => vec![difference.plus(1), difference.scaled(-1)],
        (Kind::IsZero, [difference]) => vec![difference.clone(), difference.scaled(-1)],
        _ => Vec::new(),
    }
}
