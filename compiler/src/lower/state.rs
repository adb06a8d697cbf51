//! What is known while a program is being lowered.

use std::borrow::Cow;

use nucleus_axioms::{Options, Point, ProcedureId, Program, VariableId};
use nucleus_text::{Diagnostic, Span};
use rustc_hash::FxHashMap;

use super::doubts::Doubts;
use crate::assertions::Written;
use crate::errors::{Errors, MAX_ERRORS};
use crate::source_map::SourceMap;
use crate::syntax::upper_case;

pub(super) struct Lowering<'t> {
    pub text: &'t str,
    pub options: &'t Options,
    pub program: Program,
    pub source_map: SourceMap,
    pub written: Vec<Written>,
    pub names: FxHashMap<Cow<'t, str>, (Meaning, Span)>,
    pub cells: usize,
    pub labels: Labels<'t>,
    pub doubts: Doubts<'t>,
    pub statement_depth: usize,
    pub errors: Errors,
}

#[derive(Clone, Copy)]
pub(super) enum Meaning {
    Variable(VariableId),
    Procedure(ProcedureId),
}

/// The labels of the procedure being compiled, and the jumps that wait for its end.
#[derive(Default)]
pub(super) struct Labels<'t> {
    pub defined: FxHashMap<Cow<'t, str>, (Point, Span)>,
    pub gotos: Vec<(Point, Span)>,
    pub returns: Vec<Point>,
}

impl<'t> Lowering<'t> {
    pub fn new(text: &'t str, options: &'t Options, doubts: Doubts<'t>) -> Lowering<'t> {
        let program = Program {
            variables: Vec::new(),
            procedures: Vec::new(),
            instructions: Vec::new(),
            start: ProcedureId::new(0),
        };
        Lowering {
            text,
            options,
            program,
            source_map: SourceMap::default(),
            written: Vec::new(),
            names: FxHashMap::default(),
            cells: 0,
            labels: Labels::default(),
            doubts,
            statement_depth: 0,
            errors: Errors::default(),
        }
    }

    pub fn name(&self, span: Span) -> Cow<'t, str> {
        upper_case(&self.text[span.range()])
    }

    /// The point of the next instruction.
    pub fn here(&self) -> Point {
        Point::new(self.program.instructions.len())
    }

    /// Whether errors may still be described; building one can take a search of all names.
    pub fn has_room_for_errors(&self) -> bool {
        self.errors.diagnostics.len() < MAX_ERRORS
    }

    /// Records an error. It returns `None`, so that the caller can give up in the same expression.
    pub fn report<T>(&mut self, error: Diagnostic) -> Option<T> {
        self.errors.diagnostics.push(error);
        None
    }
}
