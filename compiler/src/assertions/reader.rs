//! Reads each `ASSERT` of a program as what it is: a definition, a lemma, a USE or an assertion.

use nucleus_axioms::{Point, Program};
use nucleus_text::{Diagnostic, Span};

use super::definitions::{self, Outcomes};
use super::formula::{Formula, FormulaKind};
use super::model::{Assertion, AssertionId, Assertions, Content, Definition, Mentions, Use};
use super::parser::{Parsed, Parser};
use super::scope::Scope;
use super::{prose, warnings};
use crate::syntax::{TokenKind, assertion_text};

/// An assertion token, and the point that it stands before.
pub(crate) struct Written {
    pub point: Point,
    pub token: Span,
    /// The FI or ESAC that follows it, if that makes it land where branches join.
    pub join: Option<TokenKind>,
}

/// The assertions of a program, and what was found on the way.
pub(crate) struct Reading {
    pub assertions: Assertions,
    /// The token of each assertion, in the order of their ids.
    pub tokens: Vec<Span>,
    /// Warnings, and an error for each formula past a limit.
    pub findings: Vec<Diagnostic>,
}

pub(crate) fn read(text: &str, program: &Program, written: &[Written]) -> Reading {
    let places: Vec<_> =
        written.iter().map(|each| (each.point, assertion_text(text, each.token))).collect();
    let mut scope = Scope::new(program);
    let (definitions, outcomes) = definitions::collect(&mut scope, text, &places);
    let mut reader = Reader {
        text,
        scope,
        definitions,
        outcomes,
        all: Vec::new(),
        uses: Vec::new(),
        tokens: Vec::new(),
        findings: Vec::new(),
    };
    for (each, (_, span)) in written.iter().zip(places) {
        reader.read(each, span);
    }
    let Reader { definitions, all, uses, tokens, findings, .. } = reader;
    Reading { assertions: Assertions::new(program, all, definitions, uses), tokens, findings }
}

/// Reads a formula of any sort that stands apart from the source.
pub(crate) fn lone_formula(
    text: &str,
    program: &Program,
    assertions: &Assertions,
    point: Option<Point>,
) -> Parsed<(Formula, Mentions)> {
    let mut scope = Scope::new(program);
    scope.define_all(assertions.definitions());
    let formula = Parser::new(&scope, text, Span::new(0, text.len()), point).whole_formula()?;
    let mentions = Mentions::of(&formula, assertions.definitions());
    Ok((formula, mentions))
}

struct Reader<'a> {
    text: &'a str,
    scope: Scope<'a>,
    definitions: Vec<Definition>,
    outcomes: Outcomes,
    all: Vec<Assertion>,
    uses: Vec<Use>,
    tokens: Vec<Span>,
    findings: Vec<Diagnostic>,
}

impl Reader<'_> {
    /// A definition, a lemma or a USE that is at fault is prose, and so takes a number.
    fn read(&mut self, written: &Written, span: Span) {
        let parsed = match self.outcomes.remove(&span) {
            Some(Ok(())) => return,
            Some(Err(fault)) => Err(fault),
            None => {
                let parser = Parser::new(&self.scope, self.text, span, Some(written.point));
                if parser.begins_use() {
                    match parser.instances() {
                        Ok(instances) => return self.add_uses(written.point, instances),
                        Err(fault) => Err(fault),
                    }
                } else {
                    parser.assertion()
                }
            }
        };
        self.add_assertion(written, span, parsed);
    }

    fn add_uses(&mut self, point: Point, instances: Vec<Formula>) {
        for instance in instances {
            if let FormulaKind::Call(lemma, _) = instance.kind {
                let (span, mentions) = (instance.span, Mentions::of(&instance, &self.definitions));
                self.uses.push(Use { point, lemma, instance, span, mentions });
            }
        }
    }

    fn add_assertion(&mut self, written: &Written, span: Span, parsed: Parsed<Content>) {
        let &Written { point, token, join } = written;
        let previous = self.all.last().filter(|last| last.point == point);
        let number = previous.map_or(1, |previous| previous.number + 1);
        let name = format!("{}.{number}", self.scope.program.point_name(point));
        self.findings.extend(join.map(|closing| warnings::at_join(token, closing)));
        let content = parsed.unwrap_or_else(|fault| {
            let is_past_limit = fault.code != "syntax";
            self.findings.push(if is_past_limit { *fault } else { warnings::prose(&name, *fault) });
            Content::Prose(prose::pieces(&self.scope, &self.text[span.range()]))
        });
        let mentions = match &content {
            Content::Formula(formula) | Content::Decreases(formula) => {
                Mentions::of(formula, &self.definitions)
            }
            Content::Prose(pieces) => Mentions::of_prose(pieces),
        };
        let id = AssertionId(self.all.len() as u32);
        self.all.push(Assertion { id, point, number, name, span, content, mentions });
        self.tokens.push(token);
    }
}
