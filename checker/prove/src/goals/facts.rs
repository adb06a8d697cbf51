//! What paths know. Paths that have a beginning in common share its facts.

use std::collections::BinaryHeap;

use nucleus_compiler::AssertionId;
use nucleus_smt::logic::Term;

/// Each fact points back to those before it on its path.
#[derive(Clone, Default)]
pub(crate) struct Facts(Vec<Fact>);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct FactId(u32);

/// Where the guard holds, so does this.
#[derive(Clone, Copy)]
pub(crate) struct Fact {
    pub guard: Term,
    pub holds: Term,
    /// The assertion that says so, if it is not true of every run that comes this far.
    pub source: Option<AssertionId>,
    /// There are two where paths join.
    pub before: [Option<FactId>; 2],
}

impl FactId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Facts {
    pub fn all(&self) -> &[Fact] {
        &self.0
    }

    /// A fact and those before it, the latest first.
    pub fn leading_to(&self, last: Option<FactId>) -> impl Iterator<Item = &Fact> {
        let mut pending = BinaryHeap::from_iter(last);
        std::iter::from_fn(move || {
            let id = pending.pop()?;
            while pending.peek() == Some(&id) {
                pending.pop();
            }
            pending.extend(self.0[id.index()].before.into_iter().flatten());
            Some(&self.0[id.index()])
        })
    }

    /// Takes back each fact that comes from one of these assertions.
    pub fn withdraw(&mut self, is_withdrawn: impl Fn(AssertionId) -> bool) {
        for fact in self.0.iter_mut().filter(|fact| fact.source.is_some_and(&is_withdrawn)) {
            fact.holds = Term::TRUE;
        }
    }

    /// Adds a fact that holds on every path, after those that are known.
    pub fn assume(&mut self, known: Option<FactId>, holds: Term) -> Option<FactId> {
        Some(self.add(Fact { guard: Term::TRUE, holds, source: None, before: [known, None] }))
    }

    pub fn add(&mut self, fact: Fact) -> FactId {
        self.0.push(fact);
        FactId(self.0.len() as u32 - 1)
    }
}
