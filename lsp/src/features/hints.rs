//! Inlay hints: the number of each point and assertion, and the verdict on each procedure.

use lsp_types::{InlayHint, InlayHintLabel, InlayHintTooltip, Range};
use nucleus_axioms::Point;
use nucleus_compiler::{Compiled, Mark, SymbolKind, TokenKind};
use nucleus_prove::{Report, Verdict};
use nucleus_report::Status;
use nucleus_report::prove::{status, summary};

use crate::workspace::View;

pub fn within(view: View, range: Range) -> Vec<InlayHint> {
    let compiled = view.program.compiled();
    let wanted = view.file.offset(range.start)..=view.file.offset(range.end);
    let number = |(offset, mark)| InlayHint {
        padding_right: Some(true),
        ..hint(view, offset, compiled.spell_mark(mark))
    };
    let marks = marks(compiled).into_iter().filter(|(offset, _)| wanted.contains(offset));
    let mut hints: Vec<_> = marks.map(number).collect();
    if let Some(report) = view.report {
        let verdicts = of_procedures(view, report).into_iter().chain(of_program(view, report));
        hints.extend(verdicts.filter(|it| (range.start..=range.end).contains(&it.position)));
    }
    hints
}

/// Each point once, before its statement. The listing also repeats some at THEN and FI.
fn marks(compiled: &Compiled) -> Vec<(usize, Mark)> {
    let mut marks = compiled.source_map.marks().to_vec();
    marks.retain(|(_, mark)| matches!(mark, Mark::Assertion(_)));
    for point in (0..compiled.program.instructions.len()).map(Point::new) {
        let statement = compiled.source_map.span(point).range();
        if !statement.is_empty() {
            marks.push((statement.start, Mark::Point(point)));
        }
    }
    marks.sort_by_key(|&(offset, _)| offset);
    marks
}

/// Each procedure has the worst status of its obligations, after its name.
fn of_procedures(view: View, report: &Report) -> Vec<InlayHint> {
    let program = &view.program.compiled().program;
    let mut worst = vec![None::<Status>; program.procedures.len()];
    for obligation in &report.obligations {
        // That some deck meets an assumption is proved like anything else.
        let own = status::of(obligation);
        let own = if own == Status::Assumed { Status::Proved } else { own };
        let known = &mut worst[obligation.procedure.index()];
        // Prose comes after `Proved` among the statuses, but it must not hide behind it.
        *known = known.iter().copied().chain([own]).min_by_key(|&it| (it == Status::Proved, it));
    }
    let symbols = view.program.names.symbols().iter();
    let here = symbols.filter(|it| it.kind == SymbolKind::Procedure && view.file.contains(it.span));
    here.filter_map(|symbol| {
        let status = worst[view.program.procedure(&symbol.name)?.index()]?;
        Some(verdict(view, symbol.span.end, format!("{} {}", status.sign(), status.word())))
    })
    .collect()
}

/// The verdict on the whole stands after START, and says if it rests on assumptions.
fn of_program(view: View, report: &Report) -> Option<InlayHint> {
    let tokens = view.file.tokens();
    tokens.iter().find(|token| token.kind == TokenKind::Start)?;
    let lines = summary::closing(&view.program.loaded, report, None);
    let mut label = lines[0].clone();
    if !report.assumptions.is_empty() {
        let assertions = &view.program.compiled().assertions;
        let names: Vec<_> =
            report.assumptions.iter().map(|&id| &assertions.get(id).name[..]).collect();
        label += &format!(", assuming {}", names.join(", "));
    }
    if report.verdict() == Verdict::Proved && !report.terminates() {
        label += "; termination is not shown";
    }
    let tooltip = Some(InlayHintTooltip::String(lines.join("\n")));
    Some(InlayHint { tooltip, ..verdict(view, tokens.last()?.span.end, label) })
}

fn verdict(view: View, offset: u32, label: String) -> InlayHint {
    InlayHint { padding_left: Some(true), ..hint(view, offset as usize, label) }
}

fn hint(view: View, offset: usize, label: String) -> InlayHint {
    InlayHint {
        position: view.file.position(offset),
        label: InlayHintLabel::String(label),
        kind: None,
        text_edits: None,
        tooltip: None,
        padding_left: None,
        padding_right: None,
        data: None,
    }
}
