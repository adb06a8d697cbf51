//! When the engine compiles, and what it does when it has guessed wrong.

use std::fs;
use std::path::Path;

use nucleus_axioms::Options;
use nucleus_testing::runs::run;
use nucleus_vm::Vm;

use super::harness::{HASTY, compile, program, run_all, run_statements};
use crate::Native;
use crate::tuning::Tuning;

#[test]
fn a_short_run_compiles_nothing() {
    let options = Options::default();
    let program = program("WHILE I < 20000 DO I := I + 1; ELIHW;", &options);
    assert_eq!(run_all(&program, options, "", Tuning::DEFAULT).lazy.regions, 0);
}

#[test]
fn auto_goes_over_inside_loops_and_pending_calls() {
    let statements = "WHILE K < 2 DO ENTER R; K := K + 1; ELIHW;
        ||| PROCEDURE R; N := N + 1; IF N < 3 THEN ENTER R; FI; ENTER P; N := N - 1; EXIT;
        PROCEDURE P; I := 0; WHILE I < 99 DO A[I] := A[I] + N; I := I + 1; ELIHW; EXIT;";
    let options = Options::default();
    let agreement =
        run_all(&program(statements, &options), options, "", Tuning { warm_up: 150, ..HASTY });
    assert_eq!(agreement.lazy.regions, 1);
    assert!(agreement.lazy.native_steps + 250 > agreement.run.state.steps);
}

#[test]
fn a_wrong_speculation_costs_one_compilation() {
    let agreement = run_statements(
        "I := 200; WHILE I > -200 DO X := X + I % 7; I := I - 1; ELIHW;",
        Options::default(),
    );
    assert_eq!(agreement.lazy.regions, 2);
    assert!(agreement.lazy.native_steps > agreement.run.state.steps * 8 / 10);
}

#[test]
fn an_arm_that_is_not_chosen_does_not_seem_to_overflow() {
    let statements = "WHILE I < 300 DO X := A[I % 2] - 1; IF X < 0 THEN X := -X; FI;
        A[1] := A[1] + X; I := I + 1; ELIHW;";
    assert_eq!(run_statements(statements, Options::default()).eager.regions, 1);
}

#[test]
fn a_constant_that_varies_is_given_up() {
    let calls: String = (20..28).map(|size| format!("N := {size}; ENTER P; ")).collect();
    let statements = calls
        + "||| PROCEDURE P; I := 0; WHILE I < N DO A[I] := A[I] + N; I := I + 1; ELIHW; EXIT;";
    // One compilation may give up `N`, and another the value that `I` happened to have.
    assert!((2..=3).contains(&run_statements(&statements, Options::default()).lazy.regions));
}

#[test]
fn only_the_hot_part_of_a_huge_loop_is_compiled() {
    let cold = "X := X + I; ".repeat(4000);
    let statements =
        format!("WHILE I < 3000 DO IF I = 2000 THEN {cold} FI; Y := Y + I; I := I + 1; ELIHW;");
    let (options, tuning) = (Options::default(), Tuning { price: 50, early_size: 60, ..HASTY });
    let program = program(&statements, &options);
    let mut engine = Native::lazy(&program, options, tuning).unwrap();
    let expected = run(&mut Vm::new(&program, options).unwrap(), &program, &options, "");
    assert_eq!(run(&mut engine, &program, &options, ""), expected);
    let statistics = engine.statistics();
    assert!(statistics.compiled_size < 100 && statistics.native_steps > 8000, "{statistics:?}");
}

#[test]
fn the_workloads_begin_as_on_the_vm() {
    let mut options = Options::default();
    options.max_steps = Some(200_000);
    let tuning = Tuning { warm_up: 20_000, analysis_price: 0, early_price: 50, ..Tuning::DEFAULT };
    for folder in ["../benches/workloads", "../benches/assorted"] {
        let paths = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap();
        for path in
            paths.map(|entry| entry.unwrap().path()).filter(|it| it.extension().unwrap() == "nuc")
        {
            let program = compile(&fs::read_to_string(&path).unwrap(), &options);
            let deck = fs::read_to_string(path.with_extension("deck")).unwrap_or_default();
            let expected = run(&mut Vm::new(&program, options).unwrap(), &program, &options, &deck);
            let mut engine = Native::lazy(&program, options, tuning).unwrap();
            assert!(run(&mut engine, &program, &options, &deck) == expected, "{path:?}");
            assert!(engine.statistics().native_steps > 100_000, "{path:?}");
        }
    }
}
