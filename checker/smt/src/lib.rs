//! Terms, theory lemmas, SMT-LIB and solvers. Nothing here knows of Nucleus.

mod deadline;
mod evaluate;
mod lemmas;
pub mod logic;
pub mod search;
pub mod solver;
#[cfg(test)]
mod tests;

pub use deadline::Deadline;
pub use evaluate::{Evaluator, Interpretation};

/// Property tests repeat exactly. This crate uses no Nucleus crate, even in its tests.
#[cfg(test)]
fn seeded(cases: u32) -> proptest::test_runner::Config {
    use proptest::test_runner::{Config, RngSeed};
    Config { cases, rng_seed: RngSeed::Fixed(1973), failure_persistence: None, ..Config::default() }
}
