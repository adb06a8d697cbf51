//! What the compiler says of faulty specifications.

use nucleus_fscan::Scanner;
use nucleus_text::Diagnostic;

const LIBRARY: &str = "
    SCANNER A : A -> 'A' ; END A ;
    SCANNER AB : AB -> 'A' 'B' ; END AB ;
    SCANNER NULL : NULL -> () ; END NULL ;";

fn errors(rules: &str) -> (String, Vec<Diagnostic>) {
    let text = format!("SCANNER S : {rules} {LIBRARY} END S.");
    let errors = Scanner::compile(&text).err().unwrap_or_default();
    (text, errors)
}

/// Each error's code, and the text that it points at.
#[track_caller]
fn assert_errors(rules: &str, expected: &[(&str, &str)]) {
    let (text, errors) = errors(rules);
    let found: Vec<_> =
        errors.iter().map(|error| (error.code, &text[error.span.range()])).collect();
    assert_eq!(found, expected, "{errors:#?}");
}

#[track_caller]
fn assert_example(rules: &str, expected: &str) {
    assert_eq!(errors(rules).1[0].notes[0], format!("for example at the {expected}"));
}

#[test]
fn a_phase_reports_all_its_errors_in_order() {
    assert_errors(
        "S -> X A**M M**2 => M ; M -> 'M' ; m -> Y ;",
        &[
            ("undefined-symbol", "X"),
            ("not-a-variable", "M"),
            ("not-a-procedure", "M"),
            ("not-a-procedure", "M"),
            ("duplicate-rule", "m"),
            ("undefined-symbol", "Y"),
        ],
    );
}

#[test]
fn a_curly_quote_is_named_with_what_to_type() {
    let (_, errors) = errors("S -> ‘A’ ;");
    assert!(errors[0].message.contains("a curly quote"), "{errors:#?}");
    assert_eq!(errors[0].help.as_deref(), Some("type `'`"));
}

#[test]
fn each_dialect_keeps_to_its_own_syntax() {
    assert_errors("S -> 'A' => 12 ;", &[("syntax", "12")]);
    let errors = Scanner::compile("SCANNER S : # a comment\n S -> 'A' ; END S").unwrap_err();
    assert!(errors[0].notes[0].contains("no final period"), "{errors:#?}");
}

#[test]
fn not_takes_only_characters_of_one_marking() {
    assert_errors("S -> NOT ('A' | \"B\") => 'T' ;", &[("not-a-set", "('A' | \"B\")")]);
    assert_errors("S -> NOT A ;", &[("not-a-set", "A")]);
    assert_errors("S -> NOT X ; X -> 'A' => 'T' ;", &[("not-a-set", "X")]);
    assert_errors("S -> NOT X ; X -> 'A' -> NOT ('B' | 'A') ;", &[]);
}

#[test]
fn contexts_are_checked_through_calls_and_screening() {
    let keeper = "SCANNER P : P -> \"K\" P? ; END P ;";
    assert_errors(&format!("S -> 'X' P ; {keeper}"), &[("kept-outside-token", "\"K\"")]);
    assert_errors(&format!("S -> P => P ; {keeper}"), &[("kept-outside-token", "\"K\"")]);
    assert_errors(&format!("S -> N ; N = P ; {keeper}"), &[("not-a-digit", "\"K\"")]);
    assert_errors(&format!("S -> 'K' | 'X' P**0 ; {keeper}"), &[]);
    assert_errors("S -> '(' S? ')' => 'T' ;", &[("nested-token", "'T'")]);
    assert_errors("S -> N ; N = NOT \"1\" ;", &[("not-a-digit", "NOT \"1\"")]);
}

#[test]
fn an_exponent_needs_a_way_to_get_its_value() {
    let rules = "N = \"1\" ; SCANNER P : P -> A**N ; END P ;";
    assert_errors(&format!("S -> P N ; {rules}"), &[("unset-variable", "N")]);
    assert_errors(&format!("S -> 'X' A?*N ; {rules}"), &[("unset-variable", "N")]);
    assert_errors(&format!("S -> N P ; {rules}"), &[]);
    assert_errors(&format!("S -> N | '!' P ; {rules}"), &[]);
}

#[test]
fn a_conflict_comes_with_an_input_that_reaches_it() {
    assert_errors("S -> (NAME | ' ')* ; NAME -> \"A\"+ => \"NAME\" ;", &[("conflict", "\"NAME\"")]);
    assert_example(
        "S -> (X | ' ')* ; X -> \"A\"+ => \"X\" ;",
        "last character, when the input is \"AA\"",
    );
    assert_example(
        "S -> AB**2 'C' => 'T' -> AB**2 'C' => 'U' ;",
        "end, when the input is \"ABABC\"",
    );
    assert_example(
        "S -> '(' 'EOL' P ; SCANNER P : P -> 'X' (A | AB) ; END P ;",
        "last character, when the input is \"(\\nXA\"",
    );
    assert_example(
        "S -> \"X\" => P ; SCANNER P : P -> 'X' (A | AB) ; END P ;",
        "last character, when `P` is given \"XA\"",
    );
}

#[test]
fn what_could_repeat_for_ever_is_refused() {
    for rules in [
        "S -> 'Y' P ; SCANNER P : P -> P ELSE A ; END P ;",
        "S -> A**0 ;",
        "S -> AB ELSE NULL ;",
        "S -> AB?*3 ;",
        "S -> N | A**N ; N = \"1\" ;",
        "S -> \"X\" => P ; SCANNER P : P -> \"X\"+ => Q ; END P ; SCANNER Q : Q -> \"X\" => P ; END Q ;",
    ] {
        let codes: Vec<_> = errors(rules).1.iter().map(|error| error.code).collect();
        assert_eq!(codes, ["never-halts"], "{rules}");
    }
    assert_errors("S -> 'X' Y* ';' ; Y -> A**0 => 'T' ;", &[("never-halts", "'T'")]);
    assert_example(
        "S -> 'X' Y* ';' ; Y -> A**0 => 'T' ;",
        "last character, when the input is \"XA\"",
    );
}

#[test]
fn what_must_consume_is_accepted() {
    assert_errors("S -> A?*3 ;", &[]);
    assert_errors("S -> A ELSE NULL ;", &[]);
    assert_errors("S -> \"X\"+ => P ; SCANNER P : P -> () -> 'X' \"X\"* => P ; END P ;", &[]);
}

#[test]
fn a_repetition_of_not_is_told_where_its_parentheses_go() {
    for sign in ["+", "*", "?"] {
        let rules = format!("S -> 'A' NOT('A' | 'B'){sign} 'B' ;");
        assert_errors(&rules, &[("syntax", sign)]);
        let help = format!("to repeat it, put it in parentheses: `(NOT('A' | 'B')){sign}`");
        assert_eq!(errors(&rules).1[0].help, Some(help));
        assert_errors(&format!("S -> 'A' (NOT('A' | 'B')){sign} 'B' ;"), &[]);
    }
}
