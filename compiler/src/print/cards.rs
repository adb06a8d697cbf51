//! A program as it would have been punched: 80 columns, the 64 characters, and no comments.

use nucleus_axioms::Character;
use nucleus_text::{Diagnostic, Span};

use crate::errors::Errors;
use crate::syntax::{
    Token, TokenKind, assertion_text, character_constant, file_tokens, formula_tokens,
};
use crate::translation::Translation;

const COLUMNS: usize = 80;

/// Deeper indentation would leave a card too little room.
const MAX_INDENT: usize = COLUMNS / 2;

/// How much further a card is indented that continues a line.
const CONTINUATION_INDENT: usize = 4;

/// Stands in prose for what no card can hold. No formula has it, so prose stays prose.
const UNPUNCHABLE: char = '#';

impl Translation<'_> {
    /// The [expanded](Self::expanded) program, one string a card, without trailing blanks. Lines
    /// are kept where they fit. A name or a number that is longer than a card is an error.
    pub fn cards(&self) -> Result<Vec<String>, Errors> {
        let mut punch = Punch::default();
        for part in self.parts() {
            let is_joined = |left: &Word, right: &Word| right.gap == Gap::None || left.is_blank();
            words(&self.text, part).chunk_by(is_joined).for_each(|run| punch.run(run));
        }
        punch.end_card();
        if punch.errors.is_empty() { Ok(punch.cards) } else { Err(punch.errors.into()) }
    }
}

/// A token in the 64 characters.
struct Word {
    text: String,
    span: Span,
    gap: Gap,
}

impl Word {
    /// The constant for a blank keeps the next word on its card, since trailing blanks get lost.
    fn is_blank(&self) -> bool {
        self.text.ends_with(' ')
    }
}

/// What stood before a word in the source.
#[derive(Clone, Copy, PartialEq)]
enum Gap {
    None,
    Blank,
    Line { indent: usize },
}

fn words(text: &str, part: Span) -> Vec<Word> {
    let mut words = Vec::<Word>::new();
    for token in file_tokens(text, part).flat_map(|token| open_assertion(text, token)) {
        let end = words.last().map_or(part.start, |last| last.span.end);
        let mut gap = gap(&text[end as usize..token.span.start as usize], words.is_empty());
        for spelling in spellings(token.kind, &text[token.span.range()]) {
            words.push(Word { text: spelling, span: token.span, gap });
            gap = Gap::Blank;
        }
    }
    words
}

/// An assertion as the word ASSERT, its own tokens and `;`. Any other token stays as it is.
fn open_assertion(text: &str, token: Token) -> Vec<Token> {
    if token.kind != TokenKind::Assertion {
        return vec![token];
    }
    let Span { start, end } = token.span;
    let word = Span { start, end: start + "ASSERT".len() as u32 };
    let mut tokens = vec![Token { kind: TokenKind::Name, span: word }];
    for inner in formula_tokens(text, assertion_text(text, token.span)) {
        // A `;` gets into an assertion only behind a quote, and the quote may not be punched.
        let kind = if inner.kind == TokenKind::Semicolon { TokenKind::Invalid } else { inner.kind };
        tokens.push(Token { kind, ..inner });
    }
    tokens.push(Token { kind: TokenKind::Semicolon, span: Span { start: end - 1, end } });
    tokens
}

fn gap(between: &str, is_first: bool) -> Gap {
    match between.rsplit_once('\n') {
        Some((_, line)) => {
            let indent = line.chars().take_while(|each| each.is_whitespace()).count();
            Gap::Line { indent: indent.min(MAX_INDENT) }
        }
        None if is_first => Gap::Line { indent: 0 },
        None if between.is_empty() => Gap::None,
        None => Gap::Blank,
    }
}

/// One spelling, unless the token is a stretch of prose with blanks in it.
fn spellings(kind: TokenKind, written: &str) -> Vec<String> {
    let spelling = match kind {
        TokenKind::Invalid => {
            return written
                .split_whitespace()
                .map(|word| word.chars().map(inert).collect())
                .collect();
        }
        TokenKind::CharacterConstant => {
            format!("↑{}", character_constant(written).unwrap_or_default().0.glyph())
        }
        TokenKind::Not => "¬".to_owned(),
        TokenKind::Implies => "→".to_owned(),
        TokenKind::Equivalent => "≡".to_owned(),
        _ if let Some(operator) = kind.operator() => operator.glyph().to_owned(),
        _ => written.to_ascii_uppercase(),
    };
    vec![spelling]
}

/// A character of prose that no token took. It must not begin a comment or a constant, nor end
/// the assertion.
fn inert(character: char) -> char {
    let upper = character.to_ascii_uppercase();
    let is_glyph = Character::from_char(upper).is_some_and(|each| each.glyph() == upper);
    if is_glyph && !matches!(upper, '$' | '↑' | ';') { upper } else { UNPUNCHABLE }
}

#[derive(Default)]
struct Punch {
    cards: Vec<String>,
    card: String,
    /// The indentation of the source line that is being punched.
    indent: usize,
    errors: Vec<Diagnostic>,
}

impl Punch {
    /// Punches words that belong together on one card, or parts them if no card can hold them.
    fn run(&mut self, run: &[Word]) {
        if width(run) <= COLUMNS {
            return self.place(run);
        }
        run.chunk_by(|left, _| left.is_blank()).for_each(|shorter| self.place(shorter));
    }

    fn place(&mut self, run: &[Word]) {
        let Some(room) = COLUMNS.checked_sub(width(run)) else {
            let message = format!("this is too long for a card of {COLUMNS} columns");
            return self.errors.push(Diagnostic::error("out-of-range", run[0].span, message));
        };
        let blanks = usize::from(run[0].gap == Gap::Blank);
        if let Gap::Line { indent } = run[0].gap {
            self.indent = indent;
            self.begin_card(indent.min(room));
        } else if self.card.chars().count() + blanks > room {
            self.begin_card((self.indent + CONTINUATION_INDENT).min(room));
        } else {
            self.card.push_str(&" ".repeat(blanks));
        }
        self.card.extend(run.iter().map(|word| word.text.as_str()));
    }

    fn begin_card(&mut self, indent: usize) {
        self.end_card();
        self.card = " ".repeat(indent);
    }

    fn end_card(&mut self) {
        if !self.card.is_empty() {
            self.cards.push(std::mem::take(&mut self.card));
        }
    }
}

fn width(run: &[Word]) -> usize {
    run.iter().map(|word| word.text.chars().count()).sum()
}
