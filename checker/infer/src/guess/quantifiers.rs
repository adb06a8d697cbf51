//! What may be true of each cell in a range: the bodies of guessed ALLs.

use itertools::{Itertools, iproduct};
use nucleus_compiler::{Fold, Sort};

use super::table::{Row, Table};
use super::{Guess, Guesser, Stage, bounds, equalities};
use crate::expr::{Expr, GUESSED_INDEX, Kind};

/// The rows of a table of cells: so many in all, and so many from one sample.
const MOST_ROWS: usize = 160;
const ROWS_OF_A_SAMPLE: usize = 6;

/// Fewer rows than this show nothing.
const FEWEST_ROWS: usize = 3;

const MOST_CELLS: usize = 10;

/// The expression for any index in place of one of its subscripts, in each way: `A[I + 1] < B[I]`
/// gives `A[K] < B[K - 1]` and `A[K + 1] < B[K]`.
pub fn generalise(expr: &Expr) -> Vec<Expr> {
    let index = Expr::index(GUESSED_INDEX);
    let subscripts = expr.descendants().filter_map(Expr::subscript).filter(|each| each.is_closed());
    let mut all = Vec::new();
    for subscript in subscripts.unique().filter(|each| each.constant().is_none()) {
        for variable in subscript.atoms() {
            all.extend(
                subscript.minus(&index).solve_for(variable).map(|it| expr.replace(variable, &it)),
            );
        }
    }
    all.into_iter().unique().collect()
}

/// A relation, the ones next to it, and their negations.
fn neighbours(proposition: &Expr) -> Vec<Expr> {
    let mut all = vec![proposition.clone()];
    if let (Kind::AtLeastZero, [difference]) = (proposition.kind(), proposition.operands()) {
        all.extend([1, -1].map(|step| difference.plus(step).at_least_zero()));
    }
    all.into_iter().flat_map(|each| [each.negation(), each]).collect()
}

fn reads_cell(expr: &Expr) -> bool {
    expr.has(&|each| each.subscript().is_some_and(|subscript| !subscript.is_closed()))
}

impl Guesser<'_> {
    /// The bodies that this stage finds here. `guesses` are those without quantifiers.
    pub(super) fn bodies(&self, stage: Stage, guesses: &[Guess]) -> Vec<Expr> {
        let guards =
            if stage == Stage::Cases { self.guards_of_cells() } else { vec![Expr::truth(true)] };
        let (features, mut bodies) = (self.cell_features(), Vec::new());
        for (range, guard) in iproduct!(self.swept_ranges(), &guards).filter(|_| self.has_time()) {
            let rows = self.rows(&range, guard);
            if rows.len() >= FEWEST_ROWS && features.iter().any(reads_cell) {
                let facts = self.facts_of_cells(
                    &Table::new(self.evaluator, &features, &rows),
                    self.seeks_polynomials(stage),
                );
                bodies.extend(facts.iter().map(|each| guard.implies(each)));
            }
        }
        if stage == Stage::Plain {
            bodies.extend(
                [self.claimed_bodies(), self.stored_bodies(guesses), self.defined_cells()].concat(),
            );
        }
        if stage == Stage::Cases {
            bodies.extend(self.orders());
        }
        bodies.retain(|body| {
            body.atoms().into_iter().all(|it| !reads_cell(it) || self.problem.is_scanned(it))
        });
        bodies
    }

    /// If a test compares two cells of an array: that each cell is in order with the next, with
    /// one that a variable points at, or with all of a range further on.
    fn orders(&self) -> Vec<Expr> {
        let (index, inner) = (Expr::index(GUESSED_INDEX), Expr::index(GUESSED_INDEX + 1));
        let differences = self.problem.tests_in(self.site.procedure).filter_map(Expr::difference);
        let pairs = differences.filter_map(|each| each.atoms().into_iter().collect_tuple());
        let arrays = pairs
            .filter(|(a, b)| a.subscript().is_some() && a.kind() == b.kind())
            .map(|(a, _)| a.kind());
        let starts = self.moving().into_iter().flat_map(|each| [each.plus(1), each]).collect_vec();
        let fixed = self.integers().into_iter().filter(|each| !self.is_affected(each));
        let limits = self
            .counters
            .iter()
            .flat_map(|each| each.anchors())
            .flat_map(|it| [it.plus(-1), it.clone()]);
        let ends = fixed.chain(limits).unique().collect_vec();
        let mut bodies = Vec::new();
        for (array, sign) in iproduct!(arrays.unique(), [1, -1]) {
            let cell = |at: &Expr| Expr::new(array.clone(), vec![at.clone()]).scaled(sign);
            let is_before = |other: &Expr| cell(&index).at_most(&cell(other));
            bodies.extend([index.plus(1)].iter().chain(&self.integers()).map(is_before));
            for (low, high) in
                iproduct!(&starts, &ends).filter(|(low, high)| !self.holds(&high.at_most(low)))
            {
                let operands = vec![low.clone(), high.clone(), is_before(&inner)];
                bodies.push(Expr::new(Kind::Fold(Fold::All, GUESSED_INDEX + 1), operands));
            }
        }
        bodies
    }

    /// The bodies of the goals' own folds, and what tests and goals say of a single cell.
    fn claimed_bodies(&self) -> Vec<Expr> {
        let mut bodies = Vec::new();
        for fold in self.goals.iter().flat_map(Expr::propositions) {
            if let (&Kind::Fold(kind, index), [_, _, body]) = (fold.kind(), fold.operands()) {
                let body = body.replace(&Expr::index(index), &Expr::index(GUESSED_INDEX));
                bodies.extend_from_slice(
                    if kind == Fold::Some { body.negation() } else { body }.conjuncts(),
                );
            }
        }
        let tests = self.problem.tests_in(self.site.procedure).flat_map(generalise);
        bodies.extend(tests.flat_map(|each| neighbours(&each)));
        bodies.extend(self.goals.iter().filter(|goal| !goal.has_folds()).flat_map(generalise));
        bodies
    }

    /// That each cell has what an assignment stores in it, or still has what it had on entry. A
    /// variable that is guessed to equal a call is also read as that call.
    fn stored_bodies(&self, guesses: &[Guess]) -> Vec<Expr> {
        let equations = guesses.iter().filter(|each| *each.body.kind() == Kind::IsZero);
        let zeros = equations.map(|each| &each.body.operands()[0]);
        let zeros = zeros
            .filter(|zero| zero.has(&|each| matches!(each.kind(), Kind::Call(_))))
            .collect_vec();
        let mut bodies = Vec::new();
        for (cell, value) in self.problem.assignments_in(self.site.procedure) {
            let (&Kind::State(array, _), Some(_)) = (cell.kind(), cell.subscript()) else {
                continue;
            };
            let as_call =
                |(zero, atom): (&&Expr, &Expr)| Some(value.replace(atom, &zero.solve_for(atom)?));
            let values = iproduct!(&zeros, value.atoms()).filter_map(as_call);
            for value in values.chain([value.clone(), cell.clone()]) {
                let value = value.on_entry(&|part| part == array);
                let is_truth = self.problem.sort(cell) == Sort::Boolean;
                bodies.extend(generalise(&if is_truth {
                    cell.equivalent(&value)
                } else {
                    cell.equals(&value)
                }));
            }
        }
        bodies
    }

    /// The site's values, the index, the cells at the index, and the other cells and remainders
    /// that assignments put with those.
    fn cell_features(&self) -> Vec<Expr> {
        let index = Expr::index(GUESSED_INDEX);
        let is_scalar = |each: &&Expr| !matches!(each.kind(), Kind::Fold(..));
        let (altered, unaltered): (Vec<_>, Vec<_>) = self
            .features
            .iter()
            .filter(is_scalar)
            .cloned()
            .partition(|each| self.is_affected(each));
        let assignments = self.problem.assignments_in(self.site.procedure);
        let stores =
            assignments.flat_map(|(cell, value)| generalise(&cell.minus(value))).collect_vec();
        let is_wanted = |each: &&Expr| {
            matches!(each.kind(), Kind::State(..) | Kind::Remainder | Kind::Quotient)
                && !each.is_closed()
        };
        let (cells, divisions): (Vec<_>, Vec<_>) = stores
            .iter()
            .flat_map(Expr::descendants)
            .filter(is_wanted)
            .cloned()
            .partition(reads_cell);
        let arrays = self.parts(true).into_iter().filter(|each| self.problem.is_scanned(each));
        let arrays = arrays.sorted_by_key(|each| self.is_affected(each));
        let own = arrays.map(|array| Expr::new(array.kind().clone(), vec![index.clone()]));
        let cells = cells.into_iter().filter(|each| self.problem.is_scanned(each));
        let indexed =
            divisions.into_iter().chain(own).chain(cells).filter(|each| self.may_read(each));
        [unaltered, vec![index.clone()], altered, indexed.unique().take(MOST_CELLS).collect()]
            .concat()
    }

    /// The procedure's tests, for any index in place of a counter.
    fn guards_of_cells(&self) -> Vec<Expr> {
        let points = self.problem.program.procedure(self.site.procedure).points();
        let tests = points
            .filter(|&it| !self.problem.loops.is_head(it))
            .flat_map(|it| self.problem.tests_at(it));
        let index = Expr::index(GUESSED_INDEX);
        let guards =
            iproduct!(tests, &self.counters).map(|(test, it)| test.replace(&it.variable, &index));
        let guards =
            guards.filter(|each| self.may_read(each)).flat_map(|each| [each.negation(), each]);
        let is_open = |each: &Expr| !self.holds(each);
        guards.unique().filter(is_open).take(MOST_CELLS).collect()
    }

    /// The ranges between each counter and its start or its limit.
    fn swept_ranges(&self) -> Vec<(Expr, Expr)> {
        let mut ranges = Vec::new();
        for counter in &self.counters {
            for anchor in counter.anchors().filter(|each| self.may_read(each)) {
                let (here, there) = (&counter.variable, anchor);
                ranges.extend([(there.clone(), here.plus(-1)), (there.plus(1), here.plus(-1))]);
                ranges.extend([(here.clone(), there.plus(-1)), (here.plus(1), there.plus(-1))]);
            }
        }
        ranges
    }

    /// Samples, each with some indices of the range at which the guard holds.
    fn rows(&self, (low, high): &(Expr, Expr), guard: &Expr) -> Vec<Row<'_>> {
        let rows = self.samples.iter().flat_map(|sample| {
            let ends = self.evaluator.value(low, sample).zip(self.evaluator.value(high, sample));
            let (low, high) = ends.unwrap_or((1, 0));
            let half = ROWS_OF_A_SAMPLE / 2;
            let indices = (low..=high).take(half).chain((low..=high).rev().take(half)).unique();
            indices.map(move |index| (sample, Some(index)))
        });
        let is_chosen =
            |&(sample, index): &Row<'_>| self.evaluator.value_at(guard, sample, index) == Some(1);
        rows.filter(is_chosen).take(MOST_ROWS).collect()
    }

    /// The equalities of the cells; and for a cell that has none, its bounds.
    fn facts_of_cells(&self, table: &Table, seeks_polynomials: bool) -> Vec<Expr> {
        let (free, explained) = equalities::split(table);
        let mut facts = explained.into_iter().map(|(_, zero)| zero.is_zero()).collect_vec();
        let numbers = free
            .into_iter()
            .filter(|each| self.problem.sort(&each.expr) == Sort::Integer)
            .collect_vec();
        if seeks_polynomials && numbers.iter().any(|each| reads_cell(&each.expr)) {
            facts.extend(equalities::polynomial(table, self.problem));
        }
        let is_solved = |cell: &Expr| facts.iter().any(|each| each.contains(cell));
        let cells = numbers
            .iter()
            .filter(|each| reads_cell(&each.expr) && !is_solved(&each.expr))
            .collect_vec();
        for cell in cells {
            let ranges =
                bounds::both_ways(cell, table, self.problem).into_iter().map(|each| each.body);
            facts.extend(ranges);
            for other in numbers.iter().filter(|each| each.expr != cell.expr) {
                let difference = cell.add(-1, other);
                let directions = [difference.negated(), difference].into_iter();
                let ordered = directions.filter(|each| each.values.iter().all(|&value| value >= 0));
                facts.extend(ordered.map(|each| each.expr.at_least_zero()));
            }
        }
        facts.into_iter().filter(reads_cell).collect()
    }
}
