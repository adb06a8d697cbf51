//! From instructions and formulas to terms of the logic.

mod claims;
mod definitions;
mod formula;
mod functions;
mod instruction;
mod recursion;
mod scope;
mod slots;
mod state;

use std::sync::Arc;

use nucleus_axioms::{Operator, Options, Part};
use nucleus_compiler::{Compiled, DefinitionId};
use nucleus_smt::logic::{FunctionId, Logic, Term};
use rustc_hash::FxHashMap;

pub(super) use definitions::{Definitions, MAX_FOLD_DEPTH, fold_depth};
pub(super) use instruction::Way;
pub(super) use scope::{Argument, Conjunct, Scope};
pub(super) use slots::Slot;
pub(super) use state::{Origins, State};

use slots::SlotOrder;

#[derive(Clone)]
pub(super) struct Translator<'a> {
    pub compiled: &'a Compiled,
    pub options: &'a Options,
    pub logic: Logic,
    pub definitions: Definitions,
    pub origins: Origins,
    /// The function for a definition and the arrays that it reads.
    functions: FxHashMap<(DefinitionId, Vec<Term>), FunctionId>,
    /// The functions whose bodies are still to be made, each with its arrays.
    unfinished: Vec<(FunctionId, Vec<Term>)>,
    /// The unknown array that stands for each array parameter, by definition and position.
    array_parameters: FxHashMap<(DefinitionId, usize), Term>,
    slot_order: Arc<SlotOrder>,
    /// What a slot held when a generation began. A generation is a state and all that come of it.
    first_values: FxHashMap<(u32, Slot), Term>,
    generations: u32,
    /// `:STEP` is not followed unless an assertion reads it.
    counts_steps: bool,
}

impl<'a> Translator<'a> {
    pub fn new(compiled: &'a Compiled, options: &'a Options, definitions: Definitions) -> Self {
        let assertions = &compiled.assertions;
        let formulas = assertions.all().iter().filter(|each| !each.is_prose());
        let uses = assertions.uses().iter().map(|each| &each.mentions);
        let mut mentions = formulas.map(|each| &each.mentions).chain(uses);
        Translator {
            compiled,
            options,
            logic: Logic::new(),
            definitions,
            origins: Origins::default(),
            functions: FxHashMap::default(),
            array_parameters: FxHashMap::default(),
            slot_order: Arc::new(SlotOrder::new(compiled)),
            unfinished: Vec::new(),
            first_values: FxHashMap::default(),
            generations: 0,
            counts_steps: mentions.any(|each| each.has(Part::Step)),
        }
    }

    /// Follows `:STEP`, even if no formula reads it.
    pub fn count_steps(&mut self) {
        self.counts_steps = true;
    }
}

/// What an operator of Nucleus gives. Relations take two integers.
pub(super) fn operate(logic: &mut Logic, operator: Operator, left: Term, right: Term) -> Term {
    match operator {
        Operator::Add => logic.add(left, right),
        Operator::Subtract => logic.subtract(left, right),
        Operator::Multiply => logic.multiply(left, right),
        Operator::Divide => logic.quotient(left, right),
        Operator::Remainder => logic.remainder(left, right),
        Operator::Less => logic.less(left, right),
        Operator::LessOrEqual => logic.at_most(left, right),
        Operator::GreaterOrEqual => logic.at_most(right, left),
        Operator::Greater => logic.less(right, left),
        Operator::Equal => logic.equal(left, right),
        Operator::NotEqual => logic.differ(left, right),
        Operator::And => logic.and(left, right),
        Operator::Or => logic.or(left, right),
    }
}
