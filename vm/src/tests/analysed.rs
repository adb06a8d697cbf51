//! What the second tier makes of a phrase, and when a run is on that tier.

use nucleus_axioms::{Options, Outcome};

use super::harness::{program, run_both};
use super::lowering::listing;
use crate::lower::Tier;
use crate::state::MachineState;
use crate::tiers::Tiers;

/// After this, nothing is known of `I`, `J`, `X`, `Y` or `A`, but that they are not huge.
const UNKNOWN: &str = "READ CARD; I := INTEGER(CARD[1]) - 9; J := INTEGER(CARD[2]) - 9;
    X := I * J; Y := I * 9; A[1] := X; WRITE CARD;";

/// The bytecode of the statements must hold this run of instructions.
#[track_caller]
fn assert_has(statements: &str, expected: &str) {
    let listing = listing(Tier::Analysed, Options::default(), &format!("{UNKNOWN} {statements}"));
    let instruction = |line: &str| {
        let words = line[24..].split(' ').take_while(|word| !word.starts_with('@'));
        words.collect::<Vec<_>>().join(" ").trim_end_matches(',').to_owned()
    };
    let code: Vec<String> = listing.lines().map(instruction).collect();
    assert!(code.join("; ").contains(expected), "{listing}");
}

#[test]
fn constants_are_propagated() {
    assert_has("J := 10; WHILE X > 0 DO X := X / J; ELIHW;", "DivideBy 10; Store X");
    assert_has("J := 1; IF J > 1 THEN HALT; FI; X := Y;", "Store J; Load Y; Store X; Return");
}

#[test]
fn a_remainder_of_what_is_not_negative_is_a_mask() {
    assert_has("IF X > 0 THEN Y := X % 8; FI;", "And 7; Store Y");
}

#[test]
fn an_operand_whose_checks_are_settled_is_skipped() {
    assert_has(
        "A[I] := Y; IF X > 0 & A[I] > Y THEN HALT; FI;",
        "Load X; JumpIfLess 1; Load I; GetWord A",
    );
}

#[test]
fn a_common_subexpression_is_worked_out_once() {
    assert_has(
        "IF A[I + J] > Y THEN A[I + J] := 0; F[I + J] := P; FI;",
        "Add J; Store s0; GetWord A",
    );
    assert_has("X := A[I + J]; J := Y; Y := A[I + J];", "Load I; Add J; GetWord A; Store Y");
}

#[test]
fn an_invariant_is_hoisted_unless_it_may_be_guarded() {
    let with_body = |body: &str| format!("WHILE X > 0 DO {body} X := X / 2; ELIHW;");
    assert_has(&with_body("Y := I * J + X;"), "Load I; Multiply J; Store s0; Load X; JumpIf");
    assert_has(&with_body("Y := A[I] + X;"), "Load I; GetWord A; Store s0; Load X; JumpIf");
    assert_has(&with_body("IF I > 0 THEN Y := A[I] + X; FI;"), "GetWord A; Add X; Store Y");
}

#[test]
fn a_hoisted_expression_that_faults_is_no_trap() {
    let statements = "J := 1; WHILE J < 4611686018427387904 DO J := J * 2; ELIHW;
        WHILE I < 999 DO IF I * I % 7 = 3 THEN X := J * 4; FI; I := I + 1; ELIHW;";
    let options = Options::default();
    assert_eq!(run_both(&program(statements, &options), options, "").ending, Ok(Outcome::Exit));
}

#[test]
fn only_frequent_faults_send_a_run_back_to_the_first_tier() {
    let program = program("X := 1;", &Options::default());
    for (steps_between, expected) in [(10, Some(Tier::Baseline)), (100_000, None)] {
        let mut state = MachineState::new(&program, Options::default()).unwrap();
        let mut tiers = Tiers::changing_at(0);
        assert_eq!(tiers.change(0), Some(Tier::Analysed));
        for _ in 0..100 {
            state.steps += steps_between;
            tiers.note_fault(&state);
        }
        assert_eq!(tiers.change(state.steps), expected);
    }
}
