//! The operators of formulas, by recursive descent with a depth limit.
//!
//! It checks sorts as it goes and stops at the first fault, since that is where a text stops
//! being a formula. So it needs none of the recovery that the diagrams give.

use std::borrow::Cow;

use nucleus_axioms::Operator;
use nucleus_text::{Diagnostic, Span};

use super::scope::Scope;
use super::{Content, Formula, FormulaKind, Local, Sort};
use crate::MAX_NESTING;
use crate::syntax::{Token, TokenKind, explain_invalid, formula_tokens, too_deep, upper_case};

/// The error's code is `syntax` unless a limit was passed.
pub(super) type Parsed<T = Formula> = Result<T, Box<Diagnostic>>;

pub(super) struct Parser<'a> {
    pub scope: &'a Scope<'a>,
    pub text: &'a str,
    pub locals: Vec<Local>,
    /// Off only while the sorts of definitions are being found.
    pub checks_sorts: bool,
    tokens: Vec<Token>,
    position: usize,
    end: Span,
    /// How many brackets are open, and how many signs and arrows await their operand.
    depths: [usize; 2],
}

/// The levels at which operators chain, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Or,
    And,
    Relation,
    Sum,
    Product,
    Operand,
}

impl<'a> Parser<'a> {
    pub fn new(scope: &'a Scope<'a>, text: &'a str, span: Span) -> Parser<'a> {
        let (tokens, end) = (formula_tokens(text, span), Span { start: span.end, end: span.end });
        Parser {
            scope,
            text,
            locals: Vec::new(),
            checks_sorts: true,
            tokens,
            position: 0,
            end,
            depths: [0; 2],
        }
    }

    pub fn assertion(mut self) -> Parsed<Content> {
        if self.is_prefix_word("DECREASES") {
            self.advance();
            let measure = self.sorted(Sort::Integer)?;
            return self.finish(Content::Decreases(measure));
        }
        let formula = self.conjuncts()?;
        let formula = self.finish(formula)?;
        self.require(formula, Sort::Boolean).map(Content::Formula)
    }

    pub fn whole_formula(mut self) -> Parsed {
        let formula = self.conjuncts()?;
        self.finish(formula)
    }

    fn finish<T>(&self, result: T) -> Parsed<T> {
        if self.peek(0).is_some() { self.expected("an operator or the end") } else { Ok(result) }
    }

    fn conjuncts(&mut self) -> Parsed {
        let first = self.formula()?;
        if self.peek(0) != Some(TokenKind::Comma) {
            return Ok(first);
        }
        let start = first.span;
        let mut parts = vec![self.require(first, Sort::Boolean)?];
        while self.eat(TokenKind::Comma) {
            parts.push(self.sorted(Sort::Boolean)?);
        }
        Ok(self.node(FormulaKind::Both(parts), Sort::Boolean, start))
    }

    pub fn sorted(&mut self, sort: Sort) -> Parsed {
        let formula = self.formula()?;
        self.require(formula, sort)
    }

    pub fn formula(&mut self) -> Parsed {
        self.within(0, MAX_NESTING, Self::equivalence)
    }

    /// The operand of a sign or an arrow. One level of brackets may well hold a few of those.
    pub fn nested(&mut self, inner: impl FnOnce(&mut Self) -> Parsed) -> Parsed {
        self.within(1, 3 * MAX_NESTING, inner)
    }

    fn within(
        &mut self,
        kind: usize,
        limit: usize,
        inner: impl FnOnce(&mut Self) -> Parsed,
    ) -> Parsed {
        if self.depths[kind] > limit {
            return Err(Box::new(too_deep(self.span())));
        }
        self.depths[kind] += 1;
        let result = inner(self);
        self.depths[kind] -= 1;
        result
    }

    /// `≡` is associative, so it may group to the right like `→`.
    fn equivalence(&mut self) -> Parsed {
        let left = self.implication()?;
        self.connect(left, TokenKind::Equivalent, Self::equivalence, FormulaKind::Equivalent)
    }

    fn implication(&mut self) -> Parsed {
        let left = self.chain(Level::Or)?;
        self.connect(left, TokenKind::Implies, Self::implication, FormulaKind::Implies)
    }

    fn connect(
        &mut self,
        left: Formula,
        sign: TokenKind,
        right: fn(&mut Self) -> Parsed,
        kind: fn(Box<Formula>, Box<Formula>) -> FormulaKind,
    ) -> Parsed {
        if !self.eat(sign) {
            return Ok(left);
        }
        let left = self.require(left, Sort::Boolean)?;
        let right = self.nested(right)?;
        let (start, right) = (left.span, self.require(right, Sort::Boolean)?);
        Ok(self.node(kind(Box::new(left), Box::new(right)), Sort::Boolean, start))
    }

    /// Operators of this level and tighter.
    fn chain(&mut self, loosest: Level) -> Parsed {
        let is_negation = self.peek(0) == Some(TokenKind::Not) || self.is_prefix_word("NOT");
        let mut first = if is_negation && loosest <= Level::Relation {
            self.negation()?
        } else {
            self.operand()?
        };
        while let Some((_, level)) = self.operator().filter(|&(_, level)| level >= loosest) {
            first = self.operations(first, level)?;
        }
        Ok(first)
    }

    fn negation(&mut self) -> Parsed {
        let start = self.advance();
        let operand = self.nested(|parser| parser.chain(Level::Relation))?;
        let operand = Box::new(self.require(operand, Sort::Boolean)?);
        Ok(self.node(FormulaKind::Not(operand), Sort::Boolean, start))
    }

    fn operations(&mut self, first: Formula, level: Level) -> Parsed {
        let (tighter, operands, result) = match level {
            Level::Or => (Level::And, Sort::Boolean, Sort::Boolean),
            Level::And => (Level::Relation, Sort::Boolean, Sort::Boolean),
            Level::Relation => (Level::Sum, first.sort, Sort::Boolean),
            Level::Sum => (Level::Product, Sort::Integer, Sort::Integer),
            Level::Product | Level::Operand => (Level::Operand, Sort::Integer, Sort::Integer),
        };
        let (start, first) = (first.span, self.require(first, operands)?);
        let mut rest = Vec::new();
        while let Some((operator, _)) = self.operator().filter(|&(_, next)| next == level) {
            let sign = self.advance();
            if operands == Sort::Point && !matches!(operator, Operator::Equal | Operator::NotEqual)
            {
                return fault(sign, "return points are only equal or not");
            }
            let operand = self.chain(tighter)?;
            rest.push((operator, self.require(operand, operands)?));
        }
        Ok(self.node(FormulaKind::operations(Box::new(first), rest), result, start))
    }

    fn operator(&self) -> Option<(Operator, Level)> {
        let operator = match self.word(0).as_deref() {
            Some("OR") => Operator::Or,
            Some("AND") => Operator::And,
            _ => self.peek(0)?.operator()?,
        };
        let level = match operator {
            Operator::Or => Level::Or,
            Operator::And => Level::And,
            Operator::Add | Operator::Subtract => Level::Sum,
            _ if operator.is_relation() => Level::Relation,
            _ => Level::Product,
        };
        Some((operator, level))
    }

    /// Such words are not reserved: where a variable has the name, what follows decides.
    fn is_prefix_word(&self, word: &str) -> bool {
        use TokenKind::*;
        let precedes_operand = || {
            matches!(
                self.peek(1),
                Some(Name | Number | OpenParenthesis | Colon | Not | True | False)
            ) && !matches!(self.word(1).as_deref(), Some("AND" | "OR"))
        };
        self.word(0).as_deref() == Some(word)
            && (!self.scope.variables.contains_key(word) || precedes_operand())
    }

    pub fn require(&self, formula: Formula, sort: Sort) -> Parsed {
        if self.checks_sorts && formula.sort != sort {
            return fault(formula.span, format!("expected {sort}, but this is {}", formula.sort));
        }
        Ok(formula)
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

pub(super) fn fault<T>(span: Span, message: impl Into<String>) -> Parsed<T> {
    Err(Box::new(Diagnostic::error("syntax", span, message)))
}
