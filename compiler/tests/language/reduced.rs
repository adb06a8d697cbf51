use nucleus_compiler::{Notation, listing};

use crate::{compiled, program};

/// The sentences of the body, without those of the declarations and the exit.
#[track_caller]
fn assert_reduces(body: &str, expected: &[&str]) {
    let sentences = compiled(body).sentences(Notation::Glyphs);
    let sentences: Vec<_> =
        sentences[7..sentences.len() - 3].iter().map(|each| each.replace("MAIN:", "")).collect();
    assert_eq!(sentences, expected);
}

#[test]
fn if_and_while() {
    assert_reduces("IF P THEN NOP; FI;", &["IF(0,P,1,2)", "JUMPTO(1,2)"]);
    assert_reduces(
        "IF P THEN HALT; ELSE READ A; FI;",
        &["IF(0,P,1,3)", "HALT(1)", "JUMPTO(2,4)", "READ(3,A)"],
    );
    assert_reduces("WHILE P DO WRITE A; ELIHW;", &["IF(0,P,1,3)", "WRITE(1,A)", "JUMPTO(2,0)"]);
}

#[test]
fn case_has_a_jump_after_each_alternative_but_not_after_else() {
    let expected = [
        "CASE(0,I,3)",
        "CASELABELSET(0)={7,2}",
        "POINTLABELLEDWITH(0:7)=1",
        "POINTLABELLEDWITH(0:2)=1",
        "HALT(1)",
        "JUMPTO(2,CASEJOINPOINT(0))",
        "ENTER(3,MAIN)",
        "CASEJOINPOINT(0)=4",
    ];
    assert_reduces("CASE I OF 7: 2: HALT; ELSE ENTER MAIN; ESAC;", &expected);
}

#[test]
fn labels_have_their_own_name_space() {
    let expected = [
        "JUMPTO(0,POINTLABELLEDWITH(I))",
        "POINTLABELLEDWITH(L)=1",
        "POINTLABELLEDWITH(I)=1",
        "JUMPTO(1,EXITPOINT(MAIN))",
    ];
    assert_reduces("go to i; L: I: RETURN;", &expected);
}

#[test]
fn both_spellings_are_one_program() {
    let expected = ["ASSIGN(0,P,¬(I↓2≤1) ∧ C≠↑≤ ∨ I≥(J-1)*(-2))"];
    assert_reduces("P := ¬I ↓ 2 ≤ 1 ∧ C ≠ ↑≤ ∨ I ≥ (J - 1) * -2;", &expected);
    assert_reduces("p := ~i % 2 <= 1 & c != '@' | i >= (j - 1) * -2;", &expected);
}

#[test]
fn a_character_constant_may_be_any_character() {
    assert_reduces(
        "C := ';'; C := '$; C := ↑ ; C := ''';",
        &["ASSIGN(0,C,↑;)", "ASSIGN(1,C,↑$)", "ASSIGN(2,C,↑ )", "ASSIGN(3,C,↑↑)"],
    );
}

#[track_caller]
fn assert_lists(body: &str, expected: &[&str]) {
    assert_eq!(listing(&program(body), &Default::default()).lines[1..], *expected);
}

#[test]
fn the_listing_marks_points_and_assertions() {
    assert_lists(
        "ASSERT P; ASSERT I > 0; L: IF P THEN NOP; ELSE NOP; FI;\nCASE I OF 1: NOP; 2: NOP; ESAC; WHILE P DO NOP; ELIHW;",
        &[
            "(0.1)ASSERT P; (0.2)ASSERT I > 0; L: (0)IF P (1)THEN (1)NOP; (2)ELSE (3)NOP; (4)FI;",
            "(4)CASE I OF 1: (5)NOP; (6)2: (7)NOP; (8)ESAC; (9)WHILE P DO (10)NOP; (11)ELIHW;",
            "(12)EXIT; START MAIN",
        ],
    );
}

#[test]
fn the_listing_marks_and_counts_errors_as_in_1973() {
    assert_lists(
        "READ Z; GO TO X;\nNOP;\nL: I := P; L: ENTER Q;",
        &[
            "ERR1 (0)READ <UNDEF VAR> Z; (1)GO TO X;",
            "(2)NOP;",
            "ERR3 L: (3)I := <WRON TYPE> P; <MTDEF LAB> L: (4)ENTER Q;",
            "(5)EXIT; START MAIN",
            "ERR4 <UNDEFINED LABEL NAME> X",
            "ERR5 <UNDEFINED PROCEDURE NAME> Q",
        ],
    );
}
