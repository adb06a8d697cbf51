//! The operands of formulas: constants, state, choices, folds and functions.

use nucleus_axioms::Part;
use nucleus_text::{Diagnostic, Span};

use super::parser::{Parsed, Parser, fault};
use super::scope::machine_part;
use super::{Fold, Formula, FormulaKind, Function, Local, Sort, Version};
use crate::syntax::{TokenKind, character_constant};

/// Reading a longer number would take quadratic time.
const MAX_DIGITS: usize = 10_000;

impl Parser<'_> {
    pub(super) fn operand(&mut self) -> Parsed {
        let start = self.span();
        match self.peek(0) {
            Some(sign @ (TokenKind::Plus | TokenKind::Minus)) => self.signed(sign),
            Some(TokenKind::Number) => self.number(),
            Some(TokenKind::True) => self.constant(1, Sort::Boolean),
            Some(TokenKind::False) => self.constant(0, Sort::Boolean),
            Some(TokenKind::CharacterConstant) => {
                let (character, _) =
                    character_constant(&self.text[start.range()]).unwrap_or_default();
                self.constant(character.code().into(), Sort::Character)
            }
            Some(TokenKind::OpenParenthesis) => {
                let inner = self.parenthesised()?;
                Ok(self.node(inner.kind, inner.sort, start))
            }
            Some(TokenKind::If) => self.choice(),
            Some(TokenKind::Colon) => self.machine(),
            Some(TokenKind::Name) => self.named(),
            Some(kind) if let Some(ty) = kind.ty() => self.transfer(ty.into()),
            _ => self.expected("a value"),
        }
    }

    fn constant(&mut self, value: i64, sort: Sort) -> Parsed {
        Ok(Formula { kind: FormulaKind::Constant(value), sort, span: self.advance() })
    }

    fn number(&mut self) -> Parsed {
        let digits = &self.text[self.span().range()];
        if let Ok(small) = digits.parse() {
            return self.constant(small, Sort::Integer);
        }
        let span = self.advance();
        match (digits.len() <= MAX_DIGITS).then(|| digits.parse()) {
            Some(Ok(large)) => {
                Ok(Formula { kind: FormulaKind::Large(large), sort: Sort::Integer, span })
            }
            _ => {
                let message =
                    format!("this number is longer than the limit of {MAX_DIGITS} digits");
                Err(Box::new(Diagnostic::error("out-of-range", span, message)))
            }
        }
    }

    fn signed(&mut self, sign: TokenKind) -> Parsed {
        let start = self.advance();
        let operand = self.nested(Self::operand)?;
        let operand = self.require(operand, Sort::Integer)?;
        let kind = if sign == TokenKind::Plus {
            operand.kind
        } else {
            FormulaKind::Negate(Box::new(operand))
        };
        Ok(self.node(kind, Sort::Integer, start))
    }

    fn parenthesised(&mut self) -> Parsed {
        self.expect(TokenKind::OpenParenthesis)?;
        let inner = self.formula()?;
        self.expect(TokenKind::CloseParenthesis)?;
        Ok(inner)
    }

    fn transfer(&mut self, sort: Sort) -> Parsed {
        let start = self.advance();
        let operand = self.parenthesised()?;
        if operand.sort == Sort::Point {
            return fault(operand.span, "a return point cannot be converted");
        }
        Ok(self.node(FormulaKind::Transfer(Box::new(operand)), sort, start))
    }

    fn choice(&mut self) -> Parsed {
        let start = self.advance();
        let test = Box::new(self.sorted(Sort::Boolean)?);
        self.eat(TokenKind::Comma);
        self.expect(TokenKind::Then)?;
        let then = self.formula()?;
        let otherwise =
            if self.eat(TokenKind::Else) { Some(Box::new(self.sorted(then.sort)?)) } else { None };
        let sort = if otherwise.is_some() { then.sort } else { Sort::Boolean };
        let then = Box::new(self.require(then, sort)?);
        Ok(self.node(FormulaKind::If { test, then, otherwise }, sort, start))
    }

    fn machine(&mut self) -> Parsed {
        let word = self.word(1).unwrap_or_default();
        let start = self.advance().to(self.advance());
        if let Some(part) = machine_part(&word) {
            let is_stack = part == Part::ReturnPoints;
            return self.state(
                part,
                if is_stack { Sort::Point } else { Sort::Integer },
                is_stack,
                start,
            );
        }
        match Function::ALL.into_iter().find(|each| each.name().strip_prefix(':') == Some(&word)) {
            Some(function) => self.apply(function, start),
            None => fault(
                start,
                "expected :STEP, :RDHD, :WTHD, :LVL, :RTNPT, :REOF, :RDFL, :WEOF or :WTFL",
            ),
        }
    }

    fn named(&mut self) -> Parsed {
        let name = self.word(0).unwrap_or_default();
        let start = self.advance();
        if self.peek(0) == Some(TokenKind::OpenParenthesis) {
            return self.function(&name, start);
        }
        if let Some(local) = self.locals.iter().rfind(|local| *local.name == *name) {
            return Ok(self.node(FormulaKind::Local(local.clone()), Sort::Integer, start));
        }
        if let Some(&id) = self.scope.variables.get(&*name) {
            let variable = self.scope.program.variable(id);
            return self.state(
                Part::Variable(id),
                variable.ty.into(),
                variable.bound.is_some(),
                start,
            );
        }
        match self.scope.procedures.get(&*name) {
            Some(&procedure) if self.eat(TokenKind::Colon) => {
                let number = self.expect(TokenKind::Number)?;
                let number =
                    self.text[number.range()].parse().ok().map(|n| (n, number)).ok_or(number);
                match number.and_then(|(n, span)| {
                    self.scope.program.procedure(procedure).point(n).ok_or(span)
                }) {
                    Ok(point) => Ok(self.node(
                        FormulaKind::Constant(point.index() as i64),
                        Sort::Point,
                        start,
                    )),
                    Err(span) => fault(span, format!("{name} has no such point")),
                }
            }
            _ if self.scope.functions.contains_key(&*name) => self.call(&name, start),
            _ => fault(start, format!("{name} is not a variable")),
        }
    }

    fn state(&mut self, part: Part, sort: Sort, is_array: bool, start: Span) -> Parsed {
        let mut version = Version::Current;
        if self.eat(TokenKind::Dot) {
            if &self.text[self.span().range()] != "0" {
                return self.expected("`0`, for the value on entry");
            }
            self.advance();
            version = Version::Entry;
        }
        let mut subscript = None;
        if is_array {
            self.expect(TokenKind::OpenBracket)?;
            subscript = Some(Box::new(self.sorted(Sort::Integer)?));
            self.expect(TokenKind::CloseBracket)?;
        }
        Ok(self.node(FormulaKind::State { part, version, subscript }, sort, start))
    }

    /// A definition hides a built-in function of its name, but not a fold.
    fn function(&mut self, name: &str, start: Span) -> Parsed {
        let fold = Fold::ALL.into_iter().find(|each| each.name() == name);
        let is_defined = self.scope.functions.contains_key(name);
        match (fold, Function::ALL.into_iter().find(|each| each.name() == name)) {
            (Some(fold), _) if !is_defined || self.word(2).as_deref() == Some("IN") => {
                self.fold(fold, start)
            }
            (_, Some(function)) if !is_defined => self.apply(function, start),
            _ => self.call(name, start),
        }
    }

    fn apply(&mut self, function: Function, start: Span) -> Parsed {
        let (name, count, sort) = function.signature();
        let arguments = self.arguments(name, count, start)?;
        Ok(self.node(FormulaKind::Apply(function, arguments), sort, start))
    }

    fn call(&mut self, name: &str, start: Span) -> Parsed {
        let signature = match self.scope.functions.get(name) {
            Some(Some(signature)) => *signature,
            Some(None) => return fault(start, format!("the definition of {name} is prose")),
            None if self.scope.variables.contains_key(name) => {
                return fault(
                    start,
                    format!("{name} is a variable, not a function; a subscript takes `[ ]`"),
                );
            }
            None => return fault(start, format!("there is no function {name}")),
        };
        let arguments = self.arguments(name, signature.parameters, start)?;
        Ok(self.node(FormulaKind::Call(signature.id, arguments), signature.sort, start))
    }

    fn arguments(&mut self, name: &str, count: usize, start: Span) -> Parsed<Vec<Formula>> {
        let arguments = self.optional_list(|parser| parser.sorted(Sort::Integer))?;
        if arguments.len() != count {
            let plural = if count == 1 { "" } else { "s" };
            return fault(
                start,
                format!("{name} takes {count} argument{plural}, not {}", arguments.len()),
            );
        }
        Ok(arguments)
    }

    /// `(a, b)`, `()` or nothing.
    pub(super) fn optional_list<T>(&mut self, item: fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        if self.eat(TokenKind::OpenParenthesis) && !self.eat(TokenKind::CloseParenthesis) {
            items.push(item(self)?);
            while self.eat(TokenKind::Comma) {
                items.push(item(self)?);
            }
            self.expect(TokenKind::CloseParenthesis)?;
        }
        Ok(items)
    }

    fn fold(&mut self, fold: Fold, start: Span) -> Parsed {
        self.expect(TokenKind::OpenParenthesis)?;
        let local = self.local()?;
        if self.word(0).as_deref() != Some("IN") {
            return self.expected("`IN`");
        }
        self.advance();
        let low = Box::new(self.sorted(Sort::Integer)?);
        self.expect(TokenKind::Through)?;
        let high = Box::new(self.sorted(Sort::Integer)?);
        self.expect(TokenKind::Comma)?;
        self.locals.push(local.clone());
        let body =
            Box::new(self.sorted(if fold == Fold::Sum { Sort::Integer } else { Sort::Boolean })?);
        self.locals.pop();
        self.expect(TokenKind::CloseParenthesis)?;
        let sort =
            if matches!(fold, Fold::All | Fold::Some) { Sort::Boolean } else { Sort::Integer };
        Ok(self.node(FormulaKind::Fold { fold, local, low, high, body }, sort, start))
    }

    /// A name for the next free slot.
    pub(super) fn local(&mut self) -> Parsed<Local> {
        let name = self.word(0).unwrap_or_default().into();
        self.expect(TokenKind::Name)?;
        Ok(Local { name, slot: self.locals.len() })
    }
}
