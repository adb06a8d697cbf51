//! Why an obligation is `unknown`, and what the user can do about it.

use nucleus_axioms::Trap;
use nucleus_prove::{Arrival, Claim, Obligation, Reason};

pub fn reason(reason: &Reason) -> String {
    match reason {
        Reason::TimeOut => "the time ran out".to_owned(),
        Reason::OutOfResources => "the prover spent its budget of work".to_owned(),
        Reason::Solver(message) => format!("the solver failed: {message}"),
        Reason::Disagreed => {
            "one solver proved it, and the other found the same query false".to_owned()
        }
        Reason::NoMeasure => {
            "no measure was found that falls at each call, for all arguments".to_owned()
        }
        Reason::Bounded(rounds) => {
            format!("no run within --unroll {rounds} fails, but there are longer runs")
        }
        Reason::TooLarge => "the unrolled program is too large to follow to the bound".to_owned(),
        Reason::NotReplayed => "`check` did not confirm the solver's deck".to_owned(),
        _ => "the solver gave up".to_owned(),
    }
}

pub(super) fn help(obligation: &Obligation, reason: &Reason) -> Option<String> {
    let help = match (reason, obligation.claim) {
        (Reason::Disagreed, _) => "one of the solvers is wrong; `--smt DIR` keeps the query",
        _ if obligation.arrival == Arrival::Start => {
            "give a deck that meets them with `--deck FILE`"
        }
        (Reason::TimeOut, _) => "the clock stopped it with budget to spare, so raise --timeout",
        (Reason::NoMeasure, _) => {
            "let the base case take in negative arguments too: `IF N <= 0`, not `IF N = 0`"
        }
        (Reason::OutOfResources | Reason::GaveUp, Claim::NoTrap(Trap::Overflow)) => {
            "assert bounds for the operands just before this"
        }
        (Reason::OutOfResources, _) => {
            "assert a step of the argument just before this, or raise --effort"
        }
        (Reason::GaveUp, _) => {
            "assert a step of the argument just before this, or try another --solver"
        }
        _ => return None,
    };
    Some(help.to_owned())
}
