//! The names in declarations and statements.

use std::borrow::Cow;

use nucleus_text::Span;
use rustc_hash::FxHashMap;

use super::table::{SymbolKind, Table};
use crate::syntax::{Token, TokenKind, file_tokens};

/// Finds the names of a file outside its assertions, and gives the tokens of the assertions.
pub(super) fn scan(table: &mut Table<'_>, file: Span) -> Vec<Span> {
    let tokens: Vec<_> = file_tokens(table.text, file).collect();
    let mut scanner = Scanner {
        table,
        is_declaring: false,
        variable: None,
        procedure: None,
        labels: FxHashMap::default(),
        gotos: Vec::new(),
    };
    for (index, &token) in tokens.iter().enumerate() {
        let previous = tokens[..index].last().copied();
        scanner.take(previous, token, tokens.get(index + 1).map(|next| next.kind));
    }
    scanner.end_procedure();
    let assertions = tokens.iter().filter(|token| token.kind == TokenKind::Assertion);
    assertions.map(|token| token.span).collect()
}

struct Scanner<'a, 't> {
    table: &'a mut Table<'t>,
    /// Whether a type has begun a declaration that has not ended.
    is_declaring: bool,
    /// The symbols that the next tokens may still belong to.
    variable: Option<usize>,
    procedure: Option<usize>,
    labels: FxHashMap<Cow<'t, str>, usize>,
    gotos: Vec<Span>,
}

impl Scanner<'_, '_> {
    fn take(&mut self, previous: Option<Token>, token: Token, next: Option<TokenKind>) {
        use TokenKind::*;
        match token.kind {
            Name => self.name(previous, token.span, next),
            Procedure | Start => self.end_procedure(),
            CloseBracket if self.is_declaring => {
                self.variable.iter().for_each(|&array| self.table.extend(array, token.span));
            }
            _ => {}
        }
        self.is_declaring = match token.kind {
            Name | Array | Comma | OpenBracket | Number | CloseBracket | Invalid => {
                self.is_declaring
            }
            kind => kind.ty().is_some(),
        };
        self.procedure.iter().for_each(|&procedure| self.table.extend(procedure, token.span));
    }

    fn name(&mut self, previous: Option<Token>, span: Span, next: Option<TokenKind>) {
        use SymbolKind::{Label, Procedure, Variable};
        match previous {
            Some(word) if word.kind == TokenKind::Procedure => {
                let procedure = self.table.declare_global(Procedure, span);
                self.table.extend(procedure, word.span);
                self.procedure = Some(procedure);
            }
            Some(word) if word.kind == TokenKind::To => self.gotos.push(span),
            _ if next == Some(TokenKind::Colon) => {
                let label = self.table.declare_local(Label, span);
                self.labels.entry(self.table.name(span)).or_insert(label);
            }
            _ if self.is_declaring => {
                self.variable = Some(self.table.declare_global(Variable, span));
            }
            _ => self.table.use_later(span, &[Variable, Procedure]),
        }
    }

    fn end_procedure(&mut self) {
        for span in self.gotos.drain(..) {
            if let Some(&label) = self.labels.get(&self.table.name(span)) {
                self.table.add_use(label, span);
            }
        }
        self.labels.clear();
        self.procedure = None;
    }
}
