//! The syntax tree to the reduced program, checking names and types on the way.

mod declarations;
mod doubts;
mod expressions;
mod statements;
mod suggestion;

use std::borrow::Cow;

use nucleus_axioms::{Options, Point, ProcedureId, Program};
use nucleus_text::{Diagnostic, Severity, Span};
use rustc_hash::FxHashMap;

use crate::assertions::{self, Written};
use crate::syntax::{self, Node, Phrase, TokenKind, upper_case};
use crate::{Compiled, Errors, MAX_ERRORS, Mark, SourceMap};
use declarations::Meaning;
use doubts::Doubts;
use statements::Labels;

/// With errors, the result is good only for its points, which the listing shows.
pub(crate) fn translate(text: &str, options: &Options) -> (Compiled, Errors) {
    let (tree, errors) = syntax::parse(text);
    let mut lowering = Lowering::new(text, options, errors);
    if let Some(tree) = &tree
        && let Some(root) = tree.root()
    {
        lowering.doubts = Doubts::new(text, tree, root);
        lowering.program(root);
    }
    let Lowering { program, mut source_map, written, mut errors, .. } = lowering;
    let reading = assertions::read(text, &program, &written);
    let assertions = reading.assertions;
    for (assertion, token) in assertions.all().iter().zip(reading.tokens) {
        source_map.marks.push((token.start as usize, Mark::Assertion(assertion.id)));
    }
    source_map.marks.sort_by_key(|&(offset, _)| offset);
    let (mut warnings, limits): (Vec<_>, Vec<_>) =
        reading.findings.into_iter().partition(|each| each.severity == Severity::Warning);
    errors.diagnostics.extend(limits);
    if errors.diagnostics.is_empty() {
        warnings.extend(assertions::idle_measures(&assertions, &program));
    }
    warnings.sort_by_key(|warning| warning.span.start);
    (Compiled { program, assertions, source_map, warnings }, errors.tidy())
}

struct Lowering<'t> {
    text: &'t str,
    options: &'t Options,
    program: Program,
    source_map: SourceMap,
    written: Vec<Written>,
    names: FxHashMap<Cow<'t, str>, (Meaning, Span)>,
    cells: usize,
    labels: Labels<'t>,
    doubts: Doubts<'t>,
    statement_depth: usize,
    errors: Errors,
    syntax_errors: usize,
}

impl<'t> Lowering<'t> {
    fn new(text: &'t str, options: &'t Options, errors: Errors) -> Lowering<'t> {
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
            doubts: Doubts::default(),
            statement_depth: 0,
            syntax_errors: errors.diagnostics.len(),
            errors,
        }
    }

    fn program(&mut self, root: Node<'_>) {
        let of = |phrase| root.nodes().filter(move |node| node.phrase == phrase);
        of(Phrase::Declaration).for_each(|node| self.declaration(node));
        of(Phrase::Procedure).for_each(|node| self.declare_procedure(node));
        for (index, node) in of(Phrase::Procedure).enumerate() {
            self.procedure(ProcedureId::new(index), node);
        }
        if let Some(start) = root.token(TokenKind::Name).and_then(|name| self.callee(name.span)) {
            self.program.start = start;
        }
    }

    fn name(&self, span: Span) -> Cow<'t, str> {
        upper_case(&self.text[span.range()])
    }

    /// The point of the next instruction.
    fn here(&self) -> Point {
        Point::new(self.program.instructions.len())
    }

    /// Whether errors may still be described; building one can take a search of all names.
    fn has_room_for_errors(&self) -> bool {
        self.errors.diagnostics.len() < self.syntax_errors + MAX_ERRORS
    }

    /// Always `None`, for whatever could not be made.
    fn report<T>(&mut self, error: Diagnostic) -> Option<T> {
        self.errors.diagnostics.push(error);
        None
    }
}
