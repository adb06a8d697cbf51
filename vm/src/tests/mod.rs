//! Tests of the engines as wholes, and of what each pass makes of a phrase.

mod analysed;
mod differential;
mod harness;
mod interruptions;
mod limits;
mod lowering;
mod malformed;
mod operands;
mod vectorising;
