//! The operands of formulas: constants, state, parameters, points and choices.

use nucleus_axioms::{Part, Point, ProcedureId};
use nucleus_text::{Diagnostic, Span};

use super::cursor::{Parsed, Parser, advise_type, fault};
use crate::assertions::formula::{DefinitionId, Formula, FormulaKind, Function, Sort, Version};
use crate::assertions::scope::{Binder, Binding, machine_part};
use crate::syntax::{TokenKind, character_constant};

/// Reading a longer number would take quadratic time.
const MAX_DIGITS: usize = 10_000;

impl Parser<'_> {
    pub fn operand(&mut self) -> Parsed {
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
        if let Some(function) = Function::of_machine(&word) {
            return self.apply(function, start);
        }
        match (&*word, self.point) {
            ("LOC", Some(point)) => Ok(self.point_constant(point, start)),
            ("LOC", None) => fault(start, ":LOC is known only in an assertion at a point"),
            _ => fault(
                start,
                "expected :STEP, :RDHD, :WTHD, :LVL, :LOC, :RTNPT, :REOF, :RDFL, :WEOF or :WTFL",
            ),
        }
    }

    fn named(&mut self) -> Parsed {
        let name = self.word(0).unwrap_or_default();
        let start = self.advance();
        if self.peek(0) == Some(TokenKind::OpenParenthesis) {
            return self.function(&name, start);
        }
        if let Some(binding) = self.binding(&name).cloned() {
            return self.bound_name(&binding, start);
        }
        if let Some(&id) = self.scope.variables.get(&*name) {
            let variable = self.scope.program.variable(id);
            let is_array = variable.bound.is_some();
            return self.state(Part::Variable(id), variable.ty.into(), is_array, start);
        }
        match self.scope.procedures.get(&*name) {
            Some(&procedure) if self.eat(TokenKind::Colon) => self.point_of(procedure, start),
            _ if self.scope.functions.contains_key(&*name) => self.call(&name, start),
            _ => fault(start, format!("{name} is not a variable")),
        }
    }

    /// The rest of `MAIN:5`.
    fn point_of(&mut self, procedure: ProcedureId, start: Span) -> Parsed {
        let procedure = self.scope.program.procedure(procedure);
        let number = self.expect(TokenKind::Number)?;
        match self.text[number.range()].parse().ok().and_then(|number| procedure.point(number)) {
            Some(point) => Ok(self.point_constant(point, start)),
            None => fault(number, format!("{} has no such point", procedure.name)),
        }
    }

    fn point_constant(&self, point: Point, start: Span) -> Formula {
        self.node(FormulaKind::Constant(point.index() as i64), Sort::Point, start)
    }

    /// An index, a simple parameter, or a cell of an array parameter.
    fn bound_name(&mut self, binding: &Binding, start: Span) -> Parsed {
        self.refuse_version(binding, start)?;
        let sort = binding.ty.ty.into();
        let local = self.node(FormulaKind::Local(binding.local.clone()), sort, start);
        if binding.ty.is_array {
            let arguments = vec![local, self.subscript()?];
            return Ok(self.node(FormulaKind::Call(DefinitionId::ELEMENT, arguments), sort, start));
        }
        if self.peek(0) == Some(TokenKind::OpenBracket) {
            let refusal = self.refuse_suffix(binding, start, "takes no subscript");
            return refusal.map_err(|fault| self.advise_array(fault, binding));
        }
        Ok(local)
    }

    /// Only the state has a value on entry.
    pub fn refuse_version(&self, binding: &Binding, start: Span) -> Parsed<()> {
        match self.peek(0) {
            Some(TokenKind::Dot) => self.refuse_suffix(binding, start, "has no `.0`"),
            _ => Ok(()),
        }
    }

    /// A `.0` or a subscript after an index or a parameter most often means a variable that it hides.
    fn refuse_suffix<T>(&self, binding: &Binding, start: Span, lack: &str) -> Parsed<T> {
        let name = &binding.local.name;
        let role = if binding.binder == Binder::Fold { "index" } else { "parameter" };
        if !self.scope.variables.contains_key(&**name) {
            return fault(start, format!("the {role} {name} {lack}"));
        }
        let message = format!("the {role} {name} hides the variable {name}, and {lack}");
        let help = format!("give the {role} another name");
        Err(Box::new(Diagnostic::error("syntax", start, message).with_help(help)))
    }

    /// Advises the type of the array that the parameter is named after, or else INTEGER ARRAY.
    pub fn advise_array(&self, fault: Box<Diagnostic>, parameter: &Binding) -> Box<Diagnostic> {
        let namesake = self.scope.variables.get(&*parameter.local.name);
        let ty = namesake.map_or(parameter.ty.ty, |&id| self.scope.program.variable(id).ty);
        advise_type(fault, Some(parameter), format_args!("{ty} ARRAY"))
    }

    fn state(&mut self, part: Part, sort: Sort, is_array: bool, start: Span) -> Parsed {
        let version = self.version()?;
        let subscript = if is_array { Some(Box::new(self.subscript()?)) } else { None };
        Ok(self.node(FormulaKind::State { part, version, subscript }, sort, start))
    }

    /// `.0` or nothing.
    pub fn version(&mut self) -> Parsed<Version> {
        if !self.eat(TokenKind::Dot) {
            return Ok(Version::Current);
        }
        if &self.text[self.span().range()] != "0" {
            return self.expected("`0`, for the value on entry");
        }
        self.advance();
        Ok(Version::Entry)
    }

    fn subscript(&mut self) -> Parsed {
        self.expect(TokenKind::OpenBracket)?;
        let subscript = self.sorted(Sort::Integer)?;
        self.expect(TokenKind::CloseBracket)?;
        Ok(subscript)
    }
}
