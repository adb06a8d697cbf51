//! One instruction of one path, with all that must be true of it, as code.

use nucleus_axioms::{Part, Point, ProcedureId, Trap, VariableId};
use nucleus_compiler::conditions::{Claim, Term};
use nucleus_compiler::{AssertionId, Compiled, Content, Formula};
use nucleus_formula::{Assembler, Code, Operand, translate};
use nucleus_symbolic::Subject;

use super::bindings::{Bindings, Renamed};
use super::claims::Claims;
use super::probes::{Probe, probes};
use super::shadow::View;

/// The root of a cut point is an edge too: its main phase is the A part.
pub(super) struct Edge {
    pub point: Point,
    pub way: u32,
    /// The next point of the path; `None` after HALT and EXIT.
    pub to: Option<Point>,
    pub action: Action,
    /// Whether `:STEP` is kept after the main phase, for a new stretch of symbolic execution.
    pub keeps_step: bool,
    /// The index of its point and way among all.
    pub tally: u32,
    pub main: Phase,
    pub call: Option<Box<Call>>,
    /// The C part, if the path ends here.
    pub conclusion: Option<Box<Phase>>,
}

/// How the trace changes the shadow.
#[derive(Clone, Copy)]
pub(super) enum Action {
    Nothing,
    Assign(VariableId),
    AssignCell(VariableId),
    Read { array: VariableId, columns: u32 },
    Write,
    Enter,
    Exit,
}

pub(super) struct Call {
    pub callee: ProcedureId,
    /// The simple parts whose values are kept before the callee may alter them.
    pub keeps: Vec<Part>,
    /// Three slots, for `:STEP` and `:LVL` at the callee's exit point, and `:STEP` after it.
    pub late_slots: u32,
    /// A bit for each part that the condition lets the callee alter.
    pub allowed: Vec<u64>,
    pub at_exit: Phase,
    pub after: Phase,
}

/// The moments at which an edge has terms, in the order of the printed condition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Stage {
    Main,
    AtExit,
    After,
    Conclusion,
}

/// The terms of one moment.
pub(super) struct Phase {
    /// Refutes a term that the tool made, or a prediction of symbolic execution.
    pub code: Code<View>,
    /// Each with the index of its first operation.
    pub tests: Vec<(u32, Test)>,
    pub copies: Vec<Copied>,
    pub lines: Vec<Line>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Test {
    Line(usize),
    Prediction(Prediction),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Prediction {
    NoTrap(Trap),
    Trap(Trap),
    Control,
    Value(Subject),
    Unchanged(Part),
}

/// A term that must agree with its assertion.
pub(super) struct Copied {
    pub line: usize,
    pub assertion: AssertionId,
    pub code: Code<View>,
}

pub(super) struct Line {
    pub term: Term,
    /// Empty unless values are wanted.
    pub probes: Vec<Probe>,
}

impl Edge {
    pub fn phase(&self, stage: Stage) -> Option<&Phase> {
        match stage {
            Stage::Main => Some(&self.main),
            Stage::AtExit => Some(&self.call.as_ref()?.at_exit),
            Stage::After => Some(&self.call.as_ref()?.after),
            Stage::Conclusion => self.conclusion.as_deref(),
        }
    }
}

pub(super) struct PhaseBuilder {
    code: Assembler<View>,
    tests: Vec<(u32, Test)>,
    copies: Vec<Copied>,
    lines: Vec<Line>,
}

impl PhaseBuilder {
    pub fn new(
        compiled: &Compiled,
        bindings: &Bindings<'_>,
        terms: Vec<Term>,
        has_probes: bool,
    ) -> PhaseBuilder {
        let (mut code, mut tests, mut copies) = (Assembler::new(), Vec::new(), Vec::new());
        let mut claims = Claims::new(compiled, bindings);
        for (line, term) in terms.iter().enumerate() {
            if let Claim::Copy { assertion, renaming } = &term.claim {
                let code = formula(compiled, *assertion)
                    .map(|each| translate(compiled, &Renamed(bindings, renaming), each, 0));
                copies.extend(code.map(|code| Copied { line, assertion: *assertion, code }));
            } else {
                tests.push((code.here(), Test::Line(line)));
                claims.require(&mut code, &term.claim);
            }
        }
        let line = |term: Term| Line {
            probes: if has_probes { probes(compiled, bindings, &term.claim) } else { Vec::new() },
            term,
        };
        PhaseBuilder { code, tests, copies, lines: terms.into_iter().map(line).collect() }
    }

    /// The code that is emitted next tests this prediction.
    pub fn predict(&mut self, prediction: Prediction) -> &mut Assembler<View> {
        self.tests.push((self.code.here(), Test::Prediction(prediction)));
        &mut self.code
    }

    pub fn finish(self) -> Phase {
        Phase {
            code: self.code.finish(Operand::Constant(1)),
            tests: self.tests,
            copies: self.copies,
            lines: self.lines,
        }
    }
}

/// What an assertion evaluates, unless it is prose.
pub(super) fn formula(compiled: &Compiled, assertion: AssertionId) -> Option<&Formula> {
    match &compiled.assertions.get(assertion).content {
        Content::Formula(formula) | Content::Decreases(formula) => Some(formula),
        Content::Prose(_) => None,
    }
}
