//! The bytecode that each pass makes of a phrase.

use nucleus_axioms::Options;

use super::harness::program;
use crate::layout::Layout;
use crate::lower::{Tier, lower};

pub fn listing(tier: Tier, options: Options, statements: &str) -> String {
    let program = program(statements, &options);
    let layout = Layout::new(&program, options.trap_unset);
    crate::listing::listing(&program, &layout, &lower(&program, &layout, &options, tier))
}

/// Compares the listing, less its points, its steps, its `Stop` and a final `Return`.
#[track_caller]
fn assert_code_with(options: Options, statements: &str, expected: &str) {
    let listing = listing(Tier::Baseline, options, statements);
    let instruction = |line: &str| line[24..].split(" (").next().unwrap().to_owned();
    let mut code: Vec<String> = listing.lines().skip(1).map(instruction).collect();
    code.pop_if(|last| last.starts_with("Return"));
    assert_eq!(code.join("; "), expected.split_whitespace().collect::<Vec<_>>().join(" "));
}

#[track_caller]
fn assert_code(statements: &str, expected: &str) {
    assert_code_with(Options::default(), statements, expected);
}

#[test]
fn an_expression_runs_through_the_accumulator() {
    assert_code("X := I * J - 3;", "Load I; Multiply J; Add -3; Store X");
    assert_code("X := Y - A[I];", "Load I; GetWord A; SubtractFrom Y; Store X");
    assert_code("X := A[I] * A[J];", "Load I; GetWord A; Load J; GetWord A; MultiplyHeld; Store X");
    assert_code("X := X - 1;", "Increment X, -1");
}

#[test]
fn a_temporary_holds_what_the_held_value_cannot() {
    assert_code(
        "X := -I - (-J) * (-Y);",
        "Load I; SubtractFrom 0; Store t0; Load J; SubtractFrom 0; Load Y; SubtractFrom 0;
        MultiplyHeld; SubtractFrom t0; Store X",
    );
}

#[test]
fn constants_are_folded_unless_they_trap() {
    assert_code("X := A[2 * 3] + INTEGER('0');", "Load A[6]; Add 27; Store X");
    assert_code("X := 1 / 0;", "Load 1; Divide 0; Store X");
    assert_code("X := A[10];", "Load 10; GetWord A; Store X");
}

#[test]
fn division_by_a_constant_does_not_divide() {
    assert_code(
        "X := I / 8 % 4 / 10 % 7;",
        "Load I; Shift 3; Mask 3; DivideBy 10; RemainderBy 7; Store X",
    );
}

#[test]
fn truth_values_and_characters_are_stored_as_bytes() {
    assert_code("F[I] := TRUE;", "Load I; SetByte F, 1");
    assert_code("CARD[I] := CHARACTER(X);", "Load X; ToCharacter; Load I; PutByte CARD");
}

#[test]
fn two_bounds_on_one_value_are_one_test() {
    assert_code("P := C >= '0 & C <= '9;", "Load C; Test in 27..36; Store P");
    assert_code("P := X < 1 | X > 9;", "Load X; Test outside 1..9; Store P");
}

#[test]
fn only_what_cannot_trap_is_skipped() {
    assert_code(
        "IF I < J & F[I] THEN X := 1; FI;",
        "Load I; GetByte F; JumpIfZero @8; Load I; JumpIfAtLeast J, @8; Load 1; Store X",
    );
    assert_code(
        "IF ~F[I] & ~F[J] THEN HALT; FI;",
        "Load I; GetByte F; Load J; GetByte F; OrHeld; JumpIfNotZero @8; Stop",
    );
}

#[test]
fn a_loop_is_rotated_and_keeps_its_counter_in_the_accumulator() {
    assert_code(
        "WHILE I < J DO F[I] := TRUE; I := I + 1; ELIHW;",
        "Load I; JumpIfAtLeast J, @6; SetByte F, 1; Increment I, 1; JumpIfLess J, @3",
    );
}

#[test]
fn a_counted_loop_is_vectorised_if_its_end_is_far() {
    assert_code(
        "WHILE I < J DO I := I + 2; ELIHW;",
        "Load I; Subtract J; JumpIfLess -191, @9; Load I; JumpIfAtLeast J, @8; Increment I, 2;
        JumpIfLess J, @6; Return 5; Vectorise; Load I; JumpIfLess J, @6",
    );
}

#[test]
fn jumps_to_jumps_vanish() {
    assert_code("GO TO L; M: X := 1; RETURN; L: NOP; GO TO M;", "Load 1; Store X");
    assert_code("L: NOP; GO TO L;", "Jump @1");
}

#[test]
fn a_dense_case_is_a_table_and_a_sparse_one_a_search() {
    assert_code(
        "CASE I OF 1: 3: HALT; ESAC;",
        "Load I; Switch 1, @3; Jump @7; Jump @8; Jump @7; Jump @8; Stop",
    );
    assert_code(
        "CASE I OF 1: 1000: HALT; ESAC;",
        "Load I; JumpIfAtLeast 1000, @5; JumpIfNotEqual 1, @7; Stop; JumpIfNotEqual 1000, @7; Stop",
    );
}

#[test]
fn small_procedures_are_inlined_unless_they_recurse_or_the_stack_is_small() {
    let nested = "ENTER R; ||| PROCEDURE R; ENTER S; EXIT; PROCEDURE S; X := 1; EXIT;";
    assert_code(nested, "Load 1; Store X");
    assert_code("ENTER MAIN;", "Call 1, @1");
    let mut options = Options::default();
    options.max_level = 1;
    assert_code_with(
        options,
        nested,
        "Call 1, @3; Return 1; Call 1, @5; Return 1; Load 1; Store X",
    );
}

#[test]
fn only_trap_unset_pays_for_flags() {
    let mut options = Options::default();
    options.trap_unset = true;
    assert_code_with(
        options,
        "A[1] := X;",
        "Load 0; Require X.set; Load X; Load 1; PutWord A; SetByte A.set, 1",
    );
}

#[test]
fn only_narrow_integers_pay_for_their_range() {
    let mut options = Options::default();
    options.int_bits = 8;
    assert_code_with(
        options,
        "X := I * J % 7;",
        "Load I; Multiply J; Fit in -128..127; RemainderBy 7; Store X",
    );
}

#[test]
fn a_short_if_is_predicated_unless_it_keeps_a_record() {
    assert_code(
        "IF I < J THEN I := I + 1; ELSE X := Y - J; FI;",
        "Load I; Compare J; Test <= -1; AddIf I, I, 1; Otherwise; SubtractIf X, Y, J",
    );
    assert_code(
        "X := I; IF J < X THEN X := J; FI;",
        "Load I; Store X; Load J; Compare X; Test <= -1; MoveIf X, J",
    );
    assert_code("IF J < X THEN X := J; FI;", "Load J; JumpIfAtLeast X, @4; Store X");
}

#[test]
fn a_short_loop_is_one_dispatch() {
    let statements = "WHILE I < J DO X := X + A[I]; I := I + 1; ELIHW;";
    let listing = listing(Tier::Baseline, Options::default(), statements);
    assert!(listing.contains(">5  GetWord A"), "{listing}");
}
