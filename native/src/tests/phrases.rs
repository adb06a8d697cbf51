//! What the passes make of a phrase, as the ways out that its code is left with.

use nucleus_axioms::{Options, State, Stepper, Streams};
use nucleus_vm::Vm;

use super::harness::program;
use crate::compiler::Compiler;
use crate::translate::Cause;
use crate::tuning::MAX_REGION_SIZE;

/// Compiles the first loop after `N` has been read as 34. It gives the points that have a check,
/// and those that have a poll.
fn checks_and_polls(statements: &str) -> [Vec<usize>; 2] {
    let options = Options::default();
    let program = program(&format!("READ CARD; N := INTEGER(CARD[1]); {statements}"), &options);
    let mut vm = Vm::new(&program, options).unwrap();
    let mut compiler = Compiler::new(vm.machine(), true).unwrap();
    let mut files = Streams::new(&b"7"[..], std::io::sink(), &options);
    while !compiler.outline.begins_turn(vm.point()) {
        vm.step(&mut files).unwrap();
    }
    let choice = compiler.choose(vm.machine(), MAX_REGION_SIZE).unwrap();
    let exits = compiler.compile(vm.machine(), choice).unwrap().exits;
    [Cause::Check, Cause::Stopped].map(|cause| {
        let exits = exits.iter().filter(|exit| exit.cause == cause);
        let mut points: Vec<_> = exits.map(|exit| program.point_number(exit.place.point)).collect();
        points.sort_unstable();
        points
    })
}

#[test]
fn a_size_from_the_deck_is_a_constant() {
    let [checks, polls] =
        checks_and_polls("WHILE I < 2 * N DO A[I + 30] := I * N; I := I + 1; ELIHW;");
    assert_eq!((checks, polls), (vec![], vec![]));
    let [checks, _] = checks_and_polls("WHILE I < 2 * N DO A[I + 40] := I * N; I := I + 1; ELIHW;");
    assert_eq!(checks, [3]);
}

#[test]
fn only_a_loop_that_is_sure_to_end_soon_has_no_poll() {
    let nest = "WHILE J < N DO I := 0; WHILE I < N DO I := I + 1; ELIHW; J := J + 1; ELIHW;";
    assert_eq!(checks_and_polls(nest)[1], [2]);
    assert_eq!(checks_and_polls("WHILE I < N * 99999999 DO I := I + 1; ELIHW;")[1], [2]);
    assert_eq!(checks_and_polls("WHILE I < N DO I := I + J; J := 1 - J; ELIHW;")[1], [2]);
}

#[test]
fn an_invariant_check_is_made_before_the_loop() {
    let statements = "WHILE J < N DO X := B[J]; B[J + 1] := -9 * X + J; I := 0;
        WHILE I < N DO K := I; A[I] := X * X; I := I + 1; ELIHW; J := J + 1; ELIHW;";
    // The check of MAIN:8 now leaves from the first point of the inner loop's body.
    assert_eq!(checks_and_polls(statements)[0], [4, 7]);
}

#[test]
fn a_short_if_has_its_checks_before_it() {
    let statements = "WHILE I < N DO IF I % 3 = 0 THEN X := X + X + 1; FI; I := I + 1; ELIHW;";
    assert_eq!(checks_and_polls(statements)[0], [3]);
}
