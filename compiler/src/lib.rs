//! Nucleus source to reduced program, assertions and verification conditions.
//!
//! ```
//! use nucleus_compiler::{Notation, compile};
//!
//! let source = "INTEGER N; PROCEDURE MAIN; N := N % 2; ASSERT N < 2; EXIT; START MAIN";
//! let compiled = compile(source, &Default::default()).unwrap();
//! assert_eq!(compiled.sentences(Notation::Glyphs)[1], "ASSIGN(MAIN:0,N,N↓2)");
//! assert_eq!(compiled.assertions.all()[0].name, "MAIN:1.1");
//! ```
//!
//! [`translate`] is the fuller entry. It takes a [`Resolver`] for the units that the program
//! includes, and gives what it could make of the program together with its errors.

mod assertions;
mod certain_traps;
mod compiled;
pub mod conditions;
mod cut_points;
mod errors;
mod lower;
mod names;
mod print;
mod source_map;
mod suggestion;
mod syntax;
mod translation;
mod units;

pub use assertions::{
    Assertion, AssertionId, Assertions, Content, Definition, DefinitionId, Fold, Formula,
    FormulaKind, Function, Local, Mentions, ParameterType, Piece, Sort, Use, Version,
};
pub use compiled::Compiled;
pub use cut_points::CutPoints;
pub use errors::{Errors, MAX_ERRORS, MAX_NESTING};
pub use names::{FORMULA_WORDS, Names, Symbol, SymbolKind};
pub use nucleus_analysis::{Calls, Loops};
pub use print::{Listing, Notation, listing, part_name};
pub use source_map::{Label, Mark, SourceMap};
pub use syntax::{
    Role, Token, TokenKind, assertion_text, formula_tokens, grammar, lexemes, syntax_errors, tokens,
};
pub use translation::{Input, Translation, compile, translate};
pub use units::{Resolver, STANDARD_PREFIX, SourceFile, Unit, Units, standard_units};
