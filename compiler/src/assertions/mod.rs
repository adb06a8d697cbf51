//! Assertions: formulas, measures, definitions, lemmas and prose.

mod definitions;
mod formula;
mod mentions;
mod model;
mod parser;
mod prose;
mod reader;
mod scope;
mod warnings;

pub use formula::{DefinitionId, Fold, Formula, FormulaKind, Function, Local, Sort, Version};
pub use model::{
    Assertion, AssertionId, Assertions, Content, Definition, Mentions, ParameterType, Piece, Use,
};
pub(crate) use reader::{Written, lone_formula, read};
pub(crate) use scope::is_machine_word;
pub(crate) use warnings::idle_measures;
