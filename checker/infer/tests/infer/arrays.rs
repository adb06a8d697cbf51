//! Loops over arrays and files, which need folds.

use crate::{claims_proved, inferred, program};

#[test]
fn one_loop_tells_the_next_what_it_stored() {
    let body = "ENTER GET; IF N < 0 THEN HALT; FI;
  I := 0; WHILE I < N DO PRICE[I] := 3 * I; I := I + 1; ELIHW;
  I := 0; WHILE I < N DO PRICE[I] := PRICE[I] + N; I := I + 1; ELIHW;
  ASSERT ALL(P IN 0..N - 1, PRICE[P] >= N);";
    let text = program("INTEGER I; INTEGER ARRAY PRICE[70];", body);
    claims_proved(&text).has("ALL(K IN 0..I - 1, PRICE[K]");
}

#[test]
fn a_count_so_far_comes_from_the_claim() {
    inferred(
        "CHARACTER ARRAY CARD[20]; INTEGER I, STARS;
        PROCEDURE MAIN; READ CARD;
        WHILE I < 20 DO I := I + 1; IF CARD[I] = '* THEN STARS := STARS + 1; FI; ELIHW;
        ASSERT STARS = COUNT(C IN 1..20, CARD[C] = '*); EXIT; START MAIN",
    )
    .wholly_proved()
    .has("STARS = COUNT(K IN 1..I, CARD[K] = '*')");
}

#[test]
fn a_sum_is_found_that_no_claim_names() {
    claims_proved(
        "CHARACTER ARRAY CARD[9]; INTEGER I, FORTH, BACK;
        PROCEDURE MAIN; READ CARD;
        I := 1; WHILE I <= 9 DO FORTH := FORTH + INTEGER(CARD[I]); I := I + 1; ELIHW;
        I := 9; WHILE I >= 1 DO BACK := BACK + INTEGER(CARD[I]); I := I - 1; ELIHW;
        ASSERT FORTH = BACK; EXIT; START MAIN",
    )
    .has("SUM(K IN ");
}

#[test]
fn a_claim_about_the_output_is_carried_back_through_write() {
    inferred(
        "CHARACTER ARRAY CARD[8], LINE[8]; INTEGER I;
        PROCEDURE MAIN; ASSERT NOT :REOF(1); READ CARD;
        WHILE I < 8 DO I := I + 1; LINE[I] := CARD[9 - I]; ELIHW;
        WRITE LINE;
        ASSERT ALL(C IN 1..8, :WTFL(1, C) = :RDFL(1, 9 - C)); EXIT; START MAIN",
    )
    .wholly_proved();
}

#[test]
fn a_program_with_no_claims_gets_the_bounds_that_rule_out_its_traps() {
    let body = "ENTER GET; I := 63;
  WHILE I > N & I > 0 DO SEEN[I] := TRUE; I := I - 1; ELIHW;";
    inferred(&program("INTEGER I; BOOLEAN ARRAY SEEN[63];", body)).wholly_proved().has("I <= 63");
}
