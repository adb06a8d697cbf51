//! What the names in a formula stand for, and what a formula comes to.

use nucleus_compiler::Version;
use nucleus_smt::logic::{Level, Term};
use nucleus_text::Span;

use super::state::State;

#[derive(Clone)]
pub(crate) struct Scope<'s> {
    pub(super) current: &'s State,
    /// The state that `X.0` reads.
    pub(super) entry: &'s State,
    /// State `k` has the value of each `X.k` in a printed condition. Assertions have no such names.
    altered: &'s [State],
    /// The parameters, and then the index of each fold around the formula.
    pub(super) locals: Vec<Argument>,
    /// The level that the next fold gets.
    pub(super) level: Level,
}

/// What a parameter or an index stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Argument {
    pub value: Term,
    /// The last subscript, if the value is an array.
    pub bound: Option<Term>,
}

#[derive(Clone, Copy)]
pub(crate) struct Meaning {
    pub value: Term,
    /// Whether evaluation gives a value, with no subscript out of bounds, no division by zero and
    /// no missing record.
    pub defined: Term,
}

/// One of the things that a formula says.
#[derive(Clone)]
pub(crate) struct Conjunct {
    pub holds: Term,
    pub span: Span,
    /// Its place in the definition that is called at `span`.
    pub inner_span: Option<Span>,
}

impl<'s> Scope<'s> {
    pub fn new(current: &'s State, entry: &'s State) -> Scope<'s> {
        Scope { current, entry, altered: &[], locals: Vec::new(), level: 0 }
    }

    pub fn with_altered(self, altered: &'s [State]) -> Scope<'s> {
        Scope { altered, ..self }
    }

    /// The scope of the body of a definition or a lemma that is called here.
    pub fn calling(&self, arguments: Vec<Argument>) -> Scope<'s> {
        Scope { locals: arguments, ..*self }
    }

    /// The scope of the body of a fold.
    pub(super) fn with_index(&self, index: Term) -> Scope<'s> {
        let locals = [&self.locals[..], &[Argument::simple(index)]].concat();
        Scope { locals, level: self.level + 1, ..*self }
    }

    pub fn state(&self, version: Version) -> &'s State {
        match version {
            Version::Current => self.current,
            Version::Entry => self.entry,
            Version::Altered(counter) => self.altered.get(counter as usize).unwrap_or(self.current),
        }
    }
}

impl Argument {
    pub fn simple(value: Term) -> Argument {
        Argument { value, bound: None }
    }
}
