//! Evaluates formulas one at a time, translating each anew. It is simple to use, and not fast.

use nucleus_axioms::{Options, Part, Record};
use nucleus_compiler::{Compiled, Formula, Version};
use num_bigint::BigInt;

use crate::code::Operand;
use crate::executor::Executor;
use crate::explain::{Explainer, Explanation};
use crate::number::Number;
use crate::translate::Names;
use crate::world::{World, indexed_part, part_index};

/// Evaluates formulas of one program in any [`Situation`].
pub struct Evaluator<'c> {
    compiled: &'c Compiled,
    executor: Executor,
}

/// A state as formulas see it.
pub trait Situation {
    /// An integer, 0 or 1, a character's code, or a return point's index. The subscript is in
    /// bounds, and 0 for a simple part. `on_entry` asks for `X.0`.
    fn value(&self, part: Part, on_entry: bool, subscript: usize) -> i64;
    /// A record of the deck, from 1, perhaps beyond the head. Gives `None` if it cannot be read.
    fn read_record(&mut self, number: u64) -> Option<Record<'_>>;
    /// A record from 1 to `:WTHD`. Gives `None` if it is no longer known.
    fn written_record(&self, number: u64) -> Option<Record<'_>>;
}

/// The value of a formula.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Value {
    /// An integer, 0 or 1, a character's code, or a point's index.
    pub number: BigInt,
    /// As the language writes it: `-3`, `TRUE`, `'A'`, `MAIN:5`.
    pub text: String,
}

impl<'c> Evaluator<'c> {
    pub fn new(compiled: &'c Compiled, options: Options) -> Evaluator<'c> {
        Evaluator { compiled, executor: Executor::new(options) }
    }

    /// The error says why the formula has no value.
    pub fn value(
        &mut self,
        formula: &Formula,
        situation: &mut dyn Situation,
    ) -> Result<Value, Explanation> {
        let mut world = Direct(situation);
        let mut explainer = Explainer::new(self.compiled, &ByIndex, &mut self.executor, &mut world);
        match explainer.value(formula) {
            Ok(value) => Ok(Value {
                text: value.spell(formula.sort, &self.compiled.program),
                number: value.big().into_owned(),
            }),
            Err(cause) => Err(explainer.explain(formula, Some(&cause))),
        }
    }

    /// Tests a truth value. The error says why it is false, or has no value.
    pub fn test(
        &mut self,
        formula: &Formula,
        situation: &mut dyn Situation,
    ) -> Result<(), Explanation> {
        let mut world = Direct(situation);
        let mut explainer = Explainer::new(self.compiled, &ByIndex, &mut self.executor, &mut world);
        match explainer.value(formula) {
            Ok(Number::Small(1)) => Ok(()),
            result => Err(explainer.explain(formula, result.err().as_ref())),
        }
    }
}

/// Names the present and the entry value of each part by its index.
struct ByIndex;

impl Names for ByIndex {
    type View = (Part, bool);

    fn simple(&self, part: Part, version: Version) -> Option<(Operand, u32)> {
        let place = if version == Version::Entry { Operand::Kept } else { Operand::Now };
        Some((place(part_index(part)), 0))
    }

    fn array(&self, part: Part, version: Version) -> Option<(Part, bool)> {
        Some((part, version == Version::Entry))
    }
}

/// A situation as the world of code that [`ByIndex`] has named.
struct Direct<'a>(&'a mut dyn Situation);

impl World for Direct<'_> {
    type View = (Part, bool);

    fn now(&self, index: u32) -> i64 {
        self.0.value(indexed_part(index), false, 0)
    }

    fn kept(&self, index: u32) -> i64 {
        self.0.value(indexed_part(index), true, 0)
    }

    fn element(&self, &(part, on_entry): &(Part, bool), subscript: usize) -> i64 {
        self.0.value(part, on_entry, subscript)
    }

    fn record(&mut self, is_written: bool, number: u64) -> Option<Record<'_>> {
        if is_written { self.0.written_record(number) } else { self.0.read_record(number) }
    }
}
