//! Statements and procedure bodies.

use std::ops::Range;

use proptest::collection::vec;
use proptest::option;
use proptest::prelude::*;
use proptest::sample::select;

use super::expressions::{Expressions, relation};
use super::{Text, one_of};

/// Where a body may be given statements that set variables.
pub const SETUP: &str = "{setup}";
/// Stand-ins until a body is whole, and its labels can be numbered.
const LABEL: &str = "{label}";
const JUMP: &str = "{jump}";

pub fn procedure_body(
    callees: &'static [&'static str],
    length: Range<usize>,
    assertions: &Option<Text>,
) -> Text {
    let sometimes = |chance| match assertions.clone() {
        Some(texts) => option::weighted(chance, texts).prop_map(Option::unwrap_or_default).boxed(),
        None => Just(String::new()).boxed(),
    };
    let expressions = Expressions::nested(3);
    let simple = simple(&expressions, callees);
    let item = |statement: Text| {
        (sometimes(0.15), proptest::bool::weighted(0.15), statement).prop_map(
            |(before, is_labelled, text)| {
                format!("{before}{}{text};\n", if is_labelled { LABEL } else { "" })
            },
        )
    };
    let body =
        |statement, length| vec(item(statement), length).prop_map(|all| all.concat()).boxed();
    let statement = (0..2).fold(simple.clone(), |inner, _| {
        let compound = compound(&expressions, body(inner, 1..4), sometimes(0.8));
        prop_oneof![simple.clone(), compound].boxed()
    });
    (sometimes(0.5), body(statement, length), sometimes(0.5), any::<u16>())
        .prop_map(|(entry, body, exit, seed)| {
            format!("{entry}{SETUP}{}{exit}", number_labels(&body, seed.into()))
        })
        .boxed()
}

fn simple(expressions: &Expressions, callees: &'static [&'static str]) -> Text {
    let Expressions { integer, boolean, character, subscript } = expressions.clone();
    let assign = |scalars, arrays, value: Text| {
        let element = (one_of(arrays), subscript.clone()).prop_map(|(a, i)| format!("{a}[{i}]"));
        (prop_oneof![one_of(scalars), element], value).prop_map(|(to, x)| format!("{to} := {x}"))
    };
    let enter = match callees {
        [] => one_of(&["NOP"]),
        _ => select(callees).prop_map(|callee| format!("ENTER {callee}")).boxed(),
    };
    prop_oneof![
        16 => assign(&["X", "Y", "Z"], &["A", "B"], integer),
        5 => assign(&["P", "Q"], &["F"], boolean),
        4 => assign(&["C", "D"], &["CARD", "LINE"], character),
        8 => one_of(&[
            "X := X + 1", "Y := Y - 1", "Z := Z + X", "X := X * 3 + 1", "Y := Y / 2", "J := (J + 1) % 9",
            "K := 8 - K", "J := I", "Z := A[I]; A[I] := A[J]; A[J] := Z", "X := X + A[I] * B[J]",
        ]),
        7 => enter,
        4 => one_of(&["READ CARD", "READ LINE", "WRITE CARD", "WRITE LINE"]),
        3 => one_of(&[JUMP, JUMP, JUMP, JUMP, JUMP, "NOP", "NOP", "RETURN", "RETURN", "HALT"]),
    ]
    .boxed()
}

fn compound(expressions: &Expressions, body: Text, invariant: Text) -> Text {
    let Expressions { integer, boolean, subscript, .. } = expressions.clone();
    let otherwise = option::of(body.clone())
        .prop_map(|body| body.map_or(String::new(), |body| format!("ELSE\n{body}")));
    let counter = || one_of(&["I", "J", "K"]);
    let count_up = (counter(), one_of(&["<", "<=", "<>"]), 1..9, invariant.clone(), body.clone())
        .prop_map(|(i, relation, last, invariant, body)| {
            format!(
                "{i} := 0;\n{invariant}WHILE {i} {relation} {last} DO\n{body}{i} := {i} + 1;\nELIHW"
            )
        });
    let count_down = (counter(), relation(), counter(), invariant.clone(), body.clone()).prop_map(
        |(i, relation, j, invariant, body)| {
            let test = format!("{i} > 0 & {i} {relation} {j}");
            format!("{i} := 8;\n{invariant}WHILE {test} DO\n{i} := {i} - 1;\n{body}ELIHW")
        },
    );
    let label = prop_oneof![8 => 0..10_u8, 1 => 0..128_u8];
    let alternatives = vec((vec(label, 1..3), body.clone()), 1..5).prop_map(alternatives);
    prop_oneof![
        6 => (boolean.clone(), body.clone(), otherwise.clone())
            .prop_map(|(test, then, otherwise)| format!("IF {test} THEN\n{then}{otherwise}FI")),
        3 => count_up,
        1 => count_down,
        1 => (invariant, boolean, body)
            .prop_map(|(invariant, test, body)| format!("NOP;\n{invariant}WHILE {test} DO\n{body}ELIHW")),
        2 => (prop_oneof![integer, subscript], alternatives, otherwise)
            .prop_map(|(selector, arms, otherwise)| format!("CASE {selector} OF\n{arms}{otherwise}ESAC")),
    ]
    .boxed()
}

fn alternatives(arms: Vec<(Vec<u8>, String)>) -> String {
    let (mut text, mut used) = (String::new(), Vec::new());
    for (labels, body) in arms {
        for wanted in labels {
            let label = (wanted..128).chain(0..).find(|label| !used.contains(label)).unwrap();
            used.push(label);
            text += &format!("{label}: ");
        }
        text += &body;
    }
    text
}

fn number_labels(body: &str, seed: usize) -> String {
    let count = body.matches(LABEL).count();
    let jump = |index: usize| match count {
        0 => "NOP".to_owned(),
        _ => format!("GO TO L{}", (seed + index * (seed / 256)) % count),
    };
    replace_each(&replace_each(body, LABEL, |index| format!("L{index}: ")), JUMP, jump)
}

fn replace_each(text: &str, marker: &str, replacement: impl Fn(usize) -> String) -> String {
    let mut pieces = text.split(marker);
    let first = pieces.next().unwrap_or_default().to_owned();
    pieces.enumerate().fold(first, |text, (index, piece)| text + &replacement(index) + piece)
}
