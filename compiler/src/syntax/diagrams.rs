//! The transition diagrams of `nucleus.ebnf`, and how tokens and phrases map to them.

use std::sync::LazyLock;

use nucleus_diagrams::{Grammar, Lexeme, Rule, Terminal};

use super::token::{Token, TokenKind};
use super::tree::Phrase;

const EBNF: &str = include_str!("../nucleus.ebnf");

/// The first rule for a unit, and for a program whose units may supply the rest.
const PARTS_RULE: &str = r#"program = {declaration ";"} {procedure ";"} ["START" name [";"]] ;"#;

/// For a whole program, as 1973 has it.
pub(super) static WHOLE: LazyLock<Diagrams> = LazyLock::new(|| Diagrams::new(EBNF));

/// For a file in which each part is optional.
pub(super) static PARTS: LazyLock<Diagrams> = LazyLock::new(|| {
    let lines =
        EBNF.lines().map(|line| if line.starts_with("program =") { PARTS_RULE } else { line });
    Diagrams::new(&Vec::from_iter(lines).join("\n"))
});

/// The grammar that the compiler parses a program by, if it has no INCLUDE.
pub fn grammar() -> &'static Grammar {
    &WHOLE.grammar
}

/// Tokens as terminals of [`grammar`].
pub fn lexemes(tokens: &[Token]) -> Vec<Lexeme> {
    WHOLE.lexemes(tokens)
}

pub(super) struct Diagrams {
    pub grammar: Grammar,
    /// By kind of token.
    terminals: Vec<Option<Terminal>>,
    /// By rule.
    phrases: Vec<Phrase>,
}

impl Diagrams {
    fn new(ebnf: &str) -> Diagrams {
        let grammar = Grammar::from_ebnf(ebnf).expect("the grammar is LL(1)");
        let terminals = TokenKind::ALL.iter().map(|kind| grammar.terminal(kind.name())).collect();
        let phrases = grammar.rules().map(|rule| phrase(grammar.rule_name(rule))).collect();
        Diagrams { grammar, terminals, phrases }
    }

    pub fn lexemes(&self, tokens: &[Token]) -> Vec<Lexeme> {
        let lexeme =
            |each: &Token| Lexeme { terminal: self.terminals[each.kind as usize], span: each.span };
        tokens.iter().map(lexeme).collect()
    }

    pub fn token_kind(&self, terminal: Terminal) -> TokenKind {
        let known = self.terminals.iter().position(|&each| each == Some(terminal));
        known.map_or(TokenKind::Invalid, |index| TokenKind::ALL[index])
    }

    pub fn phrase(&self, rule: Rule) -> Phrase {
        self.phrases[rule.index()]
    }
}

fn phrase(rule: &str) -> Phrase {
    match rule {
        "program" => Phrase::Program,
        "declaration" => Phrase::Declaration,
        "type" => Phrase::Type,
        "procedure" => Phrase::Procedure,
        "body" => Phrase::Body,
        "statement" => Phrase::Statement,
        "if_statement" => Phrase::If,
        "while_statement" => Phrase::While,
        "case_statement" => Phrase::Case,
        "alternative" => Phrase::Alternative,
        "operand" => Phrase::Operand,
        _ => Phrase::Expression,
    }
}
