//! Expressions of each type. Most are harmless, so that runs go on; a few court each trap.

use nucleus_axioms::Options;
use proptest::collection::vec;
use proptest::prelude::*;

use super::{Text, one_of};

/// Each of the texts can stand wherever a primary can.
#[derive(Clone)]
pub struct Expressions {
    pub integer: Text,
    pub boolean: Text,
    pub character: Text,
    /// Usually from 0 to 9.
    pub subscript: Text,
}

/// Stand-ins for the constants that depend on the width of an integer.
pub fn fill_in_extremes(source: &str, options: &Options) -> String {
    let greatest = options.greatest_integer();
    source
        .replace("{greatest}", &greatest.to_string())
        .replace("{half}", &(greatest / 2 + 1).to_string())
        .replace("{root}", &(greatest.isqrt() + 1).to_string())
}

pub fn constant() -> Text {
    prop_oneof![
        16 => (0..10_u8).prop_map(|value| value.to_string()),
        4 => one_of(&["(-1)", "(-2)", "(-7)", "10", "16", "63", "64", "100", "127"]),
        1 => one_of(&["{greatest}", "(-{greatest})", "(-{greatest} - 1)", "{half}", "{root}"]),
    ]
    .boxed()
}

pub fn relation() -> Text {
    one_of(&["<", "<=", ">=", ">", "=", "<>"])
}

impl Expressions {
    pub fn nested(depth: u32) -> Expressions {
        let leaves = Expressions {
            integer: prop_oneof![3 => one_of(&["I", "J", "K", "X", "Y", "Z"]), 2 => constant()]
                .boxed(),
            boolean: one_of(&["P", "Q", "P", "Q", "P", "Q", "TRUE", "FALSE"]),
            character: one_of(&["C", "D", "C", "D", "' '", "'A'", "'T'", "'0'", "'9'", "'#'"]),
            subscript: one_of(&[
                "I", "J", "K", "I", "J", "K", "I + 1", "J - 1", "1 + K", "I + J", "0", "1", "5",
                "9",
            ]),
        };
        (0..depth).fold(leaves.clone(), |inner, _| {
            let inner = Expressions {
                integer: prop_oneof![leaves.integer.clone(), inner.integer].boxed(),
                ..inner
            };
            inner.compounds(&leaves)
        })
    }

    fn compounds(&self, leaves: &Expressions) -> Expressions {
        let Expressions { integer, boolean, character, subscript } = self.clone();
        let any_type = prop_oneof![integer.clone(), boolean.clone(), character.clone()].boxed();
        let transfer = |to: &'static str| any_type.clone().prop_map(move |x| format!("{to}({x})"));
        let element =
            |arrays| (one_of(arrays), subscript.clone()).prop_map(|(a, i)| format!("{a}[{i}]"));
        let chain = |operand: &Text, operators| {
            (operand.clone(), vec((one_of(operators), operand.clone()), 1..4)).prop_map(
                |(first, rest)| {
                    let rest: String =
                        rest.iter().map(|(sign, next)| format!(" {sign} {next}")).collect();
                    format!("({first}{rest})")
                },
            )
        };
        let binary = |left: &Text, operator: Text, right: &Text| {
            (left.clone(), operator, right.clone())
                .prop_map(|(x, sign, y)| format!("({x} {sign} {y})"))
        };
        let divisor =
            one_of(&["2", "3", "4", "7", "10", "64", "1", "(-1)", "(-3)", "{half}", "{greatest}"]);
        let interval = (
            integer.clone(),
            [relation(), relation()],
            [constant(), constant()],
            one_of(&["&", "|"]),
        )
            .prop_map(|(x, [r, s], [a, b], sign)| format!("({x} {r} {a} {sign} {x} {s} {b})"));
        Expressions {
            integer: prop_oneof![
                6 => leaves.integer.clone(),
                6 => element(&["A", "B"]),
                6 => chain(&integer, &["+", "+", "-", "-", "*"]),
                4 => binary(&integer, one_of(&["/", "%"]), &divisor),
                1 => binary(&integer, one_of(&["/", "%"]), &integer),
                1 => integer.clone().prop_map(|x| format!("(-{x})")),
                2 => transfer("INTEGER"),
            ]
            .boxed(),
            boolean: prop_oneof![
                2 => leaves.boolean.clone(),
                3 => element(&["F"]),
                8 => binary(&integer, relation(), &integer),
                2 => binary(&character, relation(), &character),
                1 => binary(&boolean, relation(), &boolean),
                4 => chain(&boolean, &["&", "|"]),
                2 => interval,
                3 => boolean.clone().prop_map(|p| format!("(~{p})")),
                1 => transfer("BOOLEAN"),
            ]
            .boxed(),
            character: prop_oneof![
                leaves.character.clone(),
                element(&["CARD", "LINE"]),
                transfer("CHARACTER")
            ]
            .boxed(),
            subscript: prop_oneof![
                12 => leaves.subscript.clone(),
                4 => integer.clone().prop_map(|x| format!("INTEGER(CHARACTER({x})) % 10")),
                1 => integer,
            ]
            .boxed(),
        }
    }
}
