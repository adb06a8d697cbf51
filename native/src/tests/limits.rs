//! Traps and the machine's limits, met inside machine code.

use nucleus_axioms::{Engine, Options, Outcome, State, Streams, Trap};

use super::harness::{program, run_statements};
use crate::Native;

const RECURSION: &str = "N := 9; ENTER F; ||| PROCEDURE G; X := X + N; EXIT;
    PROCEDURE F; IF N < 2 THEN ENTER G; RETURN; FI; N := N - 1; ENTER F; N := N - 1; ENTER F; N := N + 2; EXIT;";

#[test]
fn a_trap_leaves_the_exact_state() {
    for (trap, statements) in [
        (
            Trap::Bounds,
            "WHILE TRUE DO J := I * 2; ENTER P; I := I + 1; ELIHW; ||| PROCEDURE P; A[J + 1] := I; EXIT;",
        ),
        (Trap::Overflow, "X := 1; WHILE TRUE DO I := I + 1; X := X * 3 + I; ELIHW;"),
        (
            Trap::Overflow,
            "X := -1; WHILE TRUE DO IF I % 2 = 0 THEN X := X + X; FI; I := I + 1; ELIHW;",
        ),
        (Trap::Division, "I := 90; WHILE TRUE DO X := X + 1000 / I; I := I - 1; ELIHW;"),
        (
            Trap::Stack,
            "ENTER R; ||| PROCEDURE R; I := I + 1; ENTER S; EXIT; PROCEDURE S; ENTER R; EXIT;",
        ),
    ] {
        let agreement = run_statements(statements, Options::default());
        assert_eq!(agreement.run.ending, Ok(Outcome::Trap(trap)));
        assert!(agreement.eager.native_steps > agreement.run.state.steps * 9 / 10, "{statements}");
    }
}

#[test]
fn a_subscript_that_wraps_around_is_an_overflow() {
    let statements = "READ CARD; X := (33 - INTEGER(CARD[1])) * 9223372036854775807;
        WHILE I < 90 DO Y := I / 80 * X; K := A[Y + Y]; I := I + 1; ELIHW;";
    let ending = run_statements(statements, Options::default()).run.ending;
    assert_eq!(ending, Ok(Outcome::Trap(Trap::Overflow)));
}

#[test]
fn limits_on_steps_and_levels_are_met_exactly() {
    let nest =
        "WHILE I < 40 DO J := 0; WHILE J < 5 DO A[J] := I; J := J + 1; ELIHW; I := I + 1; ELIHW;";
    for (statements, limit) in
        (700..708).map(|it| (nest, it)).chain((400..406).map(|it| (RECURSION, it)))
    {
        let mut options = Options::default();
        options.max_steps = Some(limit);
        let agreement = run_statements(statements, options);
        assert_eq!(agreement.run.ending, Ok(Outcome::Trap(Trap::Steps)));
        assert!(agreement.eager.native_steps > limit / 2);
    }
    for (max_level, outcome) in
        [(8, Outcome::Trap(Trap::Stack)), (9, Outcome::Exit), (11, Outcome::Exit)]
    {
        let mut options = Options::default();
        options.max_level = max_level;
        assert_eq!(run_statements(RECURSION, options).run.ending, Ok(outcome));
    }
}

#[test]
fn division_by_a_constant_agrees_at_the_ends_of_the_integers() {
    let dividends = "A[1] := 9223372036854775807; A[2] := -A[1]; A[3] := A[2] - 1; A[4] := -1; A[5] := A[1] - 1;
        A[6] := 4294967296; A[7] := -21; A[8] := 1000000006;";
    let divisors =
        ["1", "2", "3", "7", "1024", "1000000007", "6917529027641081857", "9223372036854775807"];
    for sign in ["/", "%"] {
        let divisions: String = (divisors.iter().zip(0..))
            .map(|(divisor, row)| format!("B[I + {}] := A[I] {sign} {divisor}; ", 10 * row))
            .collect();
        // Each turn of the outer loop meets a negative dividend, and so ends one speculation.
        let statements = format!(
            "{dividends} WHILE J < 4 DO I := 0; WHILE I < 9 DO {divisions} I := I + 1; ELIHW; J := J + 1; ELIHW;"
        );
        let agreement = run_statements(&statements, Options::default());
        assert!(agreement.eager.native_steps > agreement.run.state.steps / 2);
    }
}

#[test]
fn deep_recursion_does_not_use_the_stack_of_the_process() {
    let mut options = Options::default();
    options.max_level = 2_000_000;
    let statements =
        "ENTER R; ||| PROCEDURE R; IF I < 1999000 THEN I := I + 1; ENTER R; J := J + 1; FI; EXIT;";
    let program = program(statements, &options);
    for mut engine in
        [Native::new(&program, options).unwrap(), Native::auto(&program, options).unwrap()]
    {
        let mut files = Streams::new(std::io::empty(), std::io::sink(), &options);
        assert_eq!(engine.run(&mut files, &false.into()).unwrap(), Outcome::Exit);
        assert_eq!(engine.steps(), 5 * 1_999_000 + 4);
        assert!(engine.statistics().native_steps > engine.steps() * 9 / 10);
    }
}
