//! Obligations before they are tried.

use std::time::Duration;

use nucleus_axioms::{Point, ProcedureId};
use nucleus_compiler::Use;
use nucleus_smt::logic::Term;
use nucleus_text::Span;

use super::facts::FactId;
use crate::report::{Arrival, Claim, Finding, Obligation};
use crate::translate::Conjunct;

/// An obligation, with the goals that would prove it.
#[derive(Clone)]
pub(crate) struct Task {
    /// The one whose execution gives rise to it.
    pub procedure: ProcedureId,
    pub claim: Claim,
    pub point: Point,
    pub arrival: Arrival,
    pub span: Span,
    /// For an assertion, the points from which control arrives in this way.
    pub sources: Vec<Point>,
    /// Each may assume those before it.
    pub goals: Vec<Goal>,
}

/// Where the guard and the known facts hold, the conjunct must.
#[derive(Clone)]
pub(crate) struct Goal {
    pub guard: Term,
    pub known: Option<FactId>,
    pub conjunct: Conjunct,
    /// The latest IFs and CASEs whose branches join on the way here, in order.
    pub joined: Vec<Point>,
    /// It needs no solver.
    pub is_evident: bool,
}

/// An operation or an assertion, whichever way it is reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Target {
    pub claim: Claim,
    pub span: Span,
}

impl Goal {
    /// A goal that is not to be split by branches.
    pub fn new(guard: Term, known: Option<FactId>, conjunct: Conjunct) -> Goal {
        Goal { guard, known, conjunct, joined: Vec::new(), is_evident: false }
    }
}

impl Task {
    pub fn new(
        procedure: ProcedureId,
        claim: Claim,
        point: Point,
        arrival: Arrival,
        span: Span,
    ) -> Task {
        Task { procedure, claim, point, arrival, span, sources: Vec::new(), goals: Vec::new() }
    }

    /// That the arguments of a USE have values.
    pub fn of_use(procedure: ProcedureId, each: &Use) -> Task {
        let (claim, arrival) = (Claim::Definition(each.lemma), Arrival::Call(each.point));
        Task::new(procedure, claim, each.point, arrival, each.span)
    }

    pub fn obligation(&self, finding: Finding) -> Obligation {
        let Task { procedure, claim, point, arrival, span, .. } = *self;
        Obligation {
            procedure,
            claim,
            point,
            arrival,
            span,
            inner_span: None,
            branches: Vec::new(),
            difficulty: None,
            uses_frames: false,
            time: Duration::ZERO,
            cross_check: None,
            finding,
        }
    }

    pub fn target(&self) -> Target {
        Target { claim: self.claim, span: self.span }
    }

    /// Whether the two are the same obligation, perhaps in different cases of a split.
    pub fn is_like(&self, other: &Task) -> bool {
        (self.target(), self.point, self.arrival) == (other.target(), other.point, other.arrival)
    }
}
