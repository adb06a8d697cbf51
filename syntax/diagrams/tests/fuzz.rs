//! Random grammars and random texts.

mod common;

use std::collections::BTreeSet;

use common::{BLOCKS, mended, parse};
use nucleus_diagrams::Grammar;
use nucleus_testing::seeded;
use proptest::prelude::*;
use proptest::sample::select;

const LETTERS: [&str; 4] = ["a", "b", "c", "d"];
const RULES: usize = 3;
/// Languages are compared on all texts of up to this many lexemes.
const LONGEST: usize = 4;

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn fuzz_any_lexemes_are_mended_to_a_sentence(picks in prop::collection::vec(0..40usize, 0..50)) {
        let grammar = Grammar::from_ebnf(BLOCKS).unwrap();
        let words: Vec<_> = grammar.terminals().map(|each| grammar.terminal_name(each)).collect();
        let extra = ["?", "\n", "’", "whiel", "goback", "é"];
        let word = |pick: usize| *words.get(pick).unwrap_or(&extra[pick % extra.len()]);
        assert_mends(&grammar, &picks.into_iter().map(word).collect::<Vec<_>>().join(" "));
    }

    #[test]
    fn fuzz_damaged_grammars_compile_or_are_explained(
        edits in prop::collection::vec((0..BLOCKS.len(), 0..12usize, "[]\\[(){}|;=,'\"#\na-z“é ]{0,3}|\\PC"), 1..4),
    ) {
        let mut text = BLOCKS.to_owned();
        for (at, length, insertion) in edits {
            text.replace_range(text.floor_char_boundary(at)..text.floor_char_boundary(at + length), &insertion);
        }
        match Grammar::from_ebnf(&text) {
            Ok(grammar) => {
                prop_assert!(grammar.to_svg().contains("</svg>"));
                parse(&grammar, "program var x begin x := ( 1 ; if then end end");
            }
            Err(errors) => {
                prop_assert!(!errors.is_empty());
                prop_assert!(errors.iter().all(|error| text.get(error.span.range()).is_some()));
            }
        }
    }

    /// A conflict that went unseen would make the parser refuse a text that the rules derive.
    #[test]
    fn fuzz_accepted_grammars_parse_their_own_language(
        bodies in prop::array::uniform3(body()),
        junk in prop::collection::vec(select(&LETTERS[..]), 0..12),
    ) {
        let rules = bodies.iter().enumerate().map(|(index, body)| format!("r{index} = {body} ;\n"));
        let Ok(grammar) = Grammar::from_ebnf(&rules.collect::<String>()) else { return Ok(()) };
        let language = language(&bodies);
        let letters = Body::Choice(LETTERS.map(Body::Letter).into());
        for text in Body::Repeated(Box::new(letters)).texts(&[]) {
            let is_accepted = parse(&grammar, &text.join(" ")).errors.is_empty();
            prop_assert_eq!(is_accepted, language.contains(&text), "{:?}", text);
        }
        assert_mends(&grammar, &junk.join(" "));
    }
}

fn assert_mends(grammar: &Grammar, text: &str) {
    let result = parse(grammar, text);
    assert!(!result.stopped_early);
    let mended = mended(grammar, text, &result);
    assert_eq!(parse(grammar, &mended).errors, [], "{text} was mended to {mended}");
}

#[derive(Clone, Debug)]
enum Body {
    Letter(&'static str),
    Rule(usize),
    Pair(Box<(Body, Body)>),
    Choice(Vec<Body>),
    Optional(Box<Body>),
    Repeated(Box<Body>),
}

type Texts = BTreeSet<Vec<&'static str>>;

fn body() -> impl Strategy<Value = Body> {
    let leaf = prop_oneof![3 => select(&LETTERS[..]).prop_map(Body::Letter), 1 => (0..RULES).prop_map(Body::Rule)];
    leaf.prop_recursive(3, 8, 2, |inner| {
        prop_oneof![
            3 => (inner.clone(), inner.clone()).prop_map(|pair| Body::Pair(Box::new(pair))),
            1 => prop::collection::vec(inner.clone(), 2..4).prop_map(Body::Choice),
            1 => inner.clone().prop_map(|body| Body::Optional(Box::new(body))),
            1 => inner.prop_map(|body| Body::Repeated(Box::new(body))),
        ]
    })
}

/// The short texts of the first rule, as a least fixed point.
fn language(bodies: &[Body; RULES]) -> Texts {
    let mut known: [Texts; RULES] = Default::default();
    loop {
        let more = bodies.each_ref().map(|body| body.texts(&known));
        if more == known {
            return known[0].clone();
        }
        known = more;
    }
}

impl Body {
    fn texts(&self, rules: &[Texts]) -> Texts {
        let empty = Texts::from([vec![]]);
        let join = |left: &Texts, right: &Texts| -> Texts {
            let pairs = left.iter().flat_map(|one| right.iter().map(move |other| (one, other)));
            let short = pairs.filter(|(one, other)| one.len() + other.len() <= LONGEST);
            short.map(|(one, other)| [&one[..], other].concat()).collect()
        };
        match self {
            Body::Letter(letter) => Texts::from([vec![*letter]]),
            Body::Rule(index) => rules[*index].clone(),
            Body::Pair(pair) => join(&pair.0.texts(rules), &pair.1.texts(rules)),
            Body::Choice(all) => all.iter().flat_map(|each| each.texts(rules)).collect(),
            Body::Optional(inside) => &inside.texts(rules) | &empty,
            Body::Repeated(inside) => {
                let once = &inside.texts(rules) | &empty;
                (0..LONGEST).fold(empty, |texts, _| join(&texts, &once))
            }
        }
    }
}

impl std::fmt::Display for Body {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Body::Letter(letter) => write!(out, "'{letter}'"),
            Body::Rule(index) => write!(out, "r{index}"),
            Body::Pair(pair) => write!(out, "{} {}", pair.0, pair.1),
            Body::Choice(all) => {
                write!(out, "({})", all.iter().map(Body::to_string).collect::<Vec<_>>().join(" | "))
            }
            Body::Optional(inside) => write!(out, "[{inside}]"),
            Body::Repeated(inside) => write!(out, "{{{inside}}}"),
        }
    }
}
