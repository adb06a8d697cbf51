//! Tests of the engine as a whole, and of what it makes of a phrase.

mod differential;
mod harness;
mod interruptions;
mod limits;
mod phrases;
mod tiers;
