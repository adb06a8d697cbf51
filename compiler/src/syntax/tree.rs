//! The parser's events, read as a tree.

use nucleus_diagrams::Event;
use nucleus_text::Span;

use super::{Token, TokenKind, grammar, terminals};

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

pub(crate) struct Tree {
    pub tokens: Vec<Token>,
    /// The kinds of token that recovery skipped or supplied. A label that it supplied counts as a colon.
    pub disturbed: Vec<TokenKind>,
    /// In preorder.
    entries: Vec<Entry>,
}

#[derive(Clone, Copy)]
enum Entry {
    /// Its descendants are the next `length` entries.
    Node { phrase: Phrase, length: u32, is_damaged: bool },
    /// One that recovery supplied has an empty span.
    Token(Token),
}

#[derive(Clone, Copy)]
pub(crate) struct Node<'t> {
    pub phrase: Phrase,
    /// Whether recovery changed this program, declaration, procedure or statement, leaving aside
    /// those nested in it. If not, its expressions are whole.
    pub is_damaged: bool,
    entries: &'t [Entry],
}

#[derive(Clone, Copy)]
pub(crate) enum Child<'t> {
    Node(Node<'t>),
    Token(Token),
}

impl Tree {
    pub fn new(text: &str, tokens: Vec<Token>, events: Vec<Event>) -> Tree {
        let phrases: Vec<Phrase> =
            grammar().rules().map(|rule| phrase(grammar().rule_name(rule))).collect();
        let mut builder = Builder { text, ..Builder::default() };
        for event in events {
            match event {
                Event::Open(rule) => builder.open(phrases[rule.index()]),
                Event::Close => builder.close(),
                Event::Lexeme(index) => builder.take(tokens[index as usize]),
                Event::Skipped(index) => builder.damage(tokens[index as usize]),
                Event::Missing(terminal) => {
                    let known = terminals().iter().position(|&each| each == Some(terminal));
                    let kind = known.map_or(TokenKind::Invalid, |index| TokenKind::ALL[index]);
                    let span = Span::new(builder.offset, builder.offset);
                    builder.damage(Token { kind, span });
                    builder.entries.push(Entry::Token(Token { kind, span }));
                }
            }
        }
        Tree { tokens, disturbed: builder.disturbed, entries: builder.entries }
    }

    pub fn root(&self) -> Option<Node<'_>> {
        Node { phrase: Phrase::Program, is_damaged: false, entries: &self.entries }.nodes().next()
    }
}

impl<'t> Node<'t> {
    pub fn children(self) -> impl Iterator<Item = Child<'t>> + Clone {
        let mut rest = self.entries;
        std::iter::from_fn(move || {
            Some(match *rest.split_off_first()? {
                Entry::Token(token) => Child::Token(token),
                Entry::Node { phrase, length, is_damaged } => Child::Node(Node {
                    phrase,
                    is_damaged,
                    entries: rest.split_off(..length as usize)?,
                }),
            })
        })
    }

    pub fn nodes(self) -> impl Iterator<Item = Node<'t>> {
        self.children().filter_map(Child::node)
    }

    pub fn tokens(self) -> impl Iterator<Item = Token> {
        self.children().filter_map(Child::token)
    }

    pub fn token(self, kind: TokenKind) -> Option<Token> {
        self.tokens().find(|token| token.kind == kind)
    }

    pub fn span(self) -> Span {
        let mut spans = self.entries.iter().filter_map(|entry| match entry {
            Entry::Token(token) => Some(token.span),
            Entry::Node { .. } => None,
        });
        let first = spans.next().unwrap_or_default();
        first.to(spans.next_back().unwrap_or(first))
    }
}

impl<'t> Child<'t> {
    pub fn node(self) -> Option<Node<'t>> {
        if let Child::Node(node) = self { Some(node) } else { None }
    }

    pub fn token(self) -> Option<Token> {
        if let Child::Token(token) = self { Some(token) } else { None }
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

#[derive(Default)]
struct Builder<'t> {
    text: &'t str,
    entries: Vec<Entry>,
    open: Vec<(usize, Phrase)>,
    /// The end of the last token, taken or skipped.
    offset: usize,
    /// The declaration or statement that ended on this line, and how many tokens ago.
    just_closed: Option<(usize, usize)>,
    follows_damage: bool,
    disturbed: Vec<TokenKind>,
}

impl Builder<'_> {
    fn open(&mut self, phrase: Phrase) {
        self.open.push((self.entries.len(), phrase));
        self.entries.push(Entry::Node { phrase, length: 0, is_damaged: false });
    }

    fn close(&mut self) {
        let Some((index, phrase)) = self.open.pop() else { return };
        let descendants = (self.entries.len() - index - 1) as u32;
        if let Entry::Node { length, .. } = &mut self.entries[index] {
            *length = descendants;
        }
        if matches!(phrase, Phrase::Statement | Phrase::Declaration) {
            self.just_closed = Some((index, 0));
        }
    }

    fn take(&mut self, token: Token) {
        // What follows skipped text on its line may be the rest of the faulty phrase.
        if std::mem::take(&mut self.follows_damage) && self.is_on_this_line(token.span) {
            self.mark_innermost();
        }
        if let (TokenKind::Colon, Some(Entry::Token(Token { kind: TokenKind::Name, span }))) =
            (token.kind, self.entries.last())
            && span.start == span.end
        {
            self.disturb(TokenKind::Colon);
        }
        let is_recent =
            |&(_, since): &(usize, usize)| since == 0 && self.is_on_this_line(token.span);
        self.just_closed = self.just_closed.filter(is_recent).map(|(index, _)| (index, 1));
        self.offset = token.span.end as usize;
        self.entries.push(Entry::Token(token));
    }

    fn damage(&mut self, Token { kind, span }: Token) {
        self.disturb(kind);
        let is_between_phrases = matches!(
            self.open.last(),
            Some((_, Phrase::Body | Phrase::Program | Phrase::Procedure))
        );
        // A stray `;` makes the beginning of a faulty phrase look like a whole one.
        if let Some((previous, _)) = self.just_closed.take()
            && self.is_on_this_line(span)
        {
            self.mark(previous);
        }
        self.mark_innermost();
        self.follows_damage = is_between_phrases && (span.start < span.end || self.open.len() == 1);
        self.offset = span.end as usize;
    }

    fn disturb(&mut self, kind: TokenKind) {
        if !self.disturbed.contains(&kind) {
            self.disturbed.push(kind);
        }
    }

    fn is_on_this_line(&self, span: Span) -> bool {
        !self.text[self.offset..span.start as usize].contains('\n')
    }

    fn mark_innermost(&mut self) {
        use Phrase::{Declaration, Procedure, Program, Statement};
        let is_unit = |phrase| matches!(phrase, Program | Declaration | Procedure | Statement);
        if let Some(&(index, _)) = self.open.iter().rfind(|(_, phrase)| is_unit(*phrase)) {
            self.mark(index);
        }
    }

    fn mark(&mut self, index: usize) {
        if let Entry::Node { is_damaged, .. } = &mut self.entries[index] {
            *is_damaged = true;
        }
    }
}
