//! Walks the diagrams.

use nucleus_text::{Diagnostic, Span};

use crate::grammar::{Grammar, Rule, State, Symbol, Terminal};

/// A piece of the text, as a scanner found it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lexeme {
    /// `None` for text that the scanner could not make a lexeme of.
    pub terminal: Option<Terminal>,
    pub span: Span,
}

/// A tree, in the order of the text, and the errors met on the way.
#[derive(Clone, Debug, Default)]
pub struct Parse {
    pub events: Vec<Event>,
    pub errors: Vec<SyntaxError>,
    /// How many errors there were beyond those in `errors`.
    pub unreported: usize,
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
pub struct SyntaxError {
    /// The index of the lexeme at which the error was seen; their number, at the end of the text.
    pub lexeme: usize,
    pub diagnostic: Diagnostic,
}

impl Grammar {
    pub fn parse(&self, text: &str, lexemes: &[Lexeme]) -> Parse {
        self.parse_nested(text, lexemes, 10_000)
    }

    /// Parses with at most `max_depth` rules open.
    pub fn parse_nested(&self, text: &str, lexemes: &[Lexeme], max_depth: usize) -> Parse {
        let mut parse = Parse::default();
        parse.events.push(Event::Open(Rule::START));
        let mut state = self.entry(Rule::START);
        let mut stack: Vec<State> = Vec::new();
        let mut next = 0;
        let (code, message) = loop {
            let terminal = lexemes.get(next).and_then(|lexeme| lexeme.terminal);
            match self.arc(state, terminal.unwrap_or(self.end())) {
                Some(arc) => match arc.symbol {
                    Symbol::Terminal(_) => {
                        parse.events.push(Event::Lexeme(next as u32));
                        (state, next) = (arc.target, next + 1);
                    }
                    Symbol::Rule(_) if stack.len() + 1 >= max_depth => {
                        break ("out-of-range", format!("more than {max_depth} constructs nest"));
                    }
                    Symbol::Rule(rule) => {
                        parse.events.push(Event::Open(rule));
                        stack.push(arc.target);
                        state = self.entry(rule);
                    }
                },
                None if self.state(state).is_final && !stack.is_empty() => {
                    parse.events.push(Event::Close);
                    state = stack.pop().unwrap_or(state);
                }
                None if self.state(state).is_final && next == lexemes.len() => {
                    parse.events.push(Event::Close);
                    return parse;
                }
                None => break ("syntax", "this cannot come next".to_owned()),
            }
        };
        let span = lexemes.get(next).map_or(Span::new(text.len(), text.len()), |found| found.span);
        let diagnostic = Diagnostic::error(code, span, message);
        parse.errors.push(SyntaxError { lexeme: next, diagnostic });
        parse.events.extend((next..lexemes.len()).map(|index| Event::Skipped(index as u32)));
        for _ in 0..=stack.len() {
            parse.events.extend([Event::Missing(Terminal(0)), Event::Close]);
        }
        parse
    }
}
