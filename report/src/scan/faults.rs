//! Messages about the errors that a scan recovers from.

use nucleus_fscan::{Fault, Options, Scanner};
use nucleus_text::{Diagnostic, Lines, Span, plain_spelling};

use crate::Source;
use crate::diagnostic::render;

/// Later errors are only counted.
const MAX_SHOWN: u64 = 50;
const CODES: [&str; 8] = ["1", "2", "3", "4", "5", "6", "7", "8"];

const PAD: &str = "the scanner counts columns, and a line ends too soon for it: try `--cards 80`";
const WIDEN: &str = "the scanner counts more columns than `--cards` gives";
const FOLD: &str = "the specification names no lower-case letter: try `--upper-case`";

/// The errors of one scan.
pub struct Faults<'f> {
    scanner: &'f Scanner,
    options: Options,
    count: u64,
    shown: u64,
    /// About options that may have been wanted. It comes last, where it will be seen.
    advice: Vec<&'static str>,
}

impl<'f> Faults<'f> {
    pub fn new(scanner: &'f Scanner, options: Options) -> Self {
        Faults { scanner, options, count: 0, shown: 0, advice: Vec::new() }
    }

    /// Counts an error, and returns what to do about it.
    pub fn count(&mut self, fault: &Fault) -> Option<String> {
        self.count += 1;
        let advice = match fault.character {
            _ if fault.is_short_line && self.options.cards.is_none() => PAD,
            _ if fault.is_short_line => WIDEN,
            Some('a'..='z') if self.scanner.is_upper_case_only() => FOLD,
            other => return other.and_then(plain_spelling).map(|plain| format!("type `{plain}`")),
        };
        if !self.advice.contains(&advice) {
            self.advice.push(advice);
        }
        Some(advice.to_owned())
    }

    /// Whether the error just counted is among the first few. If so, the caller must show it.
    pub fn admits(&mut self) -> bool {
        let has_room = self.shown < MAX_SHOWN;
        self.shown += u64::from(has_room);
        has_room
    }

    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// The lines that end the messages.
    pub fn closing_lines(&self) -> Vec<String> {
        let mut lines = Vec::new();
        if self.shown > 0 && self.count > self.shown {
            lines.push(format!("... and {} more", self.count - self.shown));
        }
        if self.count != 1 || self.shown != 1 {
            lines.extend(self.advice.iter().map(|advice| format!("help: {advice}")));
        }
        lines
    }
}

/// The message for an error in the input of this name. It quotes the line, if the `source` is at hand.
pub fn describe(
    fault: &Fault,
    help: Option<String>,
    name: &str,
    source: Option<&Source>,
) -> String {
    let code = CODES[usize::from(fault.number()) - 1];
    if let Some(source) = source
        && let Some(span) = locate(fault, &source.text)
    {
        let mut diagnostic = Diagnostic::error(code, span, fault.to_string());
        diagnostic.help = help;
        return render(source, &diagnostic);
    }
    let help = help.map(|help| format!("\n  = help: {help}")).unwrap_or_default();
    format!("error[{code}]: {fault}\n --> {name}:{}:{}{help}", fault.start.line, fault.start.column)
}

/// The part of an error's first line that it covers. Cards have offsets of their own, so this goes
/// by columns, and gives up where padding or a tab makes those differ from the file's.
fn locate(fault: &Fault, text: &str) -> Option<Span> {
    let line = Lines::new(text).range(usize::try_from(fault.start.line).ok()?);
    let offsets = text[line.clone()].char_indices().map(|(offset, _)| line.start + offset);
    let start = offsets.chain([line.end]).nth(usize::try_from(fault.start.column - 1).ok()?)?;
    let is_exact = start as u64 == fault.start.offset || !text[line.start..start].contains('\t');
    let end = text.floor_char_boundary(line.end.min(start + fault.span().range().len()));
    is_exact.then(|| Span::new(start, end))
}
