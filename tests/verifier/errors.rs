//! A faulty deck gets one record, with its card and its cause.

use crate::{Folder, verify};

#[track_caller]
fn assert_error(deck: &str, expected: &str) {
    let records = verify(&Folder::empty().with("p.deck", deck));
    assert_eq!(records, format!("ERROR ON CARD {expected}\n"), "{deck:.300}");
}

/// The statements are on card 3.
fn program(statements: &str) -> String {
    let declarations = "INTEGER N; BOOLEAN P; INTEGER ARRAY A[3]; CHARACTER ARRAY S[9];";
    format!("{declarations}\nPROCEDURE MAIN;\n{statements}\nEXIT;\nSTART MAIN\n")
}

#[test]
fn a_faulty_statement_is_refused_for_its_cause() {
    let faults: [(&str, &[&str]); 6] = [
        (
            "SYNTAX",
            &[
                "N := ;",
                "P := 1 < 2 < 3;",
                "N := --1;",
                "P := P = ¬P;",
                "N := (1];",
                "IF P THEN FI;",
                "L: ASSERT P; NOP;",
                "ELSE NOP;",
                "CASE N OF NOP; ESAC;",
            ],
        ),
        (
            "WRONG TYPE",
            &[
                "N := P;",
                "N := A;",
                "N[1] := 0;",
                "N := A[P];",
                "P := 1 ∧ P;",
                "P := 1 = P;",
                "READ A;",
                "IF N THEN NOP; FI;",
            ],
        ),
        ("NOT DEFINED", &["M := 1;", "N := MAIN;", "GO TO L;", "ENTER N;"]),
        ("DEFINED TWICE", &["L: NOP; L: NOP;", "CASE N OF 1: NOP; 2: 1: NOP; ESAC;"]),
        ("NUMBER OUT OF RANGE", &["N := 9223372036854775808;"]),
        ("LOOP WITH NO ASSERTION", &["NOP; WHILE P DO NOP; ELIHW;", "NOP; L: GO TO L;"]),
    ];
    for (cause, statements) in faults {
        for statement in statements {
            assert_error(&program(statement), &format!("3: {cause}"));
        }
    }
}

#[test]
fn a_faulty_outline_is_refused() {
    assert_error("", "1: SYNTAX");
    assert_error("INTEGER N;\nBOOLEAN N;", "2: DEFINED TWICE");
    assert_error(&program("NOP; EXIT; PROCEDURE MAIN; NOP;"), "3: DEFINED TWICE");
    assert_error(&program("L: NOP; EXIT; PROCEDURE Q; GO TO L;"), "3: NOT DEFINED");
    assert_error(&program("NOP;").replace("START MAIN", "START Q"), "5: NOT DEFINED");
    assert_error(&(program("NOP;") + "NOP"), "6: SYNTAX");
}

#[test]
fn a_full_table_is_an_error() {
    assert_error(&"\n".repeat(20_001), "20001: A TABLE IS FULL");
    assert_error(&program(&"IF P THEN\n".repeat(257)), "259: A TABLE IS FULL");
    assert_error(&program(&"IF P THEN NOP; FI;\n".repeat(17)), "3: A TABLE IS FULL");
}
