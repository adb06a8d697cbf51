//! `nucleus syntax`.

mod mutants;

use std::process::Command;

use nucleus_testing::seeded;
use proptest::prelude::*;
use serde_json::Value;

use crate::Ended;

const TOUR: &str = include_str!("syntax/tour.pas");
const TURTLE: [&str; 4] =
    ["--scanner", "docs/examples/turtle.fscan", "--diagrams", "docs/examples/turtle.ebnf"];
const PASCAL: [&str; 2] = ["--language", "pascal"];

/// The exit code, standard output and standard error.
fn syntax(arguments: &[&str], input: impl AsRef<[u8]>) -> (i32, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_nucleus"));
    command.arg("syntax").args(arguments);
    let Ended { code, out, err } = Ended::reading(command, input);
    (code, out, err)
}

fn report(arguments: &[&str], input: impl AsRef<[u8]>) -> Value {
    let (code, output, _) = syntax(&[&["-", "--json"], arguments].concat(), input);
    let report: Value = serde_json::from_str(&output).unwrap();
    assert_eq!(code, if report["errors"][0].is_null() { 0 } else { 3 });
    report
}

/// Each error as "line:column message".
fn errors(arguments: &[&str], input: impl AsRef<[u8]>) -> Vec<String> {
    let show = |error: &Value| {
        format!("{}:{} {}", error["line"], error["column"], error["message"].as_str().unwrap())
    };
    report(arguments, input)["errors"].as_array().unwrap().iter().map(show).collect()
}

#[test]
fn correct_pascal_is_accepted_in_silence() {
    assert_eq!(syntax(&["tests/commands/syntax/tour.pas"], ""), (0, String::new(), String::new()));
}

#[test]
fn what_iso_7185_forbids_is_one_error() {
    for block in [
        "begin x := 2 * -3 end",
        "begin x := a < b < c end",
        "begin x := f(1:2) end",
        "begin x := f(1)^ end",
        "begin p() end",
        "begin goto done end",
        "label 009999, 10000; begin x := 10000 end",
        "begin x := 5. end",
        "begin case x of 1: ; else p end end",
        "const c = -'a'; begin end",
        "type t = set of array [1..2] of char; begin end",
        "var v: integer; type t = char; begin end",
        "function f; forward; begin end",
        "function f(n: integer); begin end; begin end",
        "procedure p(a: packed array [i..j: t; k..l: t] of char); begin end; begin end",
    ] {
        assert_eq!(errors(&PASCAL, format!("program p; {block}.")).len(), 1, "{block}");
    }
}

#[test]
fn faults_within_a_lexeme_are_named() {
    for (expression, message) in [
        ("42div 2", "this number runs into a word"),
        ("''", "a string needs at least one character"),
        ("f('open);", "this string is not closed on its line"),
        ("1 { open", "this comment never ends"),
        ("‘two words’", "`‘` (U+2018, a curly quote) has no meaning here"),
    ] {
        let errors = errors(&PASCAL, format!("program p; begin x := {expression}\nend."));
        assert!(matches!(&errors[..], [only] if only.ends_with(message)), "{errors:?}");
    }
}

#[test]
fn a_character_of_another_language_gets_advice() {
    let report = report(&PASCAL, "program p; begin writeln(“a b”) end.");
    assert_eq!(report["errors"][0]["help"], "a string is written `'like this'`");
}

#[test]
fn files_as_saved_give_the_same_errors() {
    let faulty = TOUR.replace("total := 0;", "{ é } total = 0;");
    let expected = errors(&PASCAL, &faulty);
    assert!(matches!(&expected[..], [only] if only.starts_with("51:15 ")), "{expected:?}");
    let wide = |text: String| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    for saved in [
        faulty.replace('\n', "\r").into_bytes(),
        format!("\u{FEFF}{}\u{1A}", faulty.replace('\n', "\r\n")).into_bytes(),
        wide(format!("\u{FEFF}{faulty}")),
        faulty.chars().map(|each| each as u8).collect(),
        faulty.to_uppercase().into_bytes(),
    ] {
        assert_eq!(errors(&PASCAL, saved), expected);
    }
}

#[test]
fn the_language_comes_from_the_name_or_the_first_word() {
    assert_eq!(errors(&[], TOUR), [""; 0]);
    assert_eq!(errors(&[], "INTEGER N; PROCEDURE P; UNDECLARED := TRUE; EXIT; START P"), [""; 0]);
    let (code, _, message) = syntax(&["docs/examples/star.turtle"], "");
    assert!(code == 2 && message.contains("--scanner and --diagrams"), "{message}");
}

#[test]
fn two_data_files_define_a_language() {
    assert_eq!(errors(&TURTLE, "REPEAT 4 [forward 10 Left 90]"), [""; 0]);
    assert_eq!(
        errors(&TURTLE, "left 90\nrepeat [left 1]"),
        ["2:8 expected a variable, a number or `(`, found `[`"]
    );
    let (_, tree, _) = syntax(&[&["-", "--tree"], &TURTLE[..]].concat(), "left");
    assert_eq!(
        tree,
        "drawing\n  command\n    \"left\"\n    amount\n      operand\n        variable (missing)\n"
    );
}

#[test]
fn the_fscan_scanner_of_nucleus_fits_the_compilers_grammar() {
    let scanner = ["--scanner", "syntax/fscan/specs/nucleus.fscan", "--language", "nucleus"];
    assert_eq!(errors(&scanner, "BOOLEAN B; PROCEDURE P; B := ¬1 ≤ 2 & B; EXIT; START P"), [""; 0]);
}

#[test]
fn a_grammar_is_checked_alone_and_against_its_scanner() {
    assert_eq!(syntax(&["--diagrams", "docs/examples/turtle.ebnf"], "").0, 0);
    let (code, _, message) = syntax(&["--diagrams", "docs/examples/dangling.ebnf"], "");
    assert!(code == 3 && message.contains("not LL(1)"), "{message}");
    let (code, _, message) =
        syntax(&[&TURTLE[..3], &["-"]].concat(), "token numeral; a = numeral;");
    assert!(code == 3 && message.contains("no kind of token `numeral`"), "{message}");
}

#[test]
fn a_grammar_is_drawn() {
    let (code, svg, _) = syntax(&["--svg", "--language", "pascal"], "");
    assert!(code == 0 && svg.starts_with("<svg") && svg.contains("conformant_array"));
}

#[test]
fn a_hundred_errors_are_shown_and_the_rest_counted() {
    let report =
        report(&PASCAL, format!("program p; begin\n{}end.", "x := 1; y = 2;\n".repeat(130)));
    assert_eq!(report["errors"].as_array().unwrap().len(), 100);
    assert_eq!(report["unreported"], 30);
}

#[test]
fn deep_nesting_is_accepted_up_to_a_limit() {
    let nested =
        |depth| format!("program p; begin x := {}1{} end.", "(".repeat(depth), ")".repeat(depth));
    assert_eq!(errors(&PASCAL, nested(2000)), [""; 0]);
    assert_eq!(report(&PASCAL, nested(100_000))["errors"][0]["code"], "out-of-range");
}

proptest! {
    #![proptest_config(seeded(8))]

    #[test]
    fn fuzz_any_bytes_end_in_messages(bytes in prop::collection::vec(any::<u8>(), 0..300)) {
        for language in [&PASCAL[..], &TURTLE, &["--language", "nucleus"]] {
            let (code, _, messages) = syntax(&[&["-"], language].concat(), &bytes);
            prop_assert!(code == 3 && messages.starts_with("error"), "{}", messages);
        }
    }
}

fn pascal_statement(statement: &str) -> String {
    let (code, _, said) =
        syntax(&["-"], format!("program p;\nbegin\n  {statement};\n  x := 1\nend.\n"));
    assert_eq!((code, said.matches("error[").count()), (3, 1), "{said}");
    said
}

#[test]
fn a_number_with_a_stray_point_is_called_malformed() {
    for number in ["1.", ".5", "1.2.3"] {
        let said = pascal_statement(&format!("x := {number}"));
        assert!(said.contains("this number is malformed"), "{said}");
    }
}

#[test]
fn an_operator_is_never_listed_as_legal_while_one_is_refused() {
    for statement in ["x := a < b < c", "if a = b in s then x := 1", "x := a not b"] {
        let said = pascal_statement(statement);
        assert!(!said.contains("an operator"), "{said}");
    }
    assert!(pascal_statement("x := a < b < c").contains("`*`, `/`, `div`, `mod`, `and`"));
}

#[test]
fn a_keyword_out_of_place_is_not_taken_for_another() {
    for statement in ["label 10", "label i"] {
        let said = pascal_statement(statement);
        assert!(
            said.contains("this begins a label section") && !said.contains("instead"),
            "{said}"
        );
    }
}

#[test]
fn a_subscript_in_parentheses_is_told_to_take_brackets() {
    for statement in ["list(t) := a", "list(f(t) + 1, 2) := a[1] + 1", "x := list(t).next^.key"] {
        let said = pascal_statement(statement);
        assert!(
            said.contains("subscripts go in square brackets") && !said.contains("`;` instead"),
            "{said}"
        );
    }
}
