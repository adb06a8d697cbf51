//! A scanner and a grammar, together.

use nucleus_diagrams::{Event, Grammar, Lexeme};
use nucleus_fscan::Scanner;
use nucleus_text::Diagnostic;

use crate::lexer::Lexer;

/// Checks the texts of one language.
pub struct Parser<'a> {
    lexer: Lexer<'a>,
    grammar: &'a Grammar,
}

/// A text's lexemes, its tree and its syntax errors.
#[non_exhaustive]
pub struct Checked {
    pub lexemes: Vec<Lexeme>,
    pub events: Vec<Event>,
    pub errors: Vec<Diagnostic>,
    /// How many more errors there are.
    pub unreported: usize,
}

impl<'a> Parser<'a> {
    /// Fails, with spans in the grammar, if it has terminals that the scanner can never give.
    pub fn new(scanner: &'a Scanner, grammar: &'a Grammar) -> Result<Parser<'a>, Vec<Diagnostic>> {
        Ok(Parser { lexer: Lexer::new(scanner, grammar)?, grammar })
    }

    /// Fails only past one of the scanner's limits.
    pub fn check(&self, text: &str) -> Result<Checked, Vec<Diagnostic>> {
        let scanned = self.lexer.scan(text)?;
        let parse = self.grammar.parse(text, &scanned.lexemes);
        let errors = parse.errors.into_iter().map(|error| scanned.reword(error)).collect();
        Ok(Checked {
            lexemes: scanned.lexemes,
            events: parse.events,
            errors,
            unreported: parse.unreported,
        })
    }
}
