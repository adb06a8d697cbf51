use nucleus_axioms::Options;
use nucleus_compiler::{MAX_ERRORS, compile, tokens};
use nucleus_text::Diagnostic;

use crate::program;

fn errors(source: &str) -> Vec<Diagnostic> {
    compile(source, &Options::default()).err().map_or(Vec::new(), |errors| errors.diagnostics)
}

/// Each error as its code and the text that it underlines.
#[track_caller]
fn assert_errors(source: &str, expected: &[&str]) {
    let found: Vec<_> = errors(source)
        .iter()
        .map(|each| format!("{} {}", each.code, &source[each.span.range()]))
        .collect();
    assert_eq!(found, expected);
}

#[track_caller]
fn assert_help(body: &str, expected: &str) {
    let errors = errors(&program(body));
    assert_eq!(
        errors.iter().map(|each| each.help.as_deref()).collect::<Vec<_>>(),
        [Some(expected)]
    );
}

#[test]
fn all_eight_kinds_come_in_one_pass_in_source_order() {
    let source = "INTEGER I, i; BOOLEAN P;
        PROCEDURE M; GO TO X; Z := 1; L: L: I := P; ENTER Q;
        I := I * * 2;
        I := 9223372036854775808; EXIT; START M";
    let expected = [
        "duplicate-name i",
        "undefined-label X",
        "undefined-variable Z",
        "duplicate-label L",
        "wrong-type P",
        "undefined-procedure Q",
        "syntax *",
        "out-of-range 9223372036854775808",
    ];
    assert_errors(source, &expected);
}

#[test]
fn types_are_checked_at_each_operand() {
    assert_errors(
        &program("I := P + V[C] * -P;"),
        &["wrong-type P", "wrong-type C", "wrong-type P"],
    );
    assert_errors(&program("P := ~I | I = C;"), &["wrong-type I", "wrong-type C"]);
    assert_errors(
        &program("V := I[0]; READ V; WRITE C;"),
        &["wrong-type V", "wrong-type I", "wrong-type V", "wrong-type C"],
    );
    assert_errors(
        &program("WHILE I DO CASE P OF 1: 01: NOP; ESAC; ELIHW;"),
        &["wrong-type I", "wrong-type P", "duplicate-label 01"],
    );
}

#[test]
fn variables_and_procedures_share_one_name_space() {
    assert_errors("INTEGER M; PROCEDURE M; NOP; EXIT; START M", &["duplicate-name M"]);
    assert_errors(
        &program("MAIN := 1; ENTER I;"),
        &["undefined-variable MAIN", "undefined-procedure I"],
    );
}

#[test]
fn a_number_must_fit_the_chosen_width() {
    let mut options = Options::default();
    options.int_bits = 8;
    assert!(compile(&program("I := 127;"), &options).is_ok());
    assert_eq!(
        compile(&program("I := -128;"), &options).unwrap_err().diagnostics[0].code,
        "out-of-range"
    );
}

#[test]
fn the_cells_of_all_arrays_count_toward_the_limit() {
    let source =
        "INTEGER ARRAY A[99999999999], B[200000000], C[200000000]; PROCEDURE M; NOP; EXIT; START M";
    assert_errors(source, &["out-of-range 99999999999", "out-of-range 200000000"]);
}

#[test]
fn a_statement_with_a_syntax_error_gets_no_other() {
    assert_errors(&program("Z := P + * 1;\nJ := P;"), &["syntax *", "wrong-type P"]);
    assert_errors(&program("IF Z Z THEN\nJ := P; FI;"), &["syntax Z", "wrong-type P"]);
}

#[test]
fn a_declaration_out_of_place_still_declares() {
    assert_errors(
        &program("INTEGER Z;\nZ := 1;\nY := 1;"),
        &["syntax INTEGER", "undefined-variable Y"],
    );
}

/// Deleting, doubling or replacing any one token gives errors of syntax or others, never both.
#[test]
fn a_syntax_error_has_no_follow_on_errors() {
    let source = "INTEGER I, J;\nBOOLEAN P;\nCHARACTER ARRAY A[4], B[2];
        PROCEDURE Q;\nL: READ A;\nIF A[I] = 'T & ~P THEN\nGO TO L;\nELSE\nB[J + 1] := A[2];\nFI;\nEXIT;
        PROCEDURE M;\nWHILE INTEGER(A[1]) < 3 DO\nCASE I OF\n1: 2: ENTER Q;\nELSE P := I > J;\nESAC;\nELIHW;\nEXIT;\nSTART M";
    for token in tokens(source) {
        let (before, own, after) = (
            &source[..token.span.start as usize],
            &source[token.span.range()],
            &source[token.span.end as usize..],
        );
        for replacement in
            ["", &format!("{own} {own}"), ";", ",", "EXIT", "BOOLEAN", "FI", "7", ":", "PROCEDURE"]
        {
            let mutant = format!("{before} {replacement} {after}");
            let codes: Vec<_> = errors(&mutant).iter().map(|each| each.code).collect();
            assert!(
                !codes.contains(&"syntax") || codes.iter().all(|&code| code == "syntax"),
                "{codes:?} in {mutant}"
            );
        }
    }
}

#[test]
fn an_unclosed_comment_or_assertion_is_one_error_at_its_beginning() {
    assert_errors(&program("NOP; $ never closed"), &["syntax $"]);
    assert_errors("INTEGER I; PROCEDURE M; ASSERT I = ';", &["syntax ASSERT"]);
}

#[test]
fn what_a_word_processor_changed_says_what_to_type() {
    assert_help("C := ‘A’;", "type `'`");
    assert_help("I := J – 1;", "type `-`");
    assert_help("I := J × 2;", "type `*`");
    assert_help("SUM := SMU;", "did you mean SUM?");
}

#[test]
fn errors_past_the_limit_are_counted() {
    let errors = compile(&program(&"Z := 1;".repeat(150)), &Options::default()).unwrap_err();
    assert_eq!((errors.diagnostics.len(), errors.unreported), (MAX_ERRORS, 50));
}
