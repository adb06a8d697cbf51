//! Syntax trees to the reduced program, checking names and types on the way.

mod declarations;
mod doubts;
mod expressions;
mod state;
mod statements;

use nucleus_axioms::{Instruction, Options, Procedure, ProcedureId, Program};
use nucleus_text::{Diagnostic, Span};

use crate::assertions::Written;
use crate::errors::Errors;
use crate::source_map::SourceMap;
use crate::syntax::{Node, Phrase, Role, TokenKind, Tree};
use doubts::Doubts;
use state::Lowering;

/// The trees of a program's files.
pub(crate) struct Forest<'t> {
    /// In source order: the units, and then the program's own.
    pub trees: Vec<Tree<'t>>,
    /// Whether a file is missing, which may have declared any name.
    pub has_gaps: bool,
    pub role: Role,
    /// The span of the program's own text.
    pub own: Span,
}

/// With errors, an instruction that could not be made is a HALT.
pub(crate) struct Lowered {
    pub program: Program,
    pub source_map: SourceMap,
    pub written: Vec<Written>,
    pub errors: Errors,
}

pub(crate) fn lower(text: &str, forest: &Forest<'_>, options: &Options) -> Lowered {
    let mut doubts = Doubts::new(forest.has_gaps);
    forest.trees.iter().for_each(|tree| doubts.add(text, tree));
    let mut lowering = Lowering::new(text, options, doubts);
    let all = |phrase| forest.trees.iter().flat_map(move |tree| tree.root.nodes_of(phrase));
    all(Phrase::Declaration).for_each(|node| lowering.declaration(node));
    all(Phrase::Procedure).for_each(|node| lowering.declare_procedure(node));
    for (index, node) in all(Phrase::Procedure).enumerate() {
        lowering.procedure(ProcedureId::new(index), node);
    }
    match (forest.role, forest.trees.last()) {
        (Role::Unit, _) => lowering.start_nowhere(forest.own),
        (Role::Program, Some(own)) => lowering.start(own.root),
        (Role::Program, None) => {}
    }
    let Lowering { program, source_map, written, errors, .. } = lowering;
    Lowered { program, source_map, written, errors }
}

impl Lowering<'_> {
    fn start(&mut self, root: &Node<'_>) {
        let Some(name) = root.token(TokenKind::Name) else { return };
        if let Some(start) = self.callee(name.span) {
            self.program.start = start;
        }
        if self.program.variables.is_empty() && !self.doubts.any_variable {
            let message = "a program needs a declaration, of its own or from a unit";
            let start = root.span().start;
            self.report::<()>(Diagnostic::error("syntax", Span { start, end: start }, message));
        }
    }

    /// Gives a unit a START procedure that only exits. Its name is a reserved word, and so is free.
    fn start_nowhere(&mut self, own: Span) {
        let (point, end) = (self.here(), Span { start: own.end, ..own });
        self.program.start = ProcedureId::new(self.program.procedures.len());
        self.program.procedures.push(Procedure {
            name: "START".to_owned(),
            entry: point,
            exit: point,
        });
        self.program.instructions.push(Instruction::Exit);
        self.source_map.procedures.push(end);
        self.source_map.spans.push(end);
    }
}
