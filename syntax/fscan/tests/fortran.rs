//! The built-in scanner for fixed-form FORTRAN.

mod common;

use std::sync::LazyLock;

use nucleus_fscan::{FORTRAN, Options, Scanner};

static SCANNER: LazyLock<Scanner> = LazyLock::new(|| common::compile(FORTRAN));

#[track_caller]
fn assert_cards(cards: &str, expected: &str) {
    let mut options = Options::default();
    options.cards = Some(80);
    assert_eq!(common::summary(&SCANNER, cards, options), expected);
}

/// One statement, with no label.
#[track_caller]
fn assert_tokens(statement: &str, expected: &str) {
    assert_cards(&format!("      {statement}"), &format!("{expected} EOS"));
}

#[test]
fn cards_are_joined_without_their_comments_and_sequence_numbers() {
    let cards = format!("C A COMMENT\n{:72}SEQ00010\n* ANOTHER\n     1B + 1\n", " 1 0  X = A");
    assert_cards(&cards, "DCONST:10 NAME:X EQUALS NAME:AB PLUS DCONST:1 EOS");
}

#[test]
fn no_word_is_reserved() {
    assert_tokens("DO 10 I = 1,5", "KDO DCONST:10 NAME:I EQUALS DCONST:1 COMMA DCONST:5");
    assert_tokens("DO 10 I = 1.5", "NAME:DO10I EQUALS RCONST:1.5");
    assert_tokens("IF(1) = 2", "NAME:IF LPAREN DCONST:1 RPAREN EQUALS DCONST:2");
    assert_tokens("IF(L) THEN = 2", "KIF LPAREN NAME:L RPAREN NAME:THEN EQUALS DCONST:2");
    assert_tokens("GO TO 1 0", "KGOTO DCONST:10");
}

#[test]
fn each_form_of_if_is_told_apart() {
    assert_tokens("IF (L) THEN", "KIF LPAREN NAME:L RPAREN KTHEN");
    assert_tokens("ELSE IF (L) THEN", "KELIF LPAREN NAME:L RPAREN KTHEN");
    assert_tokens("IF (L) CALL S", "KIF LPAREN NAME:L RPAREN KCALL NAME:S");
    assert_tokens(
        "IF (N) 1,2,3",
        "KIF LPAREN NAME:N RPAREN DCONST:1 COMMA DCONST:2 COMMA DCONST:3",
    );
    assert_cards("      ELSE\n      END IF\n      END", "KELSE EOS KENDI EOS KEND EOS");
}

#[test]
fn a_point_goes_with_a_number_or_with_an_operator() {
    assert_tokens("L = 1.EQ.2", "NAME:L EQUALS DCONST:1 RELOP:.EQ. DCONST:2");
    assert_tokens("L = 1.E2.GT..5D-1", "NAME:L EQUALS RCONST:1.E2 RELOP:.GT. DPCNST:.5D-1");
    assert_tokens("L = .NOT..TRUE..NEQV.M", "NAME:L EQUALS NOT LCONST:.TRUE. NEQV NAME:M");
}

#[test]
fn characters_hide_what_they_hold() {
    assert_tokens("CALL S(4H), ', 'IT''S)')", "KCALL NAME:S LPAREN HCONST COMMA HCONST RPAREN");
    assert_tokens(
        "C = A(1:2) // ''''",
        "NAME:C EQUALS NAME:A LPAREN DCONST:1 COLON DCONST:2 RPAREN CONCAT HCONST",
    );
}

#[test]
fn a_type_may_begin_a_declaration_or_a_function() {
    assert_tokens("REAL*4 E1", "KREAL SGLSTR DCONST:4 NAME:E1");
    assert_tokens("INTEGER FUNCTION F(X)", "KINTG KFUNC NAME:F LPAREN NAME:X RPAREN");
    assert_tokens("INTEGER FUNCTIONF(9)", "KINTG NAME:FUNCTIONF LPAREN DCONST:9 RPAREN");
    assert_tokens("IMPLICIT REAL (A-H)", "KIMPL KREAL LPAREN NAME:A MINUS NAME:H RPAREN");
}

#[test]
fn a_count_belongs_to_its_edit_descriptor() {
    assert_tokens(
        "FORMAT (1X, 2(I5, 1P3E12.4E2) / 2H), T9, A)",
        "KFORM LPAREN FIELD:1X COMMA DCONST:2 LPAREN FIELD:I5 COMMA FIELD:1P3E12.4E2 RPAREN SLASH \
         HCONST FIELD:T9 COMMA FIELD:A RPAREN",
    );
}
