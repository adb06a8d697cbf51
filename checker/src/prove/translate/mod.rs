//! From instructions and formulas to terms of the logic.

mod definitions;
mod formula;
mod instruction;
mod state;

use nucleus_axioms::Options;
use nucleus_compiler::{Compiled, DefinitionId};
use rustc_hash::FxHashMap;

pub(super) use definitions::{Definitions, MAX_FOLD_DEPTH, fold_depth};
pub(super) use formula::{Conjunct, Scope};
pub(super) use instruction::Way;
pub(super) use state::{Slot, State};

use super::logic::{InstanceId, Logic, Term};

pub(super) struct Translator<'a> {
    pub compiled: &'a Compiled,
    pub options: &'a Options,
    pub logic: Logic,
    pub definitions: Definitions,
    /// For a definition and the tables that it reads.
    instances: FxHashMap<(DefinitionId, Vec<Term>), InstanceId>,
    /// The instances whose bodies are still to be made, each with its tables.
    unfinished: Vec<(InstanceId, Vec<Term>)>,
    /// What a slot held when a generation began.
    first_values: FxHashMap<(u32, Slot), Term>,
    generations: u32,
    /// `:STEP` is not followed unless an assertion reads it.
    counts_steps: bool,
}

impl<'a> Translator<'a> {
    pub fn new(compiled: &'a Compiled, options: &'a Options, definitions: Definitions) -> Self {
        let reads_steps = |each: &nucleus_compiler::Assertion| {
            !each.is_prose() && each.mentions.has(nucleus_axioms::Part::Step)
        };
        Translator {
            compiled,
            options,
            logic: Logic::new(),
            definitions,
            instances: FxHashMap::default(),
            unfinished: Vec::new(),
            first_values: FxHashMap::default(),
            generations: 0,
            counts_steps: compiled.assertions.all().iter().any(reads_steps),
        }
    }
}
