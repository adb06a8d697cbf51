//! One worker's line to a solver.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use super::budget::Budget;
use super::dialect::{Configuration, Dialect};
use super::interface::{Session, Solver, Unknown};
use super::model::Model;
use super::reply;
use super::script::{PRELUDE, Script, Theory};
use crate::logic::{Logic, Term};

/// The resources of the first turn at a linear query. A search that needs more is mostly unlucky,
/// so it is begun again in another configuration, with twice as many each time.
const FIRST_TURN: u64 = 1_000_000;

/// The first turn is longer by this much for each byte of the query.
const TURN_PER_BYTE: u64 = 2;

/// What a query costs on our side: a fixed part, a part for each byte that is made and sent, and a
/// part for each value of a model, which is read, checked, and searched for lemmas.
const COST_OF_A_QUERY: u64 = 1_000;
const COST_OF_A_BYTE: u64 = 1;
const COST_OF_A_VALUE: u64 = 40;

/// What it costs to clear the solver.
const COST_OF_A_RESET: u64 = 15_000;

/// What a solver made of a query.
pub enum Answer {
    Unsat,
    /// The model has been checked against the query.
    Sat(Model),
    Unknown(Unknown),
}

/// What a second solver said of queries that the first found unsatisfiable, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum CrossCheck {
    /// It found each of them unsatisfiable too.
    Agreed,
    /// It could not decide one of them.
    Unconfirmed,
    /// It found one of them satisfiable.
    Disagreed,
}

impl CrossCheck {
    pub fn name(self) -> &'static str {
        match self {
            CrossCheck::Agreed => "agreed",
            CrossCheck::Unconfirmed => "unconfirmed",
            CrossCheck::Disagreed => "disagreed",
        }
    }
}

/// Starts a solver when one is needed, and keeps it for the queries that follow.
pub struct Connection {
    solver: Arc<dyn Solver>,
    timeout: Duration,
    session: Option<Box<dyn Session>>,
    /// The turn for which the session is set up, if it can take another linear query as it is.
    /// Linear queries are many and small, and clearing the solver for each would take longer.
    ready_for: Option<usize>,
    /// Whether the session has been told anything.
    is_used: bool,
    /// The solver's count of its work, as of its last answer.
    count: u64,
    /// Whether the solver is set up to give unsatisfiable cores.
    gives_cores: bool,
    second: Option<Box<Connection>>,
    /// The resources that the second solver gets for each query.
    second_resources: u64,
    cross_check: Option<CrossCheck>,
}

/// The solver's own word on a query.
#[derive(PartialEq)]
enum Decision {
    Sat,
    Unsat,
}

impl Connection {
    /// No query will be given longer than `timeout`.
    pub fn new(solver: Arc<dyn Solver>, timeout: Duration) -> Connection {
        Connection {
            solver,
            timeout,
            session: None,
            ready_for: None,
            is_used: false,
            count: 0,
            gives_cores: false,
            second: None,
            second_resources: 0,
            cross_check: None,
        }
    }

    /// A connection on which [`core`](Self::core) may be called.
    pub fn with_cores(solver: Arc<dyn Solver>, timeout: Duration) -> Connection {
        Connection { gives_cores: true, ..Connection::new(solver, timeout) }
    }

    /// From now on each `unsat` is put to a second solver, which gets so many resources.
    pub fn cross_check_with(&mut self, second: Arc<dyn Solver>, resources: u64) {
        self.second.get_or_insert_with(|| Box::new(Connection::new(second, self.timeout)));
        self.second_resources = resources;
    }

    /// The worst that the second solver has said since this was last called.
    pub fn take_cross_check(&mut self) -> Option<CrossCheck> {
        self.cross_check.take()
    }

    pub fn timeout(&self) -> Duration {
        self.timeout
    }

    /// Starts the solver, unless it is running.
    pub fn open(&mut self) -> io::Result<&mut dyn Session> {
        let session = match self.session.take() {
            Some(session) => session,
            None => {
                (self.ready_for, self.is_used) = (None, false);
                self.solver.start(self.timeout)?
            }
        };
        Ok(self.session.insert(session).as_mut())
    }

    /// Starts the solver that cross-checks, if there is one and it is not running.
    pub fn open_second(&mut self) -> io::Result<()> {
        self.second.as_mut().map_or(Ok(()), |second| second.open().map(drop))
    }

    /// A solver's search is swayed by the queries that it has seen. After this, no answer depends
    /// on those that came before.
    pub fn reset(&mut self) {
        (self.ready_for, self.cross_check) = (None, None);
        if let Some(second) = &mut self.second {
            second.reset();
        }
    }

    /// A linear script may be extended and checked again, if nothing else was checked in between.
    pub fn check(&mut self, logic: &Logic, script: &mut Script, budget: &mut Budget<'_>) -> Answer {
        if script.assertions.contains(&Term::FALSE) {
            return Answer::Unsat;
        }
        let answer = self.decide(script, budget).and_then(|decision| match decision {
            Decision::Unsat => self.confirm_unsat(script, budget),
            Decision::Sat => self.model(logic, script, budget).map(Answer::Sat),
        });
        answer.unwrap_or_else(Answer::Unknown)
    }

    /// Like [`check`](Self::check), but it asks for no model and no second opinion.
    pub fn is_unsat(&mut self, script: &mut Script, budget: &mut Budget<'_>) -> bool {
        script.assertions.contains(&Term::FALSE)
            || self.decide(script, budget) == Ok(Decision::Unsat)
    }

    /// The assumptions that were needed by the script that has just been found unsatisfiable; all
    /// of them, if the solver does not say.
    pub fn core(&mut self, script: &Script, budget: &Budget<'_>) -> Vec<Term> {
        if script.assumptions.is_empty() || script.assertions.contains(&Term::FALSE) {
            return Vec::new();
        }
        match self.run("(get-unsat-assumptions)\n", budget) {
            Ok(reply) if !reply.contains("error") => script.assumptions_in(&reply),
            _ => script.assumptions.clone(),
        }
    }

    /// Gives each of the solver's configurations a turn, until one decides the query.
    fn decide(
        &mut self,
        script: &mut Script,
        budget: &mut Budget<'_>,
    ) -> Result<Decision, Unknown> {
        let dialect = self.open().map_err(did_not_start)?.dialect();
        let configurations = dialect.configurations(script.theory);
        let restarts = script.theory == Theory::Linear && configurations.len() > 1;
        let mut length = FIRST_TURN + TURN_PER_BYTE * script.text.len() as u64;
        // A script that is being extended goes on in the configuration that last decided it.
        let mut turn = self.ready_for.filter(|_| script.sent > 0).unwrap_or(0);
        loop {
            let turns_left = configurations.len().saturating_sub(turn).max(1) as u64;
            let share = if restarts { length } else { budget.left() / turns_left };
            let configuration = configurations[turn % configurations.len()];
            let result = budget
                .share(share, |part| self.take_turn(script, (dialect, configuration), turn, part));
            let goes_on = match result {
                Err(Unknown::OutOfResources) => restarts || turns_left > 1,
                Err(Unknown::GaveUp) => !restarts && turns_left > 1,
                _ => false,
            };
            if !goes_on || budget.is_spent() {
                return result;
            }
            (turn, length) = (turn + 1, length.saturating_mul(2));
        }
    }

    fn take_turn(
        &mut self,
        script: &mut Script,
        (dialect, configuration): (Dialect, Configuration),
        turn: usize,
        budget: &mut Budget<'_>,
    ) -> Result<Decision, Unknown> {
        budget.shortfall().map_or(Ok(()), Err)?;
        let is_linear = script.theory == Theory::Linear;
        let mut commands = String::new();
        if !is_linear || self.ready_for != Some(turn) {
            commands += if self.is_used { "(reset)\n" } else { "" };
            commands += if self.gives_cores {
                "(set-option :produce-unsat-assumptions true)\n"
            } else {
                ""
            };
            commands += &(dialect.options(configuration, turn) + PRELUDE);
            // A solver that has never seen `push` uses stronger methods.
            commands += if is_linear { "(push 1)\n" } else { "" };
            (script.sent, self.count) = (0, 0);
            budget.spend(COST_OF_A_RESET);
        } else if script.sent == 0 {
            commands += "(pop 1)\n(push 1)\n";
        }
        budget.spend(COST_OF_A_BYTE * (script.text.len() - script.sent) as u64);
        let units = budget.left() / configuration.price;
        commands += &script.text[script.sent..];
        commands += &dialect.within(units, &script.check_sat());
        (script.sent, self.ready_for, self.is_used) = (script.text.len(), None, true);

        let reply = self.run(&commands, budget)?;
        let (word, statistics) = reply.trim().split_once('\n').unwrap_or((reply.trim(), ""));
        let count = dialect.count(statistics);
        let used = count.map_or(0, |count| count.saturating_sub(self.count));
        self.count = count.unwrap_or(self.count);
        budget.spend(COST_OF_A_QUERY + used.saturating_mul(configuration.price));
        let decision = match word.trim() {
            _ if count.is_none() && !statistics.is_empty() => return Err(self.puzzled_by(&reply)),
            "sat" => Decision::Sat,
            "unsat" => Decision::Unsat,
            "unknown" => return Err(budget.shortfall().unwrap_or(Unknown::GaveUp)),
            _ => return Err(self.puzzled_by(&reply)),
        };
        self.ready_for = is_linear.then_some(turn);
        Ok(decision)
    }

    fn model(
        &mut self,
        logic: &Logic,
        script: &Script,
        budget: &mut Budget<'_>,
    ) -> Result<Model, Unknown> {
        if script.theory == Theory::Quantified {
            // There is no way to check a model of quantifiers.
            return Err(Unknown::GaveUp);
        }
        let mut values = Vec::new();
        if let Some(request) = script.request_for_values() {
            let reply = self.run(&request, budget)?;
            values = reply::values(&reply).ok_or_else(|| self.puzzled_by(&reply))?;
            budget.spend(COST_OF_A_VALUE * values.len() as u64);
        }
        let wrong = || Unknown::Solver("its model does not satisfy the query".to_owned());
        Model::new(logic, script, values).ok_or_else(wrong)
    }

    /// The second solver has a budget of its own, so that it takes nothing from the proof.
    fn confirm_unsat(
        &mut self,
        script: &mut Script,
        budget: &Budget<'_>,
    ) -> Result<Answer, Unknown> {
        let Some(second) = &mut self.second else { return Ok(Answer::Unsat) };
        let sent = std::mem::take(&mut script.sent);
        let deadline = budget.deadline.within(budget.deadline.left() / 2);
        let result = match second.decide(script, &mut Budget::new(self.second_resources, deadline))
        {
            Ok(Decision::Unsat) => CrossCheck::Agreed,
            Ok(Decision::Sat) => CrossCheck::Disagreed,
            Err(_) => CrossCheck::Unconfirmed,
        };
        script.sent = sent;
        self.cross_check = self.cross_check.max(Some(result));
        if result == CrossCheck::Disagreed { Err(Unknown::Disagreed) } else { Ok(Answer::Unsat) }
    }

    /// Ends a solver that fails to reply, since it may be anywhere in its work.
    fn run(&mut self, commands: &str, budget: &Budget<'_>) -> Result<String, Unknown> {
        let reply = self.open().map_err(did_not_start)?.run(commands, budget.deadline);
        if reply.is_err() {
            self.session = None;
        }
        reply
    }

    fn puzzled_by(&mut self, reply: &str) -> Unknown {
        self.session = None;
        Unknown::Solver(format!("it answered `{}`", reply::excerpt(reply)))
    }
}

fn did_not_start(error: io::Error) -> Unknown {
    Unknown::Solver(format!("it did not start: {error}"))
}
