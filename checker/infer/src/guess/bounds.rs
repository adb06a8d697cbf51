//! Inequalities and congruences: from the samples, and from the range analysis.

use itertools::{Itertools, iproduct};
use nucleus_analysis::Ranges;
use nucleus_axioms::Part;
use nucleus_compiler::Sort;
use num_integer::Integer;

use super::table::{Column, Table};
use super::{Guess, Guesser};
use crate::expr::{Expr, Kind};
use crate::problem::Problem;

/// How many thresholds the bound of one variable may pass, and that of a sum of several.
const WEAKENINGS_OF_ONE: u8 = 12;
const WEAKENINGS_OF_SEVERAL: u8 = 2;

/// How many columns are taken in pairs, and how many in threes.
const MOST_PAIRED: usize = 12;
const MOST_TRIPLED: usize = 6;

/// A bound this near to 0 needs no other reason to be believed.
pub const NEAR_ZERO: i128 = 3;

/// The most that a bound on several variables may lie beyond the samples.
const LARGEST_GAP: i128 = 100;

/// How many of the program's numbers are tried as the ratio of two variables.
const MOST_RATIOS: usize = 12;

/// Bounds on each column, and on the sum and the difference of each two.
pub fn octagon(table: &Table, problem: &Problem<'_>) -> Vec<Guess> {
    let singles = table.columns.iter().filter(|each| is_number(each, problem)).cloned();
    let pairs = numbers(table, problem).into_iter().take(MOST_PAIRED).tuple_combinations();
    let directions = singles.chain(pairs.flat_map(|(a, b)| [a.add(-1, b), a.add(1, b)]));
    directions.flat_map(|each| both_ways(&each, table, problem)).collect()
}

/// That a column, or the difference of two, always leaves the same remainder.
pub fn congruences(table: &Table, problem: &Problem<'_>) -> Vec<Guess> {
    let columns = numbers(table, problem);
    let pairs = columns.iter().take(MOST_PAIRED).tuple_combinations();
    let differences =
        pairs.filter(|(a, b)| modulus(a) == 1 && modulus(b) == 1).map(|(a, b)| b.add(-1, a));
    let congruence = |column: Column| {
        let modulus = Some(modulus(&column)).filter(|&modulus| modulus > 1)?;
        let shifted = column.expr.plus(-column.values[0].rem_euclid(modulus));
        Some(Guess::flexible(
            shifted.remainder(&Expr::number(modulus)).is_zero(),
            WEAKENINGS_OF_SEVERAL,
        ))
    };
    columns.iter().copied().cloned().chain(differences).filter_map(congruence).collect()
}

fn modulus(column: &Column) -> i128 {
    column.values.iter().fold(0, |all, each| all.gcd(&(each - column.values[0])))
}

fn is_number(column: &Column, problem: &Problem<'_>) -> bool {
    problem.sort(&column.expr) == Sort::Integer && !matches!(column.expr.kind(), Kind::Fold(..))
}

/// The columns that are worth combining. With one row, every column is constant.
fn numbers<'t>(table: &'t Table, problem: &Problem<'_>) -> Vec<&'t Column> {
    let varies = |column: &Column| table.rows() == 1 || !column.is_constant();
    table.columns.iter().filter(|each| is_number(each, problem) && varies(each)).collect()
}

/// A lower and an upper bound, unless an equality says both.
pub fn both_ways(direction: &Column, table: &Table, problem: &Problem<'_>) -> Vec<Guess> {
    if table.rows() > 1 && direction.is_constant() {
        return Vec::new();
    }
    [direction, &direction.negated()]
        .into_iter()
        .filter_map(|each| lower_bound(each, table, problem))
        .collect()
}

/// The least value seen, if that looks like no accident; else the threshold below it.
fn lower_bound(direction: &Column, table: &Table, problem: &Problem<'_>) -> Option<Guess> {
    let least = *direction.values.iter().min()?;
    let attaining = table.runs.iter().zip(&direction.values).filter(|each| *each.1 == least);
    let is_common =
        || 4 * attaining.map(|each| each.0).unique().count() >= table.runs.iter().unique().count();
    let bound = if least.abs() <= NEAR_ZERO || is_common() {
        least
    } else {
        threshold_below(least, problem)?
    };
    let guess =
        |weakenings| Guess::flexible(Expr::number(bound).at_most(&direction.expr), weakenings);
    match direction.expr.terms().len() {
        1 if direction.expr.is_closed() => Some(guess(WEAKENINGS_OF_ONE)),
        // A sum or a cell that stays far from its bound is seldom held there by anything.
        _ => (least - bound <= least.abs().min(LARGEST_GAP)).then(|| guess(WEAKENINGS_OF_SEVERAL)),
    }
}

/// The greatest threshold that is at most this value.
pub fn threshold_below(value: i128, problem: &Problem<'_>) -> Option<i128> {
    problem.thresholds.iter().copied().rfind(|&each| each <= value)
}

impl Guesser<'_> {
    /// What the range analysis knows of each variable, and of differences.
    pub(super) fn analysed_bounds(&self, ranges: &Ranges<'_>) -> Vec<Guess> {
        let Some(known) = ranges.at(self.site.point) else { return vec![Guess::unreachable()] };
        let (program, options) = (self.problem.program, self.problem.options);
        let value = |id| Expr::part(Part::Variable(id));
        // A bound near the end of the integers says only that nothing has overflowed yet.
        let is_modest =
            |bound: &i64| bound.unsigned_abs() < options.greatest_integer().unsigned_abs() / 2;
        let number = |bound: i64| Some(bound).filter(is_modest).map(|it| Expr::number(it.into()));
        let mut bounds = Vec::new();
        for id in program.variable_ids().filter(|&id| self.integers().contains(&value(id))) {
            let interval = known.variable(id);
            bounds.extend(number(interval.least).map(|least| least.at_most(&value(id))));
            bounds.extend(number(interval.most).map(|most| value(id).at_most(&most)));
        }
        for each in known.differences() {
            bounds.extend(
                number(each.most)
                    .map(|most| value(each.left).minus(&value(each.right)).at_most(&most)),
            );
        }
        bounds
            .into_iter()
            .filter(|each| self.may_read(each) && self.is_affected(each))
            .map(Guess::fixed)
            .collect()
    }

    /// Bounds, where the guard holds, on what the tests and the goals compare. A test on a
    /// variable that is dead here is tried on each variable that the loop alters.
    pub(super) fn suggested_bounds(&self, guard: &Expr) -> Vec<Guess> {
        let goals = self.goals.iter().flat_map(Expr::propositions);
        let differences =
            self.problem.tests_in(self.site.procedure).chain(goals).filter_map(Expr::difference);
        let directions = differences.map(Expr::without_offset).flat_map(|each| self.revived(each));
        let reads_any_cell = |it: &Expr| it.subscript().is_some_and(|at| at.constant().is_none());
        let is_useful = |each: &Expr| {
            each.size() > 2
                && !each.has(&reads_any_cell)
                && self.may_read(each)
                && self.is_affected(each)
        };
        let table = self.tabulate(&directions.filter(is_useful).unique().collect_vec());
        let table = table.select(&self.truths(guard));
        table.columns.iter().flat_map(|each| both_ways(each, &table, self.problem)).collect()
    }

    fn revived(&self, direction: Expr) -> Vec<Expr> {
        let dead = direction
            .atoms()
            .into_iter()
            .filter(|each| !self.may_read(each))
            .unique()
            .collect_vec();
        match dead[..] {
            [atom] if atom.operands().is_empty() => {
                self.moving().iter().map(|each| direction.replace(atom, each)).collect()
            }
            _ => vec![direction],
        }
    }

    /// Bounds on sums of three variables, and on one by a multiple of another.
    pub(super) fn further_bounds(&self) -> Vec<Guess> {
        let (table, columns) = (&self.table, numbers(&self.table, self.problem));
        let triples = columns.iter().take(MOST_TRIPLED).tuple_combinations();
        let sums = triples
            .flat_map(|(a, b, c)| iproduct!([1, -1], [1, -1]).map(|(x, y)| a.add(x, b).add(y, c)));
        let is_tight = |guess: &Guess| {
            guess.body.difference().is_some_and(|it| it.offset().abs() <= NEAR_ZERO)
        };
        let mut guesses = sums
            .flat_map(|each| both_ways(&each, table, self.problem))
            .filter(is_tight)
            .collect_vec();
        let ratios = self.problem.thresholds.iter().filter(|&&each| each > 2).chain(&[2, 3]);
        let ratios = ratios.copied().sorted().dedup().take(MOST_RATIOS).collect_vec();
        let moving = self.moving();
        for (value, unit) in iproduct!(&moving, &moving).take(MOST_PAIRED * MOST_PAIRED) {
            if !self.holds(&value.at_most(unit)) {
                let bounds = ratios.iter().map(|&ratio| value.at_most(&unit.scaled(ratio)));
                guesses.extend(bounds.filter(|each| self.holds(each)).map(Guess::fixed));
            }
        }
        guesses.retain(|each| self.is_affected(&each.body));
        guesses
    }
}
