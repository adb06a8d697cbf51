//! The outline of a file, and the search for a name in all open programs.
#![allow(deprecated, reason = "the protocol's symbols have a deprecated field, which must be set")]

use lsp_types::{DocumentSymbol, DocumentSymbolResponse, SymbolInformation};
use nucleus_compiler::{Symbol, SymbolKind};

use super::declarations::Declarations;
use crate::client::Abilities;
use crate::program::Program;
use crate::workspace::{View, Workspace};

pub fn of_file(View { program, file, .. }: View, abilities: Abilities) -> DocumentSymbolResponse {
    let mut listed: Vec<_> = listed(program).filter(|each| file.contains(each.span)).collect();
    listed.sort_by_key(|each| each.span);
    if !abilities.nests_symbols {
        return listed.iter().map(|each| information(program, each)).collect::<Vec<_>>().into();
    }
    let (declarations, mut outline) = (Declarations::new(program), Vec::<DocumentSymbol>::new());
    for symbol in listed {
        let entry = DocumentSymbol {
            name: symbol.name.clone(),
            detail: Some(declarations.heading(symbol)),
            kind: kind(symbol),
            range: file.range(symbol.extent),
            selection_range: file.range(symbol.span),
            children: None,
            tags: None,
            deprecated: None,
        };
        match outline.last_mut() {
            Some(outer) if entry.range.end <= outer.range.end => {
                outer.children.get_or_insert_default().push(entry);
            }
            _ => outline.push(entry),
        }
    }
    outline.into()
}

/// Those whose names hold the query, in any case.
pub fn search(workspace: &Workspace, query: &str) -> Vec<SymbolInformation> {
    let (query, mut found) = (query.to_ascii_uppercase(), Vec::new());
    for entry in workspace.entries() {
        let matching = listed(&entry.program).filter(|each| each.name.contains(&query));
        found.extend(matching.map(|each| information(&entry.program, each)));
    }
    // Several programs may include one unit.
    found.sort_by_cached_key(|it| (it.location.uri.to_string(), it.location.range.start));
    found.dedup();
    found
}

fn listed(program: &Program) -> impl Iterator<Item = &Symbol> {
    program.names.symbols().iter().filter(|it| it.kind.is_global() || it.kind == SymbolKind::Label)
}

fn information(program: &Program, symbol: &Symbol) -> SymbolInformation {
    SymbolInformation {
        name: symbol.name.clone(),
        kind: kind(symbol),
        location: program.location(symbol.extent),
        container_name: None,
        tags: None,
        deprecated: None,
    }
}

fn kind(symbol: &Symbol) -> lsp_types::SymbolKind {
    match symbol.kind {
        SymbolKind::Variable => lsp_types::SymbolKind::VARIABLE,
        SymbolKind::Label => lsp_types::SymbolKind::CONSTANT,
        _ => lsp_types::SymbolKind::FUNCTION,
    }
}
