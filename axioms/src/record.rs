//! The records that READ and WRITE pass, and the errors that they can meet.

use std::io;

use nucleus_text::{describe, plain_spelling};

use crate::character::Character;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Record<'a> {
    /// The columns from 1; any beyond these are blank.
    Card(&'a [Character]),
    End,
}

/// Why a run stopped short, through no fault of the program.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum RunError {
    #[error(transparent)]
    Card(#[from] CardError),
    #[error("cannot read the deck: {0}")]
    Read(io::Error),
    #[error("cannot write the output: {0}")]
    Write(io::Error),
    #[error("interrupted")]
    Interrupted,
}

/// A card that cannot be punched. Cards and columns count from 1.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CardError {
    #[error("card {card}, column {column}: {} is not one of the 64 Nucleus characters{}",
        describe(*found), advice(*found))]
    Character { card: u64, column: usize, found: char },
    #[error(
        "card {card}, column {column}: the card is longer than {size} columns; \
        shorten it, or raise --read-size"
    )]
    TooLong { card: u64, column: usize, size: usize },
}

fn advice(found: char) -> String {
    match (plain_spelling(found), found) {
        (Some(plain), _) => format!("; type `{plain}`"),
        (None, '~') => "; an end-of-file record is `~EOF` alone on its line".to_owned(),
        (None, '\0') => "; is this a binary file?".to_owned(),
        (None, _) => String::new(),
    }
}
