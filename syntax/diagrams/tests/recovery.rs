//! What recovery does with each kind of error, and what it says.

mod common;

use common::{BLOCKS, lexemes, mended, parse};
use nucleus_diagrams::{Grammar, MAX_ERRORS, MAX_MESSAGES};
use nucleus_text::Diagnostic;

fn grammar() -> Grammar {
    Grammar::from_ebnf(BLOCKS).unwrap()
}

fn errors(text: &str) -> Vec<Diagnostic> {
    parse(&grammar(), text).errors.into_iter().map(|error| error.diagnostic).collect()
}

/// For each error, its underlines as "text: words".
fn hints(text: &str) -> Vec<String> {
    let describe = |error: Diagnostic| {
        let primary = error.label.map(|label| (error.span, label));
        let underlines = primary.into_iter().chain(error.related);
        let each = underlines.map(|(span, words)| format!("{}: {words}", &text[span.range()]));
        each.collect::<Vec<_>>().join(" / ")
    };
    errors(text).into_iter().map(describe).collect()
}

#[track_caller]
fn assert_repair(statements: &str, meant: &str, hint: &str) {
    let [text, meant] = [statements, meant].map(|each| format!("program begin {each} end ."));
    let grammar = grammar();
    assert_eq!(mended(&grammar, &text, &parse(&grammar, &text)), meant);
    assert_eq!(hints(&text), [hint]);
}

#[test]
fn one_lexeme_is_inserted_deleted_or_replaced() {
    assert_repair("x := 1 \n y := 2", "x := 1 ; y := 2", ": add `;` here");
    assert_repair("x := 1 ) + 2", "x := 1 + 2", "): remove this");
    assert_repair("x = 1", "x := 1", "=: write `:=` instead");
    assert_repair("x := ( 1 ]", "x := ( 1 )", "]: write `)` instead / (: this `(` is not closed");
    assert_repair("x := var", "x := name", "var: `var` is a reserved word: write a name here");
}

#[test]
fn misspelt_joined_and_split_words_are_recognised() {
    assert_repair("whiel x do done", "while x do done", "whiel: did you mean `while`?");
    assert_repair("if x THAN goto 1", "if x then goto 1", "THAN: did you mean `then`?");
    assert_repair("go to 1", "goto 1", "go to: did you mean `goto`?");
    assert_repair("goback", "go back", "goback: did you mean `go back`?");
    assert_repair("x := 1 = < 2", "x := 1 <= 2", "= <: did you mean `<=`?");
}

#[test]
fn a_repair_may_lie_before_the_error() {
    assert_repair(
        "if x then y := 1 ; else y := 2",
        "if x then y := 1 else y := 2",
        ";: remove this `;`",
    );
    let body = "y := 1 ; ".repeat(50);
    assert_repair(
        &format!("if x then {body}end else y := 2"),
        &format!("if x then begin {body}end else y := 2"),
        ": add `begin` here",
    );
}

#[test]
fn a_choice_between_repairs_waits_until_after_the_next_error() {
    // Only the last `end` shows whether the `5` is extra, or stands for `begin`.
    let text = |rest| format!("program begin x := 1 ; 5 y := 2 ; z := ; w := 3 end {rest} .");
    assert_eq!(hints(&text("")), ["5: remove this", ";: add an expression here"]);
    assert_eq!(hints(&text("end")), ["5: write `begin` instead", ";: add an expression here"]);
}

#[test]
fn several_missing_lexemes_are_one_error() {
    assert_repair(
        "x := ( ( 1 ; y := 2",
        "x := ( ( 1 ) ) ; y := 2",
        ": add `))` here / (: this `(` is not closed",
    );
    assert_repair(
        "do y := 1 ; y := 2 ; done",
        "while name do y := 1 ; y := 2 ; done",
        "do: the beginning of a loop seems to be missing before this",
    );
}

#[test]
fn skipped_text_is_underlined() {
    assert_repair("x := 1 ? ] ] ? ; y := 2", "x := 1 ; y := 2", "? ] ] ?: skipped");
}

#[test]
fn a_phrase_out_of_place_is_parsed_from_its_restart_symbol() {
    let text = "program var v ; const a = 1 ; b = 2 ; c 3 ; d = 4 ; begin x := 1 + ; y := 2 end .";
    let messages: Vec<_> = errors(text).into_iter().map(|error| error.message).collect();
    assert_eq!(
        messages,
        [
            "a const section cannot come here",
            "expected `=`, found `3`",
            "expected an operand, found `;`"
        ]
    );
}

#[test]
fn a_recovery_resumes_after_the_phrase_that_suspended_it() {
    let text = "program begin x := ( 1 ? ? var a , b , c , d ; ? ? ? ; y := 2 ; z 3 end .";
    let parse = parse(&grammar(), text);
    assert_eq!(parse.errors.len(), 2);
    assert_eq!(parse.errors[1].diagnostic.message, "expected `:=`, found `3`");
}

#[test]
fn a_message_says_what_was_bad_recognised_and_legal() {
    let [error] = &errors("program begin if x + 1 goto 2 end .")[..] else { panic!() };
    assert_eq!(error.message, "expected an operator or `then`, found `goto`");
    assert_eq!(error.notes, ["in this if statement, recognised so far: `if` <expression>"]);
    let [error] = &errors("program begin x := 1 ; else goto 2 end .")[..] else { panic!() };
    assert_eq!(error.notes[0], "in this block, recognised so far: `begin` <statement> `;`");
}

#[test]
fn indentation_shows_which_block_is_not_closed() {
    let text = "program\nbegin\n  if x then begin\n    y := 1 ;\n  z := 2\nend .";
    let [error] = &errors(text)[..] else { panic!() };
    let (span, words) = &error.related[1];
    assert_eq!(words, "this `begin` may be the one that lacks its `end`");
    assert_eq!(span.start as usize, text.rfind("begin").unwrap());
}

#[test]
fn a_character_from_a_word_processor_is_named() {
    let [error] = &errors("program begin x := 1 – 2 end .")[..] else { panic!() };
    assert_eq!(error.message, "`–` (U+2013, a long dash) has no meaning here");
    assert_eq!(error.label.as_deref(), Some("type `-` instead"));
}

#[test]
fn an_empty_or_unfinished_text_is_one_error() {
    assert_eq!(errors("")[0].message, "expected `program`, found the end of the text");
    assert_eq!(errors("program begin if x then begin x := (").len(), 1);
    assert_eq!(errors("program begin end . x y z end").len(), 1);
}

#[test]
fn errors_past_the_limits_are_counted_and_then_left() {
    let faulty = |count| format!("program begin {} end .", "x := 1 ; y 2 ;\n".repeat(count));
    let counted = parse(&grammar(), &faulty(250));
    assert_eq!(
        (counted.errors.len(), counted.unreported, counted.stopped_early),
        (MAX_MESSAGES, 150, false)
    );
    let left = parse(&grammar(), &faulty(MAX_ERRORS + 50));
    assert!(left.stopped_early && left.unreported >= MAX_ERRORS - MAX_MESSAGES);
    assert_eq!(
        left.errors[MAX_MESSAGES - 1].diagnostic.notes,
        ["the rest of the text is not checked"]
    );
}

#[test]
fn nesting_past_the_limit_is_one_error() {
    let text = format!("program begin x := {}", "( ".repeat(100_000));
    let [error] = &errors(&text)[..] else { panic!() };
    assert_eq!(error.code, "out-of-range");

    let (grammar, text) = (grammar(), "program begin x := ( 1 ) end .");
    let errors = |depth| grammar.parse_nested(text, &lexemes(&grammar, text), depth).errors.len();
    assert_eq!([errors(7), errors(6), errors(0)], [0, 1, 1]);
}
