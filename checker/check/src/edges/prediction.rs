//! Executes a path symbolically, and requires that the run did what that predicts.
//!
//! It uses the axioms and nothing of the templates. A path is cut into *stretches*, and a symbolic
//! value is evaluated on the state at which its stretch began. Stretches are short, and each begins
//! where the last was shown to end, so the cost of a step does not grow along a path.

use std::collections::{BTreeMap, BTreeSet};

use nucleus_axioms::{Next, Operator, Part, Point, Trap};
use nucleus_formula::Assembler;
use nucleus_formula::code::Operand::Kept;
use nucleus_formula::code::Operation;
use nucleus_symbolic::{Node, Subject, SymbolicState, SymbolicValue, ValueGraph};

use super::anchors::Anchors;
use super::bindings::{Bindings, MAX_UNDOS};
use super::phase::{PhaseBuilder, Prediction};
use super::results::{require_record, require_result};
use super::valuation::Valuation;
use crate::context::Context;
use crate::frame::View;

/// A stretch of a path.
pub struct Stretch {
    graph: ValueGraph,
    state: SymbolicState,
    anchors: Anchors,
    length: usize,
}

/// What the run did with one instruction.
pub struct Observed<'a> {
    pub point: Point,
    /// There is no next point after HALT and EXIT.
    pub to: Option<Point>,
    pub way: usize,
    /// The parts that it altered; the bindings have counted them already.
    pub altered: &'a [Part],
    /// After an EXIT that did not end the run: where the point that it went to is kept.
    pub kept_return_point: Option<u32>,
    pub ends_stretch: bool,
}

impl Stretch {
    /// Begins at the state that the run has now, whose `:STEP` is kept at this index.
    pub fn new(kept_step: u32) -> Stretch {
        Stretch {
            graph: ValueGraph::default(),
            state: SymbolicState::default(),
            anchors: Anchors::new(kept_step),
            length: 0,
        }
    }

    /// Whether the next instruction must end the stretch.
    pub fn is_long(&self) -> bool {
        self.length + 1 >= MAX_UNDOS
    }

    pub fn step(
        &mut self,
        context: &Context<'_>,
        bindings: &Bindings<'_>,
        seen: &Observed<'_>,
        phase: &mut PhaseBuilder,
    ) {
        let before = self.state.values.clone();
        let (next, guards) =
            self.state.step(&mut self.graph, context.program, &context.options, seen.point);
        self.length += 1;
        let results = self.results(&before, seen);
        seen.altered.iter().for_each(|&part| self.anchors.note_altered(part, bindings));

        let mut valuation = Valuation::new(context, bindings, &self.graph, &self.anchors);
        for guard in guards {
            valuation.require(phase.predict(Prediction::NoTrap(guard.trap)), guard.holds, true);
        }
        require_control(context, &mut valuation, phase.predict(Prediction::Control), next, seen);
        for &(subject, value) in &results {
            let code = phase.predict(Prediction::Value(subject));
            match subject {
                Subject::WriteFile => require_record(context, &mut valuation, code, value),
                Subject::Part(part) => {
                    let is_altered = seen.altered.contains(&part);
                    require_result(context, &mut valuation, code, (part, is_altered), value)
                }
            }
        }
        for (subject, value) in results {
            if let Subject::Part(part) = subject {
                self.anchors.settle(&self.graph, value, part, bindings);
            }
        }
    }

    /// The new value of each subject that symbolic execution or the run has just altered.
    fn results(
        &mut self,
        before: &BTreeMap<Subject, SymbolicValue>,
        seen: &Observed<'_>,
    ) -> Vec<(Subject, SymbolicValue)> {
        let changed =
            self.state.values.iter().filter(|(subject, value)| before.get(subject) != Some(value));
        let mut subjects: BTreeSet<Subject> = changed.map(|(subject, _)| *subject).collect();
        subjects.extend(seen.altered.iter().map(|&part| Subject::Part(part)));
        if !seen.ends_stretch || self.counts_each_step() {
            subjects.remove(&Subject::Part(Part::Step));
        }
        subjects.into_iter().map(|each| (each, self.state.get(&mut self.graph, each))).collect()
    }

    /// Whether `:STEP` has risen by the length of the stretch. The shadow's does, in every run.
    fn counts_each_step(&mut self) -> bool {
        let step = Subject::Part(Part::Step);
        let first = SymbolicState::default().get(&mut self.graph, step);
        let now = self.state.get(&mut self.graph, step);
        let Node::Apply(Operator::Add, base, count) = self.graph.node(now) else { return false };
        base == first && self.graph.node(count) == Node::Integer(self.length as i64)
    }

    /// Refutes, unless some requirement of the instruction is false.
    pub fn require_trap(
        &mut self,
        context: &Context<'_>,
        bindings: &Bindings<'_>,
        point: Point,
        trap: Trap,
        phase: &mut PhaseBuilder,
    ) {
        let (_, guards) =
            self.state.step(&mut self.graph, context.program, &context.options, point);
        let mut valuation = Valuation::new(context, bindings, &self.graph, &self.anchors);
        phase.predict(Prediction::Trap(trap)).require(|code, traps| {
            guards.iter().for_each(|guard| valuation.branch(code, guard.holds, false, traps));
        });
    }
}

/// The path condition: control went where the values say.
fn require_control(
    context: &Context<'_>,
    valuation: &mut Valuation<'_>,
    code: &mut Assembler<View>,
    next: Next<'_, SymbolicValue>,
    seen: &Observed<'_>,
) {
    let expected = match next {
        Next::Go(target) => Some(target),
        Next::Enter(callee) => Some(context.program.procedure(callee).entry),
        Next::Halt => None,
        Next::Branch { condition, then, otherwise } => {
            valuation.require(code, condition, seen.way == 0);
            Some(if seen.way == 0 { then } else { otherwise })
        }
        Next::Select { selector, case } => {
            let (selector, chosen) =
                (valuation.value(code, selector), case.alternatives.get(seen.way));
            let candidates = chosen.map_or(&case.alternatives[..], std::slice::from_ref);
            code.require_among(
                selector,
                candidates.iter().flat_map(|each| each.labels.iter().copied()),
                chosen.is_some(),
            );
            Some(chosen.map_or(case.otherwise, |each| each.target))
        }
        Next::Exit { is_last, return_point } => {
            valuation.require(code, is_last, seen.kept_return_point.is_none());
            if let Some(index) = seen.kept_return_point {
                let return_point = valuation.value(code, return_point);
                code.require_equal(return_point, Kept(index));
            }
            None
        }
    };
    if expected != seen.to {
        code.emit(Operation::Refute);
    }
}
