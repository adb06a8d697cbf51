//! Messages on standard error, each under its source line, and errors as JSON.

use std::io::Write;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use nucleus_text::{Diagnostic, Lines, Severity, Span};
use serde_json::{Value, json};

use crate::failure::{Failure, Status};
use crate::input::Source;
use crate::output;

/// The most of a span, and of a line around it, that is shown.
const SHOWN_BYTES: usize = 1000;

pub fn error(message: &str) {
    write(&Renderer::styled().render(&[Group::with_title(Level::ERROR.primary_title(message))]));
}

/// A line on standard error, with colour only where that is wanted.
pub fn write(line: &str) {
    // There is nowhere left to report a failure.
    let _ = anstream::stderr().write_all(format!("{line}\n").as_bytes());
}

/// Shows diagnostics on standard error, and then how many more there are.
pub fn show(source: &Source, diagnostics: &[Diagnostic], unreported: usize) {
    let quoter = Quoter::new(source);
    for diagnostic in diagnostics {
        write(&format!("{}\n", quoter.render(diagnostic)));
    }
    if unreported > 0 {
        write(&format!("... and {unreported} more"));
    }
}

/// Ends a command whose program or specification has errors. A binary file gets just one.
pub fn refuse(source: &Source, errors: &[Diagnostic], unreported: usize, json: bool) -> Failure {
    let binary = source.binary_error().map(|error| [error]);
    let (errors, unreported) = binary.as_ref().map_or((errors, unreported), |only| (only, 0));
    if !json {
        show(source, errors, unreported);
    } else if let Err(failure) = output::print_json(&errors_json(source, errors, unreported)) {
        return failure;
    }
    Failure::Reported(Status::Errors)
}

/// `{"errors": [...]}`, with `unreported` if there are more.
pub fn errors_json(source: &Source, errors: &[Diagnostic], unreported: usize) -> Value {
    let mut value = json!({ "errors": diagnostics_json(source, errors) });
    if unreported > 0 {
        value["unreported"] = unreported.into();
    }
    value
}

pub fn diagnostics_json(source: &Source, diagnostics: &[Diagnostic]) -> Value {
    let lines = Lines::new(&source.text);
    let related = |(span, message): &(Span, String)| {
        let place = lines.place(span.start as usize);
        json!({ "line": place.line, "column": place.column, "message": message })
    };
    let entry = |each: &Diagnostic| {
        let place = lines.place(each.span.start as usize);
        let mut entry = json!({ "code": each.code, "line": place.line, "column": place.column, "message": each.message });
        for (key, text) in [("label", &each.label), ("help", &each.help)] {
            text.iter().for_each(|text| entry[key] = text.as_str().into());
        }
        if !each.notes.is_empty() {
            entry["notes"] = each.notes.as_slice().into();
        }
        if !each.related.is_empty() {
            entry["related"] = each.related.iter().map(related).collect();
        }
        entry
    };
    diagnostics.iter().map(entry).collect()
}

/// Sets diagnostics under the lines of one source.
pub struct Quoter<'s> {
    source: &'s Source,
    lines: Lines<'s>,
}

impl<'s> Quoter<'s> {
    pub fn new(source: &'s Source) -> Quoter<'s> {
        Quoter { source, lines: Lines::new(&source.text) }
    }

    /// The text has colours, for an `anstream` stream to keep or drop. An empty code is left out.
    pub fn render(&self, diagnostic: &Diagnostic) -> String {
        let level =
            if diagnostic.severity == Severity::Error { Level::ERROR } else { Level::WARNING };
        let mut title = level.primary_title(&diagnostic.message);
        if !diagnostic.code.is_empty() {
            title = title.id(diagnostic.code);
        }
        let primary = (AnnotationKind::Primary, diagnostic.span, diagnostic.label.as_deref());
        let related = diagnostic
            .related
            .iter()
            .map(|(span, label)| (AnnotationKind::Context, *span, Some(label.as_str())));
        let is_near =
            |(_, span, _): &Underline| span.to(diagnostic.span).range().len() <= SHOWN_BYTES;
        let (near, far): (Vec<_>, Vec<_>) = related.partition(is_near);
        let mut group = self.quote(Group::with_title(title), &[vec![primary], near].concat());
        for underline in far {
            group = self.quote(group, &[underline]);
        }
        group =
            group.elements(diagnostic.notes.iter().map(|note| Level::NOTE.no_name().message(note)));
        group = group.elements(diagnostic.help.iter().map(|help| Level::HELP.message(help)));
        Renderer::styled().render(&[group])
    }

    /// Hands the renderer only the lines that it needs, since it reads all that it is given.
    fn quote<'a>(&'a self, mut group: Group<'a>, underlines: &[Underline<'a>]) -> Group<'a> {
        let (name, text) = (&self.source.name, &self.source.text);
        let all =
            underlines.iter().fold(underlines[0].1, |all, (_, span, _)| all.to(*span)).range();
        let last = (all.end.max(all.start + 1) - 1).min(all.start + 2 * SHOWN_BYTES);
        let [first_line, last_line] = [all.start, last].map(|offset| self.lines.line(offset));
        let line_start = self.lines.range(first_line).start;
        let start = text.floor_char_boundary(line_start.max(all.start.saturating_sub(SHOWN_BYTES)));
        let end = text.floor_char_boundary(self.lines.range(last_line).end.min(last + SHOWN_BYTES));
        let mut snippet = Snippet::source(&text[start..end]).line_start(first_line);
        if start == line_start {
            snippet = snippet.path(name);
        } else {
            let place = self.lines.place(underlines[0].1.start as usize);
            group = group.element(Origin::path(name).line(place.line).char_column(place.column));
        }
        let within =
            |offset: u32| text.floor_char_boundary((offset as usize).clamp(start, end)) - start;
        let annotation = |&(kind, span, label): &Underline<'a>| {
            kind.span(within(span.start)..within(span.end)).label(label)
        };
        group.element(snippet.annotations(underlines.iter().map(annotation)))
    }
}

type Underline<'a> = (AnnotationKind, Span, Option<&'a str>);
