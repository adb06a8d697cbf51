//! Generated programs must do the same on every engine.
//!
//! `NUCLEUS_EFFORT` makes the run longer, and `NUCLEUS_SEED` makes it another.

use std::cell::RefCell;

use nucleus_axioms::{Outcome, Trap};
use nucleus_testing::programs::Programs;

use nucleus_testing::{algorithms, seeded};
use proptest::prelude::*;

use super::harness::{HASTY, compile, run_all};
use crate::tuning::Tuning;

fn tunings() -> impl Strategy<Value = Tuning> {
    (1..80_u64, 1..200_u64, 1..4_u64, proptest::bool::weighted(0.3)).prop_map(
        |(warm_up, window, price, audits)| Tuning { warm_up, window, price, audits, ..HASTY },
    )
}

#[derive(Debug, Default)]
struct Totals {
    programs: u64,
    steps: u64,
    steps_of_native: u64,
    steps_of_auto: u64,
}

#[test]
fn fuzz_all_engines_against_the_axioms() {
    let totals = RefCell::new(Totals::default());
    let samples = prop_oneof![Programs::default().strategy(), algorithms::strategy()];
    proptest!(seeded(60), |(sample in samples, tuning in tunings(), lifts_limit: bool)| {
        let (program, mut options) = (compile(&sample.source, &sample.options), sample.options);
        let mut axioms = nucleus_axioms::Interpreter::new(&program, options);
        let ending = nucleus_testing::runs::run(&mut axioms, &program, &options, &sample.deck).ending;
        if lifts_limit && ending != Ok(Outcome::Trap(Trap::Steps)) {
            options.max_steps = None;
        }
        let agreement = run_all(&program, options, &sample.deck, tuning);
        let mut totals = totals.borrow_mut();
        totals.programs += 1;
        totals.steps += agreement.run.state.steps;
        totals.steps_of_native += agreement.eager.native_steps;
        totals.steps_of_auto += agreement.lazy.native_steps;
    });
    let totals = totals.into_inner();
    println!("{totals:?}");
    // The engines must not agree merely because the VM did all the work.
    assert!(totals.steps_of_native > totals.steps / 2 && totals.steps_of_auto > totals.steps / 3);
}
