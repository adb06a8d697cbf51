//! The values of a site among which relations are looked for.

use itertools::{Itertools, iproduct};
use nucleus_axioms::{Instruction, Point};
use nucleus_compiler::{Fold, Sort, Version};

use super::Guesser;
use super::quantifiers::generalise;
use crate::expr::{Expr, Kind};

/// Tables grow with the square of their columns, and a null space needs more rows than columns.
const MOST_VARIABLES: usize = 24;
const MOST_CELLS: usize = 8;
const MOST_SUMS: usize = 12;

/// A sum that is longer than this in some sample takes too long to tabulate.
const LONGEST_SUM: i128 = 2000;

impl Guesser<'_> {
    /// In the order in which they are best used to explain each other: what stays as it is, the
    /// counters, sums so far, and then the rest, the slowest to grow first.
    pub(super) fn find_features(&self) -> Vec<Expr> {
        let values = self.parts(false).into_iter().take(MOST_VARIABLES).chain(self.fixed_cells());
        let (altered, unaltered): (Vec<_>, Vec<_>) =
            values.partition(|each| self.is_affected(each));
        let is_counter = |expr: &Expr| self.counters.iter().any(|each| each.variable == *expr);
        let (counters, others): (Vec<_>, Vec<_>) = altered
            .into_iter()
            .sorted_by_cached_key(|each| self.magnitude(each))
            .partition(is_counter);
        [unaltered, counters, self.sums(), others].concat()
    }

    /// The number of binary digits of its values, in all samples together.
    fn magnitude(&self, expr: &Expr) -> u32 {
        let values = self.samples.iter().filter_map(|sample| self.evaluator.value(expr, sample));
        values.map(|value| i128::BITS - value.unsigned_abs().leading_zeros()).sum()
    }

    /// The arrays that a guess may read, or else its simple parts; those with `.0` first.
    pub(super) fn parts(&self, wants_arrays: bool) -> Vec<Expr> {
        let parts = self
            .site
            .vocabulary
            .iter()
            .filter(|each| self.problem.bound(each.0).is_some() == wants_arrays);
        let parts = parts.sorted_by_key(|each| each.1 == Version::Current);
        parts.map(|&(part, version)| Expr::new(Kind::State(part, version), Vec::new())).collect()
    }

    pub(super) fn integers(&self) -> Vec<Expr> {
        self.parts(false)
            .into_iter()
            .filter(|each| self.problem.sort(each) == Sort::Integer)
            .collect()
    }

    /// The integer variables that are altered.
    pub(super) fn moving(&self) -> Vec<Expr> {
        self.integers()
            .into_iter()
            .filter(|each| self.is_affected(each))
            .take(MOST_VARIABLES)
            .collect()
    }

    /// Each moving variable, and the numbers next to it.
    pub(super) fn positions(&self) -> Vec<Expr> {
        self.moving().iter().flat_map(|each| [0, -1, 1].map(|step| each.plus(step))).collect()
    }

    /// The cells with a constant subscript that the procedure or a claim names, with their `.0`.
    fn fixed_cells(&self) -> Vec<Expr> {
        let id = self.site.procedure;
        let assignments = self.problem.assignments_in(id).flat_map(|(cell, value)| [cell, value]);
        let exprs = self.problem.all_claims().chain(self.problem.tests_in(id)).chain(assignments);
        let is_fixed_cell = |each: &&Expr| {
            matches!(each.kind(), Kind::State(..))
                && each.subscript().is_some_and(|it| it.constant().is_some())
        };
        let cells = exprs.flat_map(Expr::descendants).filter(is_fixed_cell);
        let versions = cells.flat_map(|cell| [cell.on_entry(&|_| true), cell.clone()]);
        versions.filter(|each| self.may_read(each)).unique().take(MOST_CELLS).collect()
    }

    /// What the procedure adds up, summed over what each counter has passed, and over all its way.
    fn sums(&self) -> Vec<Expr> {
        let points = self.problem.program.procedure(self.site.procedure).points();
        let summands =
            points.flat_map(|point| self.summands(point)).filter(|each| self.may_read(each));
        let mut ranges = Vec::new();
        for counter in &self.counters {
            for last in counter.limits.iter().chain([&counter.variable]) {
                ranges.push((counter.start.clone(), last.plus(-1)));
                ranges.push((counter.start.plus(1), last.clone()));
                ranges.push((last.plus(1), counter.start.clone()));
                ranges.push((last.clone(), counter.start.plus(-1)));
            }
        }
        let is_likely = |(low, high): &(Expr, Expr)| {
            !self.holds(&high.at_most(low)) && self.holds(&high.at_most(&low.plus(LONGEST_SUM)))
        };
        let ranges = ranges.into_iter().filter(is_likely).collect_vec();
        let sum = |(summand, range): (Expr, &(Expr, Expr))| {
            let is_count = self.problem.sort(&summand) == Sort::Boolean;
            Expr::fold(if is_count { Fold::Count } else { Fold::Sum }, range, &summand)
        };
        let sums = iproduct!(summands.unique(), &ranges).map(sum);
        sums.filter(|each| self.may_read(each)).take(MOST_SUMS).collect()
    }

    /// What an assignment like `S := S + A[I]` adds for any index, with the test just before it.
    fn summands(&self, point: Point) -> Vec<Expr> {
        let assignment = self.problem.assignment_at(point);
        let Some((cell, value)) = assignment.filter(|(cell, value)| value.coefficient(cell) == 1)
        else {
            return Vec::new();
        };
        let step = value.minus(cell);
        let before = point.index().checked_sub(1).map(Point::new);
        let is_test =
            |&at: &Point| matches!(self.problem.program.instruction(at), Instruction::If { .. });
        let test = before.filter(|at| is_test(at) && !self.problem.loops.is_head(*at));
        let tested = test.and_then(|at| self.problem.tests_at(at).first()).map(|test| {
            match step.constant() {
                Some(_) => test.clone(),
                None => Expr::new(Kind::If, vec![test.clone(), step.clone(), Expr::number(0)]),
            }
        });
        let terms = step.terms().into_iter().map(|term| term.0).chain(tested);
        terms.flat_map(|each| generalise(&each)).collect()
    }
}
