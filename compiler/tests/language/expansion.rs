//! A program as one file, and as cards.

use nucleus_axioms::Character;
use nucleus_compiler::{Compiled, Content, Input, Notation, compile, translate};
use nucleus_testing::programs::Programs;
use proptest::prelude::*;

use crate::program;
use crate::units::{DIAMOND, with_files};

/// The instructions and the assertions, without their places in the source.
fn meaning(compiled: &Compiled) -> Vec<String> {
    let assertions = compiled.assertions.all().iter().map(|each| match &each.content {
        Content::Formula(formula) | Content::Decreases(formula) => {
            format!("{} {}", each.name, compiled.spell(formula, Notation::Glyphs))
        }
        Content::Prose(_) => format!("{} is prose", each.name),
    });
    compiled.sentences(Notation::Glyphs).into_iter().chain(assertions).collect()
}

fn meaning_of(text: &str) -> Vec<String> {
    meaning(&compile(text, &Default::default()).unwrap())
}

/// The cards of a program, once they are shown to be cards and to mean the same.
#[track_caller]
pub fn checked_cards(source: &str) -> Vec<String> {
    let cards = translate(Input::new(source), &Default::default()).cards().unwrap();
    let is_glyph = |each| Character::from_char(each).is_some_and(|known| known.glyph() == each);
    for card in &cards {
        assert!(card.chars().count() <= 80 && !card.ends_with(' '), "{card}");
        assert!(card.chars().all(is_glyph), "{card}");
    }
    assert_eq!(meaning_of(&cards.join("\n")), meaning_of(source));
    cards
}

#[test]
fn all_declarations_come_before_all_procedures() {
    with_files(&DIAMOND, |translation| {
        let expanded = translation.expanded();
        assert_eq!(meaning_of(&expanded), meaning(&translation.compiled));
        assert!(
            expanded.contains("INTEGER R; $ kept $") && expanded.contains("$ First $\nPROCEDURE")
        );
        let cards = translation.cards().unwrap();
        assert_eq!(cards[..3], ["INTEGER B;", "INTEGER R;", "INTEGER M;"]);
        assert_eq!(meaning_of(&cards.join("\n")), meaning(&translation.compiled));
    });
}

#[test]
fn cards_have_glyphs_and_no_comments() {
    let body = "  p := ~(i$ c $<= 1) | c != '''; assert p -> c = ';' $ c $ <-> c = ' '\n;";
    assert_eq!(
        checked_cards(&program(body))[3],
        "  P := ¬(I ≤ 1) ∨ C ≠ ↑↑; ASSERT P → C = ↑; ≡ C = ↑ ;"
    );
}

#[test]
fn prose_stays_prose() {
    checked_cards(&program(
        "ASSERT C = 'é'; NOP; ASSERT I ? 2 = 0; ASSERT P $ or ';' {not}; ASSERT P _ P;",
    ));
}

#[test]
fn a_long_line_is_broken_between_tokens() {
    checked_cards(&program(&format!("P := P{};", "&C=' '".repeat(90))));
    let long_name = format!("INTEGER {}; PROCEDURE P; NOP; EXIT; START P", "N".repeat(81));
    let errors = translate(Input::new(&long_name), &Default::default()).cards().unwrap_err();
    assert_eq!(errors.diagnostics[0].code, "out-of-range");
}

proptest! {
    #![proptest_config(nucleus_testing::seeded(20))]

    #[test]
    fn fuzz_cards_mean_the_same(sample in Programs::default().strategy()) {
        checked_cards(&sample.source);
    }
}
