//! Parses one file, and words the errors that the diagrams cannot.

use bumpalo::Bump;
use nucleus_diagrams::{Parse, SyntaxError};
use nucleus_text::{Diagnostic, MAX_SOURCE_BYTES, Span};

use super::builder::build;
use super::diagrams::{PARTS, WHOLE};
use super::includes::{Includes, is_include};
use super::lexer::{explain_invalid, file_tokens};
use super::token::{Token, TokenKind};
use super::tree::Tree;
use crate::errors::{Errors, MAX_NESTING, too_deep, too_long};

/// Enough for the deepest expression in the deepest statement, so that the compiler's own limits
/// speak first wherever they can.
const MAX_OPEN_RULES: usize = 12 * MAX_NESTING;

/// What a file is taken for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    #[default]
    Program,
    /// Each of its parts is optional, and it has no START.
    Unit,
}

impl Role {
    /// A text that has a procedure and no START is a unit.
    pub fn of(text: &str) -> Role {
        let has = |kind| file_tokens(text, Span::new(0, text.len())).any(|each| each.kind == kind);
        if has(TokenKind::Procedure) && !has(TokenKind::Start) { Role::Unit } else { Role::Program }
    }
}

/// The errors of syntax alone. The units that the program includes are not looked at.
pub fn syntax_errors(text: &str) -> Errors {
    parse(&Bump::new(), text, Span::new(0, text.len()), Role::Program).1.tidy()
}

/// Parses the file at this span of the text. There is a tree unless it is past a limit.
pub(crate) fn parse<'t>(
    arena: &'t Bump,
    text: &str,
    file: Span,
    role: Role,
) -> (Option<Tree<'t>>, Errors) {
    if file.range().len() > MAX_SOURCE_BYTES {
        return (None, vec![too_long(Span::default())].into());
    }
    let text = &text[..file.end as usize];
    let includes = Includes::read(text, file);
    let is_whole = role == Role::Program && includes.is_empty();
    let diagrams = if is_whole { &*WHOLE } else { &*PARTS };
    let rest = Span { start: includes.span.end, end: file.end };
    let tokens: Vec<_> = file_tokens(text, rest).collect();
    let Parse { events, errors, unreported, stopped_early, .. } =
        diagrams.grammar.parse_nested(text, &diagrams.lexemes(&tokens), MAX_OPEN_RULES);
    let mut diagnostics = includes.errors;
    diagnostics.extend(explain(text, &tokens, errors));
    if diagnostics.is_empty() && !is_whole {
        diagnostics.extend(start_error(&tokens, rest, role));
    }
    let errors = Errors { diagnostics, unreported };
    if stopped_early {
        return (None, errors);
    }
    (build(arena, diagrams, text, rest.start as usize, tokens, events), errors)
}

fn explain(text: &str, tokens: &[Token], errors: Vec<SyntaxError>) -> Vec<Diagnostic> {
    let mut diagnostics = Vec::new();
    for SyntaxError { lexeme, diagnostic, .. } in errors {
        match tokens.get(lexeme) {
            _ if diagnostic.code == "out-of-range" => diagnostics.push(too_deep(diagnostic.span)),
            Some(token) if token.kind == TokenKind::Invalid => {
                diagnostics.push(explain_invalid(text, token.span));
                if token.span.end as usize == text.len() {
                    break; // All that is missing now was swallowed by this token.
                }
            }
            Some(token) if is_include(text, token) => diagnostics
                .push(diagnostic.with_help("an INCLUDE stands at the very beginning of its file")),
            _ => diagnostics.push(diagnostic),
        }
    }
    diagnostics
}

/// The diagrams for a file in parts leave START optional, but the file's role does not.
fn start_error(tokens: &[Token], file: Span, role: Role) -> Option<Diagnostic> {
    match (role, tokens.iter().find(|token| token.kind == TokenKind::Start)) {
        (Role::Unit, Some(start)) => Some(
            Diagnostic::error("syntax", start.span, "a unit has no START")
                .with_help("only the program that includes it says where a run begins"),
        ),
        (Role::Program, None) => {
            let end = tokens.last().map_or(file.start, |last| last.span.end);
            let message = "expected `START`, found the end of the text";
            Some(Diagnostic::error("syntax", Span { start: end, end }, message))
        }
        _ => None,
    }
}
