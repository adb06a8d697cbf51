use nucleus_compiler::conditions::{Conditions, Style};
use nucleus_compiler::{Content, Input, Notation, compile, listing, translate};
use nucleus_testing::programs::Programs;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::expansion::checked_cards;
use crate::program;

const SOURCE_WORDS: &str = "IF THEN ELSE FI WHILE DO ELIHW CASE OF ESAC EXIT PROCEDURE START INTEGER ARRAY GO TO ENTER \
    INCLUDE ASSERT I A L0 MAIN 1 99999999999999999999 ( ) [ ] ; : := , ' ↑ $ ¬ - ’ \0 é";
const FORMULA_WORDS: &str = "I J P C V[ ] ( ) ( ) 0 1 1 'A + - * / % = < ≤ ~ & | -> <-> , IF THEN ELSE NOT AND .0 .. \
    :LVL :RTNPT[ MAIN:0 :REOF( ALL(K␣IN SUM( K MIN( F( F(1) INTEGER( TRUE DECREASES DEFINE␣F(K)= ;ASSERT \
    DEFINE␣G(INTEGER␣ARRAY␣K)= LEMMA␣L(BOOLEAN␣K)= USE L(P) G(V) K[ BOUND( V :LOC";

fn word(words: &'static str) -> impl Strategy<Value = String> {
    select(words.split(' ').collect::<Vec<_>>()).prop_map(|word| word.replace('␣', " "))
}

/// All that can be asked of a text gives a result, and every message has a place in the text.
fn exercise(source: &str) -> Result<(), TestCaseError> {
    let options = Default::default();
    let names = translate(Input::new(source), &options).names();
    prop_assert!(names.occurrences().all(|(span, _)| source.get(span.range()).is_some()));
    let messages = match listing(source, &options).result {
        Err(errors) => errors.diagnostics,
        Ok(compiled) => {
            prop_assert!(
                compiled.sentences(Notation::Glyphs).len() > compiled.program.instructions.len()
            );
            let conditions = Conditions::new(&compiled, options, Style::default());
            for condition in conditions.paths().take(5).map(|path| conditions.condition(&path)) {
                condition
                    .terms
                    .iter()
                    .chain(&condition.concludes)
                    .for_each(|term| _ = compiled.spell_claim(&term.claim, Notation::Keyboard));
            }
            compiled.warnings
        }
    };
    prop_assert!(messages.is_sorted_by_key(|each| each.span.start));
    prop_assert!(messages.iter().all(|each| source.get(each.span.range()).is_some()));
    Ok(())
}

proptest! {
    #![proptest_config(nucleus_testing::seeded(60))]

    #[test]
    fn fuzz_edited_programs(sample in Programs::default().strategy(), edits in vec((any::<Index>(), 0..12_usize, word(SOURCE_WORDS)), 1..5)) {
        let mut source = sample.source;
        for (place, length, word) in edits {
            let start = source.floor_char_boundary(place.index(source.len()));
            source.replace_range(start..source.floor_char_boundary(start + length), &format!(" {word} "));
        }
        exercise(&source)?;
    }

    #[test]
    fn fuzz_any_words_or_bytes(words in vec(word(SOURCE_WORDS), 0..40), bytes in vec(any::<u8>(), 0..60)) {
        exercise(&words.join(" "))?;
        exercise(&format!("INCLUDE {}", words.join(" ")))?;
        exercise(&program(&words.concat()))?;
        exercise(&nucleus_text::decode(&bytes))?;
    }
}

proptest! {
    #![proptest_config(nucleus_testing::seeded(1000))]

    #[test]
    fn fuzz_formulas_are_prose_or_read_back_the_same(words in vec(word(FORMULA_WORDS), 0..9)) {
        let source = program(&format!("NOP; ASSERT {};", words.join(" ")));
        exercise(&source)?;
        checked_cards(&source);
        let compiled = compile(&source, &Default::default()).unwrap();
        for assertion in compiled.assertions.all() {
            if let Content::Formula(formula) | Content::Decreases(formula) = &assertion.content {
                let text = compiled.spell(formula, Notation::Keyboard);
                prop_assert_eq!(compiled.spell(&compiled.formula(&text).unwrap().0, Notation::Keyboard), text);
            }
        }
    }
}
