//! Relations with their terms on the sides where a person would put them, and joined in chains.

use itertools::Itertools;
use nucleus_axioms::Operator;
use nucleus_compiler::{Sort, Version};

use super::print::{Binding, Printed, Printer};
use crate::expr::{Expr, Kind};

/// `a < b ≤ c`
struct Chain {
    sides: Vec<Expr>,
    operators: Vec<Operator>,
}

impl Printer<'_> {
    /// Each formula, but that inequalities which share a side make one chain. Those come first,
    /// unless they read a cell, which an earlier formula may guard.
    pub(super) fn conjuncts(&self, formulas: &[Expr], least: Binding) -> Vec<String> {
        let is_plain = |each: &Expr| {
            *each.kind() == Kind::AtLeastZero && !each.has(&|it| it.subscript().is_some())
        };
        let (bounds, others): (Vec<_>, Vec<_>) = formulas.iter().partition(|each| is_plain(each));
        let mut chains = bounds.iter().map(|each| rising(&each.operands()[0])).collect_vec();
        while let Some((first, second)) = (0..chains.len())
            .cartesian_product(0..chains.len())
            .find(|&(first, second)| first != second && chains[first].leads_to(&chains[second]))
        {
            let tail = chains.remove(second);
            let head = &mut chains[first - usize::from(second < first)];
            head.sides.extend_from_slice(&tail.sides[1..]);
            head.operators.extend(tail.operators);
        }
        let others = others.into_iter().map(|each| self.operand(each, Sort::Boolean, least));
        chains.into_iter().map(|each| self.chain(each)).chain(others).collect()
    }

    /// An inequality, an equation, or the negation of an equation.
    pub(super) fn relation(&self, relation: &Expr) -> Printed {
        let is_negated = *relation.kind() == Kind::Not;
        let relation = if is_negated { &relation.operands()[0] } else { relation };
        let difference = &relation.operands()[0];
        if *relation.kind() == Kind::AtLeastZero {
            return (self.chain(rising(difference)), Binding::Relation);
        }
        let (left, right) = self.sides(difference);
        if let (Sort::Boolean, Some(value @ 0..=1)) = (self.problem.sort(&left), right.constant()) {
            let formula = if (value == 1) == is_negated { left.negation() } else { left };
            return (self.operand(&formula, Sort::Boolean, Binding::Not), Binding::Not);
        }
        let operator = if is_negated { Operator::NotEqual } else { Operator::Equal };
        (
            self.chain(Chain { sides: vec![left, right], operators: vec![operator] }),
            Binding::Relation,
        )
    }

    /// The sides of an equation. The left is what it most likely defines.
    fn sides(&self, difference: &Expr) -> (Expr, Expr) {
        let terms = difference.terms();
        let rank = |(monomial, coefficient): &&(Expr, i128)| {
            let is_state = matches!(monomial.kind(), Kind::State(_, Version::Current));
            let is_alone = terms.iter().filter(|other| other.0.contains(monomial)).count() == 1;
            let is_altered = self.site.is_affected(self.problem, monomial);
            (
                is_state && is_alone,
                !monomial.is_closed(),
                is_altered,
                coefficient.unsigned_abs() == 1,
            )
        };
        let Some((subject, coefficient)) = terms.iter().max_by_key(rank) else {
            return (difference.clone(), Expr::number(0));
        };
        let left = subject.scaled(coefficient.wrapping_abs());
        let right = left.minus(&difference.scaled(coefficient.signum()));
        // `X + Y = 0` reads better than `Y = -X`.
        if right.offset() <= 0 && right.terms().iter().all(|term| term.1 < 0) {
            return (left.minus(&right.without_offset()), Expr::number(right.offset()));
        }
        (left, right)
    }

    fn chain(&self, mut chain: Chain) -> String {
        if let ([left, _], [operator]) = (&chain.sides[..], &mut chain.operators[..])
            && left.constant().is_some()
        {
            *operator = if *operator == Operator::Less {
                Operator::Greater
            } else {
                Operator::GreaterOrEqual
            };
            chain.sides.reverse();
        }
        let is_character = |side: &Expr| {
            self.problem.sort(side) == Sort::Character || matches!(side.constant(), Some(0..64))
        };
        let sort =
            if chain.sides.iter().all(is_character) { Sort::Character } else { Sort::Integer };
        let sides = chain.sides.iter().map(|each| self.operand(each, sort, Binding::Sum));
        sides.interleave(chain.operators.iter().map(|&each| self.spelling.operator(each))).collect()
    }
}

impl Chain {
    fn leads_to(&self, other: &Chain) -> bool {
        self.sides.last() == other.sides.first() && other.sides[0].constant().is_none()
    }
}

/// `difference ≥ 0`, with the lesser side on the left and no term subtracted.
fn rising(difference: &Expr) -> Chain {
    let (added, subtracted): (Vec<_>, Vec<_>) =
        difference.terms().into_iter().partition(|term| term.1 > 0);
    let (low, high) = (Expr::linear(subtracted, 0).scaled(-1), Expr::linear(added, 0));
    let (sides, operator) = match difference.offset() {
        -1 => (vec![low, high], Operator::Less),
        offset if high.constant().is_some() || offset > 0 && low.constant().is_none() => {
            (vec![low, high.plus(offset)], Operator::LessOrEqual)
        }
        offset => (vec![low.plus(offset.wrapping_neg()), high], Operator::LessOrEqual),
    };
    Chain { sides, operators: vec![operator] }
}
