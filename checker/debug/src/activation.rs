//! What is remembered about one call of a procedure.

use nucleus_axioms::{ProcedureId, Program, State};
use nucleus_compiler::AssertionId;
use nucleus_formula::Number;

#[derive(Clone, Debug)]
pub struct Activation {
    pub procedure: ProcedureId,
    /// `:STEP.0`, `:RDHD.0` and `:WTHD.0`.
    pub steps: u64,
    pub read_head: u64,
    pub write_head: u64,
    /// The measures at point 0, on first leaving it.
    pub entry_measures: Vec<Measure>,
    /// The measures of the loops that control is in, on last leaving their heads.
    pub loop_measures: Vec<Measure>,
}

/// A DECREASES, and its value if it had one.
pub type Measure = (AssertionId, Option<Number>);

impl Activation {
    /// The activation that begins in this state.
    pub fn new(program: &Program, state: &dyn State) -> Activation {
        Activation {
            procedure: program.procedure_of(state.point()),
            steps: state.steps(),
            read_head: state.read_head(),
            write_head: state.write_head(),
            entry_measures: Vec::new(),
            loop_measures: Vec::new(),
        }
    }
}
