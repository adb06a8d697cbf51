//! Lines as editors save them, made into cards of a fixed width.

use std::iter::repeat_n;

use crate::tables::Alphabet;

const TAB_STOP: usize = 8;
const NO_BREAK_SPACE: char = '\u{A0}';
/// A longer run of blanks past the last column goes to the scanner, so that memory stays bounded.
const MAX_SPARE_BLANKS: usize = 1 << 16;

pub(super) struct Cards {
    width: usize,
    /// Columns of this card that are punched.
    punched: usize,
    /// Blanks after those, which count only if something follows them.
    blanks: usize,
    expands_tabs: bool,
    replaces_no_break_spaces: bool,
}

impl Cards {
    pub fn new(width: usize, alphabet: &Alphabet) -> Cards {
        Cards {
            width,
            punched: 0,
            blanks: 0,
            expands_tabs: !alphabet.names('\t'),
            replaces_no_break_spaces: !alphabet.names(NO_BREAK_SPACE),
        }
    }

    /// The most bytes that one byte can become.
    pub fn growth(&self) -> usize {
        TAB_STOP.max(self.width + 1)
    }

    pub fn punch(&mut self, text: &str, cards: &mut String) {
        for character in text.chars() {
            match character {
                '\n' => self.end_card(cards),
                ' ' => self.blanks += 1,
                NO_BREAK_SPACE if self.replaces_no_break_spaces => self.blanks += 1,
                '\t' if self.expands_tabs => {
                    self.blanks += TAB_STOP - (self.punched + self.blanks) % TAB_STOP;
                }
                _ => {
                    self.punch_blanks(cards);
                    cards.push(character);
                    self.punched += 1;
                }
            }
        }
        if self.blanks > MAX_SPARE_BLANKS {
            self.punch_blanks(cards);
        }
    }

    pub fn finish(&mut self, cards: &mut String) {
        if self.punched + self.blanks > 0 {
            self.end_card(cards);
        }
    }

    fn end_card(&mut self, cards: &mut String) {
        self.blanks = self.width.saturating_sub(self.punched);
        self.punch_blanks(cards);
        cards.push('\n');
        self.punched = 0;
    }

    fn punch_blanks(&mut self, cards: &mut String) {
        cards.extend(repeat_n(' ', self.blanks));
        self.punched += std::mem::take(&mut self.blanks);
    }
}
