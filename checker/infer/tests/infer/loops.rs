//! Loops over integers: one for each source of guesses.

use nucleus_prove::{Observer, Solver, Verdict};

use crate::{claims_proved, inferred, program, search};

#[test]
fn a_linear_equality_comes_with_bounds_and_a_measure() {
    let body = "ENTER GET; IF N < 0 THEN HALT; FI;
  WHILE WEEKS < N DO WEEKS := WEEKS + 1; DAYS := DAYS + 7; ELIHW;
  ASSERT DAYS = 7 * N;";
    let text = program("INTEGER WEEKS, DAYS;", body);
    let outcome =
        inferred(&text).wholly_proved().has("DAYS = 7 * WEEKS").has("DECREASES N - WEEKS;");
    assert_eq!(inferred(&text).text, outcome.text, "the search is repeatable");
    assert_eq!(inferred(&outcome.text).inference.insertions, [], "nothing more is needed");
}

#[test]
fn counterexamples_stand_in_for_states_that_no_short_run_reaches() {
    claims_proved(
        "INTEGER HOUR, PAY; PROCEDURE MAIN; NOP;
        WHILE HOUR < 9000000 DO
          IF HOUR < 4000000 THEN PAY := PAY + 2; ELSE PAY := PAY + 3; FI;
          HOUR := HOUR + 1;
        ELIHW;
        ASSERT PAY = 23000000; EXIT; START MAIN",
    );
}

#[test]
fn a_congruence_is_found() {
    let body = "LEGS := 2; ENTER GET;
  WHILE N > 0 DO IF N > 9 THEN LEGS := LEGS + 4; ELSE LEGS := LEGS + 8; FI; ENTER GET; ELIHW;
  ASSERT LEGS <> 400;";
    claims_proved(&program("INTEGER LEGS;", body)).has("% 4 = 0");
}

#[test]
fn a_polynomial_equality_is_found() {
    let body = "ENTER GET; IF N < 0 THEN HALT; FI;
  WHILE GUESTS < N DO SHAKES := SHAKES + GUESTS; GUESTS := GUESTS + 1; ELIHW;
  ASSERT 2 * SHAKES + N = N * N;";
    claims_proved(&program("INTEGER GUESTS, SHAKES;", body))
        .has("2 * SHAKES = GUESTS * GUESTS - GUESTS");
}

/// No template has the slopes that bound the token's moves.
const TOKEN: &str = "ENTER GET;
  WHILE N <> 0 DO
    IF N > 0 THEN X := X + 7; Y := Y + 5; ELSE X := X + 4; Y := Y - 9; FI;
    ENTER GET;
  ELIHW;
  Z := 5 * X; ENTER GET; IF N < 0 THEN HALT; FI;
  ASSERT 7 * Y <= Z + N;";

#[test]
fn the_horn_solver_finds_what_no_template_has() {
    claims_proved(&program("INTEGER X, Y, Z;", TOKEN)).has("7 * Y <= 5 * X");
}

#[test]
fn a_cycle_with_two_entries_is_cut() {
    let body = "ENTER GET; IF N > 0 THEN GO TO B; FI;
  A: I := I + 1;
  B: I := I + 2; IF I < 20 THEN GO TO A; FI;
  ASSERT I <= 22;";
    claims_proved(&program("INTEGER I;", body));
}

#[test]
fn an_invariant_at_the_start_holds_of_the_initial_state() {
    let text = |claim| {
        format!(
            "INTEGER I; PROCEDURE MAIN; WHILE I < 5 DO I := I + 1; ELIHW; ASSERT {claim}; EXIT; START MAIN"
        )
    };
    inferred(&text("I = 5")).wholly_proved();
    // Assuming `I = 9` at the start would prove this one.
    assert_eq!(inferred(&text("I = 9")).report.verdict(), Verdict::Refuted);
}

#[test]
fn a_false_claim_gets_a_deck() {
    let body = "ENTER GET; WHILE I < N DO I := I + 2; ELIHW; ASSERT N < 0 OR I = N;";
    let outcome = inferred(&program("INTEGER I;", body));
    assert_eq!((outcome.inference.decks.len(), outcome.report.verdict()), (1, Verdict::Refuted));
}

#[test]
fn a_proof_with_its_invariant_inside_the_loop_is_left_alone() {
    let body = "NOP; WHILE I < 9 DO ASSERT 0 <= I < 9; I := I + 1; ELIHW;";
    assert_eq!(inferred(&program("INTEGER I;", body)).inference.insertions, []);
}

#[test]
fn an_interrupt_leaves_a_program_that_prove_takes() {
    struct Impatient;
    impl Observer for Impatient {
        fn is_interrupted(&self) -> bool {
            true
        }
    }
    let outcome = search(&program("INTEGER X, Y, Z;", TOKEN), false, Solver::default(), &Impatient);
    assert!(outcome.has("ASSERT TRUE;\n  WHILE").inference.is_cut_short);
}
