//! Nucleus text of any length, the same on every run.

/// In each, `N` stands for a name, `D` for a number and `E` for an expression.
const LINES: &[&str] = &[
    "  N := E ;",
    "  N := E ;",
    "    N [ E ] := E ;",
    "  IF E <= E THEN",
    "  IF N [ N ] ≠ 'A' & ~ N THEN",
    "  ELSE",
    "  FI;",
    "  WHILE N < D DO",
    "  ELIHW;",
    "  ENTER N ;",
    "  READ N ;",
    "  ASSERT D <= N <= E , N [ N ] = ';' ;",
    "$ THE LOOP ENDS WHEN N REACHES D $",
    "INTEGER ARRAY N [ D ] , N [ D ] ;",
    "PROCEDURE N ;",
    "EXIT;",
];
const EXPRESSIONS: &[&str] = &["N", "N", "D", "N + D", "N * N - D", "( N + N ) / D", "N [ N ] % D"];
const NAMES: &[&str] =
    &["I", "J", "K", "SUM", "COUNT", "LINE", "CARD", "TOTAL", "INDEX", "FOUND", "ROW2", "Width"];

/// Whole lines, of at least `size` bytes in all.
pub fn program(size: usize) -> String {
    let mut writer = Writer { text: String::new(), seed: 1973 };
    while writer.text.len() < size {
        writer.write_one_of(LINES);
        writer.text.push('\n');
    }
    writer.text
}

struct Writer {
    text: String,
    seed: u64,
}

impl Writer {
    fn write_one_of(&mut self, patterns: &[&str]) {
        for (index, word) in patterns[self.below(patterns.len())].split(' ').enumerate() {
            let is_tight =
                matches!(word, ";" | "," | "[" | "]" | ")") || self.text.ends_with(['[', '(']);
            self.text.extend((index > 0 && !is_tight).then_some(' '));
            match word {
                "N" => self.write_one_of(NAMES),
                "E" => self.write_one_of(EXPRESSIONS),
                "D" => {
                    let number = self.below(2000) >> self.below(10);
                    self.text += &number.to_string();
                }
                _ => self.text += word,
            }
        }
    }

    /// Knuth's linear congruential generator.
    fn below(&mut self, bound: usize) -> usize {
        self.seed = self.seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.seed >> 33) as usize % bound
    }
}
