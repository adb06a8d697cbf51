//! The strategies for putting one goal to the solver, cheapest first.

use nucleus_smt::logic::{Logic, Term};
use nucleus_smt::search::{Effort, Refiner, saturate};
use nucleus_smt::solver::{Answer, Budget, Connection, Model, Script, Theory, Unknown};

use crate::countermodel::{self, Failure};
use crate::goals::{Conditions, Goal};
use crate::hypotheses::{Hypotheses, hypotheses};
use crate::job::Job;
use crate::query::{Refinement, refine};
use crate::report::{Countermodel, Difficulty, Finding, Reason};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Strategy {
    /// Linear queries on this many of the latest facts, with lemmas against each model in turn.
    Refine(usize),
    /// One query on all the facts, with lemmas chosen beforehand.
    Saturate(Effort, Theory),
}

/// The latest facts are mostly enough. If there are more, only one query is spent on so few.
const FEW_FACTS: usize = 60;
const MANY_FACTS: usize = 1000;
const ALL_FACTS: usize = usize::MAX;

/// These prove nearly all that can be proved, in milliseconds.
const QUICK: [Strategy; 2] = [Strategy::Refine(FEW_FACTS), Strategy::Refine(MANY_FACTS)];

/// These do not suffer from branches, so they are tried before a goal is split.
const MIDDLE: [Strategy; 2] =
    [Strategy::Saturate(Effort::Bare, Theory::Nonlinear), Strategy::Refine(ALL_FACTS)];

const SLOW: [Strategy; 4] = [
    Strategy::Saturate(Effort::Wide, Theory::Linear),
    Strategy::Saturate(Effort::Bare, Theory::Quantified),
    Strategy::Saturate(Effort::Wide, Theory::Nonlinear),
    Strategy::Saturate(Effort::Exhaustive, Theory::Linear),
];

/// The resources of the quick strategies for one goal, and those of all the others together.
pub(crate) const QUICK_RESOURCES: u64 = 4_000_000;
pub(crate) const SLOW_RESOURCES: u64 = 8_000_000;

/// The resources for finding a state in which a goal fails.
const COUNTERMODEL_RESOURCES: u64 = 2_000_000;

/// The resources of a first turn, for each strategy that is not quick.
const TURN: u64 = 1_000_000;

/// Refinement that has not ended after this many models is going round in circles.
const MOST_MODELS: usize = 150;

/// What has been learnt of a goal that is not yet proved.
#[derive(Clone, Default)]
pub(crate) struct Status {
    countermodel: Option<Countermodel>,
    reason: Option<Reason>,
    tried: Vec<Strategy>,
    /// The strategies that ran out of resources, and may do better with more.
    starved: Vec<Strategy>,
    /// Refinement has run to its end, on all the facts.
    is_saturated: bool,
    has_sought_countermodel: bool,
    difficulty: Option<Difficulty>,
}

impl Status {
    /// Whether it is of no use to try further.
    pub fn is_final(&self) -> bool {
        self.countermodel.is_some()
            || matches!(self.reason, Some(Reason::Disagreed | Reason::Solver(_)))
    }

    pub fn finding(&self) -> Finding {
        match (&self.countermodel, &self.reason) {
            (Some(model), _) => Finding::Unproved(model.clone()),
            (None, Some(reason)) => Finding::Unknown(reason.clone()),
            (None, None) if self.is_saturated => Finding::Unknown(Reason::Incomplete),
            (None, None) if !self.starved.is_empty() => Finding::Unknown(Reason::OutOfResources),
            (None, None) => Finding::Unknown(Reason::GaveUp),
        }
    }

    pub fn difficulty(&self) -> Option<Difficulty> {
        self.difficulty.filter(|_| self.countermodel.is_none())
    }

    pub fn skip_countermodels(&mut self) {
        self.has_sought_countermodel = true;
    }

    fn note(&mut self, strategy: Strategy, why: Unknown) {
        match why {
            Unknown::OutOfResources => self.starved.push(strategy),
            Unknown::GaveUp => {}
            Unknown::TimeOut => _ = self.reason.get_or_insert(Reason::TimeOut),
            _ => self.reason = Some(why.into()),
        }
    }
}

/// The work of one solver on one goal. Each method says whether it has proved the goal.
pub(crate) struct Portfolio<'p> {
    pub job: &'p Job<'p>,
    pub conditions: &'p Conditions,
    /// A copy of the logic of the conditions.
    pub logic: &'p mut Logic,
    pub connection: &'p mut Connection,
    pub goal: &'p Goal,
    pub status: &'p mut Status,
    /// The name and the comment with which the observer keeps the query, if it wants to.
    pub file: Option<(String, String)>,
}

impl Portfolio<'_> {
    /// Whether the quick strategies prove a goal that is not split.
    pub fn proves_quickly(
        job: &Job<'_>,
        conditions: &Conditions,
        connection: &mut Connection,
        goal: &Goal,
    ) -> bool {
        let (logic, status) = (&mut conditions.logic.clone(), &mut Status::default());
        let mut portfolio =
            Portfolio { job, conditions, logic, connection, goal, status, file: None };
        portfolio.try_quick(&mut job.budget(QUICK_RESOURCES))
    }

    /// Tries every strategy on a goal that is not split. Gives the finding if it is not proved.
    pub fn decide(
        job: &Job<'_>,
        conditions: &Conditions,
        connection: &mut Connection,
        goal: &Goal,
        file: Option<(String, String)>,
    ) -> Option<Finding> {
        let (logic, status) = (&mut conditions.logic.clone(), &mut Status::default());
        let mut portfolio = Portfolio { job, conditions, logic, connection, goal, status, file };
        let budget = &mut job.budget(QUICK_RESOURCES + SLOW_RESOURCES);
        let is_proved = budget.share(job.scaled(QUICK_RESOURCES), |part| portfolio.try_quick(part))
            || portfolio.try_middle(budget)
            || portfolio.try_slow(budget);
        (!is_proved).then(|| status.finding())
    }

    pub fn try_quick(&mut self, budget: &mut Budget<'_>) -> bool {
        let turn = budget.left();
        self.take_turns(&QUICK, turn, budget)
    }

    pub fn try_middle(&mut self, budget: &mut Budget<'_>) -> bool {
        self.take_turns(&MIDDLE, self.job.scaled(TURN), budget)
    }

    /// Each strategy gets a short turn, and those that it was too short for share what is left.
    pub fn try_slow(&mut self, budget: &mut Budget<'_>) -> bool {
        if self.take_turns(&SLOW, self.job.scaled(TURN), budget) {
            return true;
        }
        let starved = std::mem::take(&mut self.status.starved);
        starved.iter().enumerate().any(|(index, &strategy)| {
            let is_last = index + 1 == starved.len();
            let share = if is_last { budget.left() } else { budget.left() / 3 * 2 };
            budget.share(share, |part| self.apply(strategy, part))
        })
    }

    fn take_turns(&mut self, strategies: &[Strategy], turn: u64, budget: &mut Budget<'_>) -> bool {
        strategies.iter().any(|&strategy| {
            // Refinement on fewer facts is no use once it has been tried on all of them.
            let is_covered = matches!(strategy, Strategy::Refine(_))
                && self.status.tried.contains(&Strategy::Refine(ALL_FACTS));
            !is_covered
                && !self.status.tried.contains(&strategy)
                && budget.share(turn, |part| self.apply(strategy, part))
        })
    }

    fn apply(&mut self, strategy: Strategy, budget: &mut Budget<'_>) -> bool {
        if self.status.is_final() {
            return false;
        }
        if let Some(why) = budget.shortfall() {
            self.status.note(strategy, why);
            return false;
        }
        let mark = self.logic.mark();
        let is_proved = self.ask(strategy, budget);
        self.logic.rewind(mark);
        is_proved
    }

    fn ask(&mut self, mut strategy: Strategy, budget: &mut Budget<'_>) -> bool {
        let most_facts = if let Strategy::Refine(most) = strategy { most } else { ALL_FACTS };
        let Hypotheses { facts, guard, are_all: has_all_facts, wanted } =
            hypotheses(self.logic, &self.conditions.facts, self.goal, most_facts);
        if wanted == Term::TRUE && self.file.is_none() {
            return true;
        }
        if has_all_facts && matches!(strategy, Strategy::Refine(_)) {
            strategy = Strategy::Refine(ALL_FACTS);
        }
        self.status.tried.push(strategy);
        let wanted = if wanted == Term::TRUE { self.goal.conjunct.holds } else { wanted };
        let focus = [self.logic.not(wanted), guard];
        let Some(Refinement { script, answer }) = self.run(strategy, &focus, &facts, budget) else {
            return false;
        };
        if let Some((name, comment)) = &self.file {
            self.job.observer.query(name, &script.stand_alone(comment));
        }
        let model = match answer {
            Answer::Unsat => return true,
            Answer::Sat(model) => Some(model),
            Answer::Unknown(why) => {
                self.status.note(strategy, why);
                None
            }
        };
        if strategy == Strategy::Refine(ALL_FACTS) {
            self.status.is_saturated |= model.is_some();
            self.seek_countermodel(Failure { focus, facts: &facts }, model.as_ref(), budget);
        }
        false
    }

    /// A state that breaks the goal spares the slow strategies, so the search has its own budget.
    fn seek_countermodel(
        &mut self,
        failure: Failure<'_>,
        model: Option<&Model>,
        budget: &Budget<'_>,
    ) {
        self.status.difficulty = countermodel::difficulty(self.logic, failure);
        if std::mem::replace(&mut self.status.has_sought_countermodel, true)
            || self.status.reason.is_some()
        {
            return;
        }
        let budget = &mut Budget::new(self.job.scaled(COUNTERMODEL_RESOURCES), budget.deadline);
        let found =
            countermodel::with_the_solver(self.logic, self.connection, failure, model, budget);
        let (program, origins) = (&self.job.compiled.program, &self.conditions.origins);
        self.status.countermodel = found.map(|values| {
            countermodel::describe(program, self.logic, origins, values, failure.focus)
        });
    }

    /// `None` if the strategy's theory would add nothing.
    fn run(
        &mut self,
        strategy: Strategy,
        focus: &[Term],
        facts: &[Term],
        budget: &mut Budget<'_>,
    ) -> Option<Refinement> {
        match strategy {
            Strategy::Refine(most_facts) => {
                let refiner = Refiner::new(self.logic, focus, facts, budget.deadline);
                let most_models = if most_facts == FEW_FACTS { 1 } else { MOST_MODELS };
                Some(refine(refiner, self.connection, most_models, budget))
            }
            Strategy::Saturate(effort, theory) => {
                let query = saturate(self.logic, focus, facts, effort, budget.deadline);
                let is_needed = match theory {
                    Theory::Linear => true,
                    Theory::Nonlinear => query.has_products,
                    Theory::Quantified => query.has_quantifiers,
                };
                let mut script =
                    is_needed.then(|| Script::new(self.logic, &query.assertions, theory))?;
                let answer = self.connection.check(self.logic, &mut script, budget);
                Some(Refinement { script, answer })
            }
        }
    }
}
