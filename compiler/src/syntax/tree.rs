//! The syntax tree of one file. Its nodes lie in an arena, since they all die together.

use std::cell::Cell;

use nucleus_text::Span;

use super::token::{Token, TokenKind};

pub(crate) struct Tree<'t> {
    pub root: &'t Node<'t>,
    pub tokens: Vec<Token>,
    /// The kinds of token that recovery skipped or supplied. A label that it supplied counts as a colon.
    pub disturbed: Vec<TokenKind>,
}

pub(crate) struct Node<'t> {
    pub phrase: Phrase,
    pub(super) children: &'t [Child<'t>],
    /// A cell, since damage is sometimes seen only after the node is complete.
    pub(super) damage: Cell<bool>,
}

#[derive(Clone, Copy)]
pub(crate) enum Child<'t> {
    Node(&'t Node<'t>),
    /// One that recovery supplied has an empty span.
    Token(Token),
}

/// The rules of the grammar, as far as the compiler tells them apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Phrase {
    Program,
    Declaration,
    Type,
    Procedure,
    Body,
    Statement,
    If,
    While,
    Case,
    Alternative,
    /// An expression, or any level of precedence above an operand.
    Expression,
    Operand,
}

impl<'t> Node<'t> {
    /// Whether recovery changed this program, declaration, procedure or statement, leaving aside
    /// those nested in it. If not, its expressions are whole.
    pub fn is_damaged(&self) -> bool {
        self.damage.get()
    }

    pub fn children(&self) -> impl Iterator<Item = Child<'t>> + Clone + use<'t> {
        self.children.iter().copied()
    }

    pub fn nodes(&self) -> impl Iterator<Item = &'t Node<'t>> + use<'t> {
        self.children().filter_map(Child::node)
    }

    pub fn nodes_of(&self, phrase: Phrase) -> impl Iterator<Item = &'t Node<'t>> + use<'t> {
        self.nodes().filter(move |node| node.phrase == phrase)
    }

    pub fn tokens(&self) -> impl Iterator<Item = Token> + use<'t> {
        self.children().filter_map(Child::token)
    }

    pub fn token(&self, kind: TokenKind) -> Option<Token> {
        self.tokens().find(|token| token.kind == kind)
    }

    pub fn span(&self) -> Span {
        let first = self.edge(<[Child<'t>]>::first).unwrap_or_default();
        first.to(self.edge(<[Child<'t>]>::last).unwrap_or(first))
    }

    /// The span of the token that is reached by always taking the child on one side.
    fn edge(&self, side: fn(&'t [Child<'t>]) -> Option<&'t Child<'t>>) -> Option<Span> {
        let mut children = self.children;
        loop {
            match side(children)? {
                Child::Node(node) => children = node.children,
                Child::Token(token) => return Some(token.span),
            }
        }
    }
}

impl<'t> Child<'t> {
    pub fn node(self) -> Option<&'t Node<'t>> {
        if let Child::Node(node) = self { Some(node) } else { None }
    }

    pub fn token(self) -> Option<Token> {
        if let Child::Token(token) = self { Some(token) } else { None }
    }
}
