//! The proof of each `ASSERT LEMMA`.
//!
//! A lemma is proved for unknown arguments in an unknown state. It is given instances of the lemmas
//! that were proved before it, and instances of itself at which a measure is lower. `statement`
//! makes those facts, and a proof trusts it. `matching` only chooses among them.

mod matching;
mod proof;
mod statement;

pub(crate) use proof::prove;
