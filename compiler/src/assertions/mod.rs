//! Assertions: formulas, measures, definitions and prose.

mod definitions;
mod formula;
mod mentions;
mod operands;
mod parser;
mod prose;
mod scope;

use nucleus_axioms::{Point, ProcedureId, Program};
use nucleus_text::{Diagnostic, Span};

pub(crate) use definitions::is_definition;
pub use formula::{Fold, Formula, FormulaKind, Function, Local, Sort, Version};
pub use mentions::Mentions;
pub use prose::Piece;

use crate::syntax::assertion_text;
use crate::{Calls, Compiled, Loops, Mark, SourceMap};
use parser::Parser;
use scope::Scope;

/// All assertions and definitions of a program.
#[derive(Clone, Debug, Default)]
pub struct Assertions {
    all: Vec<Assertion>,
    /// For each point, and one more, the index of its first assertion.
    starts: Vec<u32>,
    definitions: Vec<Definition>,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Assertion {
    pub id: AssertionId,
    pub point: Point,
    /// Its place among the assertions of its point, from 1.
    pub number: usize,
    /// Like `MAIN:3.2`.
    pub name: String,
    /// The text between `ASSERT` and `;`.
    pub span: Span,
    pub content: Content,
    pub mentions: Mentions,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Content {
    /// A truth value.
    Formula(Formula),
    /// The integer measure of `DECREASES`.
    Decreases(Formula),
    /// Never checked, never proved and never assumed.
    Prose(Vec<Piece>),
}

/// `ASSERT DEFINE F(N, M) = e;`
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Definition {
    pub name: String,
    pub parameters: Vec<Local>,
    pub body: Formula,
    /// The point of the next instruction, which it does not tag.
    pub point: Point,
    pub span: Span,
    pub mentions: Mentions,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct AssertionId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DefinitionId(u32);

/// An assertion token, and the point that it stands before.
pub(crate) struct Written {
    pub point: Point,
    pub token: Span,
}

impl Assertions {
    /// In source order, which is the order of their points and of their ids.
    pub fn all(&self) -> &[Assertion] {
        &self.all
    }

    #[inline]
    pub fn at(&self, point: Point) -> &[Assertion] {
        &self.all[self.starts[point.index()] as usize..self.starts[point.index() + 1] as usize]
    }

    #[inline]
    pub fn get(&self, id: AssertionId) -> &Assertion {
        &self.all[id.index()]
    }

    /// In the order of their ids.
    pub fn definitions(&self) -> &[Definition] {
        &self.definitions
    }

    #[inline]
    pub fn definition(&self, id: DefinitionId) -> &Definition {
        &self.definitions[id.index()]
    }

    /// The assertions at all points of a procedure.
    pub fn within(&self, program: &Program, procedure: ProcedureId) -> &[Assertion] {
        let procedure = program.procedure(procedure);
        let [start, end] = [procedure.entry, procedure.exit.next()].map(|p| self.starts[p.index()]);
        &self.all[start as usize..end as usize]
    }

    /// Warnings for each DECREASES that stands where control never comes back.
    pub(crate) fn idle_measures(&self, program: &Program) -> Vec<Diagnostic> {
        let mut measures =
            self.all.iter().filter(|each| matches!(each.content, Content::Decreases(_))).peekable();
        if measures.peek().is_none() {
            return Vec::new();
        }
        let (loops, calls) = (Loops::new(program), Calls::new(program));
        let is_idle = |each: &&Assertion| {
            let procedure = program.procedure_of(each.point);
            let is_recursive_entry =
                program.procedure(procedure).entry == each.point && calls.is_recursive(procedure);
            !is_recursive_entry && !loops.is_head(each.point)
        };
        let warning = |each: &Assertion| {
            let message = "this DECREASES is at neither the one entry of a loop nor point 0 of a recursive procedure";
            Diagnostic::warning("idle-measure", each.span, message)
                .with_label("so it only claims to be at least 0")
        };
        measures.filter(is_idle).map(warning).collect()
    }
}

impl Assertion {
    pub fn is_prose(&self) -> bool {
        matches!(self.content, Content::Prose(_))
    }
}

impl AssertionId {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl DefinitionId {
    pub fn new(index: usize) -> DefinitionId {
        DefinitionId(index as u32)
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Compiled {
    /// Reads a formula of any sort that stands apart from the source, as a debugger is given one.
    /// Its spans, and the error's, are in `text`.
    pub fn formula(&self, text: &str) -> Result<(Formula, Mentions), Box<Diagnostic>> {
        let mut scope = Scope::new(&self.program);
        scope.define_all(&self.assertions.definitions);
        let formula = Parser::new(&scope, text, Span::new(0, text.len())).whole_formula()?;
        let mentions = Mentions::of(&formula, &self.assertions.definitions);
        Ok((formula, mentions))
    }
}

/// Also gives a warning for each piece of prose, and an error for each formula past a limit.
pub(crate) fn analyse(
    text: &str,
    program: &Program,
    written: &[Written],
    source_map: &mut SourceMap,
) -> (Assertions, Vec<Diagnostic>) {
    let mut scope = Scope::new(program);
    let (definitions, mut outcomes) = definitions::collect(&mut scope, text, written);
    let (mut all, mut findings) = (Vec::<Assertion>::new(), Vec::new());
    for (index, &Written { point, token }) in written.iter().enumerate() {
        let span = assertion_text(text, token);
        let parsed = match outcomes.remove(&index) {
            Some(Ok(())) => continue,
            Some(Err(error)) => Err(error),
            None => Parser::new(&scope, text, span).assertion(),
        };
        let number =
            all.last().filter(|last| last.point == point).map_or(1, |last| last.number + 1);
        let name = format!("{}.{number}", program.point_name(point));
        let content = parsed.unwrap_or_else(|error| {
            findings.push(if error.code == "syntax" {
                prose::warning(&name, *error)
            } else {
                *error
            });
            Content::Prose(prose::pieces(&scope, &text[span.range()]))
        });
        let mentions = match &content {
            Content::Formula(formula) | Content::Decreases(formula) => {
                Mentions::of(formula, &definitions)
            }
            Content::Prose(pieces) => Mentions::of_prose(pieces),
        };
        let id = AssertionId(all.len() as u32);
        source_map.marks.push((token.start as usize, Mark::Assertion(id)));
        all.push(Assertion { id, point, number, name, span, content, mentions });
    }
    source_map.marks.sort_by_key(|&(offset, _)| offset);
    let first_at = |point| all.partition_point(|each| each.point.index() < point) as u32;
    let starts = (0..=program.instructions.len()).map(first_at).collect();
    (Assertions { all, starts, definitions }, findings)
}
