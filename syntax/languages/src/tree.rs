//! A parse tree as text.

use std::io::{self, Write};

use nucleus_diagrams::{Event, Grammar, Lexeme};

/// Writes a line for each rule and lexeme, indented by its depth.
pub fn write_tree(
    out: &mut dyn Write,
    grammar: &Grammar,
    text: &str,
    lexemes: &[Lexeme],
    events: &[Event],
) -> io::Result<()> {
    let written = |index: u32| text.get(lexemes[index as usize].span.range()).unwrap_or_default();
    let mut indent = 0;
    for event in events {
        match *event {
            Event::Open(rule) => {
                writeln!(out, "{:indent$}{}", "", grammar.rule_name(rule))?;
                indent += 2;
            }
            Event::Close => indent -= 2,
            Event::Lexeme(index) => writeln!(out, "{:indent$}{:?}", "", written(index))?,
            Event::Skipped(index) => writeln!(out, "{:indent$}{:?} (skipped)", "", written(index))?,
            Event::Missing(terminal) => {
                writeln!(out, "{:indent$}{} (missing)", "", grammar.terminal_name(terminal))?
            }
        }
    }
    Ok(())
}
