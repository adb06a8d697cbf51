//! Makes the edges of a path, from the templates and from symbolic execution.

use nucleus_axioms::{Instruction, Part, Point, ProcedureId, Trap};
use nucleus_compiler::conditions::{self, Claim, Term, Walk};
use nucleus_formula::part_index;

use super::Checker;
use super::bindings::Bindings;
use super::edge::{Action, Call, Edge, Phase, PhaseBuilder};
use super::replay::{Observed, Replay};

/// A path as far as it has gone.
pub(super) struct Builder<'c> {
    checker: &'c Checker<'c>,
    procedure: ProcedureId,
    point: Point,
    walk: Walk<'c>,
    bindings: Bindings<'c>,
    replay: Replay,
    pub has_probes: bool,
}

/// Where the run went from a point.
#[derive(Clone, Copy)]
pub(super) struct Turn {
    pub way: u32,
    /// `None` if the run ended.
    pub to: Option<Point>,
}

impl<'c> Builder<'c> {
    pub fn new(checker: &'c Checker<'c>, start: Point) -> Builder<'c> {
        let (program, conditions) = (&checker.compiled.program, &checker.conditions);
        let procedure = program.procedure_of(start);
        let shape = &checker.shapes[procedure.index()];
        let begins_at_snapshot = start == program.procedure(procedure).entry
            && (shape.keeps_origin || !conditions.calls().repeats_entry(procedure));
        let mut bindings = Bindings::new(shape, begins_at_snapshot);
        let replay = Replay::new(bindings.alter(Part::Step));
        Builder {
            checker,
            procedure,
            point: start,
            walk: conditions.walk(start),
            bindings,
            replay,
            has_probes: checker.settings.keeps_values,
        }
    }

    /// Its assertions were evaluated on arrival, so they are here only to show their values.
    pub fn root(&self) -> Edge {
        let mut terms = if self.is_at_exit() { Vec::new() } else { self.walk.assumes() };
        terms.retain(|term| {
            self.checker.settings.keeps_values || !matches!(term.claim, Claim::Copy { .. })
        });
        let mut main = self.phase(terms).finish();
        main.copies.clear();
        Edge {
            point: self.point,
            way: 0,
            to: Some(self.point),
            action: Action::Nothing,
            keeps_step: false,
            tally: 0,
            main,
            call: None,
            conclusion: None,
        }
    }

    pub fn advance(&mut self, Turn { way, to }: Turn) -> Edge {
        let (checker, point) = (self.checker, self.point);
        let (program, stride) = (&checker.compiled.program, self.stride(way));
        let (action, altered) = self.bind(program.instruction(point));
        let return_slot = (self.is_at_exit() && to.is_some()).then(|| self.bindings.reserve(1));
        let (seen_to, to) = match action {
            Action::Enter => (to, Some(point.next())),
            Action::Exit => (None, None),
            _ => (to, to),
        };
        let ends_path = to.is_none_or(|to| checker.conditions.cut_points().contains(to));
        let is_plain =
            matches!(action, Action::Nothing | Action::Assign(_) | Action::AssignCell(_));
        let ends_stretch = ends_path || !is_plain || self.replay.is_long();

        let mut main = self.phase(stride.terms);
        let seen = Observed {
            point,
            to: seen_to,
            way: way as usize,
            altered: &altered,
            return_slot,
            ends_stretch,
        };
        self.replay.step(checker, &self.bindings, &seen, &mut main);
        let call = match (stride.call, program.instruction(point)) {
            (Some(call), Instruction::Enter(callee)) => Some(Box::new(self.call(*callee, call))),
            _ => None,
        };
        let keeps_step = ends_stretch && !ends_path && call.is_none();
        if keeps_step {
            self.replay = Replay::new(self.bindings.reserve(1));
        }
        let concludes =
            || self.phase(to.map_or(Vec::new(), |end| self.walk.concludes(end))).finish();
        let conclusion = (ends_path && !self.is_at_exit()).then(concludes).map(Box::new);
        self.point = to.unwrap_or(point);
        Edge {
            point,
            way,
            to,
            action,
            keeps_step,
            tally: checker.first_ways[point.index()] + way,
            main: main.finish(),
            call,
            conclusion,
        }
    }

    /// For an instruction that trapped: what symbolic execution says of it, and its `(PRV)` terms.
    /// At a `stack` trap, `:LVL` must be raised between the two.
    pub fn trap(&mut self, trap: Trap) -> (Phase, Phase) {
        let mut symbolic = self.phase(Vec::new());
        self.replay.require_trap(self.checker, &self.bindings, self.point, trap, &mut symbolic);
        let mut terms = self.stride(0).terms;
        terms.retain(|term| term.prove && !matches!(term.claim, Claim::Copy { .. }));
        if trap == Trap::Stack {
            self.bindings.alter(Part::Level);
        }
        (symbolic.finish(), self.phase(terms).finish())
    }

    /// Counts the alterations of an instruction, in the order in which the follower makes them.
    fn bind(&mut self, instruction: &Instruction) -> (Action, Vec<Part>) {
        let (program, bindings) = (&self.checker.compiled.program, &mut self.bindings);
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
                let columns =
                    program.variable(array).bound.unwrap_or(0).min(self.checker.options.read_size);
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

    fn call(&mut self, callee: ProcedureId, terms: conditions::Call) -> Call {
        let shapes = [self.procedure, callee].map(|each| &self.checker.shapes[each.index()]);
        let late_slots = self.bindings.reserve(3);
        let (mut keeps, mut allowed) = (Vec::new(), vec![1 << part_index(Part::Level)]);
        for part in terms.alters {
            if shapes.iter().any(|shape| shape.entry_values.binary_search(&part).is_ok()) {
                self.bindings.alter(part);
                keeps.push(part);
            } else {
                self.bindings.lose(part);
            }
            let bit = part_index(part) as usize;
            allowed.resize(allowed.len().max(bit / 64 + 1), 0);
            allowed[bit / 64] |= 1 << (bit % 64);
        }
        self.bindings.alter_into(Part::Step, late_slots);
        self.bindings.callee = Some(shapes[1]);
        let at_exit = self.phase(terms.at_exit).finish();
        self.bindings.callee = None;
        self.bindings.alter_into(Part::Level, late_slots + 1);
        self.replay = Replay::new(late_slots + 2);
        Call {
            callee,
            keeps,
            late_slots,
            allowed,
            at_exit,
            after: self.phase(terms.after).finish(),
        }
    }

    fn stride(&mut self, way: u32) -> conditions::Stride {
        let stride = self.walk.advance(self.point, way as usize);
        #[cfg(test)]
        let stride = super::faults::plant_in_stride(self.checker, stride);
        stride
    }

    fn phase(&self, terms: Vec<Term>) -> PhaseBuilder {
        #[cfg(test)]
        let terms = super::faults::plant_in_terms(self.checker, terms);
        PhaseBuilder::new(self.checker.compiled, &self.bindings, terms, self.has_probes)
    }

    fn is_at_exit(&self) -> bool {
        self.point == self.checker.compiled.program.procedure(self.procedure).exit
    }
}
