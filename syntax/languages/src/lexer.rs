//! Turns the tokens of an FSCAN scanner into the lexemes of a grammar.

use std::collections::HashMap;

use nucleus_diagrams::{Grammar, Lexeme, SyntaxError, Terminal};
use nucleus_fscan::{END_OF_FILE, Event, Fault, Options, Scanner, Stop};
use nucleus_text::{Diagnostic, Span};

/// Kinds by which a scanner marks faulty text, with the message and the help for each.
const FAULTY_KINDS: &[(&str, &str, &str)] = &[
    ("unclosed-string", "this string is not closed on its line", "end it with a quote"),
    ("unclosed-comment", "this comment never ends", "close it"),
    ("empty-string", "a string needs at least one character", "put a blank between the quotes"),
    (
        "malformed-number",
        "this number is malformed",
        "a number has at most one point, with a digit on each side, as in `1.0` or `0.5`",
    ),
    (
        "number-joined-to-word",
        "this number runs into a word",
        "put a blank between them; a name begins with a letter, and an exponent is written `1e5`",
    ),
];

pub(crate) struct Lexer<'a> {
    scanner: &'a Scanner,
    /// The terminal named like each kind, if there is one.
    by_kind: HashMap<&'a str, Terminal>,
    /// For tokens of the other kinds: the quoted spellings that no kind names, in lower case.
    by_text: HashMap<String, Terminal>,
}

pub(crate) struct Scanned<'a> {
    pub lexemes: Vec<Lexeme>,
    /// Why a lexeme has no terminal, by its index, unless it is just a stray character.
    oddities: Vec<(usize, Oddity<'a>)>,
}

enum Oddity<'a> {
    Kind(&'a str),
    Fault(Box<Fault>),
}

impl<'a> Lexer<'a> {
    /// Fails, with spans in the grammar, if it has terminals that the scanner can never give.
    pub fn new(scanner: &'a Scanner, grammar: &Grammar) -> Result<Lexer<'a>, Vec<Diagnostic>> {
        let named = |kind: &str| {
            let is_alike =
                |each: &Terminal| grammar.terminal_name(*each).eq_ignore_ascii_case(kind);
            grammar.terminal(kind).or_else(|| grammar.terminals().find(is_alike))
        };
        let by_kind: HashMap<_, _> =
            scanner.kinds().filter_map(|kind| Some((kind, named(kind)?))).collect();
        let has_other_kinds =
            scanner.kinds().any(|kind| kind != END_OF_FILE && !by_kind.contains_key(kind));
        let (mut by_text, mut errors) = (HashMap::new(), Vec::new());
        for terminal in
            grammar.terminals().filter(|each| !by_kind.values().any(|known| known == each))
        {
            let name = grammar.terminal_name(terminal);
            if has_other_kinds && grammar.spelling(terminal).is_some() {
                by_text.insert(name.to_lowercase(), terminal);
            } else if errors.len() < nucleus_diagrams::MAX_MESSAGES {
                let message = format!("the scanner has no kind of token `{name}`");
                let error =
                    Diagnostic::error("undefined-name", grammar.terminal_span(terminal), message);
                errors.push(
                    error.with_help(format!("give one of its rules the action `=> \"{name}\"`")),
                );
            }
        }
        if errors.is_empty() { Ok(Lexer { scanner, by_kind, by_text }) } else { Err(errors) }
    }

    /// Fails only past one of the scanner's limits.
    pub fn scan(&self, text: &str) -> Result<Scanned<'a>, Vec<Diagnostic>> {
        let mut options = Options::default();
        options.upper_case = self.scanner.is_upper_case_only();
        let mut scan = self.scanner.scan_with(text.as_bytes(), options);
        let (mut lexemes, mut oddities) = (Vec::new(), Vec::new());
        while let Some(event) = scan.next_borrowed() {
            let (terminal, span, oddity) = match event.map_err(|stop| vec![stopped(&stop)])? {
                Event::Token(token) => {
                    match self.terminal(token.kind, text.get(token.span().range())) {
                        None if token.kind == END_OF_FILE => continue,
                        None => (None, token.span(), Some(Oddity::Kind(token.kind))),
                        known => (known, token.span(), None),
                    }
                }
                Event::Fault(fault) => match fault.character {
                    // The parser names a stray character, and says what to type for it.
                    Some(first)
                        if text
                            .get(fault.span().range())
                            .is_some_and(|bad| bad.starts_with(first)) =>
                    {
                        let start = fault.span().range().start;
                        (None, Span::new(start, start + first.len_utf8()), None)
                    }
                    _ => (None, fault.span(), Some(Oddity::Fault(Box::new(fault)))),
                },
            };
            oddities.extend(oddity.map(|oddity| (lexemes.len(), oddity)));
            lexemes.push(Lexeme { terminal, span });
        }
        Ok(Scanned { lexemes, oddities })
    }

    fn terminal(&self, kind: &str, written: Option<&str>) -> Option<Terminal> {
        self.by_kind.get(kind).or_else(|| self.by_text.get(&written?.to_lowercase())).copied()
    }
}

fn stopped(stop: &Stop) -> Diagnostic {
    let offset = match stop {
        Stop::Exceeded { at, .. } => at.offset as usize,
        Stop::Input(_) => 0,
    };
    Diagnostic::error("out-of-range", Span::new(offset, offset), stop.to_string())
}

impl Scanned<'_> {
    /// Adds what the scanner knows about the lexeme at which an error was seen.
    pub fn reword(&self, error: SyntaxError) -> Diagnostic {
        let found = self.oddities.binary_search_by_key(&error.lexeme, |&(lexeme, _)| lexeme);
        let SyntaxError { diagnostic, .. } = error;
        match found.map(|index| &self.oddities[index].1) {
            Ok(Oddity::Fault(fault)) => {
                Diagnostic::error("syntax", diagnostic.span, fault.to_string())
            }
            Ok(Oddity::Kind(kind)) => match FAULTY_KINDS.iter().find(|(faulty, ..)| faulty == kind)
            {
                Some(&(_, message, help)) => {
                    Diagnostic::error("syntax", diagnostic.span, message).with_help(help)
                }
                None => diagnostic.with_note(format!(
                    "it is a token of kind `{kind}`, which the grammar does not use"
                )),
            },
            Err(_) => diagnostic,
        }
    }
}
