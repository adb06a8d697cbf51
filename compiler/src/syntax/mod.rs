//! Source text to a syntax tree, by the transition diagrams of `nucleus.ebnf`.

mod lexer;
mod token;
mod tree;

use std::sync::LazyLock;

use nucleus_diagrams::{Grammar, Lexeme, Parse, Terminal};
use nucleus_text::{Diagnostic, MAX_SOURCE_BYTES, Span};

pub use lexer::tokens;
pub(crate) use lexer::{
    assertion_text, character_constant, comment_length, explain_invalid, formula_tokens, upper_case,
};
pub use token::{Token, TokenKind};
pub(crate) use tree::{Child, Node, Phrase, Tree};

use crate::{Errors, MAX_NESTING};

/// Enough for the deepest expression in the deepest statement, so that the compiler's own limits
/// speak first wherever they can.
const MAX_OPEN_RULES: usize = 12 * MAX_NESTING;

/// The errors of syntax alone.
pub fn syntax_errors(text: &str) -> Errors {
    parse(text).1.tidy()
}

/// The grammar that the compiler parses by.
pub fn grammar() -> &'static Grammar {
    static GRAMMAR: LazyLock<Grammar> = LazyLock::new(|| {
        Grammar::from_ebnf(include_str!("../nucleus.ebnf")).expect("the grammar is LL(1)")
    });
    &GRAMMAR
}

/// Tokens as terminals of [`grammar`].
pub fn lexemes(tokens: &[Token]) -> Vec<Lexeme> {
    let terminals = terminals();
    tokens
        .iter()
        .map(|each| Lexeme { terminal: terminals[each.kind as usize], span: each.span })
        .collect()
}

fn terminals() -> &'static [Option<Terminal>] {
    static TERMINALS: LazyLock<Vec<Option<Terminal>>> = LazyLock::new(|| {
        TokenKind::ALL.iter().map(|kind| grammar().terminal(kind.name())).collect()
    });
    &TERMINALS
}

/// There is a tree unless the text is past a limit.
pub(crate) fn parse(text: &str) -> (Option<Tree>, Errors) {
    if text.len() > MAX_SOURCE_BYTES {
        let message = format!("the program is longer than the limit of {MAX_SOURCE_BYTES} bytes");
        return (None, vec![Diagnostic::error("out-of-range", Span::default(), message)].into());
    }
    let tokens = tokens(text);
    let Parse { events, errors, unreported, stopped_early, .. } =
        grammar().parse_nested(text, &lexemes(&tokens), MAX_OPEN_RULES);
    let mut diagnostics = Vec::new();
    for error in errors {
        let invalid = tokens.get(error.lexeme).filter(|token| token.kind == TokenKind::Invalid);
        if error.diagnostic.code == "out-of-range" {
            diagnostics.push(too_deep(error.diagnostic.span));
        } else if let Some(token) = invalid {
            diagnostics.push(explain_invalid(text, token.span));
            if token.span.end as usize == text.len() {
                break; // All that is missing now was swallowed by this token.
            }
        } else {
            diagnostics.push(error.diagnostic);
        }
    }
    ((!stopped_early).then(|| Tree::new(text, tokens, events)), Errors { diagnostics, unreported })
}

pub(crate) fn too_deep(span: Span) -> Diagnostic {
    let message = format!("this is nested deeper than the limit of {MAX_NESTING} levels");
    Diagnostic::error("out-of-range", span, message)
        .with_help("move the inner part to a procedure, a variable or a definition of its own")
}
