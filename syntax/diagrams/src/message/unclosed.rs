//! Finds the `begin` or `(` that a missing `end` or `)` belongs to.

use nucleus_text::Diagnostic;

use crate::grammar::{Rule, Terminal};
use crate::parse::{Event, Input};
use crate::words::is_word;

/// `events` is the tree up to `closer`, which ends the innermost open rule.
pub(super) fn point_to_opener(
    error: &mut Diagnostic,
    input: Input,
    events: &[Event],
    closer: Terminal,
) {
    let grammar = input.grammar;
    let Some((start, rule)) = innermost_open(events) else { return };
    let Some(&Event::Lexeme(opener)) = events.get(start + 1) else { return };
    let opener = opener as usize;
    let (Some(opening), Some(closing)) =
        (grammar.spelling(input.terminal(opener)), grammar.spelling(closer))
    else {
        return;
    };
    if is_word(opening) != is_word(closing) {
        return;
    }
    let pair = (input.terminal(opener), closer);
    match outdented(input, &events[start + 1..], rule, pair) {
        Some((inner, its_closer)) => {
            let suspect = format!("this `{opening}` may be the one that lacks its `{closing}`");
            error.related.push((input.span(inner), suspect));
            let reason = format!("since the `{closing}` that it takes is indented less");
            error.related.push((input.span(its_closer), reason));
        }
        None => error.related.push((input.span(opener), format!("this `{opening}` is not closed"))),
    }
}

fn innermost_open(events: &[Event]) -> Option<(usize, Rule)> {
    let mut depth = 0;
    events.iter().enumerate().rev().find_map(|(index, event)| {
        match *event {
            Event::Open(rule) if depth == 0 => return Some((index, rule)),
            Event::Open(_) => depth -= 1,
            Event::Close => depth += 1,
            _ => {}
        }
        None
    })
}

/// The first inner pair of the same kind whose closer stands left of the line of its opener.
fn outdented(
    input: Input,
    events: &[Event],
    rule: Rule,
    pair: (Terminal, Terminal),
) -> Option<(usize, usize)> {
    // For each open rule, its opener and the indentation of that line, if it is of the same kind.
    let mut open: Vec<Option<(usize, usize)>> = Vec::new();
    let mut margin = 0;
    let mut before = Event::Close;
    for &event in events {
        match event {
            Event::Open(_) => open.push(None),
            Event::Close => drop(open.pop()),
            Event::Lexeme(index) => {
                let index = index as usize;
                let indentation = input.indentation(index).map(str::len);
                margin = indentation.unwrap_or(margin);
                match open.last_mut() {
                    Some(top) if before == Event::Open(rule) && input.terminal(index) == pair.0 => {
                        *top = Some((index, margin));
                    }
                    Some(&mut Some((opener, wanted)))
                        if input.terminal(index) == pair.1
                            && indentation.is_some_and(|it| it < wanted) =>
                    {
                        return Some((opener, index));
                    }
                    _ => {}
                }
            }
            Event::Missing(_) | Event::Skipped(_) => {}
        }
        before = event;
    }
    None
}
