//! An LL(1) parser on transition diagrams, with automatic error recovery.
//!
//! A [`Grammar`] is compiled from EBNF, and parses the [`Lexeme`]s of any scanner. The grammar has
//! no rules for errors: each gets one message, and the [`Parse`] is always a whole tree.
//!
//! ```
//! use nucleus_diagrams::{Grammar, Lexeme};
//! use nucleus_text::Span;
//!
//! let grammar = Grammar::from_ebnf(r#"token name; list = "(" name {"," name} ")";"#).unwrap();
//! let lexeme = |kind, at| Lexeme { terminal: grammar.terminal(kind), span: Span::new(at, at + 1) };
//! let lexemes = [lexeme("(", 0), lexeme("name", 1), lexeme("name", 3), lexeme(")", 4)];
//! let errors = grammar.parse("(a b)", &lexemes).errors;
//! assert_eq!(errors[0].diagnostic.message, "expected `,` or `)`, found `b`");
//! assert_eq!(errors[0].diagnostic.related[0].1, "add `,` here");
//! ```

mod bits;
mod drawing;
mod grammar;
mod message;
mod parse;
mod recovery;
mod words;

pub use grammar::{Grammar, Rule, Terminal};
pub use parse::{Event, Lexeme, Parse, SyntaxError};

/// A parse describes this many errors, and counts the rest.
pub const MAX_MESSAGES: usize = 100;
/// A parse stops after this many errors.
pub const MAX_ERRORS: usize = 20_000;
/// How many rules [`Grammar::parse`] lets be open at once.
pub const MAX_DEPTH: usize = 10_000;
