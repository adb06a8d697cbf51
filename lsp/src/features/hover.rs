//! What is known of the name or the statement under the pointer.

use lsp_types::{Hover, HoverContents, MarkupContent, MarkupKind};
use nucleus_axioms::{Part, Point, ProcedureId};
use nucleus_compiler::{Calls, Symbol, SymbolKind, TokenKind, part_name};
use nucleus_report::prove::status;
use nucleus_text::Span;

use super::declarations::Declarations;
use super::words;
use crate::client::Abilities;
use crate::program::Program;
use crate::workspace::View;

/// A paragraph of a hover.
enum Block {
    Code(String),
    Words(String),
}

pub fn hover(view: View, offset: usize, abilities: Abilities) -> Option<Hover> {
    let named = view.program.names.at(offset).map(|(span, it)| (span, symbol(view.program, it)));
    let (name, mut blocks) = named.or_else(|| built_in(view, offset)).unzip();
    let (statement, place) = assertion(view, offset).or_else(|| point(view, offset)).unzip();
    let blocks = blocks.get_or_insert_default();
    blocks.extend(place.map(Block::Words));
    let range = Some(view.file.range(name.or(statement)?));
    Some(Hover { contents: HoverContents::Markup(markup(blocks, abilities)), range })
}

fn symbol(program: &Program, symbol: &Symbol) -> Vec<Block> {
    let declarations = Declarations::new(program);
    let is_defined = matches!(symbol.kind, SymbolKind::Definition | SymbolKind::Lemma);
    let mut blocks = vec![Block::Code(match is_defined {
        true => program.source(symbol.extent).to_owned(),
        false => declarations.heading(symbol),
    })];
    if is_defined || matches!(symbol.kind, SymbolKind::Procedure | SymbolKind::Unit) {
        blocks.extend(declarations.comment(symbol).map(Block::Words));
    }
    match symbol.kind {
        SymbolKind::Procedure if let Some(id) = program.procedure(&symbol.name) => {
            blocks.extend(contract(program, id));
            blocks.push(Block::Words(alters(program, id)));
        }
        SymbolKind::Variable => blocks.extend(altered_by(program, symbol).map(Block::Words)),
        _ => {}
    }
    blocks
}

fn contract(program: &Program, id: ProcedureId) -> Vec<Block> {
    let (compiled, mut blocks) = (program.compiled(), Vec::new());
    let procedure = compiled.program.procedure(id);
    for (title, point) in [("Precondition:", procedure.entry), ("Postcondition:", procedure.exit)] {
        let assertions = compiled.assertions.at(point).iter();
        let lines: Vec<_> = assertions.map(|each| program.source(each.span)).collect();
        if lines.is_empty() {
            blocks.push(Block::Words(format!("{title} none")));
        } else {
            blocks.extend([Block::Words(title.to_owned()), Block::Code(lines.join("\n"))]);
        }
    }
    blocks
}

/// With what the procedures that it enters alter.
fn alters(program: &Program, id: ProcedureId) -> String {
    let program = &program.compiled().program;
    let calls = Calls::new(program);
    let names: Vec<_> = calls.alterable(id).map(|part| part_name(program, part)).collect();
    format!("Alters: {}", if names.is_empty() { "nothing".to_owned() } else { names.join(", ") })
}

fn altered_by(program: &Program, symbol: &Symbol) -> Option<String> {
    let program = &program.compiled().program;
    let part = Part::Variable(
        program.variable_ids().find(|&id| program.variable(id).name == symbol.name)?,
    );
    let alters = |point| Calls::altered_by(program.instruction(point)).any(|each| each == part);
    let procedures = program.procedures.iter().filter(|each| each.points().any(alters));
    let names: Vec<_> = procedures.map(|each| each.name.as_str()).collect();
    (!names.is_empty()).then(|| format!("Altered in: {}", names.join(", ")))
}

fn built_in(View { program, file, .. }: View, offset: usize) -> Option<(Span, Vec<Block>)> {
    file.tokens().iter().find(|it| it.kind == TokenKind::Assertion && holds(it.span, offset))?;
    let after = program.text()[offset..].strip_prefix(':').unwrap_or(&program.text()[offset..]);
    let rest = after.trim_start_matches(|each: char| each.is_ascii_alphanumeric());
    let end = program.text().len() - rest.len();
    let span = Span::new(words::start_of_word(program.text(), end), end);
    let (form, meaning) = words::meaning(program.source(span))?;
    Some((span, vec![Block::Code(form.to_owned()), Block::Words(meaning.to_owned())]))
}

fn assertion(View { program, report, .. }: View, offset: usize) -> Option<(Span, String)> {
    let compiled = program.compiled();
    let assertion = compiled.assertions.all().iter().find(|each| holds(each.span, offset))?;
    let mut words = format!("Assertion {}", assertion.name);
    if let Some(report) = report {
        let status = status::of_assertions(compiled, report)[assertion.id.index()];
        words += &format!(": {} {}", status.sign(), status.word());
    }
    Some((assertion.span, words))
}

fn point(View { program, .. }: View, offset: usize) -> Option<(Span, String)> {
    let compiled = program.compiled();
    let mut points = (0..compiled.program.instructions.len()).map(Point::new);
    let point = points.find(|&point| holds(compiled.source_map.span(point), offset))?;
    Some((compiled.source_map.span(point), format!("Point {}", compiled.program.point_name(point))))
}

fn holds(span: Span, offset: usize) -> bool {
    span.range().contains(&offset)
}

fn markup(blocks: &[Block], abilities: Abilities) -> MarkupContent {
    let spell = |block: &Block| match block {
        Block::Code(text) if abilities.shows_markdown => fenced(text),
        Block::Words(text) if abilities.shows_markdown => escaped(text),
        Block::Code(text) | Block::Words(text) => text.clone(),
    };
    let kind = if abilities.shows_markdown { MarkupKind::Markdown } else { MarkupKind::PlainText };
    MarkupContent { kind, value: blocks.iter().map(spell).collect::<Vec<_>>().join("\n\n") }
}

/// The fence is longer than any run of backticks in the text, so the text cannot close it.
fn fenced(code: &str) -> String {
    let longest = code.split(|each| each != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest.max(2) + 1);
    format!("{fence}nucleus\n{code}\n{fence}")
}

/// A user's comment must not become a link, a picture or HTML.
fn escaped(words: &str) -> String {
    let mut text = String::new();
    for each in words.chars() {
        text.extend("\\`*_[]<>&#~|".contains(each).then_some('\\'));
        text.push(each);
    }
    text
}
