//! Makes the edges of a path, one after another.

use nucleus_axioms::{Instruction, Part, Point, ProcedureId, Trap};
use nucleus_compiler::conditions::{self, Claim, Line, Stride, Walk};

use super::bindings::Bindings;
use super::edge::{Action, Call, Edge, Stage};
use super::phase::{Phase, PhaseBuilder};
use super::prediction::{Observed, Stretch};
use crate::context::Context;
use crate::shadow::PartSet;

/// A path as far as it has gone.
pub struct Builder<'c> {
    context: &'c Context<'c>,
    procedure: ProcedureId,
    point: Point,
    walk: Walk<'c>,
    bindings: Bindings<'c>,
    stretch: Stretch,
    /// Whether the edges are to be able to show the values of their terms.
    pub shows_values: bool,
}

/// Where the run went from a point.
#[derive(Clone, Copy)]
pub struct Turn {
    pub way: u32,
    /// There is no next point if the run ended.
    pub to: Option<Point>,
}

impl<'c> Builder<'c> {
    pub fn new(context: &'c Context<'c>, start: Point) -> Builder<'c> {
        let (procedure, conditions) = (context.program.procedure_of(start), &context.conditions);
        let frame = context.frame(procedure);
        let begins_at_snapshot = start == context.program.procedure(procedure).entry
            && (frame.keeps_origin || !conditions.calls().repeats_entry(procedure));
        let mut bindings = Bindings::new(frame, begins_at_snapshot);
        let stretch = Stretch::new(bindings.alter(Part::Step));
        Builder {
            context,
            procedure,
            point: start,
            walk: conditions.walk(start),
            bindings,
            stretch,
            shows_values: context.settings.keeps_values,
        }
    }

    /// The root of the path. Its assertions were evaluated on arrival, so they are here only to
    /// show their values.
    pub fn root(&self) -> Edge {
        let mut lines = if self.is_at_exit() { Vec::new() } else { self.walk.assumes() };
        if !self.context.settings.keeps_values {
            lines.retain(|line| !matches!(line.claim, Claim::Copy { .. }));
        }
        let mut main = self.phase(Stage::Main, lines);
        main.copies.clear();
        Edge {
            point: self.point,
            way: 0,
            to: Some(self.point),
            action: Action::Nothing,
            first_kept: self.bindings.kept,
            all_kept: self.bindings.kept,
            keeps_step: false,
            main,
            call: None,
            conclusion: None,
        }
    }

    pub fn advance(&mut self, Turn { way, to: went_to }: Turn) -> Edge {
        let (context, point, first_kept) = (self.context, self.point, self.bindings.kept);
        let (instruction, stride) = (context.program.instruction(point), self.stride(way));
        let (action, altered) = self.bind(instruction);
        let returns = action == Action::Exit && went_to.is_some();
        let kept_return_point = returns.then(|| self.bindings.reserve(1));
        let to = match action {
            Action::Enter => Some(point.next()),
            Action::Exit => None,
            _ => went_to,
        };
        let ends_path = to.is_none_or(|to| context.conditions.cut_points().contains(to));
        let is_plain = action == Action::Nothing || action.assigned().is_some();
        let ends_stretch = ends_path || !is_plain || self.stretch.is_long();

        let mut main = PhaseBuilder::default();
        if !context.settings.assertions_only {
            let (to, way, altered) = (went_to.filter(|_| !returns), way as usize, &altered[..]);
            let seen = Observed { point, to, way, altered, kept_return_point, ends_stretch };
            self.stretch.step(context, &self.bindings, &seen, &mut main);
        }
        let main = self.finish(main, Stage::Main, stride.terms);
        let call = match (stride.call, instruction) {
            (Some(call), Instruction::Enter(callee)) => Some(Box::new(self.call(*callee, call))),
            _ => None,
        };
        let keeps_step = ends_stretch && !ends_path && call.is_none();
        if keeps_step {
            self.stretch = Stretch::new(self.bindings.reserve(1));
        }
        let conclusion = (ends_path && action != Action::Exit).then(|| {
            let lines = to.map_or(Vec::new(), |end| self.walk.concludes(end));
            Box::new(self.phase(Stage::Conclusion, lines))
        });
        self.point = to.unwrap_or(point);
        let all_kept = self.bindings.kept;
        Edge { point, way, to, action, first_kept, all_kept, keeps_step, main, call, conclusion }
    }

    /// For an instruction that trapped, gives what symbolic execution says of it, and its `(PRV)`
    /// terms. At a `stack` trap, the caller must raise `:LVL` between testing the two.
    pub fn trap(&mut self, trap: Trap) -> (Phase, Phase) {
        let mut symbolic = PhaseBuilder::default();
        self.stretch.require_trap(self.context, &self.bindings, self.point, trap, &mut symbolic);
        let symbolic = self.finish(symbolic, Stage::Main, Vec::new());
        let mut lines = self.stride(0).terms;
        lines.retain(|line| line.prove && !matches!(line.claim, Claim::Copy { .. }));
        if trap == Trap::Stack {
            self.bindings.alter(Part::Level);
        }
        (symbolic, self.phase(Stage::Main, lines))
    }

    /// Counts the alterations of an instruction, in the order in which the monitor makes them.
    fn bind(&mut self, instruction: &Instruction) -> (Action, Vec<Part>) {
        let (context, bindings) = (self.context, &mut self.bindings);
        match *instruction {
            Instruction::Assign { ref cell, .. } if cell.subscript.is_some() => {
                bindings.alter_cell(Part::Variable(cell.variable));
                (Action::AssignCell(cell.variable), vec![Part::Variable(cell.variable)])
            }
            Instruction::Assign { ref cell, .. } => {
                bindings.alter(Part::Variable(cell.variable));
                (Action::Assign(cell.variable), vec![Part::Variable(cell.variable)])
            }
            Instruction::Read(array) => {
                let bound = context.program.variable(array).bound.unwrap_or(0);
                let columns = bound.min(context.options.read_size);
                bindings.alter_cells(Part::Variable(array), columns);
                bindings.alter(Part::ReadHead);
                (Action::Read { array, columns }, vec![Part::Variable(array), Part::ReadHead])
            }
            Instruction::Write(_) => {
                bindings.alter(Part::WriteHead);
                (Action::Write, vec![Part::WriteHead])
            }
            Instruction::Enter(_) => {
                bindings.alter(Part::Level);
                bindings.alter_cell(Part::ReturnPoints);
                bindings.alter(Part::Step);
                (Action::Enter, vec![Part::Level, Part::ReturnPoints])
            }
            Instruction::Exit => {
                bindings.alter(Part::Level);
                (Action::Exit, vec![Part::Level])
            }
            _ => (Action::Nothing, Vec::new()),
        }
    }

    fn call(&mut self, callee: ProcedureId, call: conditions::Call) -> Call {
        let frames = [self.procedure, callee].map(|each| self.context.frame(each));
        let kept_late = self.bindings.reserve(3);
        let (mut keeps, mut allowed) = (Vec::new(), PartSet::default());
        for part in call.alters {
            allowed.insert(part);
            if frames.iter().any(|frame| frame.entry_values.binary_search(&part).is_ok()) {
                self.bindings.alter(part);
                keeps.push(part);
            } else {
                self.bindings.lose(part);
            }
        }
        self.bindings.alter_into(Part::Step, kept_late);
        self.bindings.callee = Some(frames[1]);
        let at_exit = self.phase(Stage::AtExit, call.at_exit);
        self.bindings.callee = None;
        self.bindings.alter_into(Part::Level, kept_late + 1);
        self.stretch = Stretch::new(kept_late + 2);
        let after = self.phase(Stage::After, call.after);
        Call { callee, keeps, kept_late, allowed, at_exit, after }
    }

    fn stride(&mut self, way: u32) -> Stride {
        let stride = self.walk.advance(self.point, way as usize);
        #[cfg(test)]
        if let Some(fault) = self.context.fault {
            return fault.plant_in_call(self.context.compiled, stride);
        }
        stride
    }

    /// A phase with no predictions.
    fn phase(&self, stage: Stage, lines: Vec<Line>) -> Phase {
        self.finish(PhaseBuilder::default(), stage, lines)
    }

    fn finish(&self, phase: PhaseBuilder, stage: Stage, mut lines: Vec<Line>) -> Phase {
        if self.context.settings.assertions_only {
            lines.clear();
        }
        #[cfg(test)]
        if let Some(fault) = self.context.fault {
            fault.plant_in_lines(self.context.compiled, &mut lines);
        }
        let is_own = stage == Stage::Conclusion;
        phase.finish(self.context, &self.bindings, lines, (is_own, self.shows_values))
    }

    fn is_at_exit(&self) -> bool {
        self.point == self.context.program.procedure(self.procedure).exit
    }
}
