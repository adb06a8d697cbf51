//! The operators of formulas, loosest first.

use nucleus_axioms::Operator;

use super::cursor::{Parsed, Parser, advise_type, fault};
use crate::assertions::formula::{Formula, FormulaKind, Sort};
use crate::errors::{MAX_NESTING, too_deep};
use crate::syntax::TokenKind;

/// One level of brackets may well hold a few signs and arrows.
const MAX_OPEN_OPERATORS: usize = 3 * MAX_NESTING;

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

impl Parser<'_> {
    pub fn conjuncts(&mut self) -> Parsed {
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
        if self.open_brackets > MAX_NESTING {
            return Err(Box::new(too_deep(self.span())));
        }
        self.open_brackets += 1;
        let formula = self.equivalence();
        self.open_brackets -= 1;
        formula
    }

    /// The operand of a sign or an arrow.
    pub fn nested(&mut self, inner: impl FnOnce(&mut Self) -> Parsed) -> Parsed {
        if self.open_operators > MAX_OPEN_OPERATORS {
            return Err(Box::new(too_deep(self.span())));
        }
        self.open_operators += 1;
        let operand = inner(self);
        self.open_operators -= 1;
        operand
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
            let operand = match level {
                Level::Relation => self.require_comparable(&first, operand)?,
                _ => self.require(operand, operands)?,
            };
            rest.push((operator, operand));
        }
        Ok(self.node(FormulaKind::operations(Box::new(first), rest), result, start))
    }

    /// Where the sorts of two operands differ, the one at fault may be the first.
    fn require_comparable(&self, first: &Formula, operand: Formula) -> Parsed {
        let found = operand.sort;
        let parameter = self.binding_of(first).filter(|_| found != Sort::Point);
        self.require(operand, first.sort).map_err(|fault| advise_type(fault, parameter, found))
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
}
