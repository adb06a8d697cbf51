//! Talking to a solver.

mod model;
mod process;
mod reply;
mod script;

use std::time::Duration;

pub use model::Model;
pub use process::Solver;
pub use process::{Manner, Session, Silence};
pub use script::{Script, Theory};

use crate::Deadline;
use crate::logic::{Logic, Term};

/// The first turn of a linear query is a part of the time-out, and the time to read it.
const LONGEST_FIRST_TURN: Duration = Duration::from_secs(2);
const TURN_PER_BYTE: Duration = Duration::from_micros(1);

/// What a solver made of a query.
pub enum Answer {
    Impossible,
    /// The model has been checked against the query.
    Possible(Model),
    Open(Unknown),
}

/// Why a query has no answer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Unknown {
    TimeOut,
    /// The solver answered `unknown`.
    GaveUp,
    /// The solver crashed, or said something that is not understood.
    Solver(String),
}

/// One worker's solver. A process is kept for linear queries, which are many and small.
pub struct Oracle<'a> {
    solver: &'a Solver,
    /// The most that any query is given.
    timeout: Duration,
    session: Option<Session>,
    /// Then the session serves only the query that it was restarted for.
    is_restarted: bool,
}

impl<'a> Oracle<'a> {
    pub fn new(solver: &'a Solver, timeout: Duration) -> Oracle<'a> {
        Oracle { solver, timeout, session: None, is_restarted: false }
    }

    /// A linear script may be extended and asked again, if nothing else was asked in between.
    pub fn ask(&mut self, logic: &Logic, script: &mut Script, deadline: Deadline<'_>) -> Answer {
        if script.assertions.contains(&Term::FALSE) {
            return Answer::Impossible;
        }
        // A search that is slow is mostly unlucky, so it is begun again, with more time each turn.
        let is_restartable = script.theory == Theory::Linear && !self.solver.is_cvc5();
        let mut turn = (self.timeout / 12).min(LONGEST_FIRST_TURN) + TURN_PER_BYTE * script.bytes();
        for restarts in 0.. {
            if deadline.has_passed() {
                break;
            }
            let share = if is_restartable { deadline.within(turn) } else { deadline };
            match self.ask_in_turn(logic, script, restarts, share) {
                Ok(answer) => return answer,
                Err(Silence::Fault(message)) => return Answer::Open(Unknown::Solver(message)),
                Err(Silence::TimeOut) => turn *= 2,
            }
        }
        Answer::Open(Unknown::TimeOut)
    }

    fn ask_in_turn(
        &mut self,
        logic: &Logic,
        script: &mut Script,
        restarts: u32,
        deadline: Deadline<'_>,
    ) -> Result<Answer, Silence> {
        // A solver that has never seen `push` uses stronger methods.
        let is_shared = script.theory == Theory::Linear;
        let is_stale = script.sent == 0 && self.is_restarted;
        let (mut session, opening) = match self.session.take_if(|_| is_shared).filter(|_| !is_stale)
        {
            Some(session) => {
                (session, if script.sent == 0 { "(pop 1)\n(push 1)\n" } else { "" }.to_owned())
            }
            None => {
                let manner = if is_shared { Manner::Linear { restarts } } else { Manner::General };
                let session = Session::start(self.solver, manner, self.timeout)
                    .map_err(|error| Silence::Fault(format!("it did not start: {error}")))?;
                script.sent = 0;
                (session, [script::PRELUDE, if is_shared { "(push 1)\n" } else { "" }].concat())
            }
        };
        if is_shared && script.sent == 0 {
            self.is_restarted = restarts > 0;
        }
        let text = [&opening, &script.text[script.sent..], "(check-sat)\n"].concat();
        script.sent = script.text.len();
        let answer = converse(&mut session, logic, script, text, deadline)?;
        if is_shared {
            self.session = Some(session);
        }
        Ok(answer)
    }
}

fn converse(
    session: &mut Session,
    logic: &Logic,
    script: &Script,
    text: String,
    deadline: Deadline<'_>,
) -> Result<Answer, Silence> {
    let strange = |reply: &str| Silence::Fault(format!("it answered `{}`", reply::excerpt(reply)));
    let reply = session.ask(text, deadline)?;
    match reply.trim() {
        "unsat" => Ok(Answer::Impossible),
        "unknown" => Ok(Answer::Open(Unknown::GaveUp)),
        // There is no way to check a model of quantifiers.
        "sat" if script.theory == Theory::Quantified => Ok(Answer::Open(Unknown::GaveUp)),
        "sat" => {
            let mut values = Vec::new();
            if let Some(request) = script.request_for_values() {
                let reply = session.ask(request, deadline)?;
                values = reply::values(&reply).ok_or_else(|| strange(&reply))?;
            }
            let model = Model::new(logic, script, values).map(Answer::Possible);
            model.ok_or_else(|| Silence::Fault("its model does not satisfy the query".to_owned()))
        }
        _ => Err(strange(&reply)),
    }
}
