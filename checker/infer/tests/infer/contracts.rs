//! Preconditions and postconditions.

use crate::inferred;

#[test]
fn a_procedure_gets_a_contract_in_terms_of_its_entry_values() {
    inferred(
        "CHARACTER ARRAY CARD[2]; INTEGER A, B, TOTAL;
        PROCEDURE POUR; WHILE A > 0 DO A := A - 1; B := B + 1; ELIHW; EXIT;
        PROCEDURE MAIN; READ CARD; A := INTEGER(CARD[1]); B := INTEGER(CARD[2]); TOTAL := A + B;
        ENTER POUR; ASSERT B = TOTAL; EXIT; START MAIN",
    )
    .wholly_proved()
    .has("B.0");
}

#[test]
fn a_recursion_gets_a_contract_a_measure_and_a_bound_on_its_depth() {
    inferred(
        "CHARACTER ARRAY CARD[1]; INTEGER N, TWICE;
        PROCEDURE DOUBLE;
          IF N = 0 THEN TWICE := 0; ELSE N := N - 1; ENTER DOUBLE; N := N + 1; TWICE := TWICE + 2; FI;
        EXIT;
        PROCEDURE MAIN; READ CARD; N := INTEGER(CARD[1]); ENTER DOUBLE;
        ASSERT TWICE = 2 * INTEGER(CARD[1]); EXIT; START MAIN",
    )
    .wholly_proved()
    .has("DECREASES N;")
    .has(":LVL");
}

#[test]
fn the_users_definitions_are_used() {
    inferred(
        "CHARACTER ARRAY CARD[1]; INTEGER E, P;
        PROCEDURE MAIN; ASSERT DEFINE TWO(X) = IF X <= 0 THEN 1 ELSE 2 * TWO(X - 1);
        P := 1; WHILE E < 8 DO E := E + 1; P := P + P; ELIHW;
        ASSERT P = TWO(8); EXIT; START MAIN",
    )
    .has("P = TWO(E)");
}
