//! Expressions and their types. A result of `None` means that an error has been reported.

use nucleus_axioms::{Cell, Expression, ExpressionKind, Operator, Type};
use nucleus_text::{Diagnostic, Span};

use super::state::Lowering;
use crate::errors::{MAX_NESTING, too_deep};
use crate::syntax::{Child, Node, Phrase, Token, TokenKind, character_constant};

impl Lowering<'_> {
    /// An expression that `user` needs to be of this type.
    pub(super) fn typed(
        &mut self,
        node: &Node<'_>,
        depth: usize,
        ty: Type,
        user: &str,
    ) -> Option<Expression> {
        let expression = self.expression(node, depth)?;
        self.require(expression, ty, user)
    }

    pub(super) fn expression(&mut self, node: &Node<'_>, depth: usize) -> Option<Expression> {
        if depth > MAX_NESTING {
            return self.report(too_deep(node.span()));
        }
        match node.phrase {
            Phrase::Operand => self.operand(node, depth),
            _ => self.operations(node, depth),
        }
    }

    fn operations(&mut self, node: &Node<'_>, depth: usize) -> Option<Expression> {
        let operands: Vec<_> =
            node.nodes().map(|operand| self.expression(operand, depth)).collect();
        let operators: Vec<_> = node.tokens().filter_map(|token| token.kind.operator()).collect();
        let chain = self.chain(operands, &operators)?;
        let Some(not) = node.token(TokenKind::Not) else { return Some(chain) };
        let operand = self.require(chain, Type::Boolean, "negation")?;
        let span = not.span.to(operand.span);
        Some(Expression { kind: ExpressionKind::Not(Box::new(operand)), ty: Type::Boolean, span })
    }

    fn chain(
        &mut self,
        mut operands: Vec<Option<Expression>>,
        operators: &[Operator],
    ) -> Option<Expression> {
        let Some(&leading) = operators.first() else { return operands.pop()? };
        let ty = if leading.is_arithmetic() { Type::Integer } else { Type::Boolean };
        if !leading.is_relation() {
            for (index, operand) in operands.iter_mut().enumerate() {
                let user = operators[index.saturating_sub(1)].keyboard();
                *operand = operand.take().and_then(|operand| self.require(operand, ty, user));
            }
        }
        let mut operands = operands.into_iter();
        let first = operands.next()??;
        let rest: Vec<_> = operators
            .iter()
            .zip(operands)
            .map(|(&each, operand)| Some((each, operand?)))
            .collect::<Option<_>>()?;
        let last = &rest.last()?.1;
        if first.ty != last.ty {
            let message = format!("{} cannot be compared with {}", first.ty, last.ty);
            return self.report(
                mismatch(last, first.ty, message)
                    .with_related(first.span, format!("this is {}", first.ty)),
            );
        }
        let span = first.span.to(last.span);
        Some(Expression { kind: ExpressionKind::Chain(Box::new(first), rest), ty, span })
    }

    fn operand(&mut self, node: &Node<'_>, depth: usize) -> Option<Expression> {
        let is_sign = |token: &Token| token.kind.operator().is_some();
        let sign = node.tokens().next().filter(is_sign);
        let mut primary = self.primary(node, node.children().nth(sign.iter().len())?, depth)?;
        let Some(sign) = sign else { return Some(primary) };
        primary = self.require(primary, Type::Integer, "a sign")?;
        let span = sign.span.to(primary.span);
        let is_plus = sign.kind == TokenKind::Plus;
        let kind = if is_plus { primary.kind } else { ExpressionKind::Negate(Box::new(primary)) };
        Some(Expression { kind, ty: Type::Integer, span })
    }

    fn primary(&mut self, node: &Node<'_>, first: Child<'_>, depth: usize) -> Option<Expression> {
        let inner = node.nodes().find(|each| each.phrase != Phrase::Type);
        let token = first.token().or_else(|| first.node()?.tokens().next())?;
        let span = token.span.to(node.tokens().last()?.span);
        let (kind, ty) = match token.kind {
            TokenKind::Number => (ExpressionKind::Constant(self.number(span)?), Type::Integer),
            TokenKind::True => (ExpressionKind::Constant(1), Type::Boolean),
            TokenKind::False => (ExpressionKind::Constant(0), Type::Boolean),
            TokenKind::CharacterConstant => {
                let (character, _) = character_constant(&self.text[span.range()])?;
                (ExpressionKind::Constant(character.code().into()), Type::Character)
            }
            TokenKind::Name => {
                let cell = self.cell(token.span, inner, span, depth)?;
                let ty = self.program.variable(cell.variable).ty;
                (ExpressionKind::Cell(cell), ty)
            }
            opening => {
                let inner = self.expression(inner?, depth + 1)?;
                match opening.ty() {
                    Some(ty) => (ExpressionKind::Transfer(Box::new(inner)), ty),
                    None => (inner.kind, inner.ty),
                }
            }
        };
        Some(Expression { kind, ty, span })
    }

    pub(super) fn cell(
        &mut self,
        name: Span,
        subscript: Option<&Node<'_>>,
        span: Span,
        depth: usize,
    ) -> Option<Cell> {
        let variable = self.variable(name);
        let subscript =
            subscript.map(|node| self.typed(node, depth + 1, Type::Integer, "a subscript"));
        let variable = variable?;
        let declared = self.program.variable(variable);
        let message = match (declared.bound, subscript) {
            (None, None) => return Some(Cell { variable, subscript: None, span }),
            (Some(_), Some(subscript)) => {
                return Some(Cell { variable, subscript: Some(Box::new(subscript?)), span });
            }
            (Some(_), None) => format!("{} is an array, and needs a subscript", declared.name),
            (None, Some(_)) => format!("{} is not an array, and takes no subscript", declared.name),
        };
        self.report(Diagnostic::error("wrong-type", name, message))
    }

    pub(super) fn number(&mut self, span: Span) -> Option<i64> {
        let greatest = self.options.greatest_integer();
        self.text[span.range()].parse().ok().filter(|&value| value <= greatest).or_else(|| {
            let message =
                format!("this number is too large for {}-bit integers", self.options.int_bits);
            let error = Diagnostic::error("out-of-range", span, message);
            self.report(error.with_label(format!("the greatest is {greatest}")))
        })
    }

    pub(super) fn require(
        &mut self,
        expression: Expression,
        ty: Type,
        user: &str,
    ) -> Option<Expression> {
        if expression.ty == ty {
            return Some(expression);
        }
        let user = if user.len() == 1 { format!("`{user}`") } else { user.to_owned() };
        self.report(mismatch(&expression, ty, format!("{user} takes {ty}, not {}", expression.ty)))
    }
}

fn mismatch(found: &Expression, wanted: Type, message: String) -> Diagnostic {
    let help = match (found.ty, wanted) {
        (Type::Integer, Type::Boolean) => "compare it with something, as in `N <> 0`".to_owned(),
        _ => format!("`{wanted}(...)` converts it"),
    };
    Diagnostic::error("wrong-type", found.span, message)
        .with_label(format!("this is {}", found.ty))
        .with_help(help)
}
