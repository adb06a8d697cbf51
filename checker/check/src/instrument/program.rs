//! Copies a reduced program, with the code of each assertion before the instruction at its point.
//!
//! The copy takes more steps than the original, so it counts the original's in a variable. It adds
//! to that count only where ways of different lengths meet, and around calls.

use nucleus_axioms::Operator::Subtract;
use nucleus_axioms::{
    Cell, Expression, Instruction, Part, Point, Procedure, ProcedureId, Program, VariableId,
};
use nucleus_compiler::{Assertion, AssertionId, Content, Formula};
use nucleus_formula::decreases::{self, Arrival, Ceiling};
use nucleus_formula::{translate, translate_requirement};
use rustc_hash::FxHashMap;

use super::emitter::{Emitter, Origin, binary, element, integer, retarget, simple};
use super::formulas::{Machine, Translation};
use crate::context::Context;

/// A program with its assertions compiled in.
pub struct Instrumented {
    pub program: Program,
    /// One for each instruction.
    pub origins: Vec<Origin>,
    pub steps: VariableId,
    /// For each point with an assertion or a USE, the variable that counts the arrivals there.
    pub arrivals: FxHashMap<Point, VariableId>,
}

struct Instrumenter<'c> {
    context: &'c Context<'c>,
    out: Emitter,
    machine: Machine,
    /// Whether anything needs the depth of calls.
    counts_depth: bool,
    /// For each point, the steps that are not yet counted on arrival. The first way there decides.
    uncounted: Vec<Option<i64>>,
    arrivals: FxHashMap<Point, VariableId>,
    measures: FxHashMap<AssertionId, Measure>,
    /// The values on entry to the procedure that is being copied.
    kept: Vec<Cell>,
}

/// The cells of one DECREASES.
#[derive(Clone)]
struct Measure {
    value: Cell,
    /// What its next value must be below. With no ceiling, it is the greatest integer.
    ceiling: Cell,
    on_entry: Cell,
    /// How far below the greatest integer the caller has put the first ceiling. So the zero that
    /// it holds at the start of the run means no ceiling.
    passed: Cell,
}

impl Instrumented {
    /// Gives `None` if the settings call for the monitor, or if some formula cannot be translated.
    pub fn new(context: &Context<'_>) -> Option<Instrumented> {
        let (settings, program) = (context.settings, context.program);
        let needs_monitor =
            settings.uses_axioms || settings.most_work.is_some() || context.options.trap_unset;
        if !settings.assertions_only || needs_monitor {
            return None;
        }
        let mut instrumenter = Instrumenter::new(context);
        let procedures = program.procedure_ids().map(|id| instrumenter.procedure(id));
        let procedures = procedures.collect::<Option<_>>()?;
        let Instrumenter { mut out, machine, arrivals, .. } = instrumenter;
        out.link();
        let Emitter { variables, instructions, origins, .. } = out;
        let program = Program { variables, procedures, instructions, start: program.start };
        Some(Instrumented { program, origins, steps: machine.steps, arrivals })
    }
}

impl<'c> Instrumenter<'c> {
    fn new(context: &'c Context<'c>) -> Instrumenter<'c> {
        let mut out = Emitter::new(context.program);
        let mut instrumenter = Instrumenter {
            context,
            machine: Machine::new(&mut out),
            out,
            counts_depth: context.mentions.has(Part::Level),
            uncounted: vec![None; context.program.instructions.len()],
            arrivals: FxHashMap::default(),
            measures: FxHashMap::default(),
            kept: Vec::new(),
        };
        for procedure in context.program.procedure_ids() {
            let frame = context.frame(procedure);
            let keeps_values = !frame.entry_values.is_empty() || !frame.measures.is_empty();
            instrumenter.counts_depth |=
                keeps_values && context.conditions.calls().is_recursive(procedure);
            for &id in &frame.measures {
                let [value, passed] = [(); 2].map(|()| simple(instrumenter.out.variable(None)));
                let [ceiling, on_entry] = [(); 2].map(|()| instrumenter.local(procedure));
                instrumenter.measures.insert(id, Measure { value, ceiling, on_entry, passed });
            }
        }
        instrumenter
    }

    /// A new cell, of which each activation of the procedure has its own.
    fn local(&mut self, procedure: ProcedureId) -> Cell {
        if !self.context.conditions.calls().is_recursive(procedure) {
            return simple(self.out.variable(None));
        }
        let array = self.out.variable(Some(self.context.options.max_level + 1));
        element(array, self.out.load(simple(self.machine.depth)))
    }

    fn procedure(&mut self, id: ProcedureId) -> Option<Procedure> {
        let (original, entry) = (self.context.program.procedure(id), self.out.here());
        self.stand_at(original.entry);
        self.prologue(id)?;
        for point in original.points() {
            self.out.place(point);
            self.stand_at(point);
            self.assertions(point)?;
            self.instruction(id, point);
        }
        let exit = Point::new(self.out.here().index() - 1);
        Some(Procedure { name: original.name.clone(), entry, exit })
    }

    fn stand_at(&mut self, point: Point) {
        let uncounted = *self.uncounted[point.index()].get_or_insert(0);
        self.out.origin = Origin { point, uncounted, is_original: false };
    }

    /// Keeps what an activation needs from its first arrival at point 0.
    fn prologue(&mut self, procedure: ProcedureId) -> Option<()> {
        self.kept.clear();
        for &part in &self.context.frame(procedure).entry_values {
            let (cell, value) = (self.local(procedure), self.machine.now(&self.out, part)?);
            self.out.assign(cell.clone(), value);
            self.kept.push(cell);
        }
        for (assertion, measure) in self.measures_at(self.out.origin.point) {
            self.formula(decreases::measure(assertion)?, Some(measure.on_entry))?;
            self.out.assign(measure.ceiling, self.below_greatest(measure.passed));
        }
        Some(())
    }

    fn assertions(&mut self, point: Point) -> Option<()> {
        let all = &self.context.compiled.assertions;
        if !all.at(point).is_empty() || !all.uses_at(point).is_empty() {
            let arrivals = self.out.variable(None);
            self.arrivals.insert(point, arrivals);
            self.out.increase(arrivals, 1);
        }
        for each in all.uses_at(point) {
            self.formula(&each.instance, None)?;
        }
        for assertion in all.at(point) {
            match &assertion.content {
                Content::Formula(formula) => self.formula(formula, None)?,
                Content::Decreases(formula) => self.measure(assertion.id, formula)?,
                Content::Prose(_) => {}
            }
        }
        Some(())
    }

    fn measure(&mut self, id: AssertionId, formula: &Formula) -> Option<()> {
        let Measure { value, ceiling, .. } = self.measures[&id].clone();
        self.formula(formula, Some(value.clone()))?;
        let value = self.out.load(value);
        for (relation, limit) in decreases::bounds(integer(0), Some(self.out.load(ceiling.clone())))
        {
            self.out.require(binary(value.clone(), relation, limit));
        }
        self.out.assign(ceiling, value);
        Some(())
    }

    /// Emits a formula that leaves its value in `result`, or else one that must be true.
    fn formula(&mut self, formula: &Formula, result: Option<Cell>) -> Option<()> {
        let (compiled, frame) =
            (self.context.compiled, self.context.frame_at(self.out.origin.point));
        let code = match result {
            Some(_) => &translate(compiled, frame, formula),
            None => &translate_requirement(compiled, frame, formula),
        };
        Translation { out: &mut self.out, machine: &mut self.machine, kept: &self.kept, code }
            .emit(result)
    }

    fn instruction(&mut self, procedure: ProcedureId, point: Point) {
        let instruction = self.context.program.instruction(point).clone();
        match instruction {
            Instruction::If { .. } | Instruction::Case(_) => {
                return self.branch(point, instruction);
            }
            Instruction::JumpTo(target) => {
                self.out.origin.uncounted += 1;
                self.go(point, target);
                return self.out.emit(instruction);
            }
            Instruction::Halt => return self.out.emit_original(instruction),
            Instruction::Exit => {
                self.count_steps_leaving(-1);
                return self.out.emit_original(instruction);
            }
            Instruction::Enter(callee) => self.call(procedure, callee, point),
            Instruction::Read(_) => self.transfer(instruction, self.machine.read_head),
            Instruction::Write(_) => self.transfer(instruction, self.machine.write_head),
            Instruction::Assign { .. } => self.out.emit_original(instruction),
        }
        self.go(point, point.next());
    }

    fn transfer(&mut self, instruction: Instruction, head: VariableId) {
        self.out.emit_original(instruction);
        self.out.increase(head, 1);
    }

    /// All steps are counted on entry to a procedure, and on the return from it.
    fn call(&mut self, caller: ProcedureId, callee: ProcedureId, point: Point) {
        for (assertion, measure) in self.measures_at(self.context.program.procedure(callee).entry) {
            let passed = match self.context.ceiling(assertion, Arrival::Call(caller)) {
                Some(Ceiling::Caller(own)) => {
                    self.below_greatest(self.measures[&own].on_entry.clone())
                }
                _ => integer(0),
            };
            self.out.assign(measure.passed, passed);
        }
        self.count_depth(1);
        self.count_steps_leaving(-1);
        self.out.emit_original(Instruction::Enter(callee));
        self.out.origin.point = point.next();
        self.count_depth(-1);
    }

    /// Leads each way of an IF or a CASE through code of its own, if it needs any.
    fn branch(&mut self, point: Point, mut instruction: Instruction) {
        let (uncounted, mut detours) = (self.out.origin.uncounted + 1, Vec::new());
        retarget(&mut instruction, |target| {
            let is_counted = *self.uncounted[target.index()].get_or_insert(uncounted) == uncounted;
            if is_counted && self.measures_at(target).is_empty() {
                return target;
            }
            let label = self.out.label();
            detours.push((label, target));
            label
        });
        self.out.emit_original(instruction);
        for (label, target) in detours {
            self.out.place(label);
            self.out.origin.uncounted = uncounted;
            self.go(point, target);
            self.out.emit(Instruction::JumpTo(target));
        }
    }

    /// Emits what must be done on the way from one point to another.
    fn go(&mut self, from: Point, to: Point) {
        self.out.origin.point = to;
        let uncounted = *self.uncounted[to.index()].get_or_insert(self.out.origin.uncounted);
        self.count_steps_leaving(uncounted);
        for (assertion, measure) in self.measures_at(to) {
            if self.context.ceiling(assertion, Arrival::From(from)).is_none() {
                self.out.assign(measure.ceiling, integer(self.context.options.greatest_integer()));
            }
        }
    }

    /// Adds to the count of steps, so that just this many are left uncounted.
    fn count_steps_leaving(&mut self, uncounted: i64) {
        if self.out.origin.uncounted != uncounted {
            self.out.increase(self.machine.steps, self.out.origin.uncounted - uncounted);
            self.out.origin.uncounted = uncounted;
        }
    }

    fn count_depth(&mut self, change: i64) {
        if self.counts_depth {
            self.out.increase(self.machine.depth, change);
        }
    }

    fn measures_at(&self, point: Point) -> Vec<(&'c Assertion, Measure)> {
        let all = self.context.compiled.assertions.at(point).iter();
        all.filter_map(|each| Some((each, self.measures.get(&each.id)?.clone()))).collect()
    }

    fn below_greatest(&self, cell: Cell) -> Expression {
        binary(integer(self.context.options.greatest_integer()), Subtract, self.out.load(cell))
    }
}
