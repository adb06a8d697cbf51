//! Source text to a syntax tree, by the transition diagrams of `nucleus.ebnf`.

mod builder;
mod diagrams;
mod includes;
mod lexer;
mod parse;
mod token;
mod tree;

pub use diagrams::{grammar, lexemes};
pub(crate) use includes::Includes;
pub use lexer::{assertion_text, formula_tokens, tokens};
pub(crate) use lexer::{
    character_constant, comment_length, explain_invalid, file_tokens, upper_case,
};
pub(crate) use parse::parse;
pub use parse::{Role, syntax_errors};
pub use token::{Token, TokenKind};
pub(crate) use tree::{Child, Node, Phrase, Tree};
