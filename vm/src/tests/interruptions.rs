//! An interrupt or a failed write leaves an exact state, from which the run can go on.

use std::io;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use nucleus_axioms::{
    Engine, Files, Interpreter, Options, Program, Progress, Record, RunError, State, Stepper,
};
use nucleus_testing::programs::Programs;
use nucleus_testing::seeded;
use proptest::prelude::*;

use super::harness::{changing_tier_at, compile, program, run, snapshot};
use crate::Vm;

/// An empty deck, and a printer that fails or interrupts at one record.
struct Troubled<'a> {
    records_left: u64,
    interrupt: Option<&'a AtomicBool>,
}

impl Files for Troubled<'_> {
    fn read(&mut self) -> Result<Record<'_>, RunError> {
        Ok(Record::End)
    }

    fn write(&mut self, _: Record<'_>) -> Result<(), RunError> {
        self.records_left = self.records_left.wrapping_sub(1);
        match (self.records_left, self.interrupt) {
            (0, None) => return Err(RunError::Write(io::ErrorKind::StorageFull.into())),
            (0, Some(flag)) => flag.store(true, Ordering::Relaxed),
            _ => {}
        }
        Ok(())
    }
}

/// The state must be that of the reference interpreter after as many steps.
#[track_caller]
fn assert_exact(vm: &Vm, program: &Program, mut options: Options) {
    options.max_steps = Some(vm.steps());
    let expected = run(Interpreter::new(program, options), program, &options, "");
    assert_eq!(snapshot(program, &options, vm), expected.state);
}

#[test]
fn fuzz_runs_that_are_stopped_and_resumed() {
    proptest!(seeded(200), |(sample in Programs::default().strategy(), records in 1..4_u64, fails: bool)| {
        let (program, options) = (compile(&sample.source, &sample.options), sample.options);
        let flag = AtomicBool::new(false);
        let mut files = Troubled { records_left: records, interrupt: (!fails).then_some(&flag) };
        let mut vm = changing_tier_at(20, &program, options);
        let mut ending = vm.run(&mut files, &flag);
        if ending.is_err() {
            assert_exact(&vm, &program, options);
            ending = vm.run(&mut files, &false.into());
        }
        let whole = run(Interpreter::new(&program, options), &program, &options, "");
        prop_assert_eq!(ending.ok(), whole.ending.ok());
        prop_assert_eq!(snapshot(&program, &options, &vm), whole.state);
    });
}

#[test]
fn fuzz_runs_that_pause_step_and_lend_their_state() {
    proptest!(seeded(150), |(sample in prop_oneof![Programs::default().strategy(), nucleus_testing::algorithms::strategy()], slice in 1..60_u64)| {
        let (program, options) = (compile(&sample.source, &sample.options), sample.options);
        let mut files = Troubled { records_left: 0, interrupt: None };
        let mut vm = changing_tier_at(20, &program, options);
        let outcome = loop {
            if let Some(outcome) = vm.run_for(slice, &mut files, &false.into()).unwrap() {
                break outcome;
            }
            prop_assert_eq!(vm.pending_calls(), vm.machine().return_points.len());
            if let Progress::Ended(outcome) = vm.step(&mut files).unwrap() {
                break outcome;
            }
        };
        let whole = run(Interpreter::new(&program, options), &program, &options, "");
        prop_assert_eq!(Ok(outcome), whole.ending);
        prop_assert_eq!(snapshot(&program, &options, &vm), whole.state);
    });
}

#[test]
fn optimised_code_takes_over_within_calls_that_were_stepped() {
    let statements =
        "ENTER R; ||| PROCEDURE R; IF I < 3 THEN I := I + 1; ENTER R; FI; ENTER S; EXIT;
        PROCEDURE S; WHILE J < 1000 DO J := J + X % 2 + 1; IF J = 7 THEN X := 2; FI; ELIHW; EXIT;";
    let options = Options::default();
    let program = program(statements, &options);
    let mut vm = Vm::new(&program, options).unwrap();
    while vm.pending_calls() < 5 {
        vm.step(&mut Troubled { records_left: 0, interrupt: None }).unwrap();
    }
    let takes_over_soon = (0..8).any(|_| {
        vm.step(&mut Troubled { records_left: 0, interrupt: None }).unwrap();
        vm.take_over().is_some()
    });
    assert!(takes_over_soon);
}

#[test]
fn optimised_code_can_take_over_after_any_step() {
    let statements = "I := 5; A[1] := 2; X := I; I := 6; ENTER R;
        ||| PROCEDURE R; IF I < 2 THEN J := J + I; RETURN; FI; I := I - 2; ENTER R; I := I + 2; EXIT;";
    let options = Options::default();
    let program = program(statements, &options);
    let whole = run(Interpreter::new(&program, options), &program, &options, "");
    for steps in 0..whole.state.steps {
        let mut vm = Vm::new(&program, options).unwrap();
        for _ in 0..steps {
            vm.step(&mut Troubled { records_left: 0, interrupt: None }).unwrap();
        }
        assert_eq!(run(vm, &program, &options, ""), whole, "after {steps} steps");
    }
}

#[test]
fn an_endless_run_notices_an_interrupt() {
    let endless = [
        "WRITE CARD; L: GO TO L;",
        "WRITE CARD; WHILE I >= 0 DO I := I + 1; ELIHW;",
        "WRITE CARD; L: CASE I OF 0: I := 1; 1: ENTER R; ESAC; GO TO L; ||| PROCEDURE R; I := 0; EXIT;",
        "WRITE CARD; ENTER R; ||| PROCEDURE R; IF I < 99 THEN I := I + 1; ENTER R; ENTER R; I := I - 1; FI; EXIT;",
    ];
    for statements in endless {
        let (options, flag) = (Options::default(), AtomicBool::new(false));
        let program = program(statements, &options);
        let mut vm = Vm::new(&program, options).unwrap();
        let ending = vm.run(&mut Troubled { records_left: 1, interrupt: Some(&flag) }, &flag);
        assert!(matches!(ending, Err(RunError::Interrupted)));
        assert_exact(&vm, &program, options);
    }
}

#[test]
fn an_interrupt_may_come_from_another_thread() {
    let (options, flag) = (Options::default(), AtomicBool::new(false));
    let program = program("WHILE TRUE DO READ CARD; ELIHW;", &options);
    let mut vm = Vm::new(&program, options).unwrap();
    std::thread::scope(|scope| {
        let running =
            scope.spawn(|| vm.run(&mut Troubled { records_left: 0, interrupt: None }, &flag));
        std::thread::sleep(Duration::from_millis(10));
        flag.store(true, Ordering::Relaxed);
        assert!(matches!(running.join().unwrap(), Err(RunError::Interrupted)));
    });
    assert_exact(&vm, &program, options);
}
