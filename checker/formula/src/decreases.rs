//! The one rule for DECREASES, which `check`, the debugger and `prove` all follow.
//!
//! A measure is at least 0 whenever its point is reached. It is also below its [`Ceiling`], if it
//! has one. The rule only says which values to compare, so that each caller can keep them in its
//! own way: as numbers in a run, or as terms in a proof.

use nucleus_analysis::{Calls, Loops};
use nucleus_axioms::{Operator, Point, ProcedureId};
use nucleus_compiler::{Assertion, AssertionId, Compiled, Content, Formula};

use crate::explain::Explanation;
use crate::number::Number;

/// How control came to a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arrival {
    /// The run has just begun.
    Start,
    /// This procedure has just entered the one whose point 0 is reached.
    Call(ProcedureId),
    /// Control came from this point of the same activation.
    From(Point),
}

/// The earlier value that a measure must now be below.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ceiling {
    /// Its own value, when this activation last reached its point.
    LastRound,
    /// The value that this measure had on entry to the caller.
    Caller(AssertionId),
}

/// The ceiling of a measure whose point control has just reached.
///
/// A loop's measure must fall when control comes back without having left the loop. A procedure's
/// must fall when the caller is in its own group of procedures that enter each other. It is then
/// compared with the caller's measure of the same ordinal at point 0, or else with the first.
pub fn ceiling(
    compiled: &Compiled,
    (loops, calls): (&Loops, &Calls),
    assertion: &Assertion,
    arrival: Arrival,
) -> Option<Ceiling> {
    let (program, point) = (&compiled.program, assertion.point);
    match arrival {
        Arrival::From(source) if loops.contains(point, source) => Some(Ceiling::LastRound),
        Arrival::Call(caller) if calls.are_in_one_group(caller, program.procedure_of(point)) => {
            let ordinal = measures_at(compiled, point).position(|id| id == assertion.id)?;
            let theirs = || measures_at(compiled, program.procedure(caller).entry);
            theirs().nth(ordinal).or_else(|| theirs().next()).map(Ceiling::Caller)
        }
        Arrival::Start | Arrival::Call(_) | Arrival::From(_) => None,
    }
}

/// The relations in which a measure must stand, for any kind of value: `≥ 0`, then `< ceiling`.
pub fn bounds<V>(zero: V, ceiling: Option<V>) -> impl Iterator<Item = (Operator, V)> {
    let below_ceiling = ceiling.map(|ceiling| (Operator::Less, ceiling));
    std::iter::once((Operator::GreaterOrEqual, zero)).chain(below_ceiling)
}

/// Tests the value of a measure in a run. `earlier` is its ceiling, with the value of that.
pub fn test(
    measure: &Formula,
    value: &Number,
    earlier: Option<(Ceiling, &Number)>,
) -> Result<(), Explanation> {
    let zero = (None, &Number::Small(0));
    let mut bounds = bounds(zero, earlier.map(|(ceiling, limit)| (Some(ceiling), limit)));
    let reason = match bounds.find(|&(relation, (_, limit))| !value.stands_in(relation, limit)) {
        None => return Ok(()),
        Some((_, (None, _))) => "which is below 0".to_owned(),
        Some((_, (Some(Ceiling::LastRound), was))) => format!("and was {was} the last time round"),
        Some((_, (Some(Ceiling::Caller(_)), was))) => {
            format!("and was {was} on entry to the caller")
        }
    };
    Err(Explanation::new(measure.span, format!("the measure is {value}, {reason}")))
}

/// The measure of an assertion, if that is a DECREASES.
pub fn measure(assertion: &Assertion) -> Option<&Formula> {
    if let Content::Decreases(measure) = &assertion.content { Some(measure) } else { None }
}

/// The DECREASES assertions at a point, in order.
fn measures_at(compiled: &Compiled, point: Point) -> impl Iterator<Item = AssertionId> {
    compiled.assertions.at(point).iter().filter(|each| measure(each).is_some()).map(|each| each.id)
}
