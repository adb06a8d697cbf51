//! The proof of each `ASSERT LEMMA`.
//!
//! A lemma is proved for unknown arguments in an unknown state. It is given instances of the lemmas
//! that were proved before it, and instances of itself at which a measure is lower. `statement`
//! makes those facts, and a proof trusts it. `facts` and `matching` only choose among them.

mod facts;
mod matching;
mod proof;
mod statement;

pub(crate) use proof::prove;
