//! Where each name is declared and used, for an editor.
//!
//! It is found from the tokens alone, so it holds in a statement with a syntax error, and in prose.

mod assertions;
mod statements;
mod table;

use nucleus_text::Span;

pub use assertions::FORMULA_WORDS;
pub use table::{Names, Symbol, SymbolKind};

use crate::syntax::Includes;
use table::Table;

/// Finds the names in these files of a text. `units` has the name and the span of each unit.
pub(crate) fn find<'u>(
    text: &str,
    files: &[Span],
    units: impl Iterator<Item = (&'u str, Span)>,
) -> Names {
    let mut table = Table::new(text);
    units.for_each(|(name, span)| table.declare_unit(name, span));
    let mut all_assertions = Vec::new();
    for &file in files {
        let includes = Includes::read(text, file);
        includes.names.iter().for_each(|&name| table.use_later(name, &[SymbolKind::Unit]));
        let rest = Span { start: includes.span.end, end: file.end };
        all_assertions.extend(statements::scan(&mut table, rest));
    }
    all_assertions.into_iter().for_each(|token| assertions::scan(&mut table, token));
    table.finish()
}
