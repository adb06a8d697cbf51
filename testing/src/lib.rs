//! Seeded generators and planted faults that the tests of the Nucleus crates share.

pub mod algorithms;
pub mod faults;
pub mod programs;
pub mod runs;

use proptest::test_runner::{Config, RngSeed};

/// A proptest configuration that repeats exactly.
///
/// `NUCLEUS_SEED` picks another seed, and `NUCLEUS_EFFORT` multiplies the number of cases.
pub fn seeded(cases: u32) -> Config {
    Config {
        cases: cases.saturating_mul(setting("NUCLEUS_EFFORT").unwrap_or(1)),
        rng_seed: RngSeed::Fixed(setting("NUCLEUS_SEED").unwrap_or(1973)),
        failure_persistence: None,
        ..Config::default()
    }
}

fn setting<T: std::str::FromStr>(name: &str) -> Option<T> {
    let text = std::env::var(name).ok()?;
    Some(text.parse().unwrap_or_else(|_| panic!("{name} must be a whole number")))
}
