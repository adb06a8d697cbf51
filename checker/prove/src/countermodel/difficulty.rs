//! What the prover lacked, when it neither proved a goal nor found it false.

use nucleus_compiler::DefinitionId;
use nucleus_smt::logic::{Function, Kind, Logic, Term};

use super::valuation::Failure;
use crate::report::Difficulty;

/// The hardest thing in the goal. If the goal is plain, then that in the latest fact that is not.
pub(crate) fn difficulty(logic: &Logic, failure: Failure<'_>) -> Option<Difficulty> {
    failure.focus.iter().chain(failure.facts).find_map(|&root| {
        logic.subterms(&[root], |_| true).into_iter().filter_map(|term| of(logic, term)).min()
    })
}

fn of(logic: &Logic, term: Term) -> Option<Difficulty> {
    Some(match *logic.kind(term) {
        Kind::Apply(Function::Value(id) | Function::Defined(id)) => {
            Difficulty::Recursion(DefinitionId::new(logic.function(id).definition))
        }
        Kind::Apply(Function::Sum(_)) => Difficulty::Sums,
        Kind::Apply(Function::Multiply | Function::Quotient | Function::Remainder) => {
            Difficulty::Products
        }
        Kind::Forall(_) => Difficulty::Quantifiers,
        _ => return None,
    })
}
