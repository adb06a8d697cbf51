//! The alteration counters along a path, and the lines that have been made so far.

use nucleus_axioms::{Part, Point, VariableId};
use rustc_hash::FxHashMap;

use super::context::Conditions;
use super::line::{Claim, Line, Name, Reference, Renaming};
use crate::assertions::{Assertion, Version};

/// A path as far as it has gone: its alteration counters.
#[derive(Clone, Debug)]
pub struct Walk<'c> {
    pub(super) conditions: &'c Conditions<'c>,
    pub(super) start: Point,
    counters: FxHashMap<Part, u32>,
    /// The instructions completed since `:STEP` last got a new counter.
    pub(super) steps: u32,
    /// Whether `X.0` is written `X`.
    pub(super) starts_at_entry: bool,
    pub(super) point: Point,
    pub(super) terms: Vec<Line>,
}

impl Conditions<'_> {
    /// Begins a path at a cut point, with every alteration counter at 0.
    pub fn walk(&self, start: Point) -> Walk<'_> {
        Walk::new(self, start)
    }
}

impl<'c> Walk<'c> {
    fn new(conditions: &'c Conditions<'c>, start: Point) -> Walk<'c> {
        let program = &conditions.compiled.program;
        let procedure = program.procedure_of(start);
        let starts_at_entry = start == program.procedure(procedure).entry
            && (conditions.style.as_1973 || !conditions.calls.repeats_entry(procedure));
        Walk {
            conditions,
            start,
            counters: FxHashMap::default(),
            steps: 0,
            starts_at_entry,
            point: start,
            terms: Vec::new(),
        }
    }

    pub(super) fn copy(&self, assertion: &Assertion, on_entry: impl Fn(Part) -> Name) -> Claim {
        let current = assertion
            .mentions
            .current
            .iter()
            .map(|&part| (part, Version::Current, self.name(part)));
        let entry =
            assertion.mentions.entry.iter().map(|&part| (part, Version::Entry, on_entry(part)));
        let mut names: Vec<_> = current.chain(entry).collect();
        names.sort_by_key(|&(part, version, _)| (part, version));
        Claim::Copy { assertion: assertion.id, renaming: Renaming { names } }
    }

    pub(super) fn name(&self, part: Part) -> Name {
        Name {
            version: self.current(part).version,
            plus: if part == Part::Step { self.steps } else { 0 },
        }
    }

    pub(super) fn current(&self, part: Part) -> Reference {
        Reference {
            part,
            version: Version::Altered(self.counters.get(&part).copied().unwrap_or(0)),
        }
    }

    /// Raises a counter, and gives the versions before and after.
    pub(super) fn alter(&mut self, part: Part) -> (Reference, Reference) {
        let old = self.current(part);
        *self.counters.entry(part).or_default() += 1;
        (old, self.current(part))
    }

    pub(super) fn bound(&self, array: VariableId) -> u32 {
        self.conditions.compiled.program.variable(array).bound.unwrap_or(0)
    }

    pub(super) fn given(&mut self, claim: Claim) {
        self.terms.push(Line { point: self.point, prove: false, claim });
    }

    pub(super) fn demand(&mut self, claim: Claim) {
        self.terms.push(Line { point: self.point, prove: true, claim });
    }
}
