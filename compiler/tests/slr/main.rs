//! The 1973 compiler parsed by an SLR(1) table. That table and the diagrams agree.

mod productions;
mod table;

use std::collections::BTreeSet;
use std::sync::LazyLock;

use nucleus_compiler::grammar;
use nucleus_diagrams::{Event, Lexeme};
use nucleus_testing::seeded;
use nucleus_text::Span;
use productions::{Production, Symbol};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use table::Table;

static PRODUCTIONS: LazyLock<Vec<Production>> = LazyLock::new(productions::of_1973);
static TABLE: LazyLock<Table> = LazyLock::new(|| Table::new(productions::of_1973()));

#[test]
fn the_table_has_no_conflict() {
    assert_eq!(TABLE.conflicts, []);
}

#[test]
fn the_construction_finds_the_conflict_of_a_grammar_that_is_only_lalr() {
    let grammar = productions::read("top → s\n s → l = r ¦ r\n l → * r ¦ id\n r → l");
    assert!(matches!(Table::new(grammar).conflicts[..], [("=", ..)]));
}

#[test]
fn both_have_the_same_terminals() {
    let symbols = PRODUCTIONS.iter().flat_map(|production| production.right.iter().copied());
    let of_1973: BTreeSet<_> = symbols.filter(|symbol| expansions(symbol).is_empty()).collect();
    assert_eq!(of_1973, terminals().into_iter().collect());
}

#[test]
fn only_the_diagrams_allow_a_final_semicolon() {
    let program = [sentence(&[]), vec![";"]].concat();
    assert_eq!(TABLE.first_error(&program), Some(program.len() - 1));
    assert_eq!(by_diagrams(&program).0, None);
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn both_accept_what_the_productions_derive(choices in choices()) {
        let program = sentence(&choices);
        prop_assert_eq!((TABLE.first_error(&program), by_diagrams(&program).0), (None, None));
    }

    /// Neither reads past an error, so they must stop at the same token. What recovery makes of
    /// the rest is a sentence of the diagrams, and so tests the other direction.
    #[test]
    fn both_refuse_at_the_same_token(
        choices in choices(),
        edits in prop::collection::vec((any::<Index>(), 0..2usize, prop::option::of(select(terminals()))), 1..4),
    ) {
        let mut program = sentence(&choices);
        for (place, removed, added) in edits {
            let at = place.index(program.len());
            program.splice(at..at + removed, added);
        }
        let (error, mended) = by_diagrams(&program);
        prop_assert_eq!(error, by_table(&program), "{}", program.join(" "));
        prop_assert_eq!(by_table(&mended), None, "{}", mended.join(" "));
    }
}

proptest! {
    #![proptest_config(seeded(30))]

    #[test]
    fn both_allow_the_same_tokens_after_a_prefix(choices in choices(), place: Index) {
        let program = sentence(&choices);
        let prefix = &program[..place.index(program.len() + 1)];
        for next in terminals() {
            let tokens = [prefix, &[next]].concat();
            prop_assert_eq!(by_diagrams(&tokens).0, by_table(&tokens), "{}", tokens.join(" "));
        }
    }
}

fn terminals() -> Vec<Symbol> {
    grammar().terminals().map(|terminal| grammar().terminal_name(terminal)).collect()
}

/// The first error by the table, allowing for one `;` after a whole program.
fn by_table(tokens: &[Symbol]) -> Option<usize> {
    let error = TABLE.first_error(tokens)?;
    if tokens.get(error) == Some(&";") && TABLE.first_error(&tokens[..error]).is_none() {
        return (error + 1 < tokens.len()).then_some(error + 1);
    }
    Some(error)
}

/// The first error by the diagrams, and the tokens as recovery mends them.
fn by_diagrams(tokens: &[Symbol]) -> (Option<usize>, Vec<Symbol>) {
    let lexeme =
        |token: &Symbol| Lexeme { terminal: grammar().terminal(token), span: Span::default() };
    let parse = grammar().parse("", &tokens.iter().map(lexeme).collect::<Vec<_>>());
    let mended = parse.events.iter().filter_map(|event| match *event {
        Event::Lexeme(index) => Some(tokens[index as usize]),
        Event::Missing(terminal) => Some(grammar().terminal_name(terminal)),
        _ => None,
    });
    (parse.errors.first().map(|error| error.lexeme), mended.collect())
}

fn choices() -> impl Strategy<Value = Vec<u8>> {
    prop::collection::vec(any::<u8>(), 0..300)
}

fn expansions(symbol: Symbol) -> Vec<&'static Production> {
    PRODUCTIONS.iter().filter(|production| production.left == symbol).collect()
}

/// Derives a program level by level, taking first productions once the choices run out.
fn sentence(choices: &[u8]) -> Vec<Symbol> {
    let mut choices = choices.iter().map(|&choice| usize::from(choice));
    let mut form = vec!["program"];
    loop {
        let mut expand = |symbol: &Symbol| match &expansions(symbol)[..] {
            [] => vec![*symbol],
            all => all[choices.next().unwrap_or(0) % all.len()].right.clone(),
        };
        let next: Vec<Symbol> = form.iter().flat_map(&mut expand).collect();
        if next == form {
            return form;
        }
        form = next;
    }
}
