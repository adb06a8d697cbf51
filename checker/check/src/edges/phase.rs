//! The terms and predictions that are about one moment of a run.

use nucleus_axioms::{Part, Trap};
use nucleus_compiler::conditions::{Claim, Line, Renaming};
use nucleus_compiler::{AssertionId, Version};
use nucleus_formula::code::{Code, Operand};
use nucleus_formula::{Assembler, Names, translate};
use nucleus_symbolic::Subject;

use super::bindings::{Bindings, Renamed};
use super::claims::Claims;
use super::probes::{Probe, formula_of, probes};
use crate::context::Context;
use crate::frame::View;

pub struct Phase {
    /// It refutes a term that the tool made, or a prediction of symbolic execution.
    pub code: Code<View>,
    /// What the code tests, each with the index of its first operation.
    pub tests: Vec<(u32, Test)>,
    pub copies: Vec<Copied>,
    /// They are here only if their values are wanted.
    pub lines: Vec<ShownLine>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Test {
    /// The line of the condition with this index in its phase.
    Line(usize),
    Prediction(Prediction),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Prediction {
    NoTrap(Trap),
    Trap(Trap),
    Control,
    Value(Subject),
    Unchanged(Part),
}

/// A term that must agree with the assertion that it was copied from.
pub struct Copied {
    pub line: usize,
    pub assertion: AssertionId,
    /// There is none if it would be the very code of the assertion, so that the two cannot differ.
    pub code: Option<Code<View>>,
}

/// A line of a condition, with the values to show beside it.
pub struct ShownLine {
    pub claim: Claim,
    pub probes: Vec<Probe>,
}

/// The predictions are added first, so that a term which says the same needs no code of its own.
#[derive(Default)]
pub struct PhaseBuilder {
    code: Assembler<View>,
    tests: Vec<(u32, Test)>,
}

impl Phase {
    /// Whether it has any code but the `Return` at the end.
    #[inline]
    pub fn has_tests(&self) -> bool {
        self.code.operations.len() > 1
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        !self.has_tests() && self.copies.is_empty() && self.lines.is_empty()
    }
}

impl PhaseBuilder {
    /// The code that is emitted next tests this prediction.
    pub fn predict(&mut self, prediction: Prediction) -> &mut Assembler<View> {
        self.begin(Test::Prediction(prediction))
    }

    fn begin(&mut self, test: Test) -> &mut Assembler<View> {
        // A test that needed no code can never fail.
        self.tests.pop_if(|(start, _)| *start == self.code.here());
        self.tests.push((self.code.here(), test));
        &mut self.code
    }

    /// Adds the lines of the condition. `is_own` says that the assertions which they copy are those
    /// of the path's own activation, and not those of a callee.
    pub fn finish(
        mut self,
        context: &Context<'_>,
        bindings: &Bindings<'_>,
        lines: Vec<Line>,
        (is_own, shows_values): (bool, bool),
    ) -> Phase {
        let (compiled, mut claims) = (context.compiled, Claims::new(context, bindings));
        let mut copies = Vec::new();
        for (index, line) in lines.iter().enumerate() {
            let Claim::Copy { assertion, renaming } = &line.claim else {
                claims.require(self.begin(Test::Line(index)), &line.claim);
                continue;
            };
            if let Some(formula) = formula_of(compiled, *assertion) {
                let code = (!renames_nothing(context, bindings, renaming, is_own))
                    .then(|| translate(compiled, &Renamed(bindings, renaming), formula));
                copies.push(Copied { line: index, assertion: *assertion, code });
            }
        }
        let show = |line: Line| ShownLine {
            probes: probes(compiled, bindings, &line.claim),
            claim: line.claim,
        };
        let lines = if shows_values { lines.into_iter().map(show).collect() } else { Vec::new() };
        Phase { code: self.code.finish(Operand::Constant(1)), tests: self.tests, copies, lines }
    }
}

/// Whether each name of a copy is bound to the very place that the assertion itself reads.
fn renames_nothing(
    context: &Context<'_>,
    bindings: &Bindings<'_>,
    renaming: &Renaming,
    is_own: bool,
) -> bool {
    let (copy, original) = (Renamed(bindings, renaming), bindings.frame);
    renaming.names.iter().all(|&(part, version, _)| match context.bound(part) {
        _ if version == Version::Entry && !is_own => false,
        Some(_) => copy
            .array(part, version)
            .is_some_and(|view| Some(view) == original.array(part, version)),
        None => copy
            .simple(part, version)
            .is_some_and(|place| Some(place) == original.simple(part, version)),
    })
}
