//! From a name to its declaration, and to its uses.

use std::collections::BTreeMap;
use std::sync::Arc;

use lsp_types::{DocumentHighlight, Location, Range, ReferenceContext};
use nucleus_compiler::Symbol;
use nucleus_text::Span;

use crate::address::Address;
use crate::program::Program;
use crate::workspace::{View, Workspace};

/// For each file, some ranges in order.
pub type Places = BTreeMap<Address, Vec<Range>>;

pub fn definition(view: View, offset: usize) -> Option<Location> {
    let (_, symbol) = view.program.names.at(offset)?;
    Some(view.program.location(symbol.span))
}

pub fn highlights(
    View { program, file, .. }: View,
    offset: usize,
) -> Option<Vec<DocumentHighlight>> {
    let (_, symbol) = program.names.at(offset)?;
    let here = spans(symbol).filter(|&span| file.contains(span));
    Some(here.map(|span| DocumentHighlight { range: file.range(span), kind: None }).collect())
}

pub fn references(
    workspace: &Workspace,
    view: View,
    offset: usize,
    context: ReferenceContext,
) -> Option<Vec<Location>> {
    let (_, symbol) = view.program.names.at(offset)?;
    let (declaration, mut locations) = (view.program.location(symbol.span), Vec::new());
    for (address, ranges) in Uses::find(workspace, view.program, symbol).places {
        locations.extend(ranges.into_iter().map(|range| Location::new(address.uri(), range)));
    }
    locations.retain(|each| context.include_declaration || *each != declaration);
    Some(locations)
}

/// Everywhere that one symbol is named.
pub struct Uses {
    /// Each program that has the file which declares it, open or not.
    pub programs: Vec<Arc<Program>>,
    pub places: Places,
}

impl Uses {
    pub fn find(workspace: &Workspace, program: &Program, symbol: &Symbol) -> Uses {
        let home = program.file_around(symbol.span);
        let open = workspace.entries().map(|entry| entry.program.clone());
        let mut programs: Vec<_> = open.filter(|each| each.file(&home.address).is_some()).collect();
        programs.extend(workspace.includers(&home.address).map(Arc::new));

        let mut places = Places::new();
        for each in &programs {
            let Some(file) = each.file(&home.address) else { continue };
            let start = file.span.start + (symbol.span.start - home.span.start);
            let is_same = |other: &&Symbol| other.span.start == start && other.kind == symbol.kind;
            for span in each.names.symbols().iter().filter(is_same).flat_map(spans) {
                let file = each.file_around(span);
                places.entry(file.address.clone()).or_default().push(file.range(span));
            }
        }
        for ranges in places.values_mut() {
            ranges.sort_by_key(|range| range.start);
            ranges.dedup();
        }
        Uses { programs, places }
    }
}

/// The declaration and the uses.
fn spans(symbol: &Symbol) -> impl Iterator<Item = Span> {
    [symbol.span].into_iter().chain(symbol.uses.iter().copied())
}
