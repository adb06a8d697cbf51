//! Why an obligation is `unknown`, and what the user can do about it.

use nucleus_axioms::Trap;
use nucleus_compiler::Compiled;
use nucleus_prove::{Arrival, Claim, Difficulty, Obligation, Reason};

use super::hints::lemma_that_fits;

pub fn reason(reason: &Reason) -> String {
    match reason {
        Reason::TimeOut => "the time ran out".to_owned(),
        Reason::OutOfResources => "the prover spent its budget of work".to_owned(),
        Reason::Incomplete => {
            "the prover found neither a proof nor a state in which it fails".to_owned()
        }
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

/// Whether the obligation is a lemma itself, and not a USE of one.
pub(super) fn is_lemma(compiled: &Compiled, obligation: &Obligation) -> bool {
    obligation.kind(compiled) == "lemma" && obligation.arrival == Arrival::Any
}

/// What the prover lacked.
pub(super) fn difficulty(compiled: &Compiled, obligation: &Obligation) -> Option<String> {
    let induction = match is_lemma(compiled, obligation) {
        true => "no induction that was tried proves it",
        false => "it may need induction, which only a lemma or a loop provides",
    };
    Some(match obligation.difficulty? {
        Difficulty::Recursion(id) => {
            let name = &compiled.assertions.definition(id).name;
            format!("it rests on the recursive definition {name}; {induction}")
        }
        Difficulty::Sums => format!("it rests on a SUM or a COUNT; {induction}"),
        Difficulty::Products => {
            "it multiplies or divides unknowns, and the prover knows only some laws of that"
                .to_owned()
        }
        _ => "it rests on an ALL or a SOME, and the prover may have missed the index that matters"
            .to_owned(),
    })
}

pub(super) fn help(
    compiled: &Compiled,
    obligation: &Obligation,
    reason: &Reason,
) -> Option<String> {
    let help = match reason {
        Reason::Disagreed => "one of the solvers is wrong; `--smt DIR` keeps the query",
        _ if obligation.arrival == Arrival::Start => {
            "give a deck that meets them with `--deck FILE`"
        }
        Reason::TimeOut => "the clock stopped it with budget to spare, so raise --timeout",
        Reason::NoMeasure => {
            "let the base case take in negative arguments too: `IF N <= 0`, not `IF N = 0`"
        }
        Reason::OutOfResources => {
            return Some(format!("{}; or raise --effort", next_step(compiled, obligation)));
        }
        Reason::Incomplete | Reason::GaveUp => return Some(next_step(compiled, obligation)),
        _ => return None,
    };
    Some(help.to_owned())
}

/// What to write, when the prover needs help.
fn next_step(compiled: &Compiled, obligation: &Obligation) -> String {
    if is_lemma(compiled, obligation) {
        return "prove a step of it as a lemma before this one, or make it more general".to_owned();
    }
    if let Some(lemma) = obligation.difficulty.and_then(|_| lemma_that_fits(compiled, obligation)) {
        return lemma;
    }
    let step = match (obligation.claim, obligation.difficulty) {
        (_, Some(Difficulty::Recursion(_) | Difficulty::Sums)) => {
            "state the general fact with `ASSERT LEMMA`, and `ASSERT USE` it just before this"
        }
        (Claim::NoTrap(Trap::Overflow), _) => "assert bounds for the operands just before this",
        (_, Some(Difficulty::Products)) => {
            "assert the step of algebra that it needs just before this"
        }
        (_, Some(Difficulty::Quantifiers)) => "assert the instance that it needs just before this",
        _ => "assert a step of the argument just before this",
    };
    step.to_owned()
}
