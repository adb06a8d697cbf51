//! Every fact must hold at every step of a run.

use nucleus_analysis::{Audited, Ranges};
use nucleus_axioms::{Options, Streams};
use nucleus_testing::programs::{Programs, Sample};
use proptest::prelude::*;

use crate::compile;

fn audit(sample: &Sample, analysed_under: &Options) {
    let program = compile(&sample.source, &sample.options);
    let ranges = Ranges::new(&program, analysed_under);
    let mut files = Streams::new(sample.deck.as_bytes(), std::io::sink(), &sample.options);
    // A bad card ends the run early, which is no fault of the analysis.
    _ = Audited::new(&program, sample.options, &ranges).run(&mut files, &false.into());
}

proptest! {
    #![proptest_config(nucleus_testing::seeded(300))]

    #[test]
    fn facts_hold_in_generated_programs(sample in Programs::default().strategy()) {
        audit(&sample, &sample.options);
    }

    #[test]
    fn facts_hold_in_generated_algorithms(sample in nucleus_testing::algorithms::strategy()) {
        audit(&sample, &sample.options);
    }
}

#[test]
#[should_panic(expected = "the range analysis is wrong at MAIN:1")]
fn the_audit_catches_a_false_fact() {
    let source = "INTEGER X; PROCEDURE MAIN; X := 100; X := X + X; EXIT; START MAIN".to_owned();
    let mut options = Options::default();
    options.int_bits = 8;
    audit(&Sample { source, deck: String::new(), options }, &Options::default());
}
