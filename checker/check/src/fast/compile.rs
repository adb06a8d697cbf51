//! Lays out the code of an edge: its event, its tests, and what comes after them.

use nucleus_axioms::{Part, Point};
use nucleus_compiler::Content;
use nucleus_formula::code::Code;
use nucleus_formula::{part_index, translate_requirement};
use nucleus_vm::Key;

use super::code::{FastCode, Piece, Task};
use super::instruction::{Instruction, NEW, NOWHERE, OLD, Position, SUBSCRIPT, Slot};
use super::lower::{Pool, lower};
use crate::context::Context;
use crate::edges::{Action, Edge, Stage};
use crate::frame::View;
use crate::shadow::Shadow;
use crate::trie::{EdgeId, Trie};

/// Compiles edges, which must come in the order of their ids.
pub struct Compiler<'c> {
    context: &'c Context<'c>,
    pool: Pool,
}

/// The making of one edge's code.
struct Layout<'a, 'd> {
    context: &'a Context<'a>,
    pool: &'a mut Pool,
    code: &'a mut FastCode,
    shadow: &'a mut Shadow<'d>,
    id: EdgeId,
    edge: &'a Edge,
    /// An edge that does not last runs only once, so its tests are not worth lowering.
    lasts: bool,
    /// The kept values that the edge's first instruction also leaves in slots.
    latest: Vec<(u32, Slot)>,
}

impl<'c> Compiler<'c> {
    pub fn new(context: &'c Context<'c>, shadow: &mut Shadow<'_>) -> Compiler<'c> {
        Compiler { context, pool: Pool::new(shadow) }
    }

    pub fn add_root(
        &mut self,
        code: &mut FastCode,
        shadow: &mut Shadow<'_>,
        trie: &Trie<'_>,
        id: EdgeId,
    ) {
        shadow.make_room(trie.edge(id).all_kept);
        let (program, start) = (self.context.program, code.here());
        let mut layout = self.layout(code, shadow, trie, id);
        layout.phase(Stage::Main);
        let point = layout.edge.point;
        if point == program.procedure(program.procedure_of(point)).exit {
            layout.code.emit(&[Instruction::LeaveIfAwaited], id, Task::ReachExit);
        }
        layout.finish(start, Task::FindNext, false);
    }

    /// `is_told_by_key` says that the key of an event is enough to choose this child of its parent.
    pub fn add_child(
        &mut self,
        code: &mut FastCode,
        shadow: &mut Shadow<'_>,
        trie: &Trie<'_>,
        (parent, id): (EdgeId, EdgeId),
        (key, is_told_by_key): (Key, bool),
    ) {
        if is_told_by_key && trie.lasts(id) {
            code.link_next_child(parent);
        }
        shadow.make_room(trie.edge(id).all_kept);
        let start = code.here();
        let mut layout = self.layout(code, shadow, trie, id);
        layout.event(parent, key);
        layout.rest(start);
    }

    fn layout<'a, 'd>(
        &'a mut self,
        code: &'a mut FastCode,
        shadow: &'a mut Shadow<'d>,
        trie: &'a Trie<'_>,
        id: EdgeId,
    ) -> Layout<'a, 'd> {
        let (context, pool, edge, lasts) =
            (self.context, &mut self.pool, trie.edge(id), trie.lasts(id));
        Layout { context, pool, code, shadow, id, edge, lasts, latest: Vec::new() }
    }
}

impl Layout<'_, '_> {
    /// Takes the event, and makes its change to the shadow.
    fn event(&mut self, parent: EdgeId, key: Key) {
        let is_expected = key.assigned() == self.edge.action.assigned();
        let applied =
            (is_expected && self.pool.has_room()).then(|| self.applied_event(key)).flatten();
        let instruction = applied.unwrap_or(Instruction::Step { key, otherwise: NOWHERE });
        self.code.emit(&[instruction], parent, Task::FindNext);
        if applied.is_none() {
            self.leave(Task::Apply);
        }
    }

    /// The instruction that makes the change by itself, if there is one.
    fn applied_event(&mut self, key: Key) -> Option<Instruction> {
        let (kept, otherwise) = (self.edge.first_kept, NOWHERE);
        let slot = |variable| part_index(Part::Variable(variable)) as Slot;
        // The monitor must note the changes to an array that is mentioned with `.0`.
        let has_snapshots = |array| self.context.mentions.entry.contains(&Part::Variable(array));
        Some(match self.edge.action {
            Action::Nothing => Instruction::Step { key, otherwise },
            Action::Assign(variable) => {
                self.latest = vec![(kept, OLD)];
                Instruction::Assign { key, otherwise, variable: slot(variable), kept }
            }
            Action::AssignCell(array) if !has_snapshots(array) => {
                self.latest = vec![(kept, SUBSCRIPT), (kept + 2, NEW)];
                let first_cell = self.shadow.first_cell(Part::Variable(array)) as u32;
                Instruction::AssignCell { key, otherwise, part: slot(array), first_cell, kept }
            }
            Action::Enter => {
                self.latest = vec![(kept, OLD), (kept + 1, SUBSCRIPT), (kept + 3, NEW)];
                let first_cell = self.shadow.first_cell(Part::ReturnPoints) as u32;
                Instruction::Push { key, otherwise, first_cell, kept }
            }
            Action::Exit if key == Key::RETURNED => {
                self.latest = vec![(kept, OLD), (kept + 1, NEW)];
                Instruction::Pop { key, otherwise, kept }
            }
            _ => return None,
        })
    }

    /// All that follows the event.
    fn rest(mut self, start: Position) {
        match self.edge.action {
            Action::Exit => {
                self.test(Stage::Main);
                return self.finish(start, Task::Exit, false);
            }
            Action::Enter => {
                self.test(Stage::Main);
                self.leave(Task::Enter);
                self.latest.clear();
                self.phase(Stage::After);
            }
            _ => self.phase(Stage::Main),
        }
        if self.edge.keeps_step {
            self.code.emit(
                &[Instruction::KeepStep { kept: self.edge.all_kept - 1 }],
                self.id,
                Task::Apply,
            );
        }
        let assertions = &self.context.compiled.assertions;
        if self.edge.to.is_some_and(|to| !assertions.uses_at(to).is_empty()) {
            self.leave(Task::UseLemmas);
        }
        if self.edge.conclusion.is_none() {
            return self.finish(start, Task::FindNext, false);
        }
        let can_loop = self.edge.to.is_some_and(|end| self.may_loop(end) && self.assertions(end));
        self.finish(start, Task::EndPath, can_loop);
    }

    fn phase(&mut self, stage: Stage) {
        self.test(stage);
        let has_copies = self.edge.phase(stage).is_some_and(|phase| !phase.copies.is_empty());
        if has_copies || self.context.settings.keeps_values {
            self.leave(Task::Compare(stage));
        }
    }

    fn test(&mut self, stage: Stage) {
        let Some(phase) = self.edge.phase(stage) else { return };
        if phase.has_tests() && !self.lower(&phase.code, Task::Test(stage)) {
            self.leave(Task::Test(stage));
        }
    }

    /// Whether the end of the path has nothing to do but evaluate its assertions.
    fn may_loop(&self, end: Point) -> bool {
        let (context, program) = (self.context, self.context.program);
        // The caller compares its copy of a postcondition with the value that the monitor found.
        let is_postcondition = end == program.procedure(program.procedure_of(end)).exit
            && !context.compiled.assertions.at(end).is_empty();
        let mut copies = self.edge.conclusion.iter().flat_map(|phase| &phase.copies);
        self.lasts
            && !context.settings.keeps_values
            && !context.frame_at(end).keeps_origin
            && !is_postcondition
            && copies.all(|copy| copy.code.is_none())
    }

    /// Tests the assertions at the end of the path, and says whether all could be lowered.
    fn assertions(&mut self, end: Point) -> bool {
        let (context, start) = (self.context, self.code.here() as usize);
        let all = context.compiled.assertions.at(end).iter().all(|each| match &each.content {
            Content::Formula(formula) => {
                let code = translate_requirement(context.compiled, context.frame_at(end), formula);
                self.lower(&code, Task::EndPath)
            }
            Content::Decreases(_) => false,
            Content::Prose(_) => true,
        });
        if !all {
            self.code.instructions.truncate(start);
            self.code.side_exits.truncate(start);
        }
        all
    }

    /// Says whether the code could be lowered.
    fn lower(&mut self, code: &Code<View>, task: Task) -> bool {
        let start = self.code.here();
        let lowered = self.lasts.then(|| lower(code, start, &self.latest, self.pool, self.shadow));
        lowered.flatten().map(|instructions| self.code.emit(&instructions, self.id, task)).is_some()
    }

    fn leave(&mut self, task: Task) {
        self.code.emit(&[Instruction::Leave], self.id, task);
    }

    fn finish(mut self, start: Position, task: Task, can_loop: bool) {
        let link = self.code.here();
        self.leave(task);
        self.code.pieces.push(Piece { start, link, linked_children: 0, can_loop });
    }
}
