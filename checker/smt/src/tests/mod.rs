//! Each rewrite rule and each lemma schema, tested alone by evaluating random instances on concrete
//! integers and arrays. No solver takes part.
//!
//! A case is a formula that should always be true. For a rule it says that the simplified term
//! equals the term as it was given. Each test then plants faults in its formulas, and fails unless
//! the same cases catch them. So a test that has stopped reaching its rule does not pass.

mod faults;
mod harness;
mod rules;
mod schemas;
mod world;
