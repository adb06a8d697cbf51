//! Programs at the edges: of size, of nesting, of memory, of the stack and of the integers.

use nucleus_axioms::{Engine, Options, Outcome, State, Streams, Trap, VariableId};

use super::harness::{compile, program, run_both};
use crate::machine::Memory;
use crate::{Vm, VmError};

#[track_caller]
fn assert_ends(statements: &str, options: Options, outcome: Outcome) {
    assert_eq!(run_both(&program(statements, &options), options, "").ending, Ok(outcome));
}

#[test]
fn long_phrases_are_not_nesting() {
    let many = |each: &dyn Fn(usize) -> String| (0..10_000).map(each).collect::<String>();
    let sum = format!("X := 1{};", many(&|n| format!(" + (A[I] + {n}) * (A[J] + 2)")));
    let tests = format!("IF P{} THEN HALT; FI;", many(&|n| format!(" | X = {}", 2 * n + 1)));
    let arms = many(&|n| format!("{}: Y := Y + {n};", n * n / 50 + n));
    let case = format!("WHILE I < 300 DO CASE I * 7 OF {arms} ESAC; I := I + 1; ELIHW;");
    for statements in
        [sum, tests, case, many(&|n| format!("L{n}: GO TO L{};", n + 1)) + "L10000: NOP;"]
    {
        assert_ends(&statements, Options::default(), Outcome::Exit);
    }
}

#[test]
fn nesting_goes_as_deep_as_the_compiler_allows() {
    let test = || {
        let nested =
            |open: &str, close: &str| format!("{}I{}", open.repeat(200), close.repeat(200));
        for value in [
            nested("A[", "]"),
            nested("A[I] - (", ")"),
            nested("INTEGER(P | Q & ~1 < 1 + 1 * -", ")"),
        ] {
            assert_ends(&format!("X := {value};"), Options::default(), Outcome::Exit);
        }
    };
    std::thread::Builder::new().stack_size(16 << 20).spawn(test).unwrap().join().unwrap();
}

#[test]
fn inlined_calls_count_toward_the_level() {
    let statements = "WHILE TRUE DO J := J + 1; ENTER R; ELIHW; |||
        PROCEDURE R; I := I + 1; IF I < J THEN ENTER R; ELSE ENTER S; FI; I := I - 1; EXIT;
        PROCEDURE S; X := X + 1; ENTER T; EXIT;
        PROCEDURE T; Y := Y + X; EXIT;";
    for max_level in 0..24 {
        let mut options = Options::default();
        options.max_level = max_level;
        assert_ends(statements, options, Outcome::Trap(Trap::Stack));
    }
}

#[test]
fn a_run_that_touches_the_top_of_the_stack_goes_on() {
    let statements = "WHILE X < 5 DO ENTER R; ENTER S; ELIHW; |||
        PROCEDURE R; I := I + 1; IF I < 512 THEN ENTER R; ENTER T; FI; I := I - 1; EXIT;
        PROCEDURE S; X := X + 1; EXIT;
        PROCEDURE T; Y := Y + I; EXIT;";
    assert_ends(statements, Options::default(), Outcome::Exit);
}

#[test]
fn every_limit_on_steps_is_met_exactly() {
    let endless = [
        "X := 1; L: NOP; GO TO L;",
        "WHILE I < 9 DO X := I; Y := X; I := I + 1; ELIHW; I := 3; L: NOP; GO TO L;",
        "L: X := 1; X := 2; X := 3; ENTER R; NOP; NOP; NOP; GO TO L; |||
        PROCEDURE R; IF P THEN ENTER R; FI; NOP; NOP; NOP; EXIT;",
        "L: CASE I OF 0: NOP; I := 1; 1: NOP; NOP; M: GO TO M; ESAC; GO TO L;",
        "WHILE I < 150 DO X := X + I; I := I + 1; ELIHW; L: GO TO L;",
    ];
    for (statements, limit) in endless.iter().flat_map(|each| (0..600).map(move |n| (each, n))) {
        let mut options = Options::default();
        options.max_steps = Some(limit);
        assert_ends(statements, options, Outcome::Trap(Trap::Steps));
    }
}

#[test]
fn every_operator_agrees_at_the_ends_of_the_integers() {
    for int_bits in [8, 32, 63, 64] {
        let mut options = Options::default();
        options.int_bits = int_bits;
        let most = options.greatest_integer();
        let values =
            [format!("(-{most} - 1)"), "(-1)".into(), "0".into(), "2".into(), most.to_string()];
        for (x, y) in values.iter().flat_map(|x| values.iter().map(move |y| (x, y))) {
            for sign in ["+", "-", "*", "/", "%", "<", ">=", "="] {
                for (left, right) in [("X", "Y"), ("X", y), (x, "Y"), ("A[I]", "A[I + 1]")] {
                    let setup = format!("X := {x}; Y := {y}; A[0] := X; A[1] := Y;");
                    let statements = format!("{setup} J := INTEGER({left} {sign} {right});");
                    run_both(&program(&statements, &options), options, "");
                }
            }
        }
    }
}

#[test]
fn the_largest_memory_and_stack_can_be_reserved() {
    let mut options = Options::default();
    options.max_level = *Options::LEVELS.end();
    let source = "INTEGER ARRAY A[268435455]; PROCEDURE MAIN; A[268435455] := 7; EXIT; START MAIN";
    let program = compile(source, &options);
    let mut vm = Vm::new(&program, options).unwrap();
    let mut files = Streams::new(std::io::empty(), std::io::sink(), &options);
    assert_eq!(vm.run(&mut files, &false.into()).unwrap(), Outcome::Exit);
    assert_eq!(vm.cell(VariableId::new(0), 268435455), 7);
}

#[test]
fn memory_that_cannot_be_had_is_an_error() {
    let refusal = Memory::new(isize::MAX as usize / 8, 0).err();
    assert!(matches!(refusal, Some(VmError::OutOfMemory { .. })));
}
