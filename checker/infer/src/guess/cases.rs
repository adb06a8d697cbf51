//! Implications: the samples are split on a test, and each side gets guesses of its own.

use itertools::Itertools;
use nucleus_compiler::Sort;

use super::{Guess, Guesser, equalities};
use crate::expr::{Expr, Kind};

const MOST_TESTS: usize = 12;

/// How many tests are taken in pairs.
const MOST_PAIRED: usize = 6;

/// How many of the goals that fail in some sample are tried under each test.
const MOST_GOALS: usize = 40;

impl Guesser<'_> {
    pub(super) fn cases(&self) -> Vec<Guess> {
        let goals = self
            .variations()
            .into_iter()
            .filter(|each| self.may_read(each) && self.is_affected(each));
        let is_simple = |goal: &Expr| goal.propositions().len() == 1 && !self.holds(goal);
        let goals =
            goals.unique().filter(is_simple).take(MOST_GOALS).map(Guess::fixed).collect_vec();
        let mut guesses = self
            .likeliest(self.conditional_goals.clone())
            .into_iter()
            .map(Guess::fixed)
            .collect_vec();
        for guard in self.splits().iter().flat_map(|test| [test.clone(), test.negation()]) {
            let table = self.table.select(&self.truths(&guard));
            let mut found = self.relations(&table);
            if table.rows() > 0 {
                found.extend(self.suggested_bounds(&guard));
                if self.problem.is_nonlinear()
                    && guard.propositions().iter().all(|it| it.operands().is_empty())
                {
                    // A flag often says which sign a polynomial has.
                    found.extend(
                        equalities::polynomial(&table, self.problem).into_iter().map(Guess::fixed),
                    );
                }
                found.extend(
                    goals.iter().filter(|each| self.holds(&guard.implies(&each.body))).cloned(),
                );
            }
            guesses.extend(self.news_under(&guard, found));
        }
        guesses
    }

    /// Equalities under two tests at once, and polynomial ones under one.
    pub(super) fn nested_cases(&self) -> Vec<Guess> {
        let parities =
            self.counters.iter().map(|each| each.variable.remainder(&Expr::number(2)).is_zero());
        let tests = parities.take(1).chain(self.splits()).take(MOST_PAIRED);
        let sides = tests.flat_map(|test| [test.negation(), test]).collect_vec();
        let pairs =
            sides.iter().cloned().tuple_combinations().map(|(a, b)| Expr::conjunction([a, b]));
        let mut guesses = Vec::new();
        for guard in sides.iter().cloned().chain(pairs).take_while(|_| self.has_time()) {
            let table = self.table.select(&self.truths(&guard));
            let mut found = if table.rows() > 0 { equalities::linear(&table) } else { Vec::new() };
            if sides.contains(&guard) && self.problem.is_nonlinear() {
                found.extend(
                    equalities::polynomial(&table, self.problem).into_iter().map(Guess::fixed),
                );
            }
            guesses.extend(self.news_under(&guard, found));
        }
        guesses
    }

    /// Puts under the guard those guesses that need it. If no sample fails the guard, that may be
    /// only because the runs were short, and then every equality may need it.
    fn news_under(&self, guard: &Expr, guesses: Vec<Guess>) -> Vec<Guess> {
        let is_one_sided = self.holds(guard);
        let needs_guard = |body: &Expr| {
            body.constant().is_some()
                || is_one_sided && *body.kind() == Kind::IsZero
                || !self.holds(body)
        };
        let is_news = |guess: &Guess| self.is_affected(&guess.claim()) && needs_guard(&guess.body);
        guesses.into_iter().map(|each| each.under(guard)).filter(is_news).collect()
    }

    /// The truth values, the tests of the procedure and of the goals, and whether each counter has
    /// moved yet. A test on what was live on entry is also tried on its `.0`.
    fn splits(&self) -> Vec<Expr> {
        let flags =
            self.parts(false).into_iter().filter(|each| self.problem.sort(each) == Sort::Boolean);
        let tests = self.problem.tests_in(self.site.procedure);
        let tests = tests.flat_map(|test| [test.clone(), test.on_entry(&|_| true)]);
        let unmoved = self.counters.iter().map(|each| each.variable.equals(&each.start));
        let claimed =
            self.goals.iter().chain(&self.conditional_goals).flat_map(Expr::propositions).cloned();
        let is_usable = |test: &Expr| {
            let is_defined =
                || self.samples.iter().all(|each| self.evaluator.value(test, each).is_some());
            test.constant().is_none() && !test.has_folds() && self.may_read(test) && is_defined()
        };
        let splits = flags.chain(tests).chain(unmoved).chain(claimed).filter(is_usable);
        splits.unique_by(|test| test.negation().min(test.clone())).take(MOST_TESTS).collect()
    }

    /// Whether the formula holds, for each sample.
    pub(super) fn truths(&self, formula: &Expr) -> Vec<bool> {
        self.samples.iter().map(|sample| self.evaluator.holds(formula, sample)).collect()
    }
}
