//! How the user writes: glyphs or keyboard, upper or lower case, blanks or none.

use nucleus_axioms::{Character, Operator};
use nucleus_compiler::{Token, TokenKind, tokens};
use rustc_hash::FxHashMap;

#[derive(Default)]
pub struct Spelling {
    pub tokens: Vec<Token>,
    has_glyphs: bool,
    is_lower_case: bool,
    /// Whether the user's assertions have `&` or `∧` where they could have AND.
    has_signs: bool,
    /// Whether `:=` has no blank before it.
    is_tight: bool,
    /// Whether `≠` is written `!=`.
    has_bang: bool,
    /// The first character constant, as a model for others.
    character: String,
    /// Each word as it is first written, by its upper case.
    words: FxHashMap<String, String>,
}

impl Spelling {
    pub fn of(text: &str) -> Spelling {
        let tokens = tokens(text);
        let all =
            |kind| tokens.iter().filter(move |it| it.kind == kind).map(|it| &text[it.span.range()]);
        let pieces = || tokens.iter().map(|each| &text[each.span.range()]);
        let mut words = FxHashMap::default();
        for word in pieces().flat_map(|each| each.split(|it: char| !it.is_ascii_alphanumeric())) {
            words.entry(word.to_ascii_uppercase()).or_insert_with(|| word.to_owned());
        }
        let has_words = ["AND", "OR", "NOT"].iter().any(|each| words.contains_key(*each));
        let becomes = tokens.iter().find(|each| each.kind == TokenKind::Becomes);
        Spelling {
            has_glyphs: pieces().any(|each| each.contains(['≤', '≥', '≠', '∧', '∨', '¬', '↓'])),
            is_lower_case: all(TokenKind::Procedure).next() == Some("procedure"),
            has_signs: !has_words
                && all(TokenKind::Assertion).any(|each| each.contains(['&', '|', '∧', '∨', '¬'])),
            is_tight: becomes.is_some_and(|each| !text[..each.span.range().start].ends_with(' ')),
            has_bang: all(TokenKind::NotEqual).next() == Some("!="),
            character: all(TokenKind::CharacterConstant).next().unwrap_or("'A'").to_owned(),
            words,
            tokens,
        }
    }

    /// A name or a reserved word, given in upper case.
    pub fn word(&self, word: &str) -> String {
        match self.words.get(word) {
            Some(own) => own.clone(),
            None if self.is_lower_case => word.to_ascii_lowercase(),
            None => word.to_owned(),
        }
    }

    /// With the blanks around it.
    pub fn operator(&self, operator: Operator) -> String {
        let sign = match operator {
            Operator::And if !self.has_signs => return format!(" {} ", self.word("AND")),
            Operator::Or if !self.has_signs => return format!(" {} ", self.word("OR")),
            _ if self.has_glyphs => operator.glyph(),
            Operator::NotEqual if self.has_bang => "!=",
            _ => operator.keyboard(),
        };
        if self.is_tight { sign.to_owned() } else { format!(" {sign} ") }
    }

    pub fn not(&self) -> String {
        if self.has_signs { self.pick("¬", "~").to_owned() } else { self.word("NOT") + " " }
    }

    pub fn pick(&self, glyph: &'static str, keyboard: &'static str) -> &'static str {
        if self.has_glyphs { glyph } else { keyboard }
    }

    pub fn character(&self, code: u8) -> String {
        let character = Character::from_code(code);
        if self.character.starts_with('↑') {
            return format!("↑{}", character.glyph());
        }
        let is_closed =
            self.character.chars().count() > 2 || !character.ascii().is_ascii_alphanumeric();
        format!("'{}{}", character.ascii(), if is_closed { "'" } else { "" })
    }
}
