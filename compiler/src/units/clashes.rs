//! Keeps a program from changing what a standard unit's assertions say.
//!
//! A standard unit is proved once, alone. That proof holds in a program only if each name in the
//! unit still means the same there.

use nucleus_text::{Diagnostic, Span};
use rustc_hash::FxHashMap;

use super::standard::STANDARD_PREFIX;
use super::table::Units;
use crate::names::{Names, Symbol, SymbolKind};

/// An error for each of the user's declarations that takes a name from a standard unit. Two
/// variables or procedures of one name are an error anywhere, and are not found here.
pub(crate) fn clashes(names: &Names, units: &Units) -> Vec<Diagnostic> {
    let (standard, own): (Vec<&Symbol>, Vec<&Symbol>) = (names.symbols().iter())
        .filter(|symbol| symbol.kind != SymbolKind::Unit)
        .partition(|symbol| units.is_standard(symbol.span));
    let defined: FxHashMap<_, Span> = (standard.iter())
        .filter(|symbol| matches!(symbol.kind, SymbolKind::Definition | SymbolKind::Lemma))
        .map(|symbol| (&symbol.name, symbol.span))
        .collect();
    let clash = |symbol: &Symbol| match defined.get(&symbol.name) {
        Some(&other) if symbol.kind.is_global() => Some(redefinition(symbol, other)),
        _ if symbol.name.starts_with(STANDARD_PREFIX) => None,
        _ => Some(capture(symbol, *symbol.uses.iter().find(|&&at| units.is_standard(at))?)),
    };
    own.into_iter().filter_map(clash).collect()
}

fn redefinition(symbol: &Symbol, other: Span) -> Diagnostic {
    let message = format!("{} is defined by a standard unit too", symbol.name);
    Diagnostic::error("duplicate-name", symbol.span, message)
        .with_related(other, "defined here")
        .with_help(format!("choose a name that does not begin with {STANDARD_PREFIX}"))
}

fn capture(symbol: &Symbol, used: Span) -> Diagnostic {
    let message =
        format!("this would hide the built-in {}, which a standard unit uses", symbol.name);
    Diagnostic::error("duplicate-name", symbol.span, message)
        .with_related(used, "used here")
        .with_help("choose another name")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::units::table::Unit;

    const UNIT: &str = "PROCEDURE STDP; ASSERT DEFINE STDF(K) = MIN(K, 0);
        ASSERT NOT -STDF(1) > 0 AND ALL(I IN 0..1, I < 2); EXIT;";

    /// The names that are refused to a program which includes `UNIT` as a standard unit.
    fn refused(own: &str) -> Vec<String> {
        let span = Span::new(own.len() + 1, own.len() + 1 + UNIT.len());
        let (name, file) = ("u".to_owned(), "u.nuc".to_owned());
        let units =
            Units { all: vec![Unit { name, file, text: UNIT.into(), span, is_standard: true }] };
        let text = units.joined_text(own);
        let names = crate::names::find(&text, &units.files(&text), std::iter::empty());
        clashes(&names, &units).iter().map(|error| text[error.span.range()].to_owned()).collect()
    }

    #[test]
    fn only_a_name_that_would_change_a_standard_unit_is_refused() {
        assert_eq!(refused("INTEGER I, K, MIN, ALL, AND, IN; ASSERT DEFINE MAX = 1;"), [""; 0]);
        assert_eq!(refused("ASSERT DEFINE MIN(A, B) = A;"), ["MIN"]);
        assert_eq!(refused("ASSERT DEFINE STDF(A) = A;"), ["STDF"]);
        assert_eq!(refused("INTEGER NOT;"), ["NOT"]);
    }
}
