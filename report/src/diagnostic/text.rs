//! Diagnostics as text. It has a terminal's colours, for an `anstream` stream to keep or drop.

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use nucleus_text::{Diagnostic, Severity, Span};

use crate::source::Source;

/// The most of a span, and of a line around it, that is shown.
const SHOWN_BYTES: usize = 1000;

type Underline<'a> = (AnnotationKind, Span, Option<&'a str>);

/// An error that is about no place in a text.
pub fn render_error(message: &str) -> String {
    Renderer::styled().render(&[Group::with_title(Level::ERROR.primary_title(message))])
}

/// Sets a diagnostic under its source lines. An empty code is left out.
pub fn render(source: &Source, diagnostic: &Diagnostic) -> String {
    let level = if diagnostic.severity == Severity::Error { Level::ERROR } else { Level::WARNING };
    let mut title = level.primary_title(&diagnostic.message);
    if !diagnostic.code.is_empty() {
        title = title.id(diagnostic.code);
    }
    let primary = (AnnotationKind::Primary, diagnostic.span, diagnostic.label.as_deref());
    let related = diagnostic.related.iter();
    let related = related.map(|(span, label)| (AnnotationKind::Context, *span, Some(&label[..])));
    let is_near = |(_, span, _): &Underline| {
        source.file(*span) == source.file(diagnostic.span)
            && span.to(diagnostic.span).range().len() <= SHOWN_BYTES
    };
    let (near, far): (Vec<_>, Vec<_>) = related.partition(is_near);
    let mut group = quote(source, Group::with_title(title), &[vec![primary], near].concat());
    for underline in far {
        group = quote(source, group, &[underline]);
    }
    group = group.elements(diagnostic.notes.iter().map(|note| Level::NOTE.no_name().message(note)));
    group = group.elements(diagnostic.help.iter().map(|help| Level::HELP.message(help)));
    Renderer::styled().render(&[group])
}

/// Hands the renderer only the lines that it needs, since it reads all that it is given.
fn quote<'a>(source: &'a Source, mut group: Group<'a>, underlines: &[Underline<'a>]) -> Group<'a> {
    let (text, first) = (&source.text, underlines[0].1);
    let whole = underlines.iter().fold(first, |whole, (_, span, _)| whole.to(*span));
    let all = whole.range();
    let last = (all.end.max(all.start + 1) - 1).min(all.start + 2 * SHOWN_BYTES);
    let line_start = source.line_around(all.start).start;
    let start = text.floor_char_boundary(line_start.max(all.start.saturating_sub(SHOWN_BYTES)));
    let end = text.floor_char_boundary(source.line_around(last).end.min(last + SHOWN_BYTES));
    let mut snippet = Snippet::source(&text[start..end]).line_start(source.line(whole));
    if start == line_start {
        snippet = snippet.path(source.file(first));
    } else {
        // The renderer cannot count the columns of a line that has lost its beginning.
        let at = source.locate(first);
        group = group.element(Origin::path(at.file).line(at.line).char_column(at.column));
    }
    let within =
        |offset: u32| text.floor_char_boundary((offset as usize).clamp(start, end)) - start;
    let annotation = |&(kind, span, label): &Underline<'a>| {
        kind.span(within(span.start)..within(span.end)).label(label)
    };
    group.element(snippet.annotations(underlines.iter().map(annotation)))
}
