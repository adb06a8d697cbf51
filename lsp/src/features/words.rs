//! The words that no program declares.

#[rustfmt::skip]
pub const OF_STATEMENTS: &[&str] = &[
    "ARRAY", "ASSERT", "BOOLEAN", "CASE", "CHARACTER", "DO", "ELIHW", "ELSE", "ENTER", "ESAC",
    "EXIT", "FALSE", "FI", "GO TO", "HALT", "IF", "INCLUDE", "INTEGER", "NOP", "OF", "PROCEDURE",
    "READ", "RETURN", "START", "THEN", "TRUE", "WHILE", "WRITE",
];

/// Those that formulas share with statements.
pub const SHARED: &[&str] =
    &["BOOLEAN", "CHARACTER", "ELSE", "FALSE", "IF", "INTEGER", "THEN", "TRUE"];

/// A word of formulas, how it is written, and what it means.
#[rustfmt::skip]
const MEANINGS: &[(&str, &str, &str)] = &[
    ("ABS", "ABS(a)", "The size of a, without its sign."),
    ("ALL", "ALL(K IN low..high, p)", "Whether p is true for every K of the range."),
    ("AND", "p AND q", "Whether both are true. If p is false, q is not evaluated."),
    ("BOUND", "BOUND(A)", "The highest subscript of the array A."),
    ("COUNT", "COUNT(K IN low..high, p)", "For how many K of the range p is true."),
    ("DECREASES", "DECREASES e", "Claims that e is at least 0, and falls with each round or call."),
    ("DEFINE", "DEFINE F(N, M) = e", "Defines a function for all assertions."),
    ("IN", "K IN low..high", "K takes each value from low to high. The range may be empty."),
    ("LEMMA", "LEMMA L(N, M) = p", "Claims p for all arguments and in all states."),
    ("MAX", "MAX(a, b)", "The greater of the two."),
    ("MIN", "MIN(a, b)", "The lesser of the two."),
    ("NOT", "NOT p", "Whether p is false."),
    ("OR", "p OR q", "Whether either is true. If p is true, q is not evaluated."),
    ("SOME", "SOME(K IN low..high, p)", "Whether p is true for some K of the range."),
    ("SUM", "SUM(K IN low..high, e)", "The sum of e over the range."),
    ("USE", "USE L(a, b)", "Gives the prover this instance of a lemma."),
    (":LOC", ":LOC", "The point of this assertion."),
    (":LVL", ":LVL", "The top of the return-point stack, or -1 if no call is pending."),
    (":RDFL", ":RDFL(R, C)", "Column C of record R of the read file."),
    (":RDHD", ":RDHD", "How many records have been read."),
    (":REOF", ":REOF(R)", "Whether record R of the read file is an end of file."),
    (":RTNPT", ":RTNPT[K]", "The point to which the pending call at level K returns."),
    (":STEP", ":STEP", "How many instructions have been completed."),
    (":WEOF", ":WEOF(R)", "Whether record R of the write file is an end of file."),
    (":WTFL", ":WTFL(R, C)", "Column C of record R of the write file."),
    (":WTHD", ":WTHD", "How many records have been written."),
];

/// How a word of formulas is written, and what it means.
pub fn meaning(word: &str) -> Option<(&'static str, &'static str)> {
    let found = MEANINGS.iter().find(|(each, ..)| each.eq_ignore_ascii_case(word));
    found.map(|&(_, form, meaning)| (form, meaning))
}

/// Where the word that ends at an offset begins. A colon counts if it makes a word like `:STEP`.
pub fn start_of_word(text: &str, offset: usize) -> usize {
    let before = text[..offset].trim_end_matches(|each: char| each.is_ascii_alphanumeric());
    match before.strip_suffix(':') {
        Some(rest) if !rest.ends_with(|each: char| each.is_ascii_alphanumeric()) => rest.len(),
        _ => before.len(),
    }
}

#[test]
fn every_word_of_formulas_has_its_meaning() {
    let explained: Vec<_> = MEANINGS.iter().map(|&(word, ..)| word).collect();
    assert_eq!(explained, nucleus_compiler::FORMULA_WORDS);
}
