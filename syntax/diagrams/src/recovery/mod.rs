//! Decides how to go on after each error, from the diagrams alone.
//!
//! Every way of going on is an [`Edit`]: a repair of one lexeme, a resynchronisation or a restart.
//! Which is right may show only much later, even after other errors, so the [`search`] keeps
//! several readings of the text alive, and takes the one that ends with the fewest errors.

mod likelihood;
mod machine;
mod readings;
mod repairs;
mod rivals;
mod search;
mod symbols;
mod synchronise;

use self::machine::Configuration;
pub(crate) use self::search::plan;
use crate::grammar::{Rule, State, Terminal};

/// An edit is confirmed if this many lexemes can be read after it and after its error.
const CONFIRMING_LEXEMES: usize = 3;
/// The cost of an error, besides that of its edit. It is high, so fewer errors nearly always win.
const ERROR_COST: f32 = 14.0;

/// Skips some lexemes, finishes some diagrams, and then acts.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Edit {
    /// The lexeme at which the error shows; `None` if the edit resumes a suspended recovery.
    pub seen: Option<usize>,
    /// The first lexeme that is skipped, or that follows the edit.
    pub at: usize,
    pub skipped: usize,
    pub levels: usize,
    pub action: Action,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Action {
    /// Reads these terminals in place of what was skipped.
    Repair(Slip, [Option<Terminal>; 2]),
    /// Goes ahead to the first state, in the same diagram. Then, if there is a second, supposes
    /// the beginning of the phrase that it lies in.
    Resynchronise(State, Option<State>),
    /// Parses a phrase of this rule, and comes back.
    Restart(Rule),
    /// Finishes the outermost diagram too.
    Finish,
}

/// The mistake that a repair undoes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Slip {
    Omitted,
    Extra,
    Wrong,
    /// A sign for a similar one, as `=` for `:=`.
    Confused,
    /// Also a word written as two, or two as one.
    Misspelt,
    Swapped,
}

/// An edit, with where it leaves the parser.
#[derive(Clone, Copy)]
struct Candidate {
    edit: Edit,
    after: Configuration,
    /// How unlikely it is, as a negative natural logarithm.
    cost: f32,
}

impl Edit {
    /// The first lexeme after the edit.
    pub fn end(&self) -> usize {
        self.at + self.skipped
    }

    fn confirmed_at(&self) -> usize {
        self.end().max(self.seen.unwrap_or(0)) + CONFIRMING_LEXEMES
    }

    /// A repair is kept a little short of confirmation, since the next error may be that close.
    fn kept_from(&self) -> usize {
        self.confirmed_at() - usize::from(matches!(self.action, Action::Repair(..)))
    }
}
