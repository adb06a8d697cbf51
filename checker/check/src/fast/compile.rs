//! Lays out the code of an edge: its event, its tests, and what comes after them.

use nucleus_axioms::{Part, Point};
use nucleus_compiler::Content;
use nucleus_formula::code::Code;
use nucleus_formula::{part_index, translate_requirement};

use super::code::{FastCode, Piece, Task};
use super::instruction::{Instruction, Latest, NOWHERE, Position, Slot};
use super::lower::{Pool, lower};
use crate::context::Context;
use crate::edges::{Action, Edge, Stage};
use crate::frame::View;
use crate::shadow::Shadow;
use crate::trace::Key;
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
    pub fn new(context: &'c Context<'c>) -> Compiler<'c> {
        Compiler { context, pool: Pool::default() }
    }

    pub fn add_root(
        &mut self,
        code: &mut FastCode,
        shadow: &mut Shadow<'_>,
        trie: &Trie<'_>,
        id: EdgeId,
    ) {
        let (program, start) = (self.context.program, code.here());
        let mut layout = self.layout(code, shadow, trie, id);
        layout.phase(Stage::Main);
        let point = layout.edge.point;
        if point == program.procedure(program.procedure_of(point)).exit {
            layout.leave(Task::ReachExit);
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
        let (&Edge { action, first_kept, .. }, otherwise) = (self.edge, NOWHERE);
        let Latest { subscript, old, new } = self.code.latest;
        let is_expected = key.assigned() == action.assigned();
        // The monitor must note the changes to an array that is mentioned with `.0`.
        let has_snapshots = |array| self.context.mentions.entry.contains(&Part::Variable(array));
        let (instruction, is_applied) = match action {
            Action::Assign(variable) if is_expected => {
                self.latest = vec![(first_kept, old)];
                let variable = part_index(Part::Variable(variable));
                (Instruction::Assign { key, otherwise, variable }, true)
            }
            Action::AssignCell(array) if is_expected && !has_snapshots(array) => {
                self.latest = (first_kept..).zip([subscript, old, new]).collect();
                let array = Part::Variable(array);
                let (part, first_cell) = (part_index(array), self.shadow.first_cell(array) as u32);
                (Instruction::AssignCell { key, otherwise, part, first_cell }, true)
            }
            _ => (Instruction::Step { key, otherwise }, action == Action::Nothing && is_expected),
        };
        self.code.emit(&[instruction], parent, Task::FindNext);
        if !is_applied {
            self.leave(Task::Apply);
        }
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
                self.phase(Stage::After);
            }
            _ => self.phase(Stage::Main),
        }
        if self.edge.keeps_step {
            self.code.emit(&[Instruction::KeepStep], self.id, Task::Apply);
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
