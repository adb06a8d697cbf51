//! The FSCAN specification of Nucleus agrees with the compiler's lexer.

use std::sync::LazyLock;

use nucleus_compiler::{TokenKind, tokens};
use nucleus_fscan::{END_OF_FILE, Event, NUCLEUS, Scanner};
use proptest::prelude::*;
use proptest::sample::{Index, select};

static SCANNER: LazyLock<Scanner> = LazyLock::new(|| Scanner::compile(NUCLEUS).unwrap());

/// Both find the same tokens up to the first error, and both find an error or neither does.
fn assert_agreement(text: &str) {
    let lexed = tokens(text);
    let valid = lexed.iter().take_while(|token| token.kind != TokenKind::Invalid);
    let expected: Vec<_> = valid.map(|token| (token.kind.name(), token.span)).collect();

    let (mut found, mut has_fault) = (Vec::new(), false);
    for event in SCANNER.scan(text.as_bytes()) {
        let Event::Token(token) = event.unwrap() else {
            has_fault = true;
            break;
        };
        assert_eq!(token.text, text[token.span().range()]);
        found.extend((token.kind != END_OF_FILE).then_some((token.kind, token.span())));
    }
    assert_eq!(found, expected, "in {text:?}");
    assert_eq!(has_fault, expected.len() < lexed.len(), "in {text:?}");
}

/// The reserved words, as the compiler's grammar has them, and `ASSERT`.
fn words() -> Vec<&'static str> {
    let grammar = nucleus_compiler::grammar();
    let terminals = grammar.terminals().map(|terminal| grammar.terminal_name(terminal));
    terminals
        .filter(|name| name.bytes().all(|byte| byte.is_ascii_uppercase()))
        .chain(["ASSERT"])
        .collect()
}

fn piece() -> impl Strategy<Value = String> {
    let word = (select(words()), any::<Index>(), any::<u16>()).prop_map(|(word, cut, lower)| {
        let letters = word.chars().take(1 + cut.index(3 * word.len())).enumerate();
        letters
            .map(|(at, each)| if lower >> at & 1 == 1 { each.to_ascii_lowercase() } else { each })
            .collect()
    });
    prop_oneof![
        8 => word,
        8 => "[ \n\t;;]",
        4 => "[A-Za-z0-9]{1,2}",
        6 => "[-+*/%<>=~&|()\\[\\],:≤≥≠¬∧∨↓]|!=",
        4 => "['↑][ -_a-z↑≡'';]'?",
        2 => "ASSERT[ ';↑]",
        1 => "\\$\\PC{0,4}\\$",
        1 => "[ -~]|[\\s&&[^\r]]|\\PC",
    ]
}

#[test]
fn every_step_off_a_reserved_word_agrees() {
    assert_eq!(words().len(), 28);
    for word in words() {
        for length in 0..=word.len() {
            for next in ('A'..='Z').chain(['a', '0', ' ', ';']) {
                assert_agreement(&format!("{}{next};", &word[..length]));
            }
        }
    }
}

#[test]
fn every_character_agrees_alone_and_in_a_constant() {
    // Decoding leaves no carriage return.
    for character in ('\0'..='\u{3001}').filter(|&each| each != '\r') {
        assert_agreement(&format!("ASSERT '{character}';';;'{character}↑{character}"));
        assert_agreement(&format!("A{character}="));
    }
}

proptest! {
    #![proptest_config(nucleus_testing::seeded(3000))]

    #[test]
    fn fuzz_the_specification_against_the_lexer(pieces in proptest::collection::vec(piece(), 0..25)) {
        assert_agreement(&pieces.concat());
    }
}
