//! `programs/scanner.nuc` against a plain scanner in Rust.

mod decks;
mod job;
mod line;

use std::fs;
use std::sync::LazyLock;

use nucleus_axioms::{Engine, Options, Outcome, Program, Streams};
use nucleus_testing::seeded;
use nucleus_vm::Vm;
use proptest::prelude::*;

use line::{Class, Stop};

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn fuzz_lines_get_the_same_tokens(lines in proptest::collection::vec(decks::line(), 1..20)) {
        assert_agree(&(lines.join("\n") + "\n"));
    }

    #[test]
    fn fuzz_edits_get_the_same_rescans(deck in decks::edits()) {
        assert_agree(&deck);
    }
}

proptest! {
    #![proptest_config(seeded(20))]

    #[test]
    fn fuzz_limits_are_met_at_the_same_card(deck in decks::crowds()) {
        assert_agree(&deck);
    }
}

#[test]
fn the_library_decks_agree() {
    let more = fs::read_dir("programs/scanner").unwrap().map(|entry| entry.unwrap().path());
    for path in more.chain(["programs/scanner.deck".into()]) {
        assert_agree(&fs::read_to_string(path).unwrap());
    }
}

#[test]
fn every_word_of_both_tables_agrees() {
    let words = || line::KEYWORDS.split(' ').chain(line::COMMANDS.split(' '));
    assert_agree(&words().map(|word| format!("{word}\n){word}\n")).collect::<String>());
}

#[test]
fn the_plain_scanner_gives_all_eight_classes() {
    let tokens = line::scan("WRITE X1+2.5 $MAX 007;\"A B\"", &mut Vec::new()).unwrap();
    let triples: Vec<_> = tokens.iter().map(|each| (each.class, each.index, each.column)).collect();
    let expected = [
        (Class::Keyword, 44, 1),
        (Class::Identifier, 1, 7),
        (Class::Operator, 3, 9),
        (Class::Real, 2_500_000, 10),
        (Class::UndefinedOperator, 2, 14),
        (Class::Integer, 7, 19),
        (Class::Separator, 5, 22),
        (Class::String, 5, 23),
    ];
    assert_eq!(triples, expected);
}

#[test]
fn the_plain_scanner_gives_all_four_errors() {
    for (text, message, column) in [
        ("A ABCDEFGHI", "TOO LONG", 3),
        ("A \"B", "NO QUOTE", 3),
        ("1.2.3", "ILLEGAL", 1),
        ("+A\"B\"", "ILLEGAL", 2),
        ("++++++++++++++++", "TOO MANY", 16),
    ] {
        assert_eq!(line::scan(text, &mut Vec::new()), Err(Stop::Error { message, column }));
    }
}

fn assert_agree(deck: &str) {
    static SCANNER: LazyLock<Program> = LazyLock::new(|| {
        let source = fs::read_to_string("programs/scanner.nuc").unwrap();
        nucleus_compiler::compile(&source, &Options::default()).unwrap().program
    });
    let options = Options::default();
    let mut written = Vec::new();
    let mut files = Streams::new(deck.as_bytes(), &mut written, &options);
    let outcome = Vm::new(&SCANNER, options).unwrap().run(&mut files, &false.into()).unwrap();
    files.finish().unwrap();
    assert_eq!(outcome, Outcome::Exit, "on\n{deck}");
    assert_eq!(String::from_utf8(written).unwrap(), job::output(deck), "on\n{deck}");
}
