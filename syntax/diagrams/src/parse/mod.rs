//! Parses lexemes into a tree and a list of errors.

mod walker;

use nucleus_text::{Diagnostic, Span};

use self::walker::Halt;
pub(crate) use self::walker::{Supposed, Walker};
use crate::grammar::{Grammar, Rule, Terminal};
use crate::message::Message;
use crate::{MAX_DEPTH, MAX_MESSAGES, recovery};

/// A piece of the text, as a scanner found it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lexeme {
    /// `None` for text that the scanner could not make a lexeme of.
    pub terminal: Option<Terminal>,
    pub span: Span,
}

/// A tree, in the order of the text, and the errors met on the way.
///
/// Each lexeme is in `events` once, as [`Event::Lexeme`] or [`Event::Skipped`]. Without the
/// skipped ones and with the missing ones, the tree is a derivation from the first rule.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Parse {
    pub events: Vec<Event>,
    /// The first [`MAX_MESSAGES`] errors.
    pub errors: Vec<SyntaxError>,
    /// How many more errors were found.
    pub unreported: usize,
    /// A limit was reached, and the rest of the text was skipped unchecked. The last error says so.
    pub stopped_early: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    Open(Rule),
    Close,
    /// The lexeme with this index.
    Lexeme(u32),
    /// A terminal that recovery supposed.
    Missing(Terminal),
    /// The lexeme with this index, which recovery passed over.
    Skipped(u32),
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SyntaxError {
    /// The index of the lexeme at which the error was seen; their number, at the end of the text.
    pub lexeme: usize,
    pub diagnostic: Diagnostic,
}

/// What is parsed, and by which grammar.
#[derive(Clone, Copy)]
pub(crate) struct Input<'a> {
    pub grammar: &'a Grammar,
    pub text: &'a str,
    pub lexemes: &'a [Lexeme],
    pub max_depth: usize,
}

impl Grammar {
    /// Parses `lexemes`, whose spans are in `text`, with at most [`MAX_DEPTH`] rules open.
    pub fn parse(&self, text: &str, lexemes: &[Lexeme]) -> Parse {
        self.parse_nested(text, lexemes, MAX_DEPTH)
    }

    /// Parses with at most `max_depth` rules open; past that, it stops with an `out-of-range` error.
    pub fn parse_nested(&self, text: &str, lexemes: &[Lexeme], max_depth: usize) -> Parse {
        let input = Input { grammar: self, text, lexemes, max_depth };
        let mut walker = Walker::new(input);
        match walker.read_all() {
            Ok(()) => Parse { events: walker.into_events(), ..Parse::default() },
            Err(_) => {
                drop(walker);
                parse_with_recovery(input)
            }
        }
    }
}

/// Finds the best edits first, and then walks the text as they mend it.
fn parse_with_recovery(input: Input) -> Parse {
    let mut parse = Parse::default();
    let mut walker = Walker::new(input);
    let mut outcome = Ok(());
    for (edit, rivals) in recovery::plan(input) {
        outcome = walker.read_to(edit.at);
        if outcome.is_err() {
            break;
        }
        match edit.seen {
            Some(seen) if parse.errors.len() < MAX_MESSAGES => {
                let message = walker.probe(seen, Message::new);
                let supposed = Supposed { rivals, ..walker.apply(&edit) };
                let diagnostic = message.with_hint(input, &edit, &supposed);
                parse.errors.push(SyntaxError { lexeme: seen, diagnostic });
            }
            _ => {
                walker.apply(&edit);
                parse.unreported += usize::from(edit.seen.is_some());
                if let (0, Some(error)) = (parse.unreported, parse.errors.last_mut()) {
                    crate::message::underline_skipped(&mut error.diagnostic, input, &edit);
                }
            }
        }
    }
    if let Err(halt) = outcome.and_then(|()| walker.read_all()) {
        let lexeme = walker.position();
        let (code, message) = match halt {
            Halt::TooDeep => (
                "out-of-range",
                format!("this is nested too deeply: more than {} rules are open", input.max_depth),
            ),
            Halt::Stuck => {
                ("syntax", "there are too many errors to go on after this one".to_owned())
            }
        };
        let diagnostic = Diagnostic::error(code, input.span(lexeme), message)
            .with_note("the rest of the text is not checked");
        // This message is always shown, since it qualifies the count.
        if parse.errors.len() == MAX_MESSAGES {
            parse.errors.pop();
            parse.unreported += 1;
        }
        parse.errors.push(SyntaxError { lexeme, diagnostic });
        parse.stopped_early = true;
        walker.abandon();
    }
    parse.events = walker.into_events();
    parse
}

impl<'a> Input<'a> {
    /// The grammar's end stands both for the end of the text and for bad text.
    #[inline]
    pub fn terminal(&self, index: usize) -> Terminal {
        self.lexemes.get(index).and_then(|lexeme| lexeme.terminal).unwrap_or(self.grammar.end())
    }

    /// Past the last lexeme, the empty span just after it.
    pub fn span(&self, index: usize) -> Span {
        let end = self.lexemes.last().map_or(0, |last| last.span.end);
        self.lexemes.get(index).map_or(Span { start: end, end }, |lexeme| lexeme.span)
    }

    pub fn written(&self, index: usize) -> &'a str {
        self.text.get(self.span(index).range()).unwrap_or_default()
    }

    /// The blanks before a lexeme that is the first on its line.
    pub fn indentation(&self, index: usize) -> Option<&'a str> {
        let after = index.checked_sub(1).map_or(0, |before| self.span(before).end);
        let gap = self.text.get(after as usize..self.span(index).start as usize)?;
        let line = gap.rsplit_once('\n').map(|(_, line)| line).or((index == 0).then_some(gap))?;
        Some(&line[..line.len() - line.trim_start().len()])
    }
}
