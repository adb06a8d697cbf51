//! Messages about the errors that a scan recovers from.

use std::cell::OnceCell;
use std::path::Path;

use nucleus_fscan::{Fault, Options, Scanner};
use nucleus_report::Source;
use nucleus_report::diagnostic::render;
use nucleus_text::{Diagnostic, Lines, Span, plain_spelling};

use crate::failure::Status;
use crate::source::read_source;
use crate::{input, messages};

const MAX_SHOWN: u64 = 50;
/// A file up to this size is read again, to show errors under their lines.
const MAX_QUOTED_BYTES: u64 = 4 << 20;
const CODES: [&str; 8] = ["1", "2", "3", "4", "5", "6", "7", "8"];

const PAD: &str = "the scanner counts columns, and a line ends too soon for it: try `--cards 80`";
const WIDEN: &str = "the scanner counts more columns than `--cards` gives";
const FOLD: &str = "the specification names no lower-case letter: try `--upper-case`";

pub struct Faults<'f> {
    scanner: &'f Scanner,
    options: Options,
    path: &'f Path,
    quotable: OnceCell<Option<Source>>,
    count: u64,
    shown: u64,
    /// About options that may have been wanted. It comes last, where it will be seen.
    advice: Vec<&'static str>,
}

impl<'f> Faults<'f> {
    pub fn new(scanner: &'f Scanner, options: Options, path: &'f Path) -> Self {
        Faults {
            scanner,
            options,
            path,
            quotable: OnceCell::new(),
            count: 0,
            shown: 0,
            advice: Vec::new(),
        }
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

    pub fn is_worth_showing(&self) -> bool {
        self.shown < MAX_SHOWN
    }

    pub fn show(&mut self, fault: &Fault, help: Option<String>) {
        self.shown += 1;
        let code = CODES[usize::from(fault.number()) - 1];
        let quoted =
            self.quotable.get_or_init(|| read_again(self.path)).as_ref().and_then(|source| {
                let mut diagnostic =
                    Diagnostic::error(code, locate(fault, &source.text)?, fault.to_string());
                diagnostic.help.clone_from(&help);
                Some(render(source, &diagnostic))
            });
        let text = quoted.unwrap_or_else(|| {
            let (name, at) = (input::name(self.path), fault.start);
            let help = help.map(|help| format!("\n  = help: {help}")).unwrap_or_default();
            format!("error[{code}]: {fault}\n --> {name}:{}:{}{help}", at.line, at.column)
        });
        messages::write(&format!("{text}\n"));
    }

    pub fn conclude(self) -> Status {
        if self.shown > 0 && self.count > self.shown {
            messages::write(&format!("... and {} more", self.count - self.shown));
        }
        if self.count != 1 || self.shown != 1 {
            self.advice.iter().for_each(|advice| messages::write(&format!("help: {advice}")));
        }
        if self.count == 0 { Status::Done } else { Status::Negative }
    }
}

fn read_again(path: &Path) -> Option<Source> {
    let metadata = path.metadata().ok().filter(|_| !input::is_standard(path))?;
    let is_small = metadata.is_file() && metadata.len() <= MAX_QUOTED_BYTES;
    is_small.then(|| read_source(path, false).ok())?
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
