//! From instructions and formulas to terms of the logic.

mod definitions;
mod formula;
mod instruction;
mod state;

use nucleus_axioms::{Operator, Options};
use nucleus_compiler::{Compiled, DefinitionId};
use nucleus_smt::logic::{FunctionId, Logic, Term};
use rustc_hash::FxHashMap;

pub(super) use definitions::{Definitions, MAX_FOLD_DEPTH, fold_depth};
pub(super) use formula::{Conjunct, Scope};
pub(super) use instruction::Way;
pub(super) use state::{Origins, Slot, State};

pub(super) struct Translator<'a> {
    pub compiled: &'a Compiled,
    pub options: &'a Options,
    pub logic: Logic,
    pub definitions: Definitions,
    pub origins: Origins,
    /// For a definition and the tables that it reads.
    instances: FxHashMap<(DefinitionId, Vec<Term>), FunctionId>,
    /// The instances whose bodies are still to be made, each with its tables.
    unfinished: Vec<(FunctionId, Vec<Term>)>,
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
            origins: Origins::default(),
            instances: FxHashMap::default(),
            unfinished: Vec::new(),
            first_values: FxHashMap::default(),
            generations: 0,
            counts_steps: compiled.assertions.all().iter().any(reads_steps),
        }
    }
}

/// What an operator of Nucleus gives. Relations take two integers.
fn operate(logic: &mut Logic, operator: Operator, left: Term, right: Term) -> Term {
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
