//! `nucleus_compiler`, as it was released.

use nucleus_compiler::{
    Assertion, AssertionId, Assertions, Calls, Compiled, Content, CutPoints, Definition,
    DefinitionId, Errors, Fold, Formula, FormulaKind, Function, Label, Listing, Local, Loops,
    MAX_ERRORS, MAX_NESTING, Mark, Mentions, Notation, Piece, Sort, SourceMap, Token, TokenKind,
    Version, compile, grammar, lexemes, listing, part_name, syntax_errors, tokens,
};

use crate::is;

fn assertion_fields(this: Assertion) {
    let Assertion { id, point, number, name, span, content, mentions, .. } = this;
    is::<(AssertionId, nucleus_axioms::Point, usize, String, nucleus_text::Span, Content)>((
        id, point, number, name, span, content,
    ));
    is::<Mentions>(mentions);
}
fn assertion_is_prose(this: &Assertion) -> bool {
    Assertion::is_prose(this)
}
fn assertion_traits(this: Assertion) -> impl Send + Sync + Clone + std::fmt::Debug {
    this
}
fn assertion_id_index(this: AssertionId) -> usize {
    AssertionId::index(this)
}
fn assertion_id_traits(
    this: AssertionId,
) -> impl Send
+ Sync
+ Clone
+ Copy
+ std::fmt::Debug
+ PartialEq
+ Eq
+ PartialOrd
+ Ord
+ std::hash::Hash {
    this
}
fn assertions_all(this: &Assertions) -> &[Assertion] {
    Assertions::all(this)
}
fn assertions_at(this: &Assertions, point: nucleus_axioms::Point) -> &[Assertion] {
    Assertions::at(this, point)
}
fn assertions_get(this: &Assertions, id: AssertionId) -> &Assertion {
    Assertions::get(this, id)
}
fn assertions_definitions(this: &Assertions) -> &[Definition] {
    Assertions::definitions(this)
}
fn assertions_definition(this: &Assertions, id: DefinitionId) -> &Definition {
    Assertions::definition(this, id)
}
fn assertions_within<'this>(
    this: &'this Assertions,
    program: &nucleus_axioms::Program,
    procedure: nucleus_axioms::ProcedureId,
) -> &'this [Assertion] {
    Assertions::within(this, program, procedure)
}
fn assertions_traits(this: Assertions) -> impl Send + Sync + Clone + std::fmt::Debug + Default {
    this
}
fn content_variants(this: Content) {
    match this {
        Content::Formula(f0) => is::<Formula>(f0),
        Content::Decreases(f0) => is::<Formula>(f0),
        Content::Prose(f0) => is::<Vec<Piece>>(f0),
    }
}
fn content_traits(this: Content) -> impl Send + Sync + Clone + std::fmt::Debug + PartialEq + Eq {
    this
}
fn definition_fields(this: Definition) {
    let Definition { name, parameters, body, point, span, mentions, .. } = this;
    is::<(String, Vec<Local>, Formula, nucleus_axioms::Point, nucleus_text::Span, Mentions)>((
        name, parameters, body, point, span, mentions,
    ));
}
fn definition_traits(this: Definition) -> impl Send + Sync + Clone + std::fmt::Debug {
    this
}
fn definition_id_new(index: usize) -> DefinitionId {
    DefinitionId::new(index)
}
fn definition_id_index(this: DefinitionId) -> usize {
    DefinitionId::index(this)
}
fn definition_id_traits(
    this: DefinitionId,
) -> impl Send
+ Sync
+ Clone
+ Copy
+ std::fmt::Debug
+ PartialEq
+ Eq
+ PartialOrd
+ Ord
+ std::hash::Hash {
    this
}
fn fold_variants(this: Fold) {
    match this {
        Fold::All | Fold::Some | Fold::Count | Fold::Sum => {}
    }
}
fn fold_name(this: Fold) -> &'static str {
    Fold::name(this)
}
fn fold_traits(
    this: Fold,
) -> impl Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq + std::hash::Hash {
    this
}
fn formula_fields(this: Formula) {
    let Formula { kind, sort, span } = this;
    is::<(FormulaKind, Sort, nucleus_text::Span)>((kind, sort, span));
}
fn formula_from_expression(
    expression: &nucleus_axioms::Expression,
    version: &dyn Fn(nucleus_axioms::VariableId) -> Version,
) -> Formula {
    Formula::from_expression(expression, version)
}
fn formula_operands(this: &Formula) -> Vec<&Formula> {
    Formula::operands(this)
}
fn formula_descendants(this: &Formula) -> impl Iterator<Item = &Formula> {
    Formula::descendants(this)
}
fn formula_conjuncts(this: &Formula) -> &[Formula] {
    Formula::conjuncts(this)
}
fn formula_traits(this: Formula) -> impl Send + Sync + Clone + std::fmt::Debug + PartialEq + Eq {
    this
}
fn formula_kind_variants(this: FormulaKind) {
    match this {
        FormulaKind::Constant(f0) => is::<i64>(f0),
        FormulaKind::Large(f0) => is::<num_bigint::BigInt>(f0),
        FormulaKind::State { part, version, subscript } => {
            is::<(nucleus_axioms::Part, Version, Option<Box<Formula>>)>((part, version, subscript))
        }
        FormulaKind::Local(f0) => is::<Local>(f0),
        FormulaKind::Negate(f0) => is::<Box<Formula>>(f0),
        FormulaKind::Not(f0) => is::<Box<Formula>>(f0),
        FormulaKind::Transfer(f0) => is::<Box<Formula>>(f0),
        FormulaKind::Chain(f0, f1) => {
            is::<(Box<Formula>, Vec<(nucleus_axioms::Operator, Formula)>)>((f0, f1))
        }
        FormulaKind::Compare(f0, f1) => {
            is::<(Box<Formula>, Vec<(nucleus_axioms::Operator, Formula)>)>((f0, f1))
        }
        FormulaKind::Both(f0) => is::<Vec<Formula>>(f0),
        FormulaKind::Implies(f0, f1) => is::<(Box<Formula>, Box<Formula>)>((f0, f1)),
        FormulaKind::Equivalent(f0, f1) => is::<(Box<Formula>, Box<Formula>)>((f0, f1)),
        FormulaKind::If { test, then, otherwise } => {
            is::<(Box<Formula>, Box<Formula>, Option<Box<Formula>>)>((test, then, otherwise))
        }
        FormulaKind::Fold { fold, local, low, high, body } => {
            is::<(Fold, Local, Box<Formula>, Box<Formula>, Box<Formula>)>((
                fold, local, low, high, body,
            ))
        }
        FormulaKind::Apply(f0, f1) => is::<(Function, Vec<Formula>)>((f0, f1)),
        FormulaKind::Call(f0, f1) => is::<(DefinitionId, Vec<Formula>)>((f0, f1)),
    }
}
fn formula_kind_traits(
    this: FormulaKind,
) -> impl Send + Sync + Clone + std::fmt::Debug + PartialEq + Eq {
    this
}
fn function_variants(this: Function) {
    match this {
        Function::Min
        | Function::Max
        | Function::Abs
        | Function::ReadEnd
        | Function::ReadColumn
        | Function::WrittenEnd
        | Function::WrittenColumn => {}
    }
}
fn function_name(this: Function) -> &'static str {
    Function::name(this)
}
fn function_traits(
    this: Function,
) -> impl Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq + std::hash::Hash {
    this
}
fn local_fields(this: Local) {
    let Local { name, slot } = this;
    is::<(std::sync::Arc<str>, usize)>((name, slot));
}
fn local_traits(this: Local) -> impl Send + Sync + Clone + std::fmt::Debug + PartialEq + Eq {
    this
}
fn mentions_fields(this: Mentions) {
    let Mentions { current, entry, read_file, write_file, .. } = this;
    is::<(
        std::collections::BTreeSet<nucleus_axioms::Part>,
        std::collections::BTreeSet<nucleus_axioms::Part>,
        bool,
        bool,
    )>((current, entry, read_file, write_file));
}
fn mentions_of(formula: &Formula, definitions: &[Definition]) -> Mentions {
    Mentions::of(formula, definitions)
}
fn mentions_absorb(this: &mut Mentions, other: &Mentions) -> bool {
    Mentions::absorb(this, other)
}
fn mentions_has(this: &Mentions, part: nucleus_axioms::Part) -> bool {
    Mentions::has(this, part)
}
fn mentions_traits(
    this: Mentions,
) -> impl Send + Sync + Clone + std::fmt::Debug + Default + PartialEq + Eq {
    this
}
fn piece_variants(this: Piece) {
    match this {
        Piece::Text(f0) => is::<String>(f0),
        Piece::State(f0, f1) => is::<(nucleus_axioms::Part, Version)>((f0, f1)),
    }
}
fn piece_traits(this: Piece) -> impl Send + Sync + Clone + std::fmt::Debug + PartialEq + Eq {
    this
}
fn sort_variants(this: Sort) {
    match this {
        Sort::Integer | Sort::Boolean | Sort::Character | Sort::Point => {}
    }
}
fn sort_ty(this: Sort) -> Option<nucleus_axioms::Type> {
    Sort::ty(this)
}
fn sort_traits(
    this: Sort,
) -> impl Send
+ Sync
+ Clone
+ Copy
+ std::fmt::Debug
+ PartialEq
+ Eq
+ std::hash::Hash
+ From<nucleus_axioms::Type>
+ std::fmt::Display {
    this
}
fn version_variants(this: Version) {
    match this {
        Version::Altered(f0) => is::<u32>(f0),
        Version::Current | Version::Entry => {}
    }
}
fn version_traits(
    this: Version,
) -> impl Send
+ Sync
+ Clone
+ Copy
+ std::fmt::Debug
+ PartialEq
+ Eq
+ PartialOrd
+ Ord
+ std::hash::Hash {
    this
}
fn calls_new(program: &nucleus_axioms::Program) -> Calls {
    Calls::new(program)
}
fn calls_altered_by(
    instruction: &nucleus_axioms::Instruction,
) -> impl Iterator<Item = nucleus_axioms::Part> + use<> {
    Calls::altered_by(instruction)
}
fn calls_alterable(
    this: &Calls,
    procedure: nucleus_axioms::ProcedureId,
) -> impl Iterator<Item = nucleus_axioms::Part> {
    Calls::alterable(this, procedure)
}
fn calls_callees(
    this: &Calls,
    procedure: nucleus_axioms::ProcedureId,
) -> &[nucleus_axioms::ProcedureId] {
    Calls::callees(this, procedure)
}
fn calls_groups(this: &Calls) -> &[Vec<nucleus_axioms::ProcedureId>] {
    Calls::groups(this)
}
fn calls_are_in_one_group(
    this: &Calls,
    first: nucleus_axioms::ProcedureId,
    second: nucleus_axioms::ProcedureId,
) -> bool {
    Calls::are_in_one_group(this, first, second)
}
fn calls_is_recursive(this: &Calls, procedure: nucleus_axioms::ProcedureId) -> bool {
    Calls::is_recursive(this, procedure)
}
fn calls_is_entered(this: &Calls, procedure: nucleus_axioms::ProcedureId) -> bool {
    Calls::is_entered(this, procedure)
}
fn calls_repeats_entry(this: &Calls, procedure: nucleus_axioms::ProcedureId) -> bool {
    Calls::repeats_entry(this, procedure)
}
fn calls_starts_only_once(this: &Calls) -> bool {
    Calls::starts_only_once(this)
}
fn calls_traits(this: Calls) -> impl Send + Sync + Clone + std::fmt::Debug {
    this
}
fn cut_points_new(compiled: &Compiled) -> CutPoints {
    CutPoints::new(compiled)
}
fn cut_points_contains(this: &CutPoints, point: nucleus_axioms::Point) -> bool {
    CutPoints::contains(this, point)
}
fn cut_points_bare_heads(this: &CutPoints) -> &[nucleus_axioms::Point] {
    CutPoints::bare_heads(this)
}
fn cut_points_require_invariants(this: &CutPoints, compiled: &Compiled) -> Result<(), Errors> {
    CutPoints::require_invariants(this, compiled)
}
fn cut_points_traits(this: CutPoints) -> impl Send + Sync + Clone + std::fmt::Debug {
    this
}
fn loops_new(program: &nucleus_axioms::Program) -> Loops {
    Loops::new(program)
}
fn loops_is_head(this: &Loops, point: nucleus_axioms::Point) -> bool {
    Loops::is_head(this, point)
}
fn loops_contains(this: &Loops, head: nucleus_axioms::Point, point: nucleus_axioms::Point) -> bool {
    Loops::contains(this, head, point)
}
fn loops_around(this: &Loops, point: nucleus_axioms::Point) -> Option<nucleus_axioms::Point> {
    Loops::around(this, point)
}
fn loops_is_reachable(this: &Loops, point: nucleus_axioms::Point) -> bool {
    Loops::is_reachable(this, point)
}
fn loops_has_cycle_with_several_entries(
    this: &Loops,
    procedure: nucleus_axioms::ProcedureId,
) -> bool {
    Loops::has_cycle_with_several_entries(this, procedure)
}
fn loops_traits(this: Loops) -> impl Send + Sync + Clone + std::fmt::Debug {
    this
}
fn listing_fields(this: Listing) {
    let Listing { lines, result, .. } = this;
    is::<(Vec<String>, Result<Compiled, Errors>)>((lines, result));
}
fn listing_traits(this: Listing) -> impl Send + Sync + Clone + std::fmt::Debug {
    this
}
fn notation_variants(this: Notation) {
    match this {
        Notation::Glyphs | Notation::Keyboard => {}
    }
}
fn notation_traits(
    this: Notation,
) -> impl Send + Sync + Clone + Copy + std::fmt::Debug + Default + PartialEq + Eq {
    this
}
fn call_listing(text: &str, options: &nucleus_axioms::Options) -> Listing {
    listing(text, options)
}
fn call_part_name(program: &nucleus_axioms::Program, part: nucleus_axioms::Part) -> &str {
    part_name(program, part)
}
fn label_fields(this: Label) {
    let Label { name, point } = this;
    is::<(String, nucleus_axioms::Point)>((name, point));
}
fn label_traits(this: Label) -> impl Send + Sync + Clone + std::fmt::Debug + PartialEq + Eq {
    this
}
fn mark_variants(this: Mark) {
    match this {
        Mark::Point(f0) => is::<nucleus_axioms::Point>(f0),
        Mark::Assertion(f0) => is::<AssertionId>(f0),
    }
}
fn mark_traits(this: Mark) -> impl Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq {
    this
}
fn source_map_span(this: &SourceMap, point: nucleus_axioms::Point) -> nucleus_text::Span {
    SourceMap::span(this, point)
}
fn source_map_labels(this: &SourceMap) -> &[Label] {
    SourceMap::labels(this)
}
fn source_map_marks(this: &SourceMap) -> &[(usize, Mark)] {
    SourceMap::marks(this)
}
fn source_map_traits(this: SourceMap) -> impl Send + Sync + Clone + std::fmt::Debug + Default {
    this
}
fn token_fields(this: Token) {
    let Token { kind, span } = this;
    is::<(TokenKind, nucleus_text::Span)>((kind, span));
}
fn token_traits(this: Token) -> impl Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq {
    this
}
fn token_kind_variants(this: TokenKind) {
    match this {
        TokenKind::Array
        | TokenKind::Boolean
        | TokenKind::Case
        | TokenKind::Character
        | TokenKind::Do
        | TokenKind::Elihw
        | TokenKind::Else
        | TokenKind::Enter
        | TokenKind::Esac
        | TokenKind::Exit
        | TokenKind::False
        | TokenKind::Fi
        | TokenKind::Go
        | TokenKind::Halt
        | TokenKind::If
        | TokenKind::Integer
        | TokenKind::Nop
        | TokenKind::Of
        | TokenKind::Procedure
        | TokenKind::Read
        | TokenKind::Return
        | TokenKind::Start
        | TokenKind::Then
        | TokenKind::To
        | TokenKind::True
        | TokenKind::While
        | TokenKind::Write
        | TokenKind::Name
        | TokenKind::Number
        | TokenKind::CharacterConstant
        | TokenKind::Assertion
        | TokenKind::Plus
        | TokenKind::Minus
        | TokenKind::Times
        | TokenKind::Divide
        | TokenKind::Remainder
        | TokenKind::Not
        | TokenKind::And
        | TokenKind::Or
        | TokenKind::Less
        | TokenKind::LessOrEqual
        | TokenKind::GreaterOrEqual
        | TokenKind::Greater
        | TokenKind::Equal
        | TokenKind::NotEqual
        | TokenKind::OpenParenthesis
        | TokenKind::CloseParenthesis
        | TokenKind::OpenBracket
        | TokenKind::CloseBracket
        | TokenKind::Comma
        | TokenKind::Semicolon
        | TokenKind::Colon
        | TokenKind::Becomes
        | TokenKind::Dot
        | TokenKind::Through
        | TokenKind::Implies
        | TokenKind::Equivalent
        | TokenKind::Invalid => {}
        _ => {}
    }
}
fn token_kind_name(this: TokenKind) -> &'static str {
    TokenKind::name(this)
}
fn token_kind_traits(
    this: TokenKind,
) -> impl Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq {
    this
}
fn call_grammar() -> &'static nucleus_diagrams::Grammar {
    grammar()
}
fn call_lexemes(tokens: &[Token]) -> Vec<nucleus_diagrams::Lexeme> {
    lexemes(tokens)
}
fn call_syntax_errors(text: &str) -> Errors {
    syntax_errors(text)
}
fn call_tokens(text: &str) -> Vec<Token> {
    tokens(text)
}
const _: usize = MAX_NESTING;
const _: usize = MAX_ERRORS;
fn call_compile(text: &str, options: &nucleus_axioms::Options) -> Result<Compiled, Errors> {
    compile(text, options)
}
fn compiled_fields(this: Compiled) {
    let Compiled { program, assertions, source_map, warnings, .. } = this;
    is::<(nucleus_axioms::Program, Assertions, SourceMap, Vec<nucleus_text::Diagnostic>)>((
        program, assertions, source_map, warnings,
    ));
}
fn compiled_formula(
    this: &Compiled,
    text: &str,
) -> Result<(Formula, Mentions), Box<nucleus_text::Diagnostic>> {
    Compiled::formula(this, text)
}
fn compiled_spell_path(this: &Compiled, points: &[nucleus_axioms::Point]) -> String {
    Compiled::spell_path(this, points)
}
fn compiled_spell_claim(
    this: &Compiled,
    claim: &nucleus_compiler::conditions::Claim,
    notation: Notation,
) -> String {
    Compiled::spell_claim(this, claim, notation)
}
fn compiled_spell_renamed(
    this: &Compiled,
    formula: &Formula,
    renaming: &nucleus_compiler::conditions::Renaming,
    notation: Notation,
) -> String {
    Compiled::spell_renamed(this, formula, renaming, notation)
}
fn compiled_spell(this: &Compiled, formula: &Formula, notation: Notation) -> String {
    Compiled::spell(this, formula, notation)
}
fn compiled_spell_mark(this: &Compiled, mark: Mark) -> String {
    Compiled::spell_mark(this, mark)
}
fn compiled_sentences(this: &Compiled, notation: Notation) -> Vec<String> {
    Compiled::sentences(this, notation)
}
fn compiled_spell_instruction(
    this: &Compiled,
    point: nucleus_axioms::Point,
    notation: Notation,
) -> String {
    Compiled::spell_instruction(this, point, notation)
}
fn compiled_traits(this: Compiled) -> impl Send + Sync + Clone + std::fmt::Debug {
    this
}
fn errors_fields(this: Errors) {
    let Errors { diagnostics, unreported, .. } = this;
    is::<(Vec<nucleus_text::Diagnostic>, usize)>((diagnostics, unreported));
}
fn errors_traits(
    this: Errors,
) -> impl Send
+ Sync
+ Clone
+ std::fmt::Debug
+ Default
+ PartialEq
+ Eq
+ From<Vec<nucleus_text::Diagnostic>> {
    this
}
