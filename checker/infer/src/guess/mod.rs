//! Guesses: formulas that hold in every sample of a site, and may hold in every run.

mod bounds;
mod cases;
mod counters;
mod definitions;
mod equalities;
mod features;
mod goals;
mod measures;
mod null_space;
mod quantifiers;
mod ranges;
mod table;
mod weaken;

use itertools::{Itertools, izip};
use nucleus_analysis::Ranges;
use nucleus_smt::Deadline;

pub use weaken::{Counterexample, weaken};

use crate::expr::{Expr, Kind};
use crate::problem::Problem;
use crate::runs::{Evaluator, Runs, Sample};
use crate::sites::Site;
use counters::Counter;
use table::Table;

/// `guard → body`
#[derive(Clone, Debug)]
pub struct Guess {
    pub guard: Expr,
    pub body: Expr,
    /// How many more times a counterexample may weaken it, before it is given up.
    pub weakenings: u8,
}

/// The kinds of guess, in the order in which they are tried.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    /// Conjunctions: bounds, equalities, what the claims suggest, and ALL over ranges.
    Plain,
    /// Implications on the program's tests, and bounds on more directions.
    Cases,
    /// What Z3's Horn solver finds.
    Horn,
    /// Polynomials even where the program has none, and cases within cases.
    Wide,
}

/// The guessers of all sites, and what they share.
pub struct Guessers<'a> {
    pub problem: &'a Problem<'a>,
    pub at: Vec<Guesser<'a>>,
    /// What any loop has been seen to make true of a cell. Later loops may need it.
    bodies: Vec<Expr>,
}

/// Makes the guesses of one site.
pub struct Guesser<'a> {
    problem: &'a Problem<'a>,
    evaluator: &'a Evaluator<'a>,
    pub site: &'a Site,
    samples: &'a [Sample],
    deadline: Deadline<'a>,
    /// What the claims ask of this point, and the claims themselves, in pieces.
    goals: Vec<Expr>,
    conditional_goals: Vec<Expr>,
    counters: Vec<Counter>,
    /// The values that relations are looked for among.
    pub features: Vec<Expr>,
    table: Table,
}

impl Guess {
    /// A guess that is kept or dropped as it is.
    pub fn fixed(body: Expr) -> Guess {
        Guess { guard: Expr::truth(true), body, weakenings: 0 }
    }

    /// A guess that counterexamples may weaken so many times.
    fn flexible(body: Expr, weakenings: u8) -> Guess {
        Guess { weakenings, ..Guess::fixed(body) }
    }

    /// That no run comes here. A counterexample turns it into the facts of one state.
    fn unreachable() -> Guess {
        Guess::flexible(Expr::truth(false), 1)
    }

    fn under(self, guard: &Expr) -> Guess {
        Guess { guard: guard.clone(), ..self }
    }

    /// Whether it is a bound from the samples, by a number that is not near 0.
    pub fn is_bound_by_number(&self) -> bool {
        let is_far =
            |difference: &Expr| difference.offset().unsigned_abs() > bounds::NEAR_ZERO as u128;
        self.weakenings > 0
            && *self.body.kind() == Kind::AtLeastZero
            && self.body.difference().is_some_and(is_far)
    }

    pub fn claim(&self) -> Expr {
        self.guard.implies(&self.body)
    }
}

impl<'a> Guessers<'a> {
    pub fn new(
        evaluator: &'a Evaluator<'a>,
        sites: &'a [Site],
        runs: &'a Runs,
        deadline: Deadline<'a>,
    ) -> Guessers<'a> {
        let problem = evaluator.problem;
        let goals = goals::Goals::new(problem, deadline);
        let guesser = |(site, samples): (&'a Site, &'a Vec<Sample>)| {
            let mut guesser = Guesser {
                problem,
                evaluator,
                site,
                samples,
                deadline,
                goals: goals.at(site),
                conditional_goals: goals.conditional(site),
                counters: counters::counters(problem, site),
                features: Vec::new(),
                table: Table::default(),
            };
            guesser.features = guesser.find_features();
            guesser.table = guesser.tabulate(&guesser.features);
            guesser
        };
        Guessers {
            problem,
            at: sites.iter().zip(&runs.samples).map(guesser).collect(),
            bodies: Vec::new(),
        }
    }

    /// For each site, the guesses that this stage adds.
    pub fn guesses(&mut self, stage: Stage) -> Vec<Vec<Guess>> {
        let ranges = Ranges::new(self.problem.program, self.problem.options);
        let due = self.at.iter().map(|each| each.own_stage(stage)).collect_vec();
        let mut all = vec![Vec::new(); self.at.len()];
        for (guesser, stage, guesses) in izip!(&self.at, &due, &mut all) {
            if let Some(stage) = stage.filter(|_| guesser.has_time()) {
                *guesses = guesser.scalar_guesses(stage, &ranges);
                self.bodies.extend(guesser.bodies(stage, guesses));
            }
        }
        self.bodies = self.bodies.drain(..).unique().collect();
        let counters = self.at.iter().flat_map(|each| &each.counters);
        let ends = counters.flat_map(Counter::ends).unique().collect_vec();
        for (guesser, stage, guesses) in izip!(&self.at, &due, &mut all) {
            if let Some(stage) = stage.filter(|_| guesser.has_time()) {
                let universals = guesser.universals(&self.bodies, &ends, stage == Stage::Wide);
                guesses.extend(universals.into_iter().map(Guess::fixed));
            }
        }
        all
    }
}

impl Guesser<'_> {
    /// A contract that the user has written mostly needs nothing more, so it lags a stage behind.
    fn own_stage(&self, stage: Stage) -> Option<Stage> {
        match stage {
            _ if !self.site.is_in_contract(self.problem) => Some(stage),
            Stage::Plain | Stage::Horn => None,
            Stage::Cases => Some(Stage::Plain),
            Stage::Wide => Some(Stage::Cases),
        }
    }

    /// Polynomials are sought at once in a program that multiplies, and else last.
    fn seeks_polynomials(&self, stage: Stage) -> bool {
        stage == if self.problem.is_nonlinear() { Stage::Plain } else { Stage::Wide }
    }

    fn scalar_guesses(&self, stage: Stage, ranges: &Ranges<'_>) -> Vec<Guess> {
        let mut guesses = match stage {
            Stage::Plain => [self.plain_guesses(), self.analysed_bounds(ranges)].concat(),
            Stage::Cases => [self.cases(), self.further_bounds()].concat(),
            Stage::Horn => Vec::new(),
            Stage::Wide => self.nested_cases(),
        };
        if self.seeks_polynomials(stage) {
            let mut polynomials = equalities::polynomial(&self.table, self.problem);
            polynomials.retain(|each| self.is_affected(each));
            // A SUM costs the solver much, and is not needed where there is a closed form.
            let has_closed_form = |it: &Expr| {
                self.is_affected(it)
                    && polynomials.iter().any(|each| {
                        each.difference().is_some_and(|zero| zero.solve_for(it).is_some())
                    })
            };
            guesses.retain(|each| {
                !each.body.has_folds() || !each.body.atoms().into_iter().any(has_closed_form)
            });
            guesses.extend(polynomials.into_iter().map(Guess::fixed));
        }
        guesses
    }

    fn plain_guesses(&self) -> Vec<Guess> {
        if self.samples.is_empty() {
            // Nothing would weed out variations.
            let formulas = [self.goals.clone(), self.records()].concat();
            return self
                .likeliest(formulas)
                .into_iter()
                .map(Guess::fixed)
                .chain([Guess::unreachable()])
                .collect();
        }
        let formulas = [self.variations(), self.applications(), self.records()]
            .map(|each| self.likeliest(each));
        let mut guesses =
            [self.relations(&self.table), self.suggested_bounds(&Expr::truth(true))].concat();
        // These come last, so that none takes the place of an equal guess that can be weakened.
        guesses.extend(formulas.concat().into_iter().map(Guess::fixed));
        guesses
    }

    /// The linear equalities, bounds and congruences that hold in every row.
    fn relations(&self, table: &Table) -> Vec<Guess> {
        if table.rows() == 0 {
            return vec![Guess::unreachable()];
        }
        // An equality of unaltered variables is no use by itself, but weakening may need it.
        let mut guesses = equalities::linear(table);
        let others =
            [bounds::octagon(table, self.problem), bounds::congruences(table, self.problem)];
        guesses.extend(others.concat().into_iter().filter(|each| self.is_affected(&each.body)));
        guesses
    }

    /// The smallest of these formulas that hold in every sample, and could be of use.
    fn likeliest(&self, formulas: Vec<Expr>) -> Vec<Expr> {
        /// More than this are mostly one fact in many spellings, and slow every query.
        const MOST_FORMULAS: usize = 80;
        let is_useful = |each: &Expr| {
            each.constant().is_none() && self.may_read(each) && self.is_affected(each)
        };
        let formulas = formulas.into_iter().unique().filter(is_useful).sorted_by_key(Expr::size);
        formulas
            .take_while(|_| self.has_time())
            .filter(|each| self.holds(each))
            .take(MOST_FORMULAS)
            .collect()
    }

    fn holds(&self, formula: &Expr) -> bool {
        self.samples.iter().all(|sample| self.evaluator.holds(formula, sample))
    }

    fn may_read(&self, expr: &Expr) -> bool {
        self.site.may_read(self.problem, expr)
    }

    fn is_affected(&self, expr: &Expr) -> bool {
        self.site.is_affected(self.problem, expr)
    }

    fn has_time(&self) -> bool {
        !self.deadline.has_passed()
    }

    fn tabulate(&self, features: &[Expr]) -> Table {
        Table::new(
            self.evaluator,
            features,
            &self.samples.iter().map(|each| (each, None)).collect_vec(),
        )
    }
}
