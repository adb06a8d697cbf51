//! The visits of a path to a hole, for [`sketch`](crate::sketch).

use nucleus_axioms::Point;
use nucleus_smt::logic::{Interval, Logic, Sort, Term};

use super::facts::{FactId, Facts};
use super::path::Path;
use crate::report::Arrival;
use crate::translate::State;

/// A place in the execution where the assertions of a hole are due, or are assumed.
pub struct HoleVisit {
    pub point: Point,
    /// How control arrives, if they are due.
    pub arrival: Option<Arrival>,
    /// The fact that stands for them, if they are assumed.
    pub(crate) placeholder: Term,
    pub(crate) guard: Term,
    pub(crate) known: Option<FactId>,
    pub(crate) state: State,
    /// The state that `X.0` reads.
    pub(crate) entry: State,
}

impl HoleVisit {
    pub(super) fn due(point: Point, arrival: Arrival, path: &Path, entry: &State) -> HoleVisit {
        HoleVisit {
            point,
            arrival: Some(arrival),
            placeholder: Term::TRUE,
            guard: path.guard,
            known: path.known,
            state: path.state.clone(),
            entry: entry.clone(),
        }
    }

    /// The path knows the placeholder from now on.
    pub(super) fn assumed(
        point: Point,
        (logic, facts): (&mut Logic, &mut Facts),
        path: &mut Path,
        entry: &State,
    ) -> HoleVisit {
        let placeholder = logic.fresh("hole", Sort::Boolean, Interval::ALL);
        path.assume(facts, placeholder, None);
        HoleVisit { arrival: None, placeholder, ..HoleVisit::due(point, Arrival::Any, path, entry) }
    }
}
