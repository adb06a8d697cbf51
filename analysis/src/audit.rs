//! The debug mode of the range analysis: a run that asserts each fact as it comes to it.

use std::sync::atomic::{AtomicBool, Ordering};

use nucleus_axioms::{
    Cell, Expression, ExpressionKind, Files, Instruction, Interpreter, Operator, Options, Outcome,
    Point, Program, Progress, RunError, State, Stepper, Trap, Type, VariableId,
};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::ranges::{Difference, Interval, Ranges, Snapshot};

/// At each step only this many cells of each array are checked. Any other is checked when read.
const CELLS_CHECKED: usize = 24;

/// The reference interpreter, with every fact of a [`Ranges`] asserted before each step.
///
/// # Panics
///
/// A step panics if a fact is false, which is a fault in the analysis and never in the program.
pub struct Audited<'r> {
    interpreter: Interpreter<'r>,
    program: &'r Program,
    options: Options,
    ranges: &'r Ranges<'r>,
    snapshots: FxHashMap<Point, Option<Snapshot<'r>>>,
    certain_traps: FxHashSet<Point>,
}

impl<'r> Audited<'r> {
    /// The ranges must be those of this program under these options.
    pub fn new(program: &'r Program, options: Options, ranges: &'r Ranges<'r>) -> Audited<'r> {
        Audited {
            interpreter: Interpreter::new(program, options),
            program,
            options,
            ranges,
            snapshots: FxHashMap::default(),
            certain_traps: ranges.certain_traps().iter().map(|each| each.point).collect(),
        }
    }

    /// The state of the run.
    pub fn interpreter(&self) -> &Interpreter<'r> {
        &self.interpreter
    }

    /// Like [`Engine::run`](nucleus_axioms::Engine::run).
    pub fn run(
        &mut self,
        files: &mut dyn Files,
        interrupt: &AtomicBool,
    ) -> Result<Outcome, RunError> {
        while !interrupt.load(Ordering::Relaxed) {
            if let Progress::Ended(outcome) = self.step(files)? {
                return Ok(outcome);
            }
        }
        Err(RunError::Interrupted)
    }

    /// Like [`Stepper::step`].
    pub fn step(&mut self, files: &mut dyn Files) -> Result<Progress, RunError> {
        let point = self.interpreter.point();
        self.snapshots.entry(point).or_insert_with(|| self.ranges.at(point));
        self.check_variables(point);
        self.check_expressions(point);
        let progress = self.interpreter.step(files)?;
        match progress {
            Progress::Ended(Outcome::Trap(Trap::Steps)) => {}
            Progress::Ended(Outcome::Trap(_)) => {
                self.assert(self.ranges.may_trap(point), point, || "it cannot trap".into());
            }
            _ => self.assert(!self.certain_traps.contains(&point), point, || "it traps".into()),
        }
        Ok(progress)
    }

    fn assert(&self, holds: bool, point: Point, fact: impl FnOnce() -> String) {
        let name = || self.program.point_name(point);
        assert!(holds, "the range analysis is wrong at {} to say that {}", name(), fact());
    }

    fn expect(&self, holds: bool, fact: &str) {
        self.assert(holds, self.interpreter.point(), || fact.to_owned());
    }

    fn expect_within(&self, value: i64, interval: Interval, what: &str) {
        let fact = || format!("{what} is in {interval}: it is {value}");
        self.assert(interval.contains(value), self.interpreter.point(), fact);
    }

    fn check_variables(&self, point: Point) {
        let snapshot = self.snapshots[&point].as_ref();
        self.expect(snapshot.is_some() && self.ranges.is_reachable(point), "it is never reached");
        let Some(snapshot) = snapshot else { return };
        for id in self.program.variable_ids() {
            let variable = self.program.variable(id);
            for subscript in 0..variable.cells().min(CELLS_CHECKED) {
                let value = self.interpreter.cell(id, subscript);
                self.expect_within(value, snapshot.variable(id), &variable.name);
            }
        }
        let value = |id: VariableId| i128::from(self.interpreter.cell(id, 0));
        let name = |id: VariableId| &self.program.variable(id).name;
        for Difference { left, right, most } in snapshot.differences() {
            let fact = || format!("{} - {} <= {most}", name(left), name(right));
            self.assert(value(left) - value(right) <= most.into(), point, fact);
        }
    }

    fn check_expressions(&self, point: Point) {
        match self.program.instruction(point) {
            Instruction::Assign { cell, value } => _ = (self.subscript(cell), self.evaluate(value)),
            Instruction::If { condition, .. } => _ = self.evaluate(condition),
            Instruction::Case(case) => _ = self.evaluate(&case.selector),
            _ => {}
        }
    }

    /// `None` for a trap. Unlike the axioms, this goes on to the siblings of an operand that traps,
    /// because an engine may evaluate them first.
    fn evaluate(&self, expression: &Expression) -> Option<i64> {
        let value = self.unchecked_value(expression);
        match value {
            Some(value) => {
                self.expect_within(value, self.ranges.value(expression), "an expression")
            }
            None => self.expect(self.ranges.can_trap(expression), "an expression cannot trap"),
        }
        value
    }

    fn unchecked_value(&self, expression: &Expression) -> Option<i64> {
        match &expression.kind {
            ExpressionKind::Constant(value) => Some(*value),
            ExpressionKind::Cell(cell) => self.read(cell),
            ExpressionKind::Negate(operand) => self.apply(Some(0), Operator::Subtract, operand),
            ExpressionKind::Not(operand) => Some(1 - self.evaluate(operand)?),
            ExpressionKind::Transfer(operand) => Some(match expression.ty {
                Type::Integer => self.evaluate(operand)?,
                Type::Boolean => (self.evaluate(operand)? % 2).abs(),
                Type::Character => (self.evaluate(operand)? % 64).abs(),
            }),
            ExpressionKind::Chain(first, rest) => {
                let mut left = self.evaluate(first);
                for (operator, operand) in rest {
                    left = self.apply(left, *operator, operand);
                }
                left
            }
        }
    }

    fn apply(&self, left: Option<i64>, operator: Operator, operand: &Expression) -> Option<i64> {
        let (left, right) = left.zip(self.evaluate(operand))?;
        let operation = self.ranges.operation(operand);
        self.expect_within(left, operation.left, "a left operand");
        self.expect_within(right, operation.right, "a right operand");
        let result = operator.apply(left.into(), right.into());
        self.expect(result.is_some() || operation.may_divide_by_zero, "a divisor is not 0");
        let integers = Interval::of_type(Type::Integer, &self.options);
        let result = i64::try_from(result?).ok().filter(|&result| integers.contains(result));
        self.expect(result.is_some() || operation.may_overflow, "an operation cannot overflow");
        self.expect_within(result?, operation.result, "a result");
        result
    }

    fn read(&self, cell: &Cell) -> Option<i64> {
        let subscript = self.subscript(cell)?;
        let is_unset =
            self.options.trap_unset && !self.interpreter.is_set(cell.variable, subscript);
        self.expect(!is_unset || self.ranges.access(cell).may_be_unset, "a cell is set");
        (!is_unset).then(|| self.interpreter.cell(cell.variable, subscript))
    }

    fn subscript(&self, cell: &Cell) -> Option<usize> {
        let Some(subscript) = &cell.subscript else { return Some(0) };
        let cells = self.program.variable(cell.variable).cells();
        let subscript = usize::try_from(self.evaluate(subscript)?).ok().filter(|&at| at < cells);
        let is_allowed = subscript.is_some() || self.ranges.access(cell).may_be_out_of_bounds;
        self.expect(is_allowed, "a subscript is in bounds");
        subscript
    }
}
