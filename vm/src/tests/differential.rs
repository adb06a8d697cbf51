//! Generated programs must do the same on every engine.

use std::cell::RefCell;
use std::collections::BTreeSet;

use nucleus_axioms::{Interpreter, Outcome, Program, Progress, Stepper, Streams, Trap};
use nucleus_testing::programs::{Programs, Sample};
use nucleus_testing::seeded;
use proptest::prelude::*;

use super::harness::{Run, compile, run, run_both, snapshot};
use super::vectorising;
use crate::lower::{Tier, lower};
use crate::machine::{Instruction, Opcode};
use crate::state::MachineState;
use crate::tiers::Tiers;
use crate::{Event, RecordingVm, TracingVm, Vm};

#[test]
fn fuzz_the_vm_against_the_axioms() {
    let unreached = RefCell::new(Opcode::ALL.to_vec());
    // Only recorded code has this one, and the test of that is below.
    unreached.borrow_mut().retain(|&opcode| opcode != Opcode::Record);
    let endings = RefCell::new(BTreeSet::new());
    let samples = prop_oneof![20 => Programs::default().strategy(), 10 => nucleus_testing::algorithms::strategy(), 1 => vectorising::samples()];
    proptest!(seeded(500), |(sample in samples)| {
        let (program, mut options) = (compile(&sample.source, &sample.options), sample.options);
        let run = run_both(&program, options, &sample.deck);
        unreached.borrow_mut().retain(|&opcode| !reaches(opcode, &program, &sample, &run));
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
    assert_eq!(unreached.into_inner(), []);
}

/// Whether a run carries out an instruction: if so, it halts early with a `Stop` in that place.
fn reaches(opcode: Opcode, program: &Program, sample: &Sample, whole: &Run) -> bool {
    let state = MachineState::new(program, sample.options).unwrap();
    let mut bytecode = lower(program, &state.layout, &sample.options, Tier::Baseline);
    // Any other instruction in the place of a `Stop` will show that it is missed.
    let stand_in =
        if opcode == Opcode::Stop { Instruction::Return(0) } else { Instruction::Stop() };
    let instances = bytecode.instructions[1..].iter_mut().filter(|each| each.opcode() == opcode);
    instances.for_each(|instance| *instance = stand_in);
    Vm::with_bytecode(state, bytecode, Tiers::changing_at(u64::MAX))
        .is_ok_and(|vm| run(vm, program, &sample.options, &sample.deck) != *whole)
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

#[test]
fn fuzz_the_recorded_trace_against_the_axioms() {
    let samples =
        prop_oneof![Programs::default().strategy(), nucleus_testing::algorithms::strategy()];
    proptest!(seeded(200), |(sample in samples)| {
        let (program, options) = (compile(&sample.source, &sample.options), sample.options);
        let files = || Streams::new(sample.deck.as_bytes(), std::io::sink(), &options);
        let (mut axioms, mut axioms_files) = (Interpreter::new(&program, options), files());
        let (mut vm, mut vm_files) = (RecordingVm::new(&program, options).unwrap(), files());
        let (mut events, mut ending) = (Vec::new(), Ok(None));
        while let Ok(None) = ending {
            ending = vm.run_batch(&mut vm_files, &mut events);
        }
        for event in events.iter().filter(|event| event.to().is_some()) {
            let Ok(Progress::Went { to, assigned }) = axioms.step(&mut axioms_files) else { panic!("a step too many") };
            prop_assert_eq!((event.to(), event.key.assigned()), (Some(to), assigned.map(|each| each.variable)));
            prop_assert!(assigned.is_none() || *event == Event::went(to, assigned));
        }
        prop_assert_eq!(ending.ok().flatten().map(Progress::Ended), axioms.step(&mut axioms_files).ok());
        prop_assert_eq!(snapshot(&program, &options, &vm), snapshot(&program, &options, &axioms));
    });
}
