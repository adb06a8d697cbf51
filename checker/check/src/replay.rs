//! Executes a path symbolically, and requires that the run did what that predicts.
//!
//! It uses the axioms and nothing of the templates. A term is evaluated on the state at which its
//! stretch began. Stretches are short, and each begins where the last was shown to end, so the cost
//! of a step does not grow along a path.

use nucleus_axioms::{Next, Part, Point, Trap};
use nucleus_compiler::Function;
use nucleus_formula::Operand::{Constant, Kept, Now};
use nucleus_formula::{Assembler, Operand, Operation, part_index};
use nucleus_symbolic::{Node, Subject, SymbolicState, SymbolicValue, ValueGraph};

use super::Checker;
use super::bindings::{Bindings, MAX_UNDOS};
use super::edge::{PhaseBuilder, Prediction};
use super::shadow::{Undo, View};
use super::valuation::{Anchors, Valuation};

/// A stretch of a path.
pub(super) struct Replay {
    terms: ValueGraph,
    state: SymbolicState,
    anchors: Anchors,
    length: usize,
}

/// What the run did with one instruction.
pub(super) struct Observed<'a> {
    pub point: Point,
    /// `None` after HALT and EXIT.
    pub to: Option<Point>,
    pub way: usize,
    /// The parts that it altered; the bindings have counted them already.
    pub altered: &'a [Part],
    /// After an EXIT that did not end the run: where the point that it went to is kept.
    pub return_slot: Option<u32>,
    pub ends_stretch: bool,
}

impl Replay {
    /// Begins at the state that the run has now, whose `:STEP` is kept in this slot.
    pub fn new(step_slot: u32) -> Replay {
        Replay {
            terms: ValueGraph::default(),
            state: SymbolicState::default(),
            anchors: Anchors::new(step_slot),
            length: 0,
        }
    }

    /// Whether the next instruction must end the stretch.
    pub fn is_long(&self) -> bool {
        self.length + 1 >= MAX_UNDOS
    }

    pub fn step(
        &mut self,
        checker: &Checker<'_>,
        bindings: &Bindings<'_>,
        seen: &Observed<'_>,
        phase: &mut PhaseBuilder,
    ) {
        let before = self.state.values.clone();
        let (next, guards) = self.state.step(
            &mut self.terms,
            &checker.compiled.program,
            &checker.options,
            seen.point,
        );
        self.length += 1;
        let differs =
            |(subject, term): &(&Subject, &SymbolicValue)| before.get(subject) != Some(term);
        let mut subjects: Vec<Subject> =
            self.state.values.iter().filter(differs).map(|(subject, _)| *subject).collect();
        subjects.extend(seen.altered.iter().map(|&part| Subject::Part(part)));
        subjects.retain(|&subject| seen.ends_stretch || subject != Subject::Part(Part::Step));
        subjects.sort();
        subjects.dedup();
        let results: Vec<_> = subjects
            .into_iter()
            .map(|each| (each, self.state.get(&mut self.terms, each)))
            .collect();
        seen.altered.iter().for_each(|&part| self.anchors.note_altered(part, bindings));

        let mut valuation = Valuation::new(checker.compiled, bindings, &self.terms, &self.anchors);
        for guard in guards {
            valuation.require(phase.predict(Prediction::NoTrap(guard.trap)), guard.holds, true);
        }
        require_control(checker, &mut valuation, phase.predict(Prediction::Control), next, seen);
        for &(subject, term) in &results {
            require_result(
                checker,
                &mut valuation,
                phase.predict(Prediction::Value(subject)),
                subject,
                term,
                seen,
            );
        }
        for (subject, term) in results {
            if let Subject::Part(part) = subject {
                self.anchors.settle(&self.terms, term, part, bindings);
            }
        }
    }

    /// Refutes, unless some requirement of the instruction is false.
    pub fn require_trap(
        &mut self,
        checker: &Checker<'_>,
        bindings: &Bindings<'_>,
        point: Point,
        trap: Trap,
        phase: &mut PhaseBuilder,
    ) {
        let (_, guards) =
            self.state.step(&mut self.terms, &checker.compiled.program, &checker.options, point);
        let mut valuation = Valuation::new(checker.compiled, bindings, &self.terms, &self.anchors);
        phase.predict(Prediction::Trap(trap)).require(|code, traps| {
            guards.iter().for_each(|guard| valuation.branch(code, guard.holds, false, traps));
        });
    }
}

/// The path condition: control went where the values say.
fn require_control(
    checker: &Checker<'_>,
    valuation: &mut Valuation<'_>,
    code: &mut Assembler<View>,
    next: Next<'_, SymbolicValue>,
    seen: &Observed<'_>,
) {
    let expected = match next {
        Next::Go(target) => Some(target),
        Next::Enter(callee) => Some(checker.compiled.program.procedure(callee).entry),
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
            valuation.require(code, is_last, seen.return_slot.is_none());
            if let Some(slot) = seen.return_slot {
                let return_point = valuation.value(code, return_point);
                code.require_equal(return_point, Kept(slot));
            }
            None
        }
    };
    if expected != seen.to {
        code.emit(Operation::Refute);
    }
}

/// The final state: a subject has the value that its term has.
fn require_result(
    checker: &Checker<'_>,
    valuation: &mut Valuation<'_>,
    code: &mut Assembler<View>,
    subject: Subject,
    term: SymbolicValue,
    seen: &Observed<'_>,
) {
    let part = match subject {
        Subject::WriteFile => return require_record(checker, valuation, code, term),
        Subject::Part(part @ Part::Variable(array))
            if checker.compiled.program.variable(array).bound.is_some() =>
        {
            part
        }
        Subject::Part(Part::ReturnPoints) => Part::ReturnPoints,
        Subject::Part(part) => {
            let value = valuation.value(code, term);
            return code.require_equal(Now(part_index(part)), value);
        }
    };
    // The arrays can differ only where one of the two wrote.
    let undo = valuation.last_alteration(part).filter(|_| seen.altered.contains(&part));
    match (undo, valuation.node(term)) {
        (Some(Undo::Cell { slot }), Node::Store { array, subscript, value })
            if valuation.is_previous(array, part) =>
        {
            let (subscript, value) =
                (valuation.value(code, subscript), valuation.value(code, value));
            code.require_equal(subscript, Kept(slot));
            code.require_equal(value, Kept(slot + 2));
        }
        (Some(Undo::Cells { last, .. }), _) => {
            let Part::Variable(array) = part else { return code.emit(Operation::Refute) };
            let beyond =
                (last + 1).min(checker.compiled.program.variable(array).bound.unwrap_or(0));
            code.each(Constant(0), Constant(beyond.into()), |code, cell| {
                let (predicted, found) =
                    (valuation.select(code, term, cell), valuation.present(code, part, cell));
                code.require_equal(predicted, found);
            });
        }
        _ => code.emit(Operation::Refute),
    }
}

fn require_record(
    checker: &Checker<'_>,
    valuation: &mut Valuation<'_>,
    code: &mut Assembler<View>,
    file: SymbolicValue,
) {
    let Node::Write { record, is_end, array, columns, .. } = valuation.node(file) else {
        return code.emit(Operation::Refute);
    };
    let (record, is_end, end) =
        (valuation.value(code, record), valuation.value(code, is_end), code.label());
    let last = Now(part_index(Part::WriteHead));
    let written = |code: &mut Assembler<View>, function, column: Operand| {
        code.produce(|to| Operation::File { function, to, record, column, last })
    };
    code.require_equal(record, last);
    let found = written(code, Function::WrittenEnd, Constant(1));
    code.require_equal(found, is_end);
    code.test(is_end, true, end);
    code.each(Constant(1), Constant(columns.into()), |code, column| {
        let (found, cell) =
            (written(code, Function::WrittenColumn, column), valuation.select(code, array, column));
        code.require_equal(found, cell);
    });
    code.each(
        Constant(i64::from(columns) + 1),
        Constant(checker.options.write_size.into()),
        |code, column| {
            let found = written(code, Function::WrittenColumn, column);
            code.require_equal(found, Constant(0));
        },
    );
    code.place(end);
}
