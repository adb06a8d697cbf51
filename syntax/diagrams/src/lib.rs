//! An LL(1) parser on transition diagrams, with automatic error recovery.
//!
//! ```
//! use nucleus_diagrams::{Grammar, Lexeme};
//! use nucleus_text::Span;
//!
//! let grammar = Grammar::from_ebnf(r#"token name; list = "(" name {"," name} ")";"#).unwrap();
//! let lexeme = |kind, at| Lexeme { terminal: grammar.terminal(kind), span: Span::new(at, at + 1) };
//! let lexemes = [lexeme("(", 0), lexeme("name", 1), lexeme("name", 3), lexeme(")", 4)];
//! assert_eq!(grammar.parse("(a b)", &lexemes).errors.len(), 1);
//! ```

mod bits;
mod grammar;
mod parse;

pub use grammar::{Grammar, Rule, Terminal};
pub use parse::{Event, Lexeme, Parse, SyntaxError};
