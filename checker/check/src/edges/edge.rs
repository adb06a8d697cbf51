//! One instruction of one path, with all that must be true of it.

use nucleus_axioms::{Part, Point, ProcedureId, VariableId};

use super::phase::Phase;
use crate::shadow::PartSet;

/// The root of a cut point is an edge too. Its main phase is the A part.
pub struct Edge {
    pub point: Point,
    pub way: u32,
    /// The next point of the path. There is none after HALT and EXIT.
    pub to: Option<Point>,
    pub action: Action,
    /// The index of the first value that the action keeps.
    pub first_kept: u32,
    /// How many values the activation has kept once the edge is complete.
    pub all_kept: u32,
    /// Whether `:STEP` is kept after the main phase, for a new stretch of symbolic execution.
    pub keeps_step: bool,
    pub main: Phase,
    pub call: Option<Box<Call>>,
    /// The C part, if the path ends here.
    pub conclusion: Option<Box<Phase>>,
}

/// How an instruction changes the shadow.
#[derive(Clone, Copy, PartialEq)]
pub enum Action {
    Nothing,
    Assign(VariableId),
    AssignCell(VariableId),
    Read { array: VariableId, columns: u32 },
    Write,
    Enter,
    Exit,
}

/// The rest of an ENTER.
pub struct Call {
    pub callee: ProcedureId,
    /// The simple parts whose values are kept before the callee may alter them.
    pub keeps: Vec<Part>,
    /// The index of three values that are kept once they are known: `:STEP` and `:LVL` at the
    /// callee's exit point, and `:STEP` after its EXIT.
    pub kept_late: u32,
    /// The parts that the condition lets the callee alter.
    pub allowed: PartSet,
    pub at_exit: Phase,
    pub after: Phase,
}

/// The moments at which an edge has terms, in the order of the printed condition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Stage {
    Main,
    AtExit,
    After,
    Conclusion,
}

impl Edge {
    #[inline]
    pub fn phase(&self, stage: Stage) -> Option<&Phase> {
        match stage {
            Stage::Main => Some(&self.main),
            Stage::AtExit => Some(&self.call.as_ref()?.at_exit),
            Stage::After => Some(&self.call.as_ref()?.after),
            Stage::Conclusion => self.conclusion.as_deref(),
        }
    }
}

impl Action {
    /// The variable that an ASSIGN gives a value to.
    pub fn assigned(self) -> Option<VariableId> {
        match self {
            Action::Assign(variable) | Action::AssignCell(variable) => Some(variable),
            _ => None,
        }
    }
}
