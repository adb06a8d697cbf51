//! The listing of Appendix D: the source with its points and its error markers.

use std::ops::Range;

use nucleus_axioms::Options;
use nucleus_text::{Diagnostic, Span};

use crate::compiled::Compiled;
use crate::errors::Errors;
use crate::source_map::Mark;
use crate::translation::{Input, Translation, translate};

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Listing {
    pub lines: Vec<String>,
    pub result: Result<Compiled, Errors>,
}

/// Lists a program, whether or not it has errors.
pub fn listing(text: &str, options: &Options) -> Listing {
    let translation = translate(Input::new(text), options);
    Listing { lines: translation.listing(), result: translation.into_result() }
}

impl Translation<'_> {
    /// The lines of the listing. With units, each file comes under its name, the program's last.
    pub fn listing(&self) -> Vec<String> {
        let (units, insertions) = (&self.compiled.units, self.insertions());
        let mut page = Page { text: &self.text, lines: Vec::new(), errors: 0 };
        for file in units.files(&self.text) {
            if !units.all().is_empty() {
                page.heading(units.at(file).map_or(self.file, |unit| &unit.file));
            }
            let first = insertions.partition_point(|&(offset, _)| offset < file.start as usize);
            let end = insertions.partition_point(|&(offset, _)| offset <= file.end as usize);
            page.file(file.range(), &insertions[first..end]);
        }
        page.lines
    }

    /// What goes into the text, each with its offset, in order.
    fn insertions(&self) -> Vec<(usize, Insertion)> {
        let compiled = &self.compiled;
        let marks = compiled.source_map.marks().iter();
        let marks =
            marks.map(|&(offset, mark)| (offset, Insertion::Mark(compiled.spell_mark(mark))));
        let markers = self.errors.diagnostics.iter().map(|error| self.marker(error));
        let mut insertions: Vec<_> = marks.chain(markers).collect();
        insertions.sort_by_key(|&(offset, _)| offset);
        insertions
    }

    fn marker(&self, error: &Diagnostic) -> (usize, Insertion) {
        let line = |marker| {
            let name = self.text[error.span.range()].to_ascii_uppercase();
            Insertion::Line(format!("{marker} {name}"))
        };
        let marker = match error.code {
            "undefined-label" => {
                return (self.exit_after(error.span), line("<UNDEFINED LABEL NAME>"));
            }
            "undefined-procedure" => {
                return (self.end_of_file(error.span), line("<UNDEFINED PROCEDURE NAME>"));
            }
            "duplicate-name" => "<MTDEF VAR> ",
            "undefined-variable" => "<UNDEF VAR> ",
            "undefined-unit" => "<UNDEF UNIT> ",
            "duplicate-label" => "<MTDEF LAB> ",
            "wrong-type" => "<WRON TYPE> ",
            "out-of-range" => "<OUT OF RANGE> ",
            _ => "<ERR SYNTAX> ",
        };
        (error.span.start as usize, Insertion::Marker(marker))
    }

    /// The offset of the EXIT of the procedure that holds a span.
    fn exit_after(&self, span: Span) -> usize {
        let Compiled { program, source_map, .. } = &self.compiled;
        let exits = program.procedures.iter().map(|each| source_map.span(each.exit).start);
        let next = exits.filter(|&exit| exit > span.start).min();
        next.map_or(self.end_of_file(span), |exit| exit as usize)
    }

    fn end_of_file(&self, span: Span) -> usize {
        let units = &self.compiled.units;
        units.at(span).map_or(units.own_file(&self.text), |unit| unit.span).end as usize
    }
}

impl Compiled {
    /// `(3)` or `(3.2)`.
    pub fn spell_mark(&self, mark: Mark) -> String {
        match mark {
            Mark::Point(point) => format!("({})", self.program.point_number(point)),
            Mark::Assertion(id) => {
                let assertion = self.assertions.get(id);
                format!("({}.{})", self.program.point_number(assertion.point), assertion.number)
            }
        }
    }
}

enum Insertion {
    Mark(String),
    Marker(&'static str),
    /// An error that is known only at the end of a procedure or of the program.
    Line(String),
}

struct Page<'t> {
    text: &'t str,
    lines: Vec<String>,
    /// How many errors have been marked so far.
    errors: usize,
}

impl Page<'_> {
    fn heading(&mut self, file: &str) {
        if !self.lines.is_empty() {
            self.lines.push(String::new());
        }
        self.lines.push(format!("FILE {file}"));
    }

    fn file(&mut self, file: Range<usize>, mut insertions: &[(usize, Insertion)]) {
        let text = &self.text[file.clone()];
        let mut sources = text.strip_suffix('\n').unwrap_or(text).split('\n').peekable();
        let mut start = file.start;
        while let Some(source) = sources.next() {
            let end = start + source.len();
            let is_last = sources.peek().is_none();
            let count = insertions.partition_point(|&(offset, _)| is_last || offset <= end);
            self.line(start..end, &insertions[..count]);
            (start, insertions) = (end + 1, &insertions[count..]);
        }
    }

    fn line(&mut self, Range { mut start, end }: Range<usize>, insertions: &[(usize, Insertion)]) {
        let (mut line, mut after, errors_before) = (String::new(), Vec::new(), self.errors);
        for (offset, insertion) in insertions {
            let offset = end.min(*offset);
            line.push_str(&self.text[start..offset]);
            start = offset;
            match insertion {
                Insertion::Mark(mark) => line.push_str(mark),
                Insertion::Marker(marker) => {
                    line.push_str(marker);
                    self.errors += 1;
                }
                Insertion::Line(own) => after.push(own),
            }
        }
        line.push_str(&self.text[start..end]);
        let has_errors = self.errors > errors_before;
        self.lines.push(if has_errors { format!("ERR{} {line}", self.errors) } else { line });
        for own in after {
            self.errors += 1;
            self.lines.push(format!("ERR{} {own}", self.errors));
        }
    }
}
