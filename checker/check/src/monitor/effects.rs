//! The changes to the shadow that fast code does not make itself.

use nucleus_axioms::{Part, State};

use super::Monitor;
use crate::edges::{Action, Edge, Stage};
use crate::path_checker::Place;

impl Monitor<'_> {
    /// Makes the last event's change, keeping values in the order in which the builder bound them.
    #[inline(never)]
    pub(super) fn apply(&mut self, engine: &impl State) {
        let (shadow, event) = (&mut self.paths.shadow, self.trace.last());
        let Edge { action, first_kept: kept, .. } = *self.trie.edge(self.running.edge);
        let subscript = event.subscript as u32;
        match action {
            Action::Nothing => {}
            Action::Assign(variable) => shadow.alter(Part::Variable(variable), event.value, kept),
            Action::AssignCell(array) => {
                shadow.alter_cell(Part::Variable(array), subscript, event.value, kept)
            }
            Action::Read { array, columns } => {
                shadow.alter_cells(array, columns, |subscript| engine.cell(array, subscript), kept);
                shadow.alter(Part::ReadHead, engine.read_head() as i64, kept + columns + 1);
            }
            Action::Write => shadow.alter(Part::WriteHead, engine.write_head() as i64, kept),
            Action::Enter => {
                shadow.alter(Part::Level, event.subscript, kept);
                shadow.alter_cell(Part::ReturnPoints, subscript, event.value, kept + 1);
                shadow.keep(kept + 4, shadow.get(Part::Step));
            }
            Action::Exit => {
                shadow.alter(Part::Level, event.value, kept);
                if let Some(to) = event.to() {
                    shadow.keep(kept + 1, to.index() as i64);
                }
            }
        }
        if let Some(stray) = event.key.assigned().filter(|&each| Some(each) != action.assigned()) {
            let place = Place { trie: &self.trie, edge: self.running.edge, stage: Stage::Main };
            self.paths.report_stray(place, Part::Variable(stray));
        }
    }
}
