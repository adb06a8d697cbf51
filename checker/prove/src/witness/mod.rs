//! Decks that refute obligations. Wherever a deck comes from, it counts only once `check` has
//! failed on it.

pub(crate) mod decks;
pub(crate) mod plain;
mod refutations;
mod replay;
pub(crate) mod search;
mod solve;

pub(crate) use refutations::{Refutations, plain_deck_that_meets_the_assumptions};
pub(crate) use replay::Replayer;
pub(crate) use search::DeckSearch;
pub(crate) use solve::{DeckAnswer, find_deck};
