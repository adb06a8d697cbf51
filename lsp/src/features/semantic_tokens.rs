//! The colour of each word, as the compiler reads it.

use std::collections::HashSet;

use lsp_types::{
    Position, SemanticToken, SemanticTokenModifier, SemanticTokenType, SemanticTokens,
    SemanticTokensLegend,
};
use nucleus_compiler::{SymbolKind, Token, TokenKind, assertion_text, formula_tokens};
use nucleus_text::Span;

use super::words;
use crate::program::Program;
use crate::workspace::View;

/// In the order of the [`legend`].
#[derive(Clone, Copy)]
enum Colour {
    Keyword,
    Type,
    Variable,
    Parameter,
    Function,
    Namespace,
    Label,
    Number,
    String,
    Operator,
    Comment,
}

pub fn legend() -> SemanticTokensLegend {
    let names =
        "keyword type variable parameter function namespace label number string operator comment";
    SemanticTokensLegend {
        token_types: names.split(' ').map(SemanticTokenType::new).collect(),
        token_modifiers: vec![SemanticTokenModifier::DECLARATION],
    }
}

pub fn of_file(view: View) -> SemanticTokens {
    let assertions = view.program.compiled().assertions.all().iter();
    let prose = assertions.filter(|each| each.is_prose()).map(|each| each.span.start).collect();
    let mut painter = Painter { view, prose, data: Vec::new(), last: Position::default() };
    painter.paint_all(&view.file.tokens(), view.file.span, Reading::Statements);
    SemanticTokens { result_id: None, data: painter.data }
}

#[derive(Clone, Copy, PartialEq)]
enum Reading {
    Statements,
    Formula,
    /// All but its names is coloured as a comment, since nothing checks it.
    Prose,
}

struct Painter<'a> {
    view: View<'a>,
    /// Where the text of each prose assertion begins.
    prose: HashSet<u32>,
    data: Vec<SemanticToken>,
    last: Position,
}

impl Painter<'_> {
    /// Paints these tokens, and the gaps between them, which hold only blanks and comments.
    fn paint_all(&mut self, tokens: &[Token], whole: Span, reading: Reading) {
        let mut end = whole.start;
        for &token in tokens {
            self.paint(Span { start: end, end: token.span.start }, Colour::Comment, false);
            self.paint_token(token, reading);
            end = token.span.end;
        }
        self.paint(Span { start: end, end: whole.end }, Colour::Comment, false);
    }

    fn paint_token(&mut self, Token { kind, span }: Token, reading: Reading) {
        let program = self.view.program;
        if kind == TokenKind::Assertion && reading == Reading::Statements {
            let text = assertion_text(program.text(), span);
            let reading =
                if self.prose.contains(&text.start) { Reading::Prose } else { Reading::Formula };
            self.paint(Span { start: span.start, end: text.start }, Colour::Keyword, false);
            return self.paint_all(&formula_tokens(program.text(), text), text, reading);
        }
        match program.names.at(span.start as usize).filter(|&(found, _)| found == span) {
            Some((_, symbol)) => self.paint(span, of_symbol(symbol.kind), symbol.span == span),
            None if reading == Reading::Prose => self.paint(span, Colour::Comment, false),
            None if let Some(colour) = of_token(program, kind, span, reading) => {
                self.paint(span, colour, false)
            }
            None => {}
        }
    }

    /// Paints a line at a time, without the blanks at its ends, since not all editors take more.
    fn paint(&mut self, span: Span, colour: Colour, is_declaration: bool) {
        let mut start = span.start as usize;
        for line in self.view.program.source(span).split_inclusive('\n') {
            let first = start + line.len() - line.trim_start().len();
            let range = self.view.file.range(Span::new(first, first + line.trim().len()));
            start += line.len();
            if range.start == range.end {
                continue;
            }
            let delta_line = range.start.line - self.last.line;
            self.data.push(SemanticToken {
                delta_line,
                delta_start: range.start.character
                    - if delta_line == 0 { self.last.character } else { 0 },
                length: range.end.character - range.start.character,
                token_type: colour as u32,
                token_modifiers_bitset: is_declaration.into(),
            });
            self.last = range.start;
        }
    }
}

fn of_symbol(kind: SymbolKind) -> Colour {
    match kind {
        SymbolKind::Unit => Colour::Namespace,
        SymbolKind::Procedure | SymbolKind::Definition | SymbolKind::Lemma => Colour::Function,
        SymbolKind::Parameter | SymbolKind::Index => Colour::Parameter,
        SymbolKind::Label => Colour::Label,
        _ => Colour::Variable,
    }
}

/// For a token that is not a declared name. Punctuation has no colour.
fn of_token(program: &Program, kind: TokenKind, span: Span, reading: Reading) -> Option<Colour> {
    use TokenKind::*;
    let text = program.source(span);
    match kind {
        Name if reading == Reading::Formula => {
            words::meaning(text).or(words::meaning(&format!(":{text}"))).map(|_| Colour::Keyword)
        }
        Name => text.eq_ignore_ascii_case("INCLUDE").then_some(Colour::Keyword),
        Number => Some(Colour::Number),
        CharacterConstant => Some(Colour::String),
        Integer | Boolean | Character | Array => Some(Colour::Type),
        OpenParenthesis | CloseParenthesis | OpenBracket | CloseBracket | Comma | Semicolon
        | Colon | Dot | Invalid => None,
        _ if text.starts_with(|each: char| each.is_ascii_alphabetic()) => Some(Colour::Keyword),
        _ => Some(Colour::Operator),
    }
}
