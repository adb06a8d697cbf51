//! The names in assertions, whether formulas or prose.

use std::borrow::Cow;

use nucleus_text::Span;

use super::table::{SymbolKind, Table};
use crate::assertions::{Fold, is_machine_word};
use crate::errors::MAX_NESTING;
use crate::syntax::{Token, TokenKind, assertion_text, formula_tokens};

/// The words of formulas that are not reserved words of statements.
#[rustfmt::skip]
pub const FORMULA_WORDS: &[&str] = &[
    "ABS", "ALL", "AND", "BOUND", "COUNT", "DECREASES", "DEFINE", "IN", "LEMMA", "MAX", "MIN",
    "NOT", "OR", "SOME", "SUM", "USE", ":LOC", ":LVL", ":RDFL", ":RDHD", ":REOF", ":RTNPT",
    ":STEP", ":WEOF", ":WTFL", ":WTHD",
];

/// No formula has more locals in scope, and the cap keeps a search among them short.
const MAX_LOCALS: usize = 2 * MAX_NESTING;

/// Finds the names in an assertion token. All variables must be declared by now.
pub(super) fn scan(table: &mut Table<'_>, token: Span) {
    let tokens = formula_tokens(table.text, assertion_text(table.text, token));
    let mut scanner = Scanner { table, tokens, locals: Vec::new(), depth: 0, is_use: false };
    let mut index = scanner.beginning(token);
    while index < scanner.tokens.len() {
        index += scanner.step(index);
    }
}

struct Scanner<'a, 't> {
    table: &'a mut Table<'t>,
    tokens: Vec<Token>,
    locals: Vec<Local<'t>>,
    /// How many parentheses are open.
    depth: usize,
    is_use: bool,
}

struct Local<'t> {
    name: Cow<'t, str>,
    symbol: usize,
    /// The depth within the parentheses of its fold; 0 for a parameter.
    depth: usize,
    /// An index is not seen in its own range.
    is_visible: bool,
}

impl<'t> Scanner<'_, 't> {
    /// Takes a heading or a first word, and gives the index of the token after it.
    fn beginning(&mut self, whole: Span) -> usize {
        let is_named = self.kind(1) == Some(TokenKind::Name);
        match self.word(0).as_deref() {
            Some("DEFINE") if is_named => self.heading(SymbolKind::Definition, whole),
            Some("LEMMA") if is_named && self.is_prefix(0) => {
                self.heading(SymbolKind::Lemma, whole)
            }
            Some("USE") if is_named && self.is_prefix(0) => {
                self.is_use = true;
                1
            }
            Some("DECREASES") if self.is_prefix(0) => 1,
            _ => 0,
        }
    }

    fn heading(&mut self, kind: SymbolKind, whole: Span) -> usize {
        let symbol = self.table.declare_global(kind, self.tokens[1].span);
        self.table.extend(symbol, whole);
        let mut index = 2;
        if self.kind(index) != Some(TokenKind::OpenParenthesis) {
            return index;
        }
        while let Some(kind) = self.kind(index)
            && !matches!(kind, TokenKind::CloseParenthesis | TokenKind::Equal)
        {
            if kind == TokenKind::Name {
                self.bind(SymbolKind::Parameter, index);
            }
            index += 1;
        }
        index + 1
    }

    /// Takes the tokens that begin at an index, and gives their number.
    fn step(&mut self, index: usize) -> usize {
        match self.tokens[index].kind {
            TokenKind::OpenParenthesis => self.depth += 1,
            TokenKind::CloseParenthesis if self.depth > 0 => {
                self.locals.pop_if(|local| local.depth == self.depth);
                self.depth -= 1;
            }
            TokenKind::Comma if let Some(local) = self.locals.last_mut() => {
                local.is_visible |= local.depth == self.depth;
            }
            TokenKind::Colon if self.word(index + 1).is_some_and(|word| is_machine_word(&word)) => {
                return 2;
            }
            TokenKind::Name if self.begins_fold(index) => {
                self.depth += 1;
                self.bind(SymbolKind::Index, index + 2);
                return 4; // The fold's name, `(`, the index and IN.
            }
            TokenKind::Name if !self.is_operator(index) => self.name(index),
            _ => {}
        }
        1
    }

    fn name(&mut self, index: usize) {
        use SymbolKind::{Definition, Lemma, Procedure, Variable};
        let span = self.tokens[index].span;
        let name = self.table.name(span);
        let local = self.locals.iter().rfind(|local| local.is_visible && local.name == name);
        match (self.kind(index + 1), local) {
            _ if self.is_use && self.depth == 0 => self.table.use_later(span, &[Lemma, Variable]),
            (Some(TokenKind::OpenParenthesis), _) if FORMULA_WORDS.contains(&&*name) => {
                self.table.use_later(span, &[Definition]);
            }
            // Prose may write a subscript in parentheses.
            (Some(TokenKind::OpenParenthesis), _) => {
                self.table.use_later(span, &[Definition, Variable]);
            }
            (_, Some(local)) => self.table.add_use(local.symbol, span),
            (Some(TokenKind::Colon), _) => self.table.use_later(span, &[Variable, Procedure]),
            _ => self.table.use_later(span, &[Variable, Definition]),
        }
    }

    fn bind(&mut self, kind: SymbolKind, index: usize) {
        let span = self.tokens[index].span;
        let symbol = self.table.declare_local(kind, span);
        if self.locals.len() < MAX_LOCALS {
            let (name, is_visible) = (self.table.name(span), kind == SymbolKind::Parameter);
            self.locals.push(Local { name, symbol, depth: self.depth, is_visible });
        }
    }

    fn begins_fold(&self, index: usize) -> bool {
        let name = self.table.name(self.tokens[index].span);
        Fold::ALL.iter().any(|fold| fold.name() == name)
            && self.kind(index + 1) == Some(TokenKind::OpenParenthesis)
            && self.kind(index + 2) == Some(TokenKind::Name)
            && self.word(index + 3).as_deref() == Some("IN")
    }

    /// AND and OR are operators after an operand, and NOT is one before an operand.
    fn is_operator(&self, index: usize) -> bool {
        use TokenKind::*;
        match self.word(index).as_deref() {
            Some("AND" | "OR") => matches!(
                self.tokens[..index].last().map(|previous| previous.kind),
                Some(
                    Name | Number
                        | CharacterConstant
                        | True
                        | False
                        | CloseParenthesis
                        | CloseBracket
                )
            ),
            Some("NOT") => self.is_prefix(index),
            _ => false,
        }
    }

    /// Whether NOT, DECREASES, LEMMA or USE is that word here, and not a variable of its name.
    fn is_prefix(&self, index: usize) -> bool {
        let is_variable = self.word(index).is_some_and(|word| self.table.is_variable(word));
        let next = self.tokens.get(index + 1);
        !is_variable || next.is_some_and(|next| next.surely_begins_operand(self.table.text))
    }

    fn kind(&self, index: usize) -> Option<TokenKind> {
        self.tokens.get(index).map(|token| token.kind)
    }

    fn word(&self, index: usize) -> Option<Cow<'t, str>> {
        let name = self.tokens.get(index).filter(|token| token.kind == TokenKind::Name)?;
        Some(self.table.name(name.span))
    }
}
