//! The declarations that have been found, and the uses that wait for theirs.

use std::borrow::Cow;

use nucleus_text::Span;
use rustc_hash::FxHashMap;

use crate::syntax::upper_case;

/// Every declaration of a program and its units, each with its uses.
#[derive(Clone, Debug, Default)]
pub struct Names {
    symbols: Vec<Symbol>,
    /// Each declaration and each use with the index of its symbol, in the order of their spans.
    occurrences: Vec<(Span, usize)>,
}

/// One declaration. If a name is declared twice, its uses go to the first.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Symbol {
    pub kind: SymbolKind,
    /// In upper case.
    pub name: String,
    /// The name where it is declared. For a unit, the empty span at the start of its text.
    pub span: Span,
    /// All that declares it, such as a whole procedure, or `A[9]`.
    pub extent: Span,
    /// In the order of their spans. Each is the name alone, without a `.0` or a subscript.
    pub uses: Vec<Span>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SymbolKind {
    Unit,
    Variable,
    Procedure,
    Label,
    Definition,
    Lemma,
    Parameter,
    /// The K of `ALL(K IN ...)`.
    Index,
}

impl SymbolKind {
    /// Whether a name of this kind is seen in every procedure of every file.
    pub fn is_global(self) -> bool {
        matches!(self, Self::Variable | Self::Procedure | Self::Definition | Self::Lemma)
    }
}

impl Names {
    pub fn symbols(&self) -> &[Symbol] {
        &self.symbols
    }

    /// Each declaration and each use of a name, in the order of their spans.
    pub fn occurrences(&self) -> impl Iterator<Item = (Span, &Symbol)> {
        self.occurrences.iter().map(|&(span, index)| (span, &self.symbols[index]))
    }

    /// The name that holds this offset or ends at it, and its symbol.
    pub fn at(&self, offset: usize) -> Option<(Span, &Symbol)> {
        let after = self.occurrences.partition_point(|(span, _)| span.start as usize <= offset);
        let &(span, index) = self.occurrences[..after].last()?;
        (offset <= span.end as usize).then(|| (span, &self.symbols[index]))
    }
}

/// Symbols are named by their index while they are collected.
pub(super) struct Table<'t> {
    pub text: &'t str,
    symbols: Vec<Symbol>,
    globals: FxHashMap<(SymbolKind, Cow<'t, str>), usize>,
    /// Uses of global names, each with the kinds that it may be of, likeliest first.
    waiting: Vec<(Span, &'static [SymbolKind])>,
}

impl<'t> Table<'t> {
    pub fn new(text: &'t str) -> Table<'t> {
        Table { text, symbols: Vec::new(), globals: FxHashMap::default(), waiting: Vec::new() }
    }

    pub fn name(&self, span: Span) -> Cow<'t, str> {
        upper_case(&self.text[span.range()])
    }

    /// Declares a label, a parameter or an index, whose uses the caller finds.
    pub fn declare_local(&mut self, kind: SymbolKind, span: Span) -> usize {
        let name = self.name(span).into_owned();
        self.symbols.push(Symbol { kind, name, span, extent: span, uses: Vec::new() });
        self.symbols.len() - 1
    }

    pub fn declare_global(&mut self, kind: SymbolKind, span: Span) -> usize {
        let symbol = self.declare_local(kind, span);
        self.globals.entry((kind, self.name(span))).or_insert(symbol);
        symbol
    }

    pub fn declare_unit(&mut self, name: &str, extent: Span) {
        let (kind, name) = (SymbolKind::Unit, name.to_ascii_uppercase());
        self.globals.entry((kind, name.clone().into())).or_insert(self.symbols.len());
        let span = Span { end: extent.start, ..extent };
        self.symbols.push(Symbol { kind, name, span, extent, uses: Vec::new() });
    }

    pub fn is_variable(&self, name: Cow<'t, str>) -> bool {
        self.globals.contains_key(&(SymbolKind::Variable, name))
    }

    pub fn extend(&mut self, symbol: usize, over: Span) {
        let extent = &mut self.symbols[symbol].extent;
        *extent = extent.to(over);
    }

    pub fn add_use(&mut self, symbol: usize, span: Span) {
        self.symbols[symbol].uses.push(span);
    }

    pub fn use_later(&mut self, span: Span, kinds: &'static [SymbolKind]) {
        self.waiting.push((span, kinds));
    }

    pub fn finish(mut self) -> Names {
        for (span, kinds) in std::mem::take(&mut self.waiting) {
            let name = self.name(span);
            let found = kinds.iter().find_map(|&kind| self.globals.get(&(kind, name.clone())));
            if let Some(&symbol) = found {
                self.add_use(symbol, span);
            }
        }
        let mut occurrences = Vec::new();
        for (index, symbol) in self.symbols.iter_mut().enumerate() {
            symbol.uses.sort();
            let declaration = (symbol.kind != SymbolKind::Unit).then_some(&symbol.span);
            occurrences.extend(symbol.uses.iter().chain(declaration).map(|&span| (span, index)));
        }
        occurrences.sort();
        Names { symbols: self.symbols, occurrences }
    }
}
