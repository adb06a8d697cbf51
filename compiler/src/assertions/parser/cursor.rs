//! The parser's state, and its moves over the tokens.

use std::borrow::Cow;
use std::fmt;

use nucleus_axioms::Point;
use nucleus_text::{Diagnostic, Span};

use crate::assertions::formula::{Formula, FormulaKind, Sort};
use crate::assertions::scope::{Binder, Binding, Scope};
use crate::syntax::{Token, TokenKind, explain_invalid, formula_tokens, upper_case};

/// The error's code is `syntax` unless a limit was passed.
pub(in crate::assertions) type Parsed<T = Formula> = Result<T, Box<Diagnostic>>;

pub(in crate::assertions) struct Parser<'a> {
    pub(super) scope: &'a Scope<'a>,
    pub(super) text: &'a str,
    /// Where the formula stands. A definition stands wherever it is used, so it has no point.
    pub(super) point: Option<Point>,
    pub(super) locals: Vec<Binding>,
    pub(super) open_brackets: usize,
    /// How many signs and arrows await their operand.
    pub(super) open_operators: usize,
    checks_sorts: bool,
    tokens: Vec<Token>,
    position: usize,
    end: Span,
}

impl<'a> Parser<'a> {
    pub fn new(scope: &'a Scope<'a>, text: &'a str, span: Span, point: Option<Point>) -> Self {
        Parser {
            scope,
            text,
            point,
            locals: Vec::new(),
            open_brackets: 0,
            open_operators: 0,
            checks_sorts: true,
            tokens: formula_tokens(text, span),
            position: 0,
            end: Span { start: span.end, end: span.end },
        }
    }

    /// For a first reading of definitions, when their sorts are not known yet.
    pub fn ignoring_sorts(self) -> Self {
        Parser { checks_sorts: false, ..self }
    }

    pub fn require(&self, formula: Formula, sort: Sort) -> Parsed {
        if !self.checks_sorts || formula.sort == sort {
            return Ok(formula);
        }
        let message = format!("expected {sort}, but this is {}", formula.sort);
        let parameter = self.binding_of(&formula).filter(|_| sort != Sort::Point);
        fault(formula.span, message).map_err(|fault| advise_type(fault, parameter, sort))
    }

    /// The parameter or the index that a formula consists of.
    pub fn binding_of(&self, formula: &Formula) -> Option<&Binding> {
        match &formula.kind {
            FormulaKind::Local(local) => self.locals.get(local.slot),
            _ => None,
        }
    }

    /// The parameter or the index that a name means here.
    pub fn binding(&self, name: &str) -> Option<&Binding> {
        self.locals.iter().rfind(|each| *each.local.name == *name)
    }

    /// The result, if no token is left.
    pub fn finish<T>(&self, result: T) -> Parsed<T> {
        if self.peek(0).is_some() { self.expected("an operator or the end") } else { Ok(result) }
    }

    /// A formula from `start` to the last token taken.
    pub fn node(&self, kind: FormulaKind, sort: Sort, start: Span) -> Formula {
        Formula { kind, sort, span: start.to(self.tokens[self.position - 1].span) }
    }

    pub fn peek(&self, ahead: usize) -> Option<TokenKind> {
        self.tokens.get(self.position + ahead).map(|token| token.kind)
    }

    pub fn word(&self, ahead: usize) -> Option<Cow<'a, str>> {
        let name =
            self.tokens.get(self.position + ahead).filter(|token| token.kind == TokenKind::Name)?;
        Some(upper_case(&self.text[name.span.range()]))
    }

    /// Such words are not reserved: where a variable has the name, what follows decides.
    pub fn is_prefix_word(&self, word: &str) -> bool {
        let next = self.tokens.get(self.position + 1);
        self.word(0).as_deref() == Some(word)
            && (!self.scope.variables.contains_key(word)
                || next.is_some_and(|next| next.surely_begins_operand(self.text)))
    }

    pub fn span(&self) -> Span {
        self.tokens.get(self.position).map_or(self.end, |token| token.span)
    }

    pub fn advance(&mut self) -> Span {
        let span = self.span();
        self.position += 1;
        span
    }

    pub fn eat(&mut self, kind: TokenKind) -> bool {
        let is_next = self.peek(0) == Some(kind);
        self.position += usize::from(is_next);
        is_next
    }

    pub fn expect(&mut self, kind: TokenKind) -> Parsed<Span> {
        match kind {
            _ if self.peek(0) == Some(kind) => Ok(self.advance()),
            TokenKind::Name | TokenKind::Number => self.expected(&format!("a {}", kind.name())),
            _ => self.expected(&format!("`{}`", kind.name())),
        }
    }

    pub fn expected<T>(&self, what: &str) -> Parsed<T> {
        match self.peek(0) {
            Some(TokenKind::Invalid) => Err(Box::new(explain_invalid(self.text, self.span()))),
            _ => fault(self.span(), format!("expected {what}")),
        }
    }
}

pub(in crate::assertions) fn fault<T>(span: Span, message: impl Into<String>) -> Parsed<T> {
    Err(Box::new(Diagnostic::error("syntax", span, message)))
}

/// Says how to give a parameter a type, if it is an integer only because it was given none.
pub(super) fn advise_type(
    mut fault: Box<Diagnostic>,
    parameter: Option<&Binding>,
    wanted: impl fmt::Display,
) -> Box<Diagnostic> {
    if let Some(Binding { local, binder: Binder::UntypedParameter, .. }) = parameter {
        let name = &local.name;
        fault.help =
            Some(format!("parameters are integers unless typed: declare `{wanted} {name}`"));
    }
    fault
}
