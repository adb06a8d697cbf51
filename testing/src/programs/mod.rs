//! Generated Nucleus programs, as source text, each with a deck and machine options.
//!
//! Every program compiles under its options, and declares exactly these:
//!
//! | type | simple variables | arrays |
//! |---|---|---|
//! | INTEGER | `I`, `J`, `K` (mostly loop counters), `X`, `Y`, `Z` | `A[9]`, `B[20]` |
//! | BOOLEAN | `P`, `Q` | `F[9]` |
//! | CHARACTER | `C`, `D` | `CARD[12]`, `LINE[9]` |
//!
//! The procedures are `MAIN`, `ONE`, `TWO` and `LEAF`, and the labels `L0`, `L1` and so on. Programs
//! loop, jump into loops, recurse, read, write and meet every trap. Many never end, so
//! [`Options::max_steps`] is always set.
//!
//! ```
//! use nucleus_testing::programs::Programs;
//! use proptest::prelude::*;
//!
//! let assertions = proptest::sample::select(vec!["I >= 0", "X = Y"]).prop_map(String::from);
//! let samples = Programs::default().assertions(assertions).strategy();
//! proptest!(nucleus_testing::seeded(4), |(sample in samples)| {
//!     prop_assert!(sample.source.ends_with("START MAIN\n"));
//! });
//! ```

mod expressions;
mod statements;

use std::fmt;

use nucleus_axioms::Options;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

type Text = BoxedStrategy<String>;

const DECLARATIONS: &str = "INTEGER I, J, K, X, Y, Z; INTEGER ARRAY A[9], B[20];
BOOLEAN P, Q; BOOLEAN ARRAY F[9];
CHARACTER C, D; CHARACTER ARRAY CARD[12], LINE[9];\n";

/// Sets most cells, so that `--trap-unset` does not end every run at once.
const SETUP: &str = "I := 0; J := 1; K := 2; P := TRUE; Q := FALSE; C := 'A'; D := '7';
WHILE I < 9 DO A[I] := 7 - I; B[I] := I * I; F[I] := I % 3 = 0; LINE[I] := D; I := I + 1; ELIHW;
I := 3;\n";

/// A program, and what to run it with.
#[derive(Clone)]
pub struct Sample {
    pub source: String,
    pub deck: String,
    pub options: Options,
}

/// The settings of the generator.
#[derive(Clone, Default)]
pub struct Programs {
    assertions: Option<Text>,
    options: Option<BoxedStrategy<Options>>,
}

impl Programs {
    /// Scatters `ASSERT text;` at loop heads, entries and exits, and between statements.
    pub fn assertions(self, texts: impl Strategy<Value = String> + 'static) -> Programs {
        Programs { assertions: Some(texts.boxed()), ..self }
    }

    /// Takes options from here, in place of [`options`].
    pub fn options(self, options: impl Strategy<Value = Options> + 'static) -> Programs {
        Programs { options: Some(options.boxed()), ..self }
    }

    pub fn strategy(self) -> BoxedStrategy<Sample> {
        let assertions = self.assertions.map(|texts| texts.prop_map(|t| format!("ASSERT {t};\n")));
        let assertions = assertions.map(Strategy::boxed);
        let body = |callees, length| statements::procedure_body(callees, length, &assertions);
        let bodies = (
            body(&["ONE", "TWO", "LEAF", "LEAF"], 1..8),
            body(&["ONE", "TWO", "LEAF", "MAIN"], 1..4),
            body(&["LEAF"], 1..4),
            body(&[], 1..3),
        );
        let setup = [(); 3].map(|()| expressions::constant());
        let options = self.options.unwrap_or_else(options);
        (bodies, proptest::option::weighted(0.9, setup), deck(), options)
            .prop_map(|((main, one, two, leaf), setup, deck, options)| {
                let setup =
                    setup.map(|[x, y, z]| format!("X := {x}; Y := {y}; Z := {z};\n{SETUP}"));
                let main = main.replace(statements::SETUP, &setup.unwrap_or_default());
                let mut source = DECLARATIONS.to_owned();
                for (name, body) in [("LEAF", leaf), ("TWO", two), ("ONE", one), ("MAIN", main)] {
                    let body = body.replace(statements::SETUP, "");
                    source += &format!("PROCEDURE {name};\n{body}EXIT;\n");
                }
                let source = expressions::fill_in_extremes(&source, &options) + "START MAIN\n";
                Sample { source, deck, options }
            })
            .boxed()
    }
}

/// Every machine option, with a limit of at most 3,000 steps.
pub fn options() -> BoxedStrategy<Options> {
    let int_bits = prop_oneof![5 => Just(64), 1 => Just(32), 1 => Just(8), 1 => Options::INT_BITS];
    let max_level = prop_oneof![2 => Just(511), 1 => 0..4_u32, 2 => 14..24_u32];
    let size = |usual: u32| prop_oneof![3 => Just(usual), 1 => 1..16_u32];
    let max_steps = prop_oneof![1 => 0..200_u64, 5 => 200..3000_u64];
    let flags = (proptest::bool::weighted(0.15), any::<bool>());
    (int_bits, max_level, size(80), size(132), max_steps, flags)
        .prop_map(|(int_bits, max_level, read_size, write_size, max_steps, flags)| {
            let mut options = Options::default();
            (options.int_bits, options.max_level) = (int_bits, max_level);
            (options.read_size, options.write_size) = (read_size, write_size);
            (options.max_steps, (options.trap_unset, options.glyphs)) = (Some(max_steps), flags);
            options
        })
        .boxed()
}

/// A few cards, now and then a bad one.
fn deck() -> impl Strategy<Value = String> {
    let columns = vec(select(&b"  0123456789ABFTZ+-,#"[..]).prop_map(char::from), 0..15);
    let card = prop_oneof![
        30 => columns.prop_map(String::from_iter),
        4 => Just("~EOF".to_owned()),
        1 => Just("{".to_owned()),
    ];
    vec(card, 0..6).prop_map(|cards| cards.iter().map(|card| format!("{card}\n")).collect())
}

/// One of the texts.
fn one_of(texts: &'static [&'static str]) -> Text {
    select(texts).prop_map(String::from).boxed()
}

impl fmt::Debug for Sample {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "\n{}deck: {:?}\n{:?}", self.source, self.deck, self.options)
    }
}
