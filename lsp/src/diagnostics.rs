//! Keeps the editor's errors and warnings in step with the workspace.

use std::collections::BTreeMap;

use lsp_types::notification::PublishDiagnostics;
use lsp_types::{
    DiagnosticRelatedInformation, DiagnosticSeverity, NumberOrString, PublishDiagnosticsParams,
};
use nucleus_compiler::{MAX_ERRORS, Role, SymbolKind};
use nucleus_text::{Diagnostic, Severity, Span};

use crate::address::Address;
use crate::client::Client;
use crate::program::Program;
use crate::workspace::{Entry, Workspace};

/// What the editor was last told of each file.
#[derive(Default)]
pub struct Published {
    files: BTreeMap<Address, Shown>,
    is_stale: bool,
}

#[derive(Clone, Default, PartialEq)]
struct Shown {
    version: Option<i32>,
    diagnostics: Vec<lsp_types::Diagnostic>,
}

impl Published {
    pub fn invalidate(&mut self) {
        self.is_stale = true;
    }

    /// Tells the editor of each file whose diagnostics or version have changed.
    pub fn update(&mut self, workspace: &Workspace, client: &mut Client) {
        if !std::mem::take(&mut self.is_stale) {
            return;
        }
        let current = gather(workspace);
        for address in self.files.keys().filter(|address| !current.contains_key(address)) {
            publish(client, address, Shown::default());
        }
        for (address, shown) in &current {
            if self.files.get(address) != Some(shown) {
                publish(client, address, shown.clone());
            }
        }
        self.files = current;
    }
}

fn publish(client: &mut Client, address: &Address, Shown { version, diagnostics }: Shown) {
    let parameters = PublishDiagnosticsParams::new(address.uri(), diagnostics, version);
    client.notify::<PublishDiagnostics>(parameters);
}

fn gather(workspace: &Workspace) -> BTreeMap<Address, Shown> {
    let mut files = BTreeMap::<Address, Shown>::new();
    for entry in workspace.entries() {
        for file in &entry.program.files {
            if let Some((address, document)) = workspace.open_document(&file.address) {
                files.entry(address.clone()).or_default().version = Some(document.version);
            }
        }
    }
    for entry in workspace.entries() {
        for each in all_of(entry) {
            let address = entry.program.file_around(each.span).address.clone();
            let shown = &mut files.entry(address).or_default().diagnostics;
            let diagnostic = convert(&entry.program, &each);
            // Several programs may include one unit.
            if !shown.contains(&diagnostic) {
                shown.push(diagnostic);
            }
        }
    }
    files
}

fn all_of(entry: &Entry) -> Vec<Diagnostic> {
    let program = &entry.program;
    let mut warnings = match program.errors.is_empty() {
        true => program.compiled().all_warnings(),
        // Certain traps are found only in a whole program.
        false => program.compiled().warnings.clone(),
    };
    warnings.extend(missing_start(program));
    let kinds = [&program.errors.diagnostics, &entry.findings, &warnings];
    let mut all: Vec<_> =
        kinds.iter().flat_map(|kind| kind.iter().take(MAX_ERRORS)).cloned().collect();
    all.extend(errors_in_units(program, &all));
    all
}

/// A file is compiled as a unit only if no program is known to include it.
fn missing_start(program: &Program) -> Option<Diagnostic> {
    let last =
        program.own_file().tokens().pop().filter(|_| program.compiled().role == Role::Unit)?;
    let message = "this file has no START, so it is taken for a unit";
    let help = "to run it as a program, end it with START and the name of a procedure";
    Some(Diagnostic::warning("no-start", last.span, message).with_help(help))
}

/// A unit need not be open, so its first error is also told where the program includes it.
fn errors_in_units(program: &Program, all: &[Diagnostic]) -> Option<Diagnostic> {
    let own = program.own_file();
    let first = all.iter().find(|it| it.severity == Severity::Error && !own.contains(it.span))?;
    let unit = program.file_around(first.span);
    let includes: Vec<_> = (program.names.occurrences())
        .filter(|(span, symbol)| symbol.kind == SymbolKind::Unit && own.contains(*span))
        .collect();
    let direct = includes.iter().find(|(_, symbol)| unit.contains(symbol.span));
    let span = direct.or(includes.first()).map_or(Span::default(), |&(span, _)| span);
    let message = format!("in {}: {}", unit.address.file_name(), first.message);
    Some(Diagnostic::error(first.code, span, message).with_related(first.span, "it is here"))
}

/// The message has the words of the command line's, without the quoted source.
fn convert(program: &Program, diagnostic: &Diagnostic) -> lsp_types::Diagnostic {
    let mut lines = vec![diagnostic.message.clone()];
    lines.extend(diagnostic.label.iter().chain(&diagnostic.notes).cloned());
    lines.extend(diagnostic.help.iter().map(|help| format!("help: {help}")));
    let related = |(span, message): &(Span, String)| DiagnosticRelatedInformation {
        location: program.location(*span),
        message: message.clone(),
    };
    let related: Vec<_> = diagnostic.related.iter().map(related).collect();
    lsp_types::Diagnostic {
        range: program.location(diagnostic.span).range,
        severity: Some(match diagnostic.severity {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
        }),
        code: Some(NumberOrString::String(diagnostic.code.to_owned())),
        source: Some("nucleus".to_owned()),
        message: lines.join("\n"),
        related_information: (!related.is_empty()).then_some(related),
        ..Default::default()
    }
}
