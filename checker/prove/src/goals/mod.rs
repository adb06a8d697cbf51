//! What is to be proved: a program, executed symbolically, with states merged where paths join.

mod bounded;
mod levels;
mod modular;
mod path;
mod schedule;

use std::time::Duration;

use nucleus_axioms::Point;
use nucleus_smt::logic::Term;
use nucleus_text::Span;

pub(super) use bounded::{Bounds, Target, Unrolled, unroll};
pub(super) use modular::{Conditions, conditions};
pub(super) use path::{FactId, Facts, claim_of};

use super::translate::Conjunct;
use super::{Arrival, Claim, Finding, Obligation};

/// An obligation, before it is tried.
pub(super) struct Task {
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
pub(super) struct Goal {
    pub guard: Term,
    pub known: Option<FactId>,
    pub conjunct: Conjunct,
    /// It has been shown with no solver.
    pub is_evident: bool,
}

impl Task {
    pub fn new(claim: Claim, point: Point, arrival: Arrival, span: Span) -> Task {
        Task { claim, point, arrival, span, sources: Vec::new(), goals: Vec::new() }
    }

    pub fn obligation(&self, finding: Finding) -> Obligation {
        let Task { claim, point, arrival, span, .. } = *self;
        Obligation { claim, point, arrival, span, inner_span: None, time: Duration::ZERO, finding }
    }

    pub fn target(&self) -> Target {
        Target { claim: self.claim, span: self.span }
    }
}
