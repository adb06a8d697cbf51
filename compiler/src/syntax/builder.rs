//! The parser's events to a tree, noting which phrases recovery has changed.

use std::cell::Cell;

use bumpalo::Bump;
use nucleus_diagrams::Event;
use nucleus_text::Span;

use super::diagrams::Diagrams;
use super::token::{Token, TokenKind};
use super::tree::{Child, Node, Phrase, Tree};

/// The tree of the tokens of a file that begins at `start` in the text.
pub(super) fn build<'t>(
    arena: &'t Bump,
    diagrams: &Diagrams,
    text: &str,
    start: usize,
    tokens: Vec<Token>,
    events: Vec<Event>,
) -> Option<Tree<'t>> {
    let mut builder = Builder {
        arena,
        text,
        open: Vec::new(),
        children: Vec::new(),
        offset: start,
        just_closed: None,
        follows_damage: false,
        disturbed: Vec::new(),
    };
    for event in events {
        match event {
            Event::Open(rule) => builder.open(diagrams.phrase(rule)),
            Event::Close => builder.close(),
            Event::Lexeme(index) => builder.take(tokens[index as usize]),
            Event::Skipped(index) => builder.damage(tokens[index as usize]),
            Event::Missing(terminal) => builder.supply(diagrams.token_kind(terminal)),
        }
    }
    let root = builder.children.into_iter().find_map(Child::node)?;
    Some(Tree { root, tokens, disturbed: builder.disturbed })
}

struct Builder<'t, 's> {
    arena: &'t Bump,
    text: &'s str,
    open: Vec<Open>,
    /// The children so far of all open phrases, outermost first.
    children: Vec<Child<'t>>,
    /// The end of the last token, taken or skipped.
    offset: usize,
    /// The declaration or statement that ended on this line, and how many tokens ago.
    just_closed: Option<(&'t Node<'t>, usize)>,
    follows_damage: bool,
    disturbed: Vec<TokenKind>,
}

struct Open {
    phrase: Phrase,
    first_child: usize,
    is_damaged: bool,
}

impl Builder<'_, '_> {
    fn open(&mut self, phrase: Phrase) {
        self.open.push(Open { phrase, first_child: self.children.len(), is_damaged: false });
    }

    fn close(&mut self) {
        let Some(Open { phrase, first_child, is_damaged }) = self.open.pop() else { return };
        let children = &self.children[first_child..];
        // A level of precedence with no operator gets no node: its one operand stands for it.
        if phrase == Phrase::Expression && matches!(children, [Child::Node(_)]) {
            return;
        }
        let children = self.arena.alloc_slice_copy(children);
        let node = &*self.arena.alloc(Node { phrase, children, damage: Cell::new(is_damaged) });
        self.children.truncate(first_child);
        self.children.push(Child::Node(node));
        if matches!(phrase, Phrase::Statement | Phrase::Declaration) {
            self.just_closed = Some((node, 0));
        }
    }

    fn take(&mut self, token: Token) {
        // What follows skipped text on its line may be the rest of the faulty phrase.
        if std::mem::take(&mut self.follows_damage) && self.is_on_this_line(token.span) {
            self.mark_innermost();
        }
        if let (TokenKind::Colon, Some(Child::Token(Token { kind: TokenKind::Name, span }))) =
            (token.kind, self.children.last())
            && span.start == span.end
        {
            self.disturb(TokenKind::Colon);
        }
        let recent =
            self.just_closed.filter(|&(_, since)| since == 0 && self.is_on_this_line(token.span));
        self.just_closed = recent.map(|(node, _)| (node, 1));
        self.offset = token.span.end as usize;
        self.children.push(Child::Token(token));
    }

    fn supply(&mut self, kind: TokenKind) {
        let token = Token { kind, span: Span::new(self.offset, self.offset) };
        self.damage(token);
        self.children.push(Child::Token(token));
    }

    fn damage(&mut self, Token { kind, span }: Token) {
        self.disturb(kind);
        let is_between_phrases = matches!(
            self.open.last().map(|open| open.phrase),
            Some(Phrase::Body | Phrase::Program | Phrase::Procedure)
        );
        // A stray `;` makes the beginning of a faulty phrase look like a whole one.
        if let Some((previous, _)) = self.just_closed.take()
            && self.is_on_this_line(span)
        {
            previous.damage.set(true);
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
        let bears_damage = |phrase| matches!(phrase, Program | Declaration | Procedure | Statement);
        if let Some(open) = self.open.iter_mut().rfind(|open| bears_damage(open.phrase)) {
            open.is_damaged = true;
        }
    }
}
