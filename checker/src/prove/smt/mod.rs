//! Talking to a solver.

mod model;
mod process;
mod reply;
mod script;

use std::time::Duration;

pub(super) use model::Model;
pub use process::Solver;
pub(super) use process::{Session, Silence};
pub(super) use script::{Script, Theory};

use super::Reason;
use super::job::Deadline;
use super::logic::{Logic, Term};

/// What a solver made of a query.
pub(super) enum Answer {
    Impossible,
    /// The model has been checked against the query.
    Possible(Model),
    Open(Reason),
}

/// One worker's solver. A process is kept for linear queries, which are many and small.
pub(super) struct Oracle<'a> {
    solver: &'a Solver,
    /// The most that any query is given.
    timeout: Duration,
    session: Option<Session>,
}

impl<'a> Oracle<'a> {
    pub fn new(solver: &'a Solver, timeout: Duration) -> Oracle<'a> {
        Oracle { solver, timeout, session: None }
    }

    /// A linear script may be extended and asked again, if nothing else was asked in between.
    pub fn ask(&mut self, logic: &Logic, script: &mut Script, deadline: Deadline<'_>) -> Answer {
        if script.assertions.contains(&Term::FALSE) {
            return Answer::Impossible;
        } else if deadline.has_passed() {
            return Answer::Open(Reason::TimeOut);
        }
        // A solver that has never seen `push` uses stronger methods.
        let is_shared = script.theory == Theory::Linear;
        let (mut session, opening) = match self.session.take_if(|_| is_shared) {
            Some(session) => {
                (session, if script.sent == 0 { "(pop 1)\n(push 1)\n" } else { "" }.to_owned())
            }
            None => match Session::start(self.solver, self.timeout) {
                Ok(session) => {
                    script.sent = 0;
                    (session, [script::PRELUDE, if is_shared { "(push 1)\n" } else { "" }].concat())
                }
                Err(error) => {
                    return Answer::Open(Reason::Solver(format!("it did not start: {error}")));
                }
            },
        };
        let text = [&opening, &script.text[script.sent..], "(check-sat)\n"].concat();
        script.sent = script.text.len();
        match converse(&mut session, logic, script, text, deadline) {
            Ok(answer) => {
                if is_shared {
                    self.session = Some(session);
                }
                answer
            }
            Err(Silence::TimeOut) => Answer::Open(Reason::TimeOut),
            Err(Silence::Fault(message)) => Answer::Open(Reason::Solver(message)),
        }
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
        "unknown" => Ok(Answer::Open(Reason::GaveUp)),
        // There is no way to check a model of quantifiers.
        "sat" if script.theory == Theory::Quantified => Ok(Answer::Open(Reason::GaveUp)),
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
