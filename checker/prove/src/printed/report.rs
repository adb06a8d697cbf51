//! What was found of one printed condition.

use nucleus_axioms::{Part, Point};
use nucleus_compiler::conditions::Line;

use crate::report::{Finding, Verdict};

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Judgement {
    /// The first question that has a counterexample, or else the first that is left open.
    pub flaw: Option<Flaw>,
    /// Whether a line that was to be proved is prose.
    pub has_prose: bool,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Flaw {
    pub point: Point,
    pub question: Question,
    /// [`Finding::Unproved`], with a state, or [`Finding::Unknown`].
    pub finding: Finding,
    /// Formulas about the path's first point that the A part lacks, and with which the line follows.
    pub lacking: Vec<String>,
}

/// What a condition is asked. The first is for its proof, and the others for its validation.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Question {
    /// Does this line follow from those above it?
    Follows(Line),
    /// Is this generated line true whenever the axioms go this way?
    IsTrue(Line),
    /// Does this copy of an assertion mean what the assertion does?
    IsFaithful(Line),
    /// Do the instruction's `(PRV)` lines rule out all its traps?
    RulesOutTraps,
    /// Do the instruction's lines settle the way that it takes, and every value that it stores?
    IsComplete,
    /// Does the ENTER raise the counter of this part, which its callee may alter?
    Raises(Part),
}

impl Judgement {
    pub fn verdict(&self) -> Verdict {
        match &self.flaw {
            Some(Flaw { finding: Finding::Unproved(_), .. }) => Verdict::Unproved,
            Some(_) => Verdict::Unknown,
            None if self.has_prose => Verdict::Prose,
            None => Verdict::Proved,
        }
    }
}
