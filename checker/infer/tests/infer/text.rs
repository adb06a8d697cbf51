//! The assertions look like the program that they are put in.

use crate::inferred;

#[test]
fn they_follow_the_case_the_glyphs_and_the_indentation() {
    let text = |assertions: &str| {
        format!(
            "integer Turn;\nprocedure Main;\n\tTurn:=1;\n\t$ Round and round. $\n{assertions}\
             \tagain: while Turn≤9 do Turn:=Turn+1; elihw;\n\tassert Turn=10;\nexit;\nstart Main"
        )
    };
    let expected = text("\tassert Turn≤10;\n\tassert decreases 10-Turn;\n");
    assert_eq!(inferred(&text("")).wholly_proved().text, expected);
}

#[test]
fn they_stay_on_the_line_of_a_loop_that_does_not_begin_it() {
    inferred(
        "INTEGER I; PROCEDURE MAIN; CASE I OF 0: WHILE I < 3 DO I := I + 1; ELIHW; ESAC;
        ASSERT I = 3; EXIT; START MAIN",
    )
    .has("0: ASSERT I <= 3; ASSERT DECREASES 3 - I; WHILE");
}

#[test]
fn an_index_hides_no_name_of_the_program() {
    inferred(
        "INTEGER K, L; INTEGER ARRAY V[5]; PROCEDURE MAIN; L := 7;
        WHILE K <= 5 DO V[K] := L; K := K + 1; ELIHW;
        ASSERT ALL(P IN 0..5, V[P] = 7); EXIT; START MAIN",
    )
    .has("ALL(M IN 0..K - 1, V[M] = ");
}
