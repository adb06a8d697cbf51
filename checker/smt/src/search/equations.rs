//! The equations that a model rests on, as terms that are 0 in it. They include the branch that it
//! takes at each `ite`, so that algebra works one path at a time.

use std::collections::VecDeque;

use num_bigint::BigInt;
use rustc_hash::FxHashSet;

use super::relevance::{Relevant, agree, value_of};
use crate::logic::{Function, Kind, Linear, Logic, Polynomial, Term};
use crate::solver::Model;

/// How many equations are gathered, the nearest first. A loop's body seldom has more.
const MOST_EQUATIONS: usize = 40;

/// Up to this divisor a remainder is taken case by case, as for odd and even.
const SMALL_DIVISOR: u8 = 4;

/// The equations that are linked to these variables, directly or through each other.
pub(super) fn equations_near(
    logic: &mut Logic,
    model: &mut Model,
    relevant: &Relevant,
    comparisons: &[Term],
    seeds: Vec<Term>,
) -> Vec<(Term, Polynomial)> {
    let stated = stated(logic, model, comparisons).into_iter();
    let mut stated: Vec<_> = stated.map(|each| (each, Polynomial::of(logic, each))).collect();
    let (mut pending, mut seen, mut found) =
        (VecDeque::from(seeds), FxHashSet::default(), Vec::new());
    while found.len() < MOST_EQUATIONS
        && let Some(variable) = pending.pop_front()
    {
        if !seen.insert(variable) {
            continue;
        }
        let own = implied(logic, model, relevant, variable).into_iter();
        let own: Vec<_> = own.map(|each| (each, Polynomial::of(logic, each))).collect();
        let linked = stated.extract_if(.., |(_, each)| variables(each).any(|it| it == variable));
        for equation in own.into_iter().chain(linked) {
            if !found.contains(&equation) {
                pending.extend(variables(&equation.1));
                found.push(equation);
            }
        }
    }
    found
}

pub(super) fn variables(polynomial: &Polynomial) -> impl Iterator<Item = Term> {
    polynomial.monomials().flat_map(|(monomial, _)| monomial.factors().iter().copied())
}

/// The true equations among these comparisons, and those that two inequalities make together.
fn stated(logic: &mut Logic, model: &Model, comparisons: &[Term]) -> Vec<Term> {
    let (mut equations, mut slacks) = (Vec::new(), FxHashSet::default());
    for &comparison in comparisons {
        let is_true = model.truth(comparison) == Some(true);
        let literal = if is_true { comparison } else { logic.not(comparison) };
        if let Some(Linear { summands, constant }) = logic.slack(literal) {
            let slack = logic.linear(summands, constant);
            equations.extend(slacks.contains(&logic.negate(slack)).then_some(slack));
            slacks.insert(slack);
        } else if is_true {
            equations.extend(logic.compared(comparison));
        }
    }
    equations
}

/// The equations that a variable has by its own form.
fn implied(logic: &mut Logic, model: &mut Model, relevant: &Relevant, variable: Term) -> Vec<Term> {
    match (logic.kind(variable).clone(), logic.operands(variable)) {
        (Kind::Ite, &[test, then, other]) => {
            model.extend_to(logic, test);
            let arm = model.truth(test).map(|is_true| if is_true { then } else { other });
            Vec::from_iter(arm.map(|arm| logic.subtract(variable, arm)))
        }
        (Kind::Floor(divisor) | Kind::Modulo(divisor), &[dividend]) => {
            by_constant(logic, model, dividend, divisor)
        }
        (Kind::Apply(Function::Quotient | Function::Remainder), &[dividend, divisor]) => {
            let (quotient, remainder) =
                (logic.quotient(dividend, divisor), logic.remainder(dividend, divisor));
            let whole = logic.product(quotient, divisor);
            let total = logic.add(whole, remainder);
            vec![logic.subtract(dividend, total)]
        }
        (Kind::Apply(function), arguments) => {
            // An application equals any other at the same values.
            let others = relevant.applications(function).iter().filter(|&&each| each != variable);
            let twins: Vec<_> =
                others.filter(|&&each| agree(model, logic.operands(each), arguments)).collect();
            twins.into_iter().map(|&twin| logic.subtract(variable, twin)).collect()
        }
        _ => Vec::new(),
    }
}

/// `a = d · (a div d) + a mod d`, and for a small `d` the model's value of `a mod d`.
fn by_constant(logic: &mut Logic, model: &mut Model, dividend: Term, divisor: BigInt) -> Vec<Term> {
    let (floor, rest) =
        (logic.floor(dividend, divisor.clone()), logic.modulo(dividend, divisor.clone()));
    let value = value_of(logic, model, rest).filter(|_| divisor <= SMALL_DIVISOR.into());
    let total = logic.linear([(floor, divisor), (rest, 1.into())], 0.into());
    let mut equations = vec![logic.subtract(dividend, total)];
    equations.extend(value.map(|value| logic.linear([(rest, 1.into())], -value)));
    equations
}
