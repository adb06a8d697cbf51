//! The one name space of variables and procedures.

use nucleus_axioms::{Point, Procedure, ProcedureId, Program, Variable, VariableId};
use nucleus_text::{Diagnostic, Span};

use super::state::{Lowering, Meaning};
use crate::suggestion::suggest;
use crate::syntax::{Node, TokenKind};

impl Lowering<'_> {
    /// The names of a damaged declaration stay undeclared, but no use of them is reported.
    pub(super) fn declaration(&mut self, node: &Node<'_>) {
        let ty = node.nodes().next().and_then(|ty| ty.tokens().next()?.kind.ty());
        let Some(ty) = ty.filter(|_| !node.is_damaged()) else { return };
        let of = |kind| node.tokens().filter(move |token| token.kind == kind);
        let mut bounds = of(TokenKind::Number);
        for name in of(TokenKind::Name) {
            let bound = bounds.next().map(|number| self.bound(number.span));
            let variable = Variable { name: self.name(name.span).into_owned(), ty, bound };
            self.cells += variable.cells();
            self.declare(
                name.span,
                Meaning::Variable(VariableId::new(self.program.variables.len())),
            );
            self.program.variables.push(variable);
            self.source_map.variables.push(name.span);
        }
    }

    fn bound(&mut self, span: Span) -> u32 {
        let room = Program::MAX_CELLS.saturating_sub(self.cells);
        let bound =
            self.text[span.range()].parse().ok().filter(|&bound: &u32| (bound as usize) < room);
        bound.unwrap_or_else(|| {
            let message = format!(
                "this array takes the program past the limit of {} cells",
                Program::MAX_CELLS
            );
            let error = Diagnostic::error("out-of-range", span, message);
            self.report::<()>(error.with_label(format!("there is room for {room} more")));
            0
        })
    }

    pub(super) fn declare_procedure(&mut self, node: &Node<'_>) {
        let span = node.token(TokenKind::Name).map_or(Span::default(), |name| name.span);
        if !node.is_damaged() {
            self.declare(span, Meaning::Procedure(ProcedureId::new(self.program.procedures.len())));
        }
        self.source_map.procedures.push(span);
        let name = self.name(span).into_owned();
        self.program.procedures.push(Procedure { name, entry: Point::new(0), exit: Point::new(0) });
    }

    fn declare(&mut self, span: Span, meaning: Meaning) {
        let name = self.name(span);
        let &mut (_, first) = self.names.entry(name.clone()).or_insert((meaning, span));
        if first != span {
            let error =
                Diagnostic::error("duplicate-name", span, format!("{name} is declared twice"));
            self.report::<()>(
                error.with_label("declared again here").with_related(first, "first declared here"),
            );
        }
    }

    pub(super) fn variable(&mut self, span: Span) -> Option<VariableId> {
        let name = self.name(span);
        let error = |message| Diagnostic::error("undefined-variable", span, message);
        match self.names.get(&name) {
            Some(&(Meaning::Variable(variable), _)) => Some(variable),
            Some(_) => self.report(error(format!("{name} is a procedure, not a variable"))),
            None if self.doubts.any_variable || self.doubts.declared_names.contains(&name) => None,
            None => {
                let error = error(format!("the variable {name} is not declared"));
                let known =
                    if self.has_room_for_errors() { &self.program.variables[..] } else { &[] };
                self.report(suggest(error, &name, known.iter().map(|each| each.name.as_str())))
            }
        }
    }

    pub(super) fn callee(&mut self, span: Span) -> Option<ProcedureId> {
        let name = self.name(span);
        let error = |message| Diagnostic::error("undefined-procedure", span, message);
        match self.names.get(&name) {
            Some(&(Meaning::Procedure(procedure), _)) => Some(procedure),
            _ if self.doubts.any_procedure || self.doubts.declared_names.contains(&name) => None,
            // A procedure with a variable's name has been reported as a duplicate.
            Some(_)
                if self.has_room_for_errors()
                    && self.program.procedures.iter().any(|each| each.name == name) =>
            {
                None
            }
            Some(_) => self.report(error(format!("{name} is a variable, not a procedure"))),
            None => {
                let error = error(format!("there is no procedure {name}"));
                let known =
                    if self.has_room_for_errors() { &self.program.procedures[..] } else { &[] };
                self.report(suggest(error, &name, known.iter().map(|each| each.name.as_str())))
            }
        }
    }
}
