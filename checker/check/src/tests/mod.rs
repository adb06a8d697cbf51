//! Evidence that a check can fail, and that its fast forms are really taken.

mod conditions;
mod engines;
mod instrumented;
