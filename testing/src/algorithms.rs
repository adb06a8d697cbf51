//! Generated programs in the style of real algorithms, which seldom trap and so run for long.
//!
//! They have what an optimiser reasons about: counters compared with each other, cells that are
//! tested and then used, subscripts near the bounds, and recursion that restores a variable.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::programs::{Sample, options};

/// In a phrase, `v` stands for any variable, `a` for any array, `c` for a small constant, `r` for
/// a relation and `s` for a safe subscript. `t` stands for a test and `b` for a body. `x` and `y`
/// are variables that stay the same throughout the phrase.
const STATEMENTS: &[&str] = &[
    "x := c",
    "x := y",
    "x := x + 1",
    "x := x - 1",
    "x := y + c",
    "x := y - c",
    "x := v + v",
    "x := v - v",
    "x := (x + y) / 2",
    "x := x * y % 13",
    "x := y * y % 17",
    "x := v % (y * y + 1)",
    "x := y / (c + 1)",
    "x := (x * 5 + c) % 11",
    "x := -y",
    "x := INTEGER(t)",
    "x := a[s]",
    "x := (a[s] + a[s]) % 9",
    "a[s] := v",
    "a[s] := c",
    "a[s] := (a[s] + x) % 7",
    "a[s] := a[s]",
    "READ CARD; x := INTEGER(CARD[1]) % 12",
    "x := INTEGER(CARD[s]) / 6",
    "CARD[s] := CHARACTER(x)",
    "FLAG[s] := t",
    "ENTER LEAF",
    "ENTER LEAF",
    "ENTER DOWN",
];
const COMPOUNDS: &[&str] = &[
    "IF t THEN b FI",
    "IF t THEN b ELSE b FI",
    "IF t THEN x := y; FI",
    "IF t THEN x := x + 1; ELSE x := x - y; FI",
    "IF t THEN a[s] := x; ELSE a[s] := y; FI",
    "IF t THEN RETURN; FI",
    "IF x >= 0 & x < 12 THEN IF A[x] r y THEN b v := A[x]; A[x + 1] := v; FI; FI",
    "IF x > 0 & x <= 12 THEN B[x] := c; b v := B[x] - B[x - 1]; FI",
    "IF x <> 0 THEN v := y / x; v := y % x; FI",
    "x := 0; WHILE x < 9 DO b x := x + 1; ELIHW",
    "x := 0; WHILE x <> 7 & t DO A[x] := y; x := x + 1; ELIHW",
    "x := c; WHILE x r y & x < 12 DO b x := x + 1; ELIHW",
    "x := 12; WHILE x > 0 DO x := x - 1; v := B[x]; b ELIHW",
    "WHILE x < y DO x := x + 1; b y := y - 1; ELIHW",
    "CASE x OF 0: b 1: 2: b 5: b ELSE b ESAC",
];
const TESTS: &[&str] = &[
    "x r y",
    "x r y",
    "x r c",
    "x + 1 r y",
    "x - y r c",
    "a[s] r x",
    "a[s] r a[s]",
    "x % 2 = 0",
    "x r y & v r c",
    "x r c | y r v",
    "~(x r y)",
    "FLAG[s]",
    "x * x r y",
    "CARD[s] r '5'",
];
const SUBSCRIPTS: &[&str] =
    &["c", "c", "(x % 7 + 6)", "(x % 7 + 6)", "(x % 13 + 13) % 13", "INTEGER(CHARACTER(x)) / 5"];

const DECLARATIONS: &str = "INTEGER I, J, K, M, DEPTH; INTEGER ARRAY A[12], B[12];
BOOLEAN ARRAY FLAG[12]; CHARACTER ARRAY CARD[12];";

/// Programs, each with a deck and with any of the machine's [`options`].
pub fn strategy() -> BoxedStrategy<Sample> {
    let cards = vec(select(&["1", "A", "93", "Z7#", " "][..]), 0..8);
    (vec(any::<u8>(), 600), cards, options())
        .prop_map(|(choices, cards, options)| {
            let mut writer = Writer { choices: choices.into_iter(), may_enter: false };
            let leaf = writer.body(1);
            writer.may_enter = true;
            let [before, after] = [1, 1].map(|depth| writer.body(depth));
            let main = [3, 2, 2].map(|depth| writer.body(depth)).concat();
            let source = format!(
                "{DECLARATIONS}\nPROCEDURE LEAF; {leaf} EXIT;
PROCEDURE DOWN; IF DEPTH < 3 THEN DEPTH := DEPTH + 1; {before} ENTER DOWN; {after}
DEPTH := DEPTH - 1; A[DEPTH] := I; FI; EXIT;
PROCEDURE MAIN; I := 1; J := 2; K := 3; M := 0; DEPTH := 0; AGAIN: {main}
IF I <> 4 THEN GO TO AGAIN; FI; EXIT; START MAIN\n"
            );
            Sample { source, deck: cards.join("\n"), options }
        })
        .boxed()
}

/// Writes a program from a list of choices, so that shrinking the list simplifies the program.
struct Writer {
    choices: std::vec::IntoIter<u8>,
    may_enter: bool,
}

impl Writer {
    fn choose<T: Copy>(&mut self, among: &[T]) -> T {
        among[usize::from(self.choices.next().unwrap_or(0)) % among.len()]
    }

    fn body(&mut self, depth: u32) -> String {
        (0..self.choose(&[1, 2, 3])).map(|_| self.statement(depth) + ";\n").collect()
    }

    fn statement(&mut self, depth: u32) -> String {
        let is_compound = depth > 0 && self.choose(&[false, true]);
        let phrase = self.choose(if is_compound { COMPOUNDS } else { STATEMENTS });
        let is_allowed = self.may_enter || !phrase.starts_with("ENTER");
        self.expand(if is_allowed { phrase } else { "NOP" }, depth)
    }

    fn variable(&mut self) -> &'static str {
        self.choose(&["I", "J", "K", "M"])
    }

    fn expand(&mut self, phrase: &str, depth: u32) -> String {
        let (x, y) = (self.variable(), self.variable());
        let mut text = String::new();
        for letter in phrase.chars() {
            match letter {
                'x' => text += x,
                'y' => text += y,
                'v' => text += self.variable(),
                'a' => text += self.choose(&["A", "B"]),
                'c' => text += self.choose(&["0", "1", "2", "3", "7", "12"]),
                'r' => text += self.choose(&["<", "<=", "=", "<>", ">=", ">"]),
                'b' => text += &self.body(depth - 1),
                's' | 't' => {
                    let inner = self.choose(if letter == 's' { SUBSCRIPTS } else { TESTS });
                    text += &self.expand(inner, depth);
                }
                _ => text.push(letter),
            }
        }
        text
    }
}
