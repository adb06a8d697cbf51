//! What an assertion's value depends on.

use nucleus_axioms::Part;

use super::formula::{Formula, FormulaKind, Function, Version};
use super::model::{Definition, Mentions, Piece};

impl Mentions {
    /// A call of a definition that is not among those given adds nothing.
    pub fn of(formula: &Formula, definitions: &[Definition]) -> Mentions {
        let mut mentions = Mentions::default();
        for each in formula.descendants() {
            match each.kind {
                FormulaKind::State { part, version, .. } => mentions.add(part, version),
                FormulaKind::Apply(Function::ReadEnd | Function::ReadColumn, _) => {
                    mentions.read_file = true
                }
                FormulaKind::Apply(Function::WrittenEnd | Function::WrittenColumn, _) => {
                    mentions.write_file = true;
                    mentions.add(Part::WriteHead, Version::Current);
                }
                FormulaKind::Call(id, _) if let Some(definition) = definitions.get(id.index()) => {
                    mentions.absorb(&definition.mentions);
                }
                _ => {}
            }
        }
        mentions
    }

    pub(super) fn of_prose(pieces: &[Piece]) -> Mentions {
        let mut mentions = Mentions::default();
        for piece in pieces {
            if let Piece::State(part, version) = piece {
                mentions.add(*part, *version);
            }
        }
        mentions
    }

    /// Adds all that `other` mentions, and says whether any of it was new.
    pub fn absorb(&mut self, other: &Mentions) -> bool {
        let size = |each: &Mentions| {
            (each.current.len(), each.entry.len(), each.read_file, each.write_file)
        };
        let before = size(self);
        self.current.extend(&other.current);
        self.entry.extend(&other.entry);
        self.read_file |= other.read_file;
        self.write_file |= other.write_file;
        size(self) != before
    }

    pub fn has(&self, part: Part) -> bool {
        self.current.contains(&part) || self.entry.contains(&part)
    }

    fn add(&mut self, part: Part, version: Version) {
        let parts = if version == Version::Entry { &mut self.entry } else { &mut self.current };
        parts.insert(part);
        if part == Part::ReturnPoints {
            parts.insert(Part::Level);
        }
    }
}
