//! The changes to the shadow that fast code does not make itself.

use nucleus_axioms::{Part, State};

use super::Monitor;
use crate::edges::{Action, Stage};
use crate::path_checker::Place;

impl Monitor<'_> {
    /// Makes the last event's change, keeping values in the order in which the builder bound them.
    #[inline(always)]
    pub(super) fn apply(&mut self, engine: &impl State) {
        let (shadow, event) = (&mut self.paths.shadow, self.trace.last());
        let action = self.trie.edge(self.running.edge).action;
        match action {
            Action::Nothing => {}
            Action::Assign(variable) => shadow.alter(Part::Variable(variable), event.value),
            Action::AssignCell(array) => {
                shadow.alter_cell(Part::Variable(array), event.subscript, event.value)
            }
            Action::Read { array, columns } => {
                shadow.alter_cells(array, columns, |subscript| engine.cell(array, subscript));
                shadow.alter(Part::ReadHead, engine.read_head() as i64);
            }
            Action::Write => shadow.alter(Part::WriteHead, engine.write_head() as i64),
            Action::Enter => {
                shadow.alter(Part::Level, event.subscript.into());
                shadow.alter_cell(Part::ReturnPoints, event.subscript, event.value);
                shadow.keep(Part::Step);
            }
            Action::Exit => {
                shadow.alter(Part::Level, event.value);
                shadow.kept.extend(event.to().map(|to| to.index() as i64));
            }
        }
        if let Some(stray) = event.key.assigned().filter(|&each| Some(each) != action.assigned()) {
            let place = Place { trie: &self.trie, edge: self.running.edge, stage: Stage::Main };
            self.paths.report_stray(place, Part::Variable(stray));
        }
    }
}
