//! Random specifications, tables and inputs. `NUCLEUS_EFFORT=100` makes the long run.

use std::io::BufReader;

use nucleus_fscan::{Event, Limit, NUCLEUS, Options, PASCAL, Position, Scanner, Stop};
use nucleus_text::Lines;
use proptest::prelude::*;
use proptest::sample::{Index, select};

const EVERY_STEP: &str = include_str!("stored/every-step.fscan");
/// Nothing calls it, but it takes a specification out of the subset.
const OUTSIDE_SUBSET: &str = "SCANNER UNUSED : UNUSED -> 'A' UNUSED?*1 ; END UNUSED ;";

fn expression(atoms: &'static [&'static str]) -> impl Strategy<Value = String> {
    select(atoms).prop_map(str::to_owned).prop_recursive(3, 8, 2, |inner| {
        let shapes =
            select(&["@ %", "@ %", "@ %", "(@ | %)", "(@)*", "(@)+", "(@)?", "(@) LIST (%)"][..]);
        (shapes, inner.clone(), inner)
            .prop_map(|(shape, left, right)| shape.replace('@', &left).replace('%', &right))
    })
}

/// Rules that keep to the contexts of section 3.3, so that many compile.
fn rules(
    outer: &'static [&'static str],
    inner: &'static [&'static str],
) -> impl Strategy<Value = String> {
    (
        [expression(outer), expression(outer)],
        [expression(inner), expression(inner), expression(inner)],
    )
        .prop_map(|([goal, tokens], [first, second, part])| {
            format!(
                "S -> {goal} ; T -> {first} => \"T\" ; U -> \"B\" {second} => \"U\" ;
                 SCANNER TOKENS : TOKENS -> '1' {tokens} ; END TOKENS ;
                 SCANNER PART : PART -> \"é\" {part} ; END PART ;"
            )
        })
}

fn subset_rules() -> impl Strategy<Value = String> {
    rules(
        &["T", "U", "T", "U", "' '", "'EOL'", "'2'", "TOKENS"],
        &["\"A\"", "\"B\"", "' '", "\"EOL\"", "'2'", "NOT \"A\"", "PART", "''"],
    )
}

fn whole_rules() -> impl Strategy<Value = String> {
    let rules = rules(
        &["T", "U", "' '", "N", "TOKENS", "TOKENS ELSE ONE", "TOKENS?*2", "SCREEN", "N ONE**N"],
        &["\"A\"", "\"B\"", "'EOL'", "N", "PART", "PART?*3", "PART**0", "PART**2", "N PART?*N"],
    );
    rules.prop_map(|rules| {
        format!(
            "{rules} N = \"2\"+ ; SCREEN -> 'A' (NOT (\"A\" | \" \") | ' ')* 'A' => TOKENS ;
             SCANNER ONE : ONE -> NOT \"\" => \"ONE\" ; END ONE ;"
        )
    })
}

fn inputs() -> impl Strategy<Value = Vec<String>> {
    proptest::collection::vec("[AAB12é \n]{0,30}", 8)
}

fn compile(rules: &str) -> Option<Scanner> {
    open(&format!("SCANNER S : {rules} END S."))
}

/// Every error must point into the text.
fn open(text: &str) -> Option<Scanner> {
    let errors = match Scanner::open(text) {
        Ok(scanner) => return Some(scanner),
        Err(errors) => errors,
    };
    assert!(!errors.is_empty());
    for error in &errors {
        let mut spans = error.related.iter().map(|related| related.0).chain([error.span]);
        assert!(spans.all(|span| text.get(span.range()).is_some()), "{error:?}");
    }
    None
}

/// Scans `input`, `chunk` bytes at a time, and checks what holds of every scan.
fn scan<'s>(scanner: &'s Scanner, input: &str, chunk: usize) -> Result<Vec<Event<'s>>, Limit> {
    let reader = BufReader::with_capacity(chunk, input.as_bytes());
    let events =
        scanner.scan(reader).collect::<Result<Vec<_>, _>>().map_err(|stop| match stop {
            Stop::Exceeded { limit, .. } => limit,
            Stop::Input(error) => panic!("{error}"),
        })?;
    let lines = Lines::new(input);
    let check = |start: Position| {
        let place = lines.place(start.offset as usize);
        assert_eq!((start.line, start.column), (place.line as u64, place.column as u64));
    };
    for event in &events {
        match event {
            Event::Fault(fault) => check(fault.start),
            Event::Token(token) => {
                check(token.start);
                let mut consumed = input[token.span().range()].chars();
                assert!(
                    token.text.chars().all(|kept| consumed.any(|each| each == kept)),
                    "{token:?}"
                );
            }
        }
    }
    Ok(events)
}

/// Replaces some of the words of `text` by others of its words.
fn shuffle_words(text: &str, edits: &[(Index, Index, bool)]) -> String {
    let mut words: Vec<_> = text.split_inclusive([' ', '\n']).collect();
    for (target, source, is_deletion) in edits {
        let (target, source) = (target.index(words.len()), source.index(words.len()));
        words[target] = if *is_deletion { "" } else { words[source] };
    }
    words.concat()
}

/// Changes numbers of stored tables, and forges the checksum.
fn forge(stored: &str, edits: &[(Index, u8)]) -> String {
    let (body, _) = stored.rsplit_once("checksum").unwrap();
    let mut words: Vec<_> = body.split_inclusive([' ', '\n']).map(str::to_owned).collect();
    let is_number = |at: &usize| words[*at].trim().parse::<u64>().is_ok();
    let numbers: Vec<_> = (3..words.len()).filter(is_number).collect();
    for (place, number) in edits {
        let word = &mut words[*place.get(&numbers)];
        word.replace_range(..word.len() - 1, &number.to_string());
    }
    let body = words.concat();
    format!("{body}checksum {}", crc32fast::hash(body.replace('\n', " ").as_bytes()))
}

#[test]
fn fuzz_forgeries_get_past_the_checksum() {
    assert!(Scanner::load(&forge(&open(EVERY_STEP).unwrap().store(), &[])).is_ok());
}

proptest! {
    #![proptest_config(nucleus_testing::seeded(600))]

    #[test]
    fn fuzz_the_plain_loop_against_the_general_one(rules in subset_rules(), inputs in inputs()) {
        let Some(plain) = compile(&rules) else { return Ok(()) };
        let general = compile(&format!("{rules} {OUTSIDE_SUBSET}")).unwrap();
        prop_assert!(!general.is_plain());
        for (index, input) in inputs.iter().enumerate() {
            let expected = scan(&general, input, 4096);
            prop_assert!(expected.is_ok());
            prop_assert_eq!(scan(&plain, input, 1 + index * index), expected);
        }
    }

    #[test]
    fn fuzz_the_whole_language(rules in whole_rules(), inputs in inputs()) {
        let Some(scanner) = compile(&rules) else { return Ok(()) };
        let loaded = Scanner::load(&scanner.store()).unwrap();
        for input in &inputs {
            let expected = scan(&scanner, input, 4096);
            prop_assert!(expected.is_ok(), "what compiles halts: {expected:?}");
            prop_assert_eq!(scan(&loaded, input, 1), expected);
        }
    }

    #[test]
    fn fuzz_any_text_as_a_specification(text in "(SCANNER |END |S |N |NOT |ELSE |->|=>|[-:;.=*?+|()#'\"\n1é]|\\PC){0,40}") {
        open(&text);
        open(&format!("SCANNER S : S -> {text} ; END S."));
        open(&format!("FSCAN TABLES {text}"));
    }

    #[test]
    fn fuzz_edited_specifications(edits in proptest::collection::vec(any::<(Index, Index, bool)>(), 1..4)) {
        if let Some(scanner) = open(&shuffle_words(EVERY_STEP, &edits)) {
            scan(&scanner, "2H<> AB;A≤≤≤ 1", 3).ok();
        }
    }

    #[test]
    fn fuzz_forged_tables(
        edits in proptest::collection::vec((any::<Index>(), 0..12_u8), 1..4),
        specification in select(&[EVERY_STEP, "SCANNER S : S -> ' '* T ; T -> \"A\" P => \"T\" ; SCANNER P : P -> \"≤\"* ; END P ; END S."][..]),
        input in "[12HAB ;≤]{0,20}",
    ) {
        if let Some(scanner) = open(&forge(&open(specification).unwrap().store(), &edits)) {
            prop_assert!(scanner.scan(input.as_bytes()).nth(2_000_000).is_none());
        }
    }
}

#[test]
fn fuzz_input_to_the_built_in_scanners() {
    let scanners = [NUCLEUS, PASCAL].map(|text| open(text).unwrap());
    let strategy = ("([ -~\n\t]|[(*){}'$.1eE]|ASSERT|↑|\\PC){0,60}", 0..90_u16);
    let mut runner = proptest::test_runner::TestRunner::new(nucleus_testing::seeded(500));
    let result = runner.run(&strategy, |(input, width)| {
        for scanner in &scanners {
            prop_assert_eq!(
                scan(scanner, &input, 2).unwrap(),
                scan(scanner, &input, 4096).unwrap()
            );
            let mut options = Options::default();
            options.cards = Some(width);
            let cards = |chunk| {
                scanner.scan_with(BufReader::with_capacity(chunk, input.as_bytes()), options)
            };
            prop_assert!(cards(1).map(Result::unwrap).eq(cards(4096).map(Result::unwrap)));
        }
        Ok(())
    });
    result.unwrap();
}
