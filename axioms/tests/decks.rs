use nucleus_axioms::{Deck, Options, Printer};
use proptest::prelude::*;

/// Every record of a deck of ten columns, printed again, and then the error if there is one.
fn copy(deck: &[u8]) -> String {
    let mut options = Options::default();
    options.read_size = 10;
    let mut output = Vec::new();
    let (mut deck, mut printer) = (Deck::new(deck, &options), Printer::new(&mut output, &options));
    let mut error = String::new();
    while error.is_empty() && !deck.is_exhausted().unwrap() {
        match deck.read() {
            Ok(record) => printer.write(record).unwrap(),
            Err(found) => error = found.to_string(),
        }
    }
    printer.flush().unwrap();
    String::from_utf8(output).unwrap() + &error
}

#[track_caller]
fn assert_copy(deck: &str, expected: &str) {
    assert_eq!(copy(deck.as_bytes()), expected);
}

#[test]
fn cards_are_read_as_typed() {
    assert_copy("ab\r\n\r\n≤@\u{a0}x", "AB\n\n@@ X\n");
    assert_copy("A\tB\t\t\n", "A       B\n");
    assert_copy("0123456789          \n", "0123456789\n");
}

#[test]
fn reading_goes_on_after_an_end_of_file() {
    assert_copy("A\n~EOF\n~eof \t\nB\n", "A\n~EOF\n~EOF\nB\n");
}

#[test]
fn a_long_card_names_its_column_and_the_option() {
    let message = "card 2, column 12: the card is longer than 10 columns; \
                   shorten it, or raise --read-size";
    assert_copy("A\n0123456789 X\n", &format!("A\n{message}"));
}

#[test]
fn a_strange_character_is_named_with_what_to_type() {
    let message = "card 1, column 3: `’` (U+2019, a curly quote) is not one of the 64 Nucleus \
                   characters; type `'`";
    assert_copy("IT’S", message);
}

#[test]
fn a_broken_end_mark_is_refused() {
    for deck in ["~", "~EO\n", "~EOFX", "~EOF X", "~ EOF"] {
        assert!(copy(deck.as_bytes()).starts_with("card 1, column 1: `~`"), "{deck}");
    }
}

#[test]
fn a_line_may_span_many_reads() {
    assert_copy(&format!("A{}\nB", " ".repeat(200_000)), "A\nB\n");
}

proptest! {
    #![proptest_config(nucleus_testing::seeded(1000))]

    #[test]
    fn fuzz_any_bytes_give_a_deck_again_or_a_placed_error(bytes in prop::collection::vec(
        prop_oneof![9 => prop::sample::select(&b"Az9 ~EOF\t\r\n\n"[..]), 1 => any::<u8>()], 0..40,
    )) {
        let output = copy(&bytes);
        let (cards, error) = output.split_at(output.rfind('\n').map_or(0, |end| end + 1));
        prop_assert_eq!(copy(cards.as_bytes()), cards);
        let place = format!("card {}, column ", cards.lines().count() + 1);
        prop_assert!(error.is_empty() || error.starts_with(&place), "{}", error);
    }
}
