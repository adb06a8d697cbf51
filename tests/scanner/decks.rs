//! Generated lines and decks: mostly well formed, with every kind of error and limit among them.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::line::{COMMANDS, KEYWORDS};

/// A few batches of edits to the same few lines, so that most of them are rescans.
pub fn edits() -> impl Strategy<Value = String> {
    let tail = prop_oneof![
        6 => Just(String::new()),
        12 => (1..12).prop_map(|number| format!("{:16}", 5 * number)),
        1 => (1..12).prop_map(|number| format!("{:>12}{:4}", "!", 5 * number)),
        1 => " {10}[ !X]{2}[ 019A]{4}",
        1 => " {12}99[89][09]",
    ];
    let text = prop_oneof![5 => line(), 1 => Just(String::new())];
    let card = (text, tail).prop_map(|(text, tail)| format!("{text:64}{tail}\n"));
    vec(vec(card, 1..8).prop_map(|cards| cards.concat()), 1..6).prop_map(|all| all.join("~EOF\n"))
}

/// Batches long enough to fill the heap, the symbol table and the error stack.
pub fn crowds() -> impl Strategy<Value = String> {
    let batch = |line: BoxedStrategy<String>| vec(line, 1..150).prop_map(|lines| lines.join("\n"));
    let batches = prop_oneof![
        batch(line().boxed()),
        batch("[\"1]".boxed()),
        batch("[-+(]{13,15}".boxed()),
        batch("[A-Z]{2}".boxed()),
    ];
    vec(batches, 1..10).prop_map(|all| all.join("\n~EOF\n") + "\n")
}

pub fn line() -> impl Strategy<Value = String> {
    let words: Vec<&str> = KEYWORDS.split(' ').chain(COMMANDS.split(' ')).collect();
    let symbol = prop_oneof![
        6 => select(words.clone()).prop_map(str::to_owned),
        2 => (select(words), 0..8usize, "[A-Z0-9]?").prop_map(|(word, place, instead)| {
            let place = place % word.len();
            [&word[..place], &instead, &word[place + 1..]].concat()
        }),
        4 => "[A-C][A-C0-1]{0,2}",
        2 => "\\$?[A-Z][A-Z0-9]{0,8}",
        3 => "[0-9]{1,9}",
        3 => "[0-9]{1,4}\\.[0-9]{0,4}",
        1 => "[0-9]\\.[0-9]{6}|[0-9]{7}\\.|[0-9][0-9.E]{1,4}",
        2 => "\"[ !#-_]{0,12}\"",
        12 => "[!#-/:-@\\[-_]",
    ];
    let spaced = (symbol, prop_oneof![6 => " ", 1 => " {0,3}"]).prop_map(|(text, gap)| text + &gap);
    let symbols = ("\\)?", vec(spaced, 0..18)).prop_map(|(start, rest)| start + &rest.concat());
    prop_oneof![8 => symbols, 1 => "[ -_]{0,64}", 1 => "[-+(,A ]{14,24}"]
        .prop_map(|text| text.chars().take(64).collect())
}
