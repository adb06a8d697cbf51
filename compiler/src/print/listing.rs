//! The listing of Appendix D: the source with its points and its error markers.

use nucleus_axioms::Options;
use nucleus_text::Diagnostic;

use crate::{Compiled, Errors, Mark, lower};

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Listing {
    pub lines: Vec<String>,
    pub result: Result<Compiled, Errors>,
}

/// Lists a program, whether or not it has errors.
pub fn listing(text: &str, options: &Options) -> Listing {
    let (compiled, errors) = lower::translate(text, options);
    let mut insertions: Vec<_> =
        errors.diagnostics.iter().map(|each| marker(&compiled, text, each)).collect();
    let marks = compiled.source_map.marks().iter();
    insertions
        .extend(marks.map(|&(offset, mark)| (offset, Insertion::Mark(compiled.spell_mark(mark)))));
    insertions
        .sort_by_key(|(offset, insertion)| (*offset, !matches!(insertion, Insertion::Mark(_))));
    let lines = lines(text, insertions);
    Listing {
        lines,
        result: if errors.diagnostics.is_empty() { Ok(compiled) } else { Err(errors) },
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

fn marker(compiled: &Compiled, text: &str, error: &Diagnostic) -> (usize, Insertion) {
    let line = |marker| {
        Insertion::Line(format!("{marker} {}", text[error.span.range()].to_ascii_uppercase()))
    };
    let marker = match error.code {
        "undefined-label" => {
            let mut exits =
                compiled.program.procedures.iter().map(|each| compiled.source_map.span(each.exit));
            let exit = exits.find(|exit| exit.start > error.span.start);
            return (
                exit.map_or(text.len(), |exit| exit.start as usize),
                line("<UNDEFINED LABEL NAME>"),
            );
        }
        "undefined-procedure" => return (text.len(), line("<UNDEFINED PROCEDURE NAME>")),
        "duplicate-name" => "<MTDEF VAR> ",
        "undefined-variable" => "<UNDEF VAR> ",
        "duplicate-label" => "<MTDEF LAB> ",
        "wrong-type" => "<WRON TYPE> ",
        "out-of-range" => "<OUT OF RANGE> ",
        _ => "<ERR SYNTAX> ",
    };
    (error.span.start as usize, Insertion::Marker(marker))
}

fn lines(text: &str, insertions: Vec<(usize, Insertion)>) -> Vec<String> {
    let text = text.strip_suffix('\n').unwrap_or(text);
    let mut insertions =
        insertions.into_iter().map(|(offset, each)| (offset.min(text.len()), each)).peekable();
    let (mut lines, mut start, mut errors) = (Vec::new(), 0, 0);
    for source in text.split('\n') {
        let (mut line, mut after, errors_before) = (String::new(), Vec::new(), errors);
        let end = start + source.len();
        while let Some((offset, insertion)) = insertions.next_if(|&(offset, _)| offset <= end) {
            line.push_str(&text[start..offset]);
            start = offset;
            match insertion {
                Insertion::Mark(mark) => line.push_str(&mark),
                Insertion::Marker(marker) => {
                    line.push_str(marker);
                    errors += 1;
                }
                Insertion::Line(own) => after.push(own),
            }
        }
        line.push_str(&text[start..end]);
        lines.push(if errors > errors_before { format!("ERR{errors} {line}") } else { line });
        for own in after {
            errors += 1;
            lines.push(format!("ERR{errors} {own}"));
        }
        start = end + 1;
    }
    lines
}
