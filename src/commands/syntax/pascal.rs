//! The grammar of Pascal, and what no grammar says: advice, and the range of labels.

use nucleus_diagrams::{Event, Grammar, Lexeme, MAX_MESSAGES};
use nucleus_text::Diagnostic;

pub const GRAMMAR: &str = include_str!("pascal.ebnf");

/// Characters that Pascal lacks, and what it has for them.
const ADVICE: &[(&str, &str)] = &[
    ("\"“”„`", "a string is written `'like this'`"),
    ("_", "a name has only letters and digits"),
    ("!≠", "type `<>` for unequal, and `not` for negation"),
    ("%", "type `mod` for the remainder"),
    ("&", "type `and`"),
    ("|", "type `or`"),
    ("≤", "type `<=`"),
    ("≥", "type `>=`"),
    ("↑", "type `^`"),
    ("}", "no comment is open here: the first `}` or `*)` ends one"),
];

/// Replaces the parser's guess at a repair, where the faulty character says more.
pub fn advise(error: Diagnostic, text: &str) -> Diagnostic {
    let first = text.get(error.span.range()).and_then(|written| written.chars().next());
    match ADVICE.iter().find(|(characters, _)| first.is_some_and(|it| characters.contains(it))) {
        Some(&(_, help)) if error.code == "syntax" => {
            Diagnostic::error(error.code, error.span, error.message).with_help(help)
        }
        _ => error,
    }
}

/// The labels past 9999 in a correct tree, and how many more there are.
pub fn large_labels(
    grammar: &Grammar,
    text: &str,
    lexemes: &[Lexeme],
    events: &[Event],
) -> (Vec<Diagnostic>, usize) {
    let holders = ["label_part", "goto_statement", "statement"].map(|name| grammar.rule(name));
    let integer = grammar.terminal("integer");
    let mut open = Vec::new();
    let mut labels = events
        .iter()
        .filter_map(|event| {
            match *event {
                Event::Open(rule) => open.push(rule),
                Event::Close => drop(open.pop()),
                Event::Lexeme(index) if holders.contains(&open.last().copied()) => {
                    return Some(lexemes[index as usize]);
                }
                _ => {}
            }
            None
        })
        .filter(|each| {
            each.terminal == integer && text[each.span.range()].trim_start_matches('0').len() > 4
        });
    let error = |label: Lexeme| {
        Diagnostic::error("out-of-range", label.span, "a label must be from 0 to 9999")
    };
    (labels.by_ref().take(MAX_MESSAGES).map(error).collect(), labels.count())
}
