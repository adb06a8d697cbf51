//! The instrumented program finishes if and only if every assertion holds.

use nucleus_axioms::{Options, Outcome, Trap};
use nucleus_compiler::compile;

use crate::checker::Checker;
use crate::context::Context;
use crate::instrument::{Instrumented, InstrumentedRun};
use crate::settings::Settings;

/// How the instrumented program ended, unless it gave up. It must agree with a whole check.
#[track_caller]
fn outcome(procedures: &str, body: &str) -> Option<Outcome> {
    let source = format!(
        "INTEGER I, J, N; BOOLEAN P; INTEGER ARRAY V[3]; CHARACTER ARRAY S[4];
         {procedures} PROCEDURE MAIN; {body} EXIT; START MAIN"
    );
    let options = Options::default();
    let compiled = compile(&source, &options).unwrap();
    assert_eq!(compiled.warnings.iter().find(|each| each.code == "prose"), None);
    let whole =
        Checker::new(&compiled, options, Settings::default()).run(&b""[..], &mut |_| true).unwrap();

    let context =
        Context::new(&compiled, options, Settings { assertions_only: true, ..Settings::default() });
    let (instrumented, mut deck) = (Instrumented::new(&context).unwrap(), &b""[..]);
    let run =
        InstrumentedRun::new(&context, &instrumented, &mut deck).unwrap().finish(&mut |_| true);
    assert_eq!(run.is_some(), whole.failures.is_empty() && whole.failed_uses.is_empty());
    let run = run?.unwrap();
    assert_eq!((run.outcome, run.point, run.steps), (whole.outcome, whole.point, whole.steps));
    assert_eq!(run.coverage.arrivals, whole.coverage.arrivals);
    Some(run.outcome)
}

/// The program holds as it is, and fails with one piece of its text changed.
#[track_caller]
fn assert_decides(procedures: &str, body: &str, (right, wrong): (&str, &str)) {
    assert_eq!(outcome(procedures, body), Some(Outcome::Exit));
    assert_eq!(outcome(&procedures.replace(right, wrong), &body.replace(right, wrong)), None);
}

#[test]
fn guarded_subscripts_quantifiers_and_definitions() {
    let body = "ASSERT DEFINE SQUARE(K) = K * K; ASSERT LEMMA L(K) = SQUARE(K) >= K; NOP;
        ASSERT 0 <= I <= 4, I > 0 -> V[I - 1] = SQUARE(I - 1), ALL(K IN 0..I - 1, V[K] = SQUARE(K)), NOT P;
        WHILE I < 4 DO V[I] := I * I; ASSERT USE L(I); I := I + 1; ELIHW;";
    assert_decides("", body, ("V[I] := I * I", "V[I] := I * I - I / 3"));
    assert_decides("", body, (">= K", "> K"));
}

#[test]
fn the_machine_and_entry_values_in_recursion() {
    let recursive =
        "PROCEDURE R; N := N + 1; READ S; IF N < 3 THEN ENTER R; WRITE S; ENTER R; FI; N := N - 1;
        ASSERT N = N.0, :LVL = N, :RDHD > :RDHD.0, :STEP >= :STEP.0 + 4; EXIT;";
    let body = "ENTER R; ASSERT :STEP = 45, :RDHD = 7, :WTHD = 3;";
    assert_decides(recursive, body, (":STEP.0 + 4", ":STEP.0 + 5"));
}

#[test]
fn measures_of_loops_and_of_recursion() {
    let nested = "NOP; ASSERT DECREASES 2 - I; WHILE I < 2 DO J := 0;
        ASSERT DECREASES 2 - J; WHILE J < 2 DO J := J + 1; ELIHW; I := I + 1; ELIHW;";
    assert_decides("", nested, ("2 - J", "2 - J / 2"));
    assert_decides("", nested, ("2 - I", "1 - I"));
    let group = "PROCEDURE Q; ASSERT DECREASES 2 * N + 1; ENTER R; EXIT;
        PROCEDURE R; ASSERT DECREASES 2 * N; IF N > 0 THEN N := N - 1; ENTER Q; ENTER Q; N := N + 1; FI; EXIT;";
    assert_decides(group, "ASSERT DECREASES 0; N := 3; ENTER Q;", ("2 * N + 1", "2 * N"));
}

#[test]
fn a_trap_or_a_halt_of_the_program_is_its_own() {
    let overrun =
        "NOP; ASSERT I >= 0; WHILE TRUE DO IF I = 1 THEN NOP; FI; V[I] := 1; I := I + 1; ELIHW;";
    assert_eq!(outcome("", overrun), Some(Outcome::Trap(Trap::Bounds)));
    assert_eq!(
        outcome("PROCEDURE R; NOP; ENTER R; EXIT;", "ENTER R;"),
        Some(Outcome::Trap(Trap::Stack))
    );
    assert_eq!(outcome("", "CASE I OF 0: NOP; HALT; ESAC;"), Some(Outcome::Halt));
}
