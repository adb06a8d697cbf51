//! The range of labels, which no grammar can say.

use nucleus_diagrams::{Event, Grammar, Lexeme, MAX_MESSAGES};
use nucleus_text::Diagnostic;

/// The labels past 9999 in a correct tree, and how many more there are.
pub(super) fn too_large(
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
