//! Where the assertions of a site go, and how they are broken into lines.

use itertools::Itertools;
use nucleus_axioms::{Instruction, Point};
use nucleus_compiler::TokenKind;

use super::Printer;
use super::print::Binding;
use crate::Insertion;
use crate::expr::Expr;

/// Conjuncts share a line as far as this column.
const WIDTH: usize = 100;

/// What a site is given.
#[derive(Default)]
pub struct Addition {
    pub conjuncts: Vec<Expr>,
    pub measure: Option<Expr>,
}

impl Addition {
    pub fn is_empty(&self) -> bool {
        self.conjuncts.is_empty() && self.measure.is_none()
    }
}

/// On lines of their own if the statement begins its line, and else just before it.
pub fn insertion(text: &str, printer: &Printer<'_>, addition: &Addition) -> Insertion {
    let point = printer.site.point;
    let start = statement_start(printer, point);
    let before = &text[line_start(text, start)..start];
    if !before.chars().all(char::is_whitespace) {
        let assertions = assertions(printer, addition, usize::MAX);
        return Insertion {
            offset: start,
            text: assertions.iter().map(|each| format!("{each} ")).join(""),
        };
    }
    // A closing word stands further out than the statements that it closes.
    let is_exit = *printer.problem.program.instruction(point) == Instruction::Exit;
    let first = printer.problem.program.procedure(printer.site.procedure).entry;
    let model =
        &text[line_start(text, statement_start(printer, if is_exit { first } else { point }))..];
    let indent = &model[..model.len() - model.trim_start_matches([' ', '\t']).len()];
    let offset = start - before.len();
    let newline = if text[..offset].ends_with("\r\n") { "\r\n" } else { "\n" };
    let assertions = assertions(printer, addition, WIDTH.saturating_sub(indent.len()));
    Insertion {
        offset,
        text: assertions.iter().map(|each| format!("{indent}{each}{newline}")).join(""),
    }
}

fn assertions(printer: &Printer<'_>, addition: &Addition, width: usize) -> Vec<String> {
    let assert = printer.spelling.word("ASSERT");
    let fits =
        |line: &str, next: &str| format!("{assert} {line}, {next};").chars().count() <= width;
    let conjuncts = printer.conjuncts(&addition.conjuncts, Binding::Equivalent).into_iter();
    let lines = conjuncts.coalesce(|line, next| match fits(&line, &next) {
        true => Ok(format!("{line}, {next}")),
        false => Err((line, next)),
    });
    let decreases = printer.spelling.word("DECREASES");
    let measure =
        addition.measure.iter().map(|each| format!("{decreases} {}", printer.integer(each)));
    lines.chain(measure).map(|each| format!("{assert} {each};")).collect()
}

/// The offset of the statement that makes this point, with its labels.
fn statement_start(printer: &Printer<'_>, point: Point) -> usize {
    let start = printer.problem.compiled.source_map.span(point).range().start;
    let tokens = &printer.spelling.tokens;
    let before = &tokens[..tokens.partition_point(|each| each.span.range().start < start)];
    let labels = before
        .rchunks_exact(2)
        .take_while(|it| (it[0].kind, it[1].kind) == (TokenKind::Name, TokenKind::Colon));
    labels.last().map_or(start, |label| label[0].span.range().start)
}

fn line_start(text: &str, offset: usize) -> usize {
    text[..offset].rfind(['\n', '\r']).map_or(0, |at| at + 1)
}
