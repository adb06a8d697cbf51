//! The lemma schemas, which give quantifiers, sums, definitions and products their meaning. A
//! proof trusts every file here.
//!
//! To the solver a quantifier is a truth value, and the others are uninterpreted functions. Each
//! schema gives a formula that is true whatever its arguments are, given a fitting value for any
//! symbol that it declares. It gives `None` for arguments of the wrong form. Only this module can
//! make a [`Lemma`], so the search decides what is proved, but never whether the proof is right.

pub(crate) mod arrays;
pub(crate) mod definitions;
pub(crate) mod division;
mod lemma;
pub(crate) mod products;
pub(crate) mod quantifiers;
pub(crate) mod sums;

pub use lemma::Assertions;
pub(crate) use lemma::Lemma;
