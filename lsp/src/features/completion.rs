//! The words that could stand at the cursor.

use lsp_types::{CompletionItem, CompletionItemKind, Range, TextEdit};
use nucleus_axioms::Type;
use nucleus_compiler::{
    FORMULA_WORDS, Symbol, SymbolKind, Token, TokenKind, formula_tokens, standard_units,
};
use nucleus_text::Span;

use super::declarations::Declarations;
use super::words;
use crate::workspace::{View, Workspace};

/// What the text before the cursor asks for.
#[derive(Clone, Copy, PartialEq)]
enum Context {
    /// In a comment or a character constant, or where a new name is declared.
    Nothing,
    Unit,
    Statement,
    Procedure,
    Label,
    CharacterArray,
    /// In the assertion that begins at this offset.
    Formula(u32),
    Lemma,
}

pub fn complete(workspace: &Workspace, view: View, offset: usize) -> Vec<CompletionItem> {
    let text = view.program.text();
    let typed = Span::new(words::start_of_word(text, offset), offset);
    let offer = Offer { range: view.file.range(typed), typed: view.program.source(typed) };
    let context = context(view, typed);

    let (declarations, mut items) = (Declarations::new(view.program), Vec::new());
    let fits = fitting(view, context, typed, &declarations);
    for symbol in view.program.names.symbols().iter().filter(|each| fits(each)) {
        let detail = Some(declarations.heading(symbol));
        items.push(CompletionItem {
            detail,
            ..offer.item(view.program.source(symbol.span), kind(symbol))
        });
    }
    match context {
        Context::Statement => items.extend(words::OF_STATEMENTS.iter().map(|it| offer.word(it))),
        Context::Formula(_) => {
            items.extend(FORMULA_WORDS.iter().chain(words::SHARED).map(|it| offer.word(it)));
        }
        Context::Unit => {
            let neighbours = workspace.neighbours(&view.file.address);
            let own = neighbours.iter().map(|each| each.file_name().trim_end_matches(".nuc"));
            let names = standard_units().iter().map(|&(name, _)| name).chain(own);
            items.extend(names.map(|name| offer.item(name, CompletionItemKind::MODULE)));
        }
        _ => {}
    }
    // A colon opens the list by itself, and is mostly the beginning of `:=`.
    if text[..offset].ends_with(':') || offer.typed.starts_with(':') {
        items.retain(|item| item.label.starts_with(':') && offer.typed.starts_with(':'));
    }
    items
}

fn context(View { program, file, .. }: View, typed: Span) -> Context {
    let tokens = file.tokens();
    let before = &tokens[..tokens.partition_point(|token| token.span.start < typed.start)];
    let after_last = before.last().map_or(file.span.start, |token| token.span.end);
    if let Some(last) = before.last()
        && (after_last > typed.start || last.kind == TokenKind::Invalid)
    {
        return within_token(program.text(), last.span, typed);
    }
    if is_in_comment(program.source(Span { start: after_last, end: typed.start })) {
        return Context::Nothing;
    }
    let statement = before.rsplit(|token| token.kind == TokenKind::Semicolon).next().unwrap_or(&[]);
    match statement {
        [first, ..] if program.source(first.span).eq_ignore_ascii_case("INCLUDE") => Context::Unit,
        [.., Token { kind: TokenKind::Enter | TokenKind::Start, .. }] => Context::Procedure,
        [.., Token { kind: TokenKind::To, .. }] => Context::Label,
        [.., Token { kind: TokenKind::Read | TokenKind::Write, .. }] => Context::CharacterArray,
        [.., Token { kind: TokenKind::Procedure | TokenKind::Array, .. }] => Context::Nothing,
        _ => Context::Statement,
    }
}

/// An assertion is one token, even while it lacks its semicolon.
fn within_token(text: &str, token: Span, typed: Span) -> Context {
    const ASSERT: &str = "ASSERT";
    let start = token.start as usize + ASSERT.len();
    let first_word =
        text.get(token.start as usize..start).filter(|_| start <= typed.start as usize);
    if !first_word.is_some_and(|word| word.eq_ignore_ascii_case(ASSERT)) {
        return Context::Nothing;
    }
    match formula_tokens(text, Span::new(start, typed.start as usize))[..] {
        [only] if text[only.span.range()].eq_ignore_ascii_case("USE") => Context::Lemma,
        [.., Token { kind: TokenKind::Invalid, .. }] => Context::Nothing,
        _ => Context::Formula(token.start),
    }
}

/// Between two tokens there are only blanks and comments.
fn is_in_comment(gap: &str) -> bool {
    gap.matches('$').count() % 2 == 1
}

fn fitting<'a>(
    view: View<'a>,
    context: Context,
    typed: Span,
    declarations: &'a Declarations,
) -> impl Fn(&Symbol) -> bool + 'a {
    let procedures =
        view.program.names.symbols().iter().filter(|it| it.kind == SymbolKind::Procedure);
    let procedure = procedures.map(|each| each.extent).find(|each| each.to(typed) == *each);
    move |symbol| match (context, symbol.kind) {
        // A declaration that is being typed does not complete itself.
        _ if symbol.span.start == typed.start => false,
        (Context::Statement, SymbolKind::Variable)
        | (Context::Procedure, SymbolKind::Procedure)
        | (Context::Lemma, SymbolKind::Lemma)
        | (Context::Formula(_), SymbolKind::Variable | SymbolKind::Definition) => true,
        (Context::Formula(start), SymbolKind::Parameter | SymbolKind::Index) => {
            (start..typed.start).contains(&symbol.span.start)
        }
        (Context::Label, SymbolKind::Label) => procedure.is_some_and(|it| it.to(symbol.span) == it),
        (Context::CharacterArray, _) => declarations
            .variable(symbol)
            .is_some_and(|it| it.ty == Type::Character && it.bound.is_some()),
        _ => false,
    }
}

fn kind(symbol: &Symbol) -> CompletionItemKind {
    match symbol.kind {
        SymbolKind::Procedure | SymbolKind::Definition | SymbolKind::Lemma => {
            CompletionItemKind::FUNCTION
        }
        SymbolKind::Label => CompletionItemKind::REFERENCE,
        _ => CompletionItemKind::VARIABLE,
    }
}

/// Makes the items that replace what has been typed of a word.
struct Offer<'a> {
    range: Range,
    typed: &'a str,
}

impl Offer<'_> {
    fn item(&self, label: &str, kind: CompletionItemKind) -> CompletionItem {
        CompletionItem {
            label: label.to_owned(),
            kind: Some(kind),
            text_edit: Some(TextEdit::new(self.range, label.to_owned()).into()),
            ..Default::default()
        }
    }

    /// It is in lower case if the user writes so.
    fn word(&self, word: &str) -> CompletionItem {
        let is_lower = self.typed.contains(|each: char| each.is_ascii_lowercase());
        let label = if is_lower { word.to_ascii_lowercase() } else { word.to_owned() };
        let detail = words::meaning(word).map(|(form, _)| form.to_owned());
        CompletionItem { detail, ..self.item(&label, CompletionItemKind::KEYWORD) }
    }
}
