//! Procedures and statements to instructions at points.

use nucleus_axioms::{
    Alternative, Case, Expression, Instruction, Point, ProcedureId, Type, VariableId,
};
use nucleus_text::{Diagnostic, Span};
use rustc_hash::FxHashMap;

use super::state::Lowering;
use crate::assertions::Written;
use crate::errors::{MAX_NESTING, too_deep};
use crate::source_map::{Jump, Label, Mark};
use crate::suggestion::suggest;
use crate::syntax::{Child, Node, Phrase, Token, TokenKind};

/// Holds the point of an instruction that is not known yet, or that has an error.
const PENDING: Instruction = Instruction::Halt;

impl Lowering<'_> {
    pub(super) fn procedure(&mut self, id: ProcedureId, node: &Node<'_>) {
        let (entry, span) = (self.here(), node.span());
        node.nodes().for_each(|body| self.body(body));
        let exit = self
            .emit(Instruction::Exit, node.token(TokenKind::Exit).map_or(span, |exit| exit.span));
        let procedure = &mut self.program.procedures[id.index()];
        (procedure.entry, procedure.exit) = (entry, exit);
        self.resolve_jumps(exit);
    }

    fn resolve_jumps(&mut self, exit: Point) {
        let labels = std::mem::take(&mut self.labels);
        for point in labels.returns {
            self.jump(point, exit, Jump::Exit);
        }
        for (point, span) in labels.gotos {
            let name = self.name(span);
            if let Some(&(target, _)) = labels.defined.get(&name) {
                self.jump(point, target, Jump::Label(name.into_owned()));
            } else if !self.doubts.any_label && !self.doubts.label_names.contains(&name) {
                let error = Diagnostic::error(
                    "undefined-label",
                    span,
                    format!("there is no label {name} in this procedure"),
                );
                let known = labels.defined.keys().take_while(|_| self.has_room_for_errors());
                self.report::<()>(suggest(error, &name, known.map(|each| &**each)));
            }
        }
    }

    fn body(&mut self, node: &Node<'_>) {
        if self.statement_depth > MAX_NESTING {
            self.report::<()>(too_deep(node.span()));
            return;
        }
        self.statement_depth += 1;
        for child in node.children() {
            match child {
                Child::Node(statement) => self.statement(statement),
                Child::Token(Token { kind: TokenKind::Assertion, span })
                    if span.start < span.end =>
                {
                    self.written.push(Written { point: self.here(), token: span, join: None });
                }
                Child::Token(_) => {}
            }
        }
        self.statement_depth -= 1;
    }

    fn statement(&mut self, node: &Node<'_>) {
        let mut children = node.children();
        while let mut ahead = children.clone()
            && let (Some(Child::Token(label)), Some(Child::Token(colon))) =
                (ahead.next(), ahead.next())
            && colon.kind == TokenKind::Colon
        {
            self.label(label.span, node.is_damaged());
            children = ahead;
        }
        match children.clone().next() {
            Some(Child::Node(compound)) if compound.phrase == Phrase::Case => {
                self.case(compound, node.is_damaged())
            }
            Some(Child::Node(compound)) => self.branches(compound, node.is_damaged()),
            Some(Child::Token(first)) => {
                let tokens = children.filter_map(Child::token);
                let span = tokens
                    .clone()
                    .filter(|token| token.kind != TokenKind::Semicolon)
                    .fold(first.span, |span, token| span.to(token.span));
                let span = node.nodes().fold(span, |span, expression| span.to(expression.span()));
                let name =
                    tokens.clone().find(|token| token.kind == TokenKind::Name).unwrap_or(first);
                let instruction =
                    if node.is_damaged() { None } else { self.simple(node, first.kind, name.span) };
                self.emit(instruction.unwrap_or(PENDING), span);
            }
            None => {}
        }
    }

    /// The label of a damaged statement stays undefined, but no jump to it is reported.
    fn label(&mut self, span: Span, is_damaged: bool) {
        if is_damaged {
            return;
        }
        let (name, point) = (self.name(span), self.here());
        let &mut (_, first) = self.labels.defined.entry(name.clone()).or_insert((point, span));
        if first != span && !self.doubts.repeated_labels {
            self.report::<()>(duplicate_label(
                format!("the label {name} is in this procedure twice"),
                span,
                first,
            ));
        }
        self.source_map.labels.push(Label { name: name.into_owned(), point });
    }

    fn simple(&mut self, node: &Node<'_>, first: TokenKind, name: Span) -> Option<Instruction> {
        let here = self.here();
        match first {
            TokenKind::Go => self.labels.gotos.push((here, name)),
            TokenKind::Return => self.labels.returns.push(here),
            TokenKind::Nop => return Some(Instruction::JumpTo(here.next())),
            TokenKind::Halt => return Some(Instruction::Halt),
            TokenKind::Enter => return self.callee(name).map(Instruction::Enter),
            TokenKind::Read => return self.record_array(name, first).map(Instruction::Read),
            TokenKind::Write => return self.record_array(name, first).map(Instruction::Write),
            _ => return self.assignment(node, name),
        }
        None
    }

    fn assignment(&mut self, node: &Node<'_>, name: Span) -> Option<Instruction> {
        let closing = node.token(TokenKind::CloseBracket);
        let mut expressions = node.nodes();
        let subscript = closing.and_then(|_| expressions.next());
        let cell = self.cell(name, subscript, closing.map_or(name, |token| name.to(token.span)), 0);
        let (value, cell) = (self.expression(expressions.next()?, 0)?, cell?);
        let variable = self.program.variable(cell.variable);
        if value.ty != variable.ty {
            return self
                .require(value, variable.ty, &format!("the variable {}", variable.name))
                .and(None);
        }
        Some(Instruction::Assign { cell, value })
    }

    fn record_array(&mut self, name: Span, verb: TokenKind) -> Option<VariableId> {
        let id = self.variable(name)?;
        let variable = self.program.variable(id);
        if variable.ty == Type::Character && variable.bound.is_some() {
            return Some(id);
        }
        let shape = if variable.bound.is_some() { "an array of" } else { "a simple" };
        let error = Diagnostic::error(
            "wrong-type",
            name,
            format!("{} takes a CHARACTER array", verb.name()),
        );
        self.report(error.with_label(format!("this is {shape} {}", variable.ty)))
    }

    /// The first instruction of an IF, a WHILE or a CASE, and its expression.
    fn heading(
        &mut self,
        node: &Node<'_>,
        is_damaged: bool,
        ty: Type,
    ) -> (Point, Option<Expression>) {
        let keyword = node.tokens().next();
        let test = node.nodes().next().filter(|_| !is_damaged).zip(keyword);
        let span = test.map_or_else(|| node.span(), |(test, keyword)| keyword.span.to(test.span()));
        let test = test.and_then(|(test, keyword)| self.typed(test, 0, ty, keyword.kind.name()));
        (self.emit(PENDING, span), test)
    }

    /// An IF or a WHILE.
    fn branches(&mut self, node: &Node<'_>, is_damaged: bool) {
        let (point, condition) = self.heading(node, is_damaged, Type::Boolean);
        let mut over_else = None;
        for child in node.children() {
            match child {
                Child::Node(body) if body.phrase == Phrase::Body => self.body(body),
                Child::Token(Token { kind: TokenKind::Then, span }) => self.mark(span),
                Child::Token(Token { kind: TokenKind::Else, span }) => {
                    over_else = Some(self.emit(PENDING, span))
                }
                Child::Token(Token { kind: TokenKind::Elihw, span }) => {
                    _ = self.emit(Instruction::JumpTo(point), span)
                }
                Child::Token(fi @ Token { kind: TokenKind::Fi, .. }) => self.join(fi, point),
                _ => {}
            }
        }
        let end = self.here();
        if let Some(jump) = over_else {
            self.program.instructions[jump.index()] = Instruction::JumpTo(end);
        }
        if let Some(condition) = condition {
            let otherwise = over_else.map_or(end, Point::next);
            self.program.instructions[point.index()] =
                Instruction::If { condition, then: point.next(), otherwise };
        }
    }

    fn case(&mut self, node: &Node<'_>, is_damaged: bool) {
        let (point, selector) = self.heading(node, is_damaged, Type::Integer);
        let (mut alternatives, mut jumps) = (Vec::new(), Vec::new());
        let mut seen = FxHashMap::default();
        let mut children = node.children().peekable();
        while let Some(child) = children.next() {
            let Child::Node(part) = child else { continue };
            // The jump that ends an alternative is shown at whatever follows it.
            let next = children
                .peek()
                .and_then(|next| next.token().or_else(|| next.node()?.tokens().next()));
            if part.phrase == Phrase::Alternative {
                let labels =
                    if is_damaged { Vec::new() } else { self.case_labels(part, &mut seen) };
                alternatives.push(Alternative { labels, target: self.here() });
                part.nodes().for_each(|body| self.body(body));
                jumps.push(self.emit(PENDING, next.map_or(part.span(), |token| token.span)));
            } else if part.phrase == Phrase::Body {
                self.body(part);
                next.into_iter().for_each(|esac| self.join(esac, point));
            }
        }
        let (end, otherwise) = (self.here(), jumps.last().unwrap_or(&point).next());
        jumps.into_iter().for_each(|jump| self.jump(jump, end, Jump::JoinOf(point)));
        self.source_map.joins.insert(point, end);
        if let Some(selector) = selector {
            self.program.instructions[point.index()] =
                Instruction::Case(Case { selector, alternatives, otherwise });
        }
    }

    fn case_labels(&mut self, alternative: &Node<'_>, seen: &mut FxHashMap<i64, Span>) -> Vec<i64> {
        let numbers = alternative.tokens().filter(|token| token.kind == TokenKind::Number);
        let label = |Token { span, .. }| {
            let value = self.number(span)?;
            let first = *seen.entry(value).or_insert(span);
            if first != span && !self.doubts.repeated_numbers {
                return self.report(duplicate_label(
                    format!("the label {value} is in this CASE twice"),
                    span,
                    first,
                ));
            }
            Some(value)
        };
        numbers.filter_map(label).collect()
    }

    /// Marks the word where the branches of the statement at `point` join.
    fn join(&mut self, closing: Token, point: Point) {
        self.mark(closing.span);
        let here = self.here();
        // An assertion before an inner FI or ESAC has been noted there, so stop at any token.
        let mut next = closing.span.start as usize;
        for written in
            self.written.iter_mut().rev().take_while(|each| each.point == here && here > point)
        {
            if !crate::syntax::tokens(&self.text[written.token.end as usize..next]).is_empty() {
                break;
            }
            next = written.token.start as usize;
            written.join = Some(closing.kind);
        }
    }

    fn emit(&mut self, instruction: Instruction, span: Span) -> Point {
        let point = self.here();
        self.mark(span);
        self.program.instructions.push(instruction);
        self.source_map.spans.push(span);
        point
    }

    fn mark(&mut self, before: Span) {
        self.source_map.marks.push((before.start as usize, Mark::Point(self.here())));
    }

    fn jump(&mut self, from: Point, to: Point, spelling: Jump) {
        self.program.instructions[from.index()] = Instruction::JumpTo(to);
        self.source_map.jumps.insert(from, spelling);
    }
}

fn duplicate_label(message: String, again: Span, first: Span) -> Diagnostic {
    Diagnostic::error("duplicate-label", again, message)
        .with_label("again here")
        .with_related(first, "first here")
}
