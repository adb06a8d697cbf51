//! What is left of guesses that a counterexample refutes.
//!
//! Equalities are combined so as to take in the new state, as in Karr's analysis, and a bound moves
//! to the next threshold. So the solver makes up for states that no sample showed.

use itertools::Itertools;
use num_integer::Integer;
use rustc_hash::FxHashMap;

use super::table::{Column, Table};
use super::{Guess, bounds, equalities};
use crate::expr::{Expr, Kind};
use crate::problem::Problem;

/// A combination with a larger coefficient only fits the solver's arbitrary choice of values.
const LARGEST_COEFFICIENT: i128 = 1 << 24;

/// Values that the solver found for some features of a site.
#[derive(Default)]
pub struct Counterexample(pub FxHashMap<Expr, i128>);

impl Counterexample {
    /// `None` unless the features decide it.
    pub fn value(&self, expr: &Expr) -> Option<i128> {
        expr.rewrite(&|each| self.0.get(each).map(|&value| Expr::number(value))).constant()
    }
}

/// Weaker guesses that hold in the counterexample. All the given ones are false in it.
pub fn weaken(
    refuted: &[Guess],
    state: &Counterexample,
    features: &[Expr],
    problem: &Problem<'_>,
) -> Vec<Guess> {
    let mut weaker = Vec::new();
    // For each guard, the first equality and how far it is from true.
    let mut pivots = FxHashMap::<&Expr, (&Expr, i128)>::default();
    for guess in
        refuted.iter().filter(|each| each.weakenings > 0).sorted_by_key(|each| each.body.size())
    {
        let Some(difference) = guess.body.difference() else {
            weaker.extend(
                facts(state, features, problem).into_iter().map(|each| each.under(&guess.guard)),
            );
            continue;
        };
        let Some(error) = state.value(difference) else { continue };
        let bodies = match (guess.body.kind(), difference.kind()) {
            (Kind::AtLeastZero, _) => Vec::from_iter(next_bound(difference, error, problem)),
            (_, Kind::Remainder) => Vec::from_iter(coarser_congruence(difference, error)),
            _ => {
                let (pivot, pivot_error) =
                    *pivots.entry(&guess.guard).or_insert((difference, error));
                let combined = difference.scaled(pivot_error).minus(&pivot.scaled(error)).is_zero();
                vec![difference.scaled(error.signum()).at_least_zero(), combined]
            }
        };
        let weakenings = guess.weakenings - 1;
        weaker.extend(
            bodies
                .into_iter()
                .filter(is_modest)
                .map(|body| Guess::flexible(body, weakenings).under(&guess.guard)),
        );
    }
    weaker
}

/// All that the linear guessers say of this one state.
fn facts(state: &Counterexample, features: &[Expr], problem: &Problem<'_>) -> Vec<Guess> {
    let column =
        |expr: &Expr| Some(Column { expr: expr.clone(), values: vec![state.value(expr)?] });
    let table = Table { columns: features.iter().filter_map(column).collect(), runs: vec![0] };
    [equalities::linear(&table), bounds::octagon(&table, problem)].concat()
}

fn next_bound(difference: &Expr, value: i128, problem: &Problem<'_>) -> Option<Expr> {
    let bound = bounds::threshold_below(value.checked_sub(difference.offset())?, problem)?;
    Some(Expr::number(bound).at_most(&difference.without_offset()))
}

fn coarser_congruence(remainder: &Expr, error: i128) -> Option<Expr> {
    let [dividend, divisor] = remainder.operands() else { return None };
    let modulus = divisor.constant()?.gcd(&error);
    (modulus > 1).then(|| dividend.remainder(&Expr::number(modulus)).is_zero())
}

fn is_modest(body: &Expr) -> bool {
    let terms = body.difference().map(Expr::terms);
    terms.is_some_and(|terms| {
        terms.iter().all(|term| term.1.unsigned_abs() <= LARGEST_COEFFICIENT as u128)
    })
}
