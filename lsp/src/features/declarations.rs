//! How the declaration of a symbol is shown.

use std::collections::HashMap;

use nucleus_axioms::Variable;
use nucleus_compiler::{ParameterType, Symbol, SymbolKind};

use crate::program::Program;

/// Spells the declarations of one program.
pub struct Declarations<'a> {
    program: &'a Program,
    variables: HashMap<&'a str, &'a Variable>,
}

impl<'a> Declarations<'a> {
    pub fn new(program: &'a Program) -> Declarations<'a> {
        let variables = program.compiled().program.variables.iter().rev();
        Declarations { program, variables: variables.map(|it| (it.name.as_str(), it)).collect() }
    }

    /// None for any other symbol, or if its declaration has an error.
    pub fn variable(&self, symbol: &Symbol) -> Option<&'a Variable> {
        self.variables
            .get(symbol.name.as_str())
            .copied()
            .filter(|_| symbol.kind == SymbolKind::Variable)
    }

    /// One line, like `INTEGER ARRAY A[9]` or `DEFINE F(N, M)`.
    pub fn heading(&self, symbol: &Symbol) -> String {
        let name = &symbol.name;
        match symbol.kind {
            SymbolKind::Unit => format!("INCLUDE {name}"),
            SymbolKind::Procedure => format!("PROCEDURE {name}"),
            SymbolKind::Label => format!("{name}:"),
            SymbolKind::Index => format!("INTEGER {name}"),
            SymbolKind::Definition => format!("DEFINE {}", self.signature(symbol)),
            SymbolKind::Lemma => format!("LEMMA {}", self.signature(symbol)),
            SymbolKind::Parameter => match self.parameter_type(symbol) {
                Some(ParameterType { ty, is_array: true, .. }) => format!("{ty} ARRAY {name}"),
                Some(ParameterType { ty, .. }) => format!("{ty} {name}"),
                None => name.clone(),
            },
            _ => match self.variable(symbol) {
                Some(Variable { ty, bound: Some(bound), .. }) => {
                    format!("{ty} ARRAY {name}[{bound}]")
                }
                Some(Variable { ty, .. }) => format!("{ty} {name}"),
                None => name.clone(),
            },
        }
    }

    /// The comment just before a declaration, or the one that a unit begins with.
    pub fn comment(&self, symbol: &Symbol) -> Option<String> {
        let file = self.program.file_around(symbol.span);
        let (tokens, start) = (file.tokens(), symbol.extent.start);
        let next = tokens.partition_point(|token| token.span.start < start);
        let gap_start = tokens[..next].last().map_or(file.span.start, |token| token.span.end);
        let gap = &self.program.text()[gap_start as usize..tokens.get(next)?.span.start as usize];
        let comment = gap.rsplit('$').nth(1)?;
        Some(comment.split_whitespace().collect::<Vec<_>>().join(" "))
    }

    /// The name of a definition or a lemma with its parameters, as they are written.
    fn signature(&self, symbol: &Symbol) -> String {
        let rest = &self.program.text()[symbol.span.start as usize..symbol.extent.end as usize];
        let words = rest.split(['=', ';']).next().unwrap_or_default().split_whitespace();
        words.collect::<Vec<_>>().join(" ")
    }

    fn parameter_type(&self, parameter: &Symbol) -> Option<ParameterType> {
        let owns = |each: &&Symbol| {
            matches!(each.kind, SymbolKind::Definition | SymbolKind::Lemma)
                && each.extent.to(parameter.span) == each.extent
        };
        let owner = self.program.names.symbols().iter().find(owns)?;
        let definitions = self.program.compiled().assertions.definitions();
        let definition = definitions.iter().find(|each| each.name == owner.name)?;
        let index = definition.parameters.iter().position(|each| *each.name == *parameter.name)?;
        definition.parameter_types.get(index).copied()
    }
}
