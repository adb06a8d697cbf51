//! A finding set large, and a witness deck.

use maud::{Markup, html};
use nucleus_text::{Diagnostic, Span};

use crate::source::Source;
use crate::status::Status;
use crate::words::{clipped, ruler};

/// Of the text at fault, and of the line on each side of it.
const MOST_QUOTED_BYTES: usize = 400;
const MOST_CONTEXT_BYTES: usize = 80;
const MOST_NOTE_CHARACTERS: usize = 1000;
const MOST_DECK_BYTES: usize = 50_000;
const MOST_CARDS: usize = 1000;

pub fn callout(source: &Source, status: Status, finding: &Diagnostic) -> Markup {
    let note = |text: &str| sentence(&clipped(text, MOST_NOTE_CHARACTERS));
    html! {
        div class={ "callout " (status.class()) } {
            h3 { (note(&finding.message)) }
            (quotation(source, finding.span))
            @if let Some(label) = &finding.label { p.label { (clipped(label, MOST_NOTE_CHARACTERS)) } }
            @for (span, words) in &finding.related {
                p { (note(words)) ", at line " (source.spell_line(*span)) ":" }
                (quotation(source, *span))
            }
            @for text in finding.notes.iter().chain(&finding.help) { p { (note(text)) } }
        }
    }
}

/// The span, marked, within its line.
fn quotation(source: &Source, span: Span) -> Markup {
    let (text, span) = (&source.text, span.range());
    let [first, last] = [span.start, span.end].map(|at| source.line_around(at));
    let start = first.start.max(span.start.saturating_sub(MOST_CONTEXT_BYTES));
    let middle = span.end.min(span.start + MOST_QUOTED_BYTES);
    let end = if middle < span.end { middle } else { last.end.min(span.end + MOST_CONTEXT_BYTES) };
    let [start, middle, end] = [start, middle, end].map(|offset| text.floor_char_boundary(offset));
    html! {
        pre.quotation {
            @if start > first.start { "…" }
            (text[start..span.start].trim_start())
            mark { (text[span.start..middle]) }
            (text[middle..end].trim_end())
            @if end < last.end { "…" }
        }
    }
}

/// Messages begin in lower case, as suits a terminal.
fn sentence(text: &str) -> String {
    let mut text = text.to_owned();
    text.get_mut(..1).into_iter().for_each(str::make_ascii_uppercase);
    text
}

/// The cards of a witness under a ruler. Their numbers are not part of the text, so it can be copied.
pub fn deck(text: &str, read_size: u32) -> Markup {
    let shown = &text[..text.floor_char_boundary(MOST_DECK_BYTES)];
    let cards: Vec<_> = shown.lines().take(MOST_CARDS).collect();
    let longest = cards.iter().map(|card| card.chars().count()).max().unwrap_or(0);
    let is_whole = shown.len() == text.len() && cards.len() == text.lines().count();
    html! {
        h3 { "Witness deck" }
        @if cards.is_empty() {
            p { "The empty deck: every READ meets an end of file." }
        } @else {
            div.deck tabindex="0" {
                div.ruler aria-hidden="true" { (ruler(longest.max(read_size.min(60) as usize))) }
                @for card in &cards { div.card { (card) } }
            }
        }
        @if !is_whole { p.left-out { "The rest of the deck is left out; --json gives all of it." } }
    }
}
