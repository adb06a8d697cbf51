//! Generated programs must do the same on every engine.

mod common;

use std::cell::RefCell;
use std::collections::BTreeSet;

use common::{compile, run_both, snapshot};
use nucleus_axioms::{Interpreter, Outcome, Progress, Stepper, Streams, Trap};
use nucleus_testing::programs::Programs;
use nucleus_testing::seeded;
use nucleus_vm::TracingVm;
use proptest::prelude::*;

#[test]
fn fuzz_the_vm_against_the_axioms() {
    let endings = RefCell::new(BTreeSet::new());
    proptest!(seeded(700), |(sample in Programs::default().strategy())| {
        let (program, mut options) = (compile(&sample.source, &sample.options), sample.options);
        let run = run_both(&program, options, &sample.deck);
        if run.ending != Ok(Outcome::Trap(Trap::Steps)) {
            // With no limit, and with limits that only just allow the run and only just stop it.
            let steps = run.state.steps;
            for limit in [None, Some(steps), steps.checked_sub(1)] {
                options.max_steps = limit;
                run_both(&program, options, &sample.deck);
            }
        }
        let name = |outcome: Outcome| outcome.trap().map_or(outcome.name(), Trap::name);
        endings.borrow_mut().insert(run.ending.map_or("card", name));
    });
    let all = ["bounds", "card", "division", "exit", "halt", "overflow", "stack", "steps", "unset"];
    assert_eq!(endings.into_inner(), all.into());
}

#[test]
fn fuzz_the_trace_against_the_axioms() {
    proptest!(seeded(300), |(sample in Programs::default().strategy())| {
        let (program, options) = (compile(&sample.source, &sample.options), sample.options);
        let files = || Streams::new(sample.deck.as_bytes(), std::io::sink(), &options);
        let (mut axioms, mut axioms_files) = (Interpreter::new(&program, options), files());
        let (mut vm, mut vm_files) = (TracingVm::new(&program, options).unwrap(), files());
        loop {
            let expected = axioms.step(&mut axioms_files).map_err(|error| error.to_string());
            prop_assert_eq!(&vm.step(&mut vm_files).map_err(|error| error.to_string()), &expected);
            if !matches!(expected, Ok(Progress::Went { .. })) {
                break;
            }
        }
        prop_assert_eq!(snapshot(&program, &options, &vm), snapshot(&program, &options, &axioms));
    });
}
