//! The built-in scanner for ISO 7185 Pascal.

mod common;

use nucleus_fscan::{Options, PASCAL};

#[track_caller]
fn assert_tokens(input: &str, expected: &str) {
    assert_eq!(common::summary(&common::compile(PASCAL), input, Options::default()), expected);
}

#[test]
fn word_symbols_are_whole_words_in_any_case() {
    assert_tokens(
        "BEGIN do DownTo do1 down end",
        "begin:BEGIN do:do downto:DownTo name:do1 name:down end:end",
    );
    assert_tokens("write writeln forward", "name:write name:writeln name:forward");
}

#[test]
fn other_spellings_have_the_kind_of_the_reference_form() {
    assert_tokens("a(.1.)@:=(b)<>", "name:a [:(. integer:1 ]:.) ^:@ :=::= (:( name:b ):) <>:<>");
}

#[test]
fn a_period_after_digits_needs_more_digits() {
    assert_tokens(
        "1..2 1.5..2E-3 (.5.)",
        "integer:1 ..:.. integer:2 real:1.5 ..:.. real:2E-3 [:(. integer:5 ]:.)",
    );
    for number in ["5.", ".5", "1.2.3", "1.e5", "10.20.30.40"] {
        assert_tokens(&format!("{number};"), &format!("malformed-number:{number} ;:;"));
    }
}

#[test]
fn a_number_must_be_apart_from_a_word() {
    assert_tokens("42div 4", "number-joined-to-word:42div integer:4");
    assert_tokens("5e-", "number-joined-to-word:5e -:-");
    assert_tokens("1.5else", "number-joined-to-word:1.5else");
}

#[test]
fn either_delimiter_closes_a_comment() {
    assert_tokens("a{ *) b (* \n} c (***) d (*) *) e", "name:a name:b name:c name:d name:e");
    assert_tokens("a (* b\nc", "name:a unclosed-comment");
}

#[test]
fn a_string_is_on_one_line_and_not_empty() {
    assert_tokens("'it''s' '''' '{'", "string:'it''s' string:'''' string:'{'");
    assert_tokens("'' 'ab\nc", "empty-string:'' unclosed-string:'ab name:c");
}

#[test]
fn a_run_of_stray_characters_is_one_error() {
    assert_tokens("a\t}?é\u{c}b", "name:a !2 name:b");
}
