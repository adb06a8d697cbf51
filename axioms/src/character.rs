//! The sixty-four characters and their two spellings.

/// One of the sixty-four characters. The default is the blank.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub struct Character(u8);

const ASCII: &[u8; 64] = br#" ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789([])'*/?+-<@\>="^&!_%,;:.$#"#;

/// The characters whose glyph is not their ASCII spelling.
const GLYPHS: [(u8, char); 10] = [
    (b'\'', '↑'),
    (b'?', '↓'),
    (b'@', '≤'),
    (b'\\', '≥'),
    (b'"', '≠'),
    (b'^', '¬'),
    (b'&', '∧'),
    (b'!', '∨'),
    (b'_', '→'),
    (b'%', '≡'),
];

/// Blank wherever [`Character::is_spelling`] is false.
const FROM_ASCII: [Character; 256] = {
    let mut table = [Character::BLANK; 256];
    let mut code = 0;
    while code < 64 {
        table[ASCII[code] as usize] = Character(code as u8);
        table[ASCII[code].to_ascii_lowercase() as usize] = Character(code as u8);
        code += 1;
    }
    table
};

/// Indexed by a whole byte, so that printing a record needs no masking.
const TO_ASCII: [u8; 256] = {
    let mut table = [0; 256];
    let mut code = 0;
    while code < 64 {
        table[code] = ASCII[code];
        code += 1;
    }
    table
};

impl Character {
    pub const BLANK: Character = Character(0);
    /// In cell 0 of an array after READ, it marks a card.
    pub const F: Character = Character(6);
    /// In cell 0 of an array, it marks an end-of-file record.
    pub const T: Character = Character(20);

    /// The character whose code is the low six bits of `code`.
    #[inline]
    pub const fn from_code(code: u8) -> Character {
        Character(code & 63)
    }

    /// Takes the glyph or the ASCII spelling, lower case, and the no-break space.
    pub fn from_char(spelling: char) -> Option<Character> {
        let byte = match GLYPHS.iter().find(|(_, glyph)| *glyph == spelling) {
            Some((ascii, _)) => *ascii,
            None if spelling == '\u{a0}' => b' ',
            None => u8::try_from(spelling).ok()?,
        };
        Character::is_spelling(byte).then(|| Character::from_spelling(byte))
    }

    #[inline]
    pub const fn code(self) -> u8 {
        self.0
    }

    pub fn ascii(self) -> char {
        char::from(self.ascii_byte())
    }

    pub fn glyph(self) -> char {
        let ascii = self.ascii_byte();
        GLYPHS.iter().find(|(each, _)| *each == ascii).map_or(self.ascii(), |(_, glyph)| *glyph)
    }

    #[inline]
    pub(crate) fn ascii_byte(self) -> u8 {
        TO_ASCII[usize::from(self.0)]
    }

    #[inline]
    pub(crate) fn is_spelling(byte: u8) -> bool {
        (0x20..=0x5F).contains(&byte) | byte.is_ascii_lowercase()
    }

    #[inline]
    pub(crate) fn from_spelling(byte: u8) -> Character {
        FROM_ASCII[usize::from(byte)]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_rows_spell_each_code() {
        let glyphs = " ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789([])↑*/↓+-<≤≥>=≠¬∧∨→≡,;:.$#";
        for (code, glyph) in (0..64).zip(glyphs.chars()) {
            let character = Character::from_code(code);
            assert_eq!(character.glyph(), glyph);
            assert_eq!(Character::from_char(glyph), Some(character));
            assert_eq!(Character::from_char(character.ascii()), Some(character));
        }
    }

    #[test]
    fn other_characters_are_refused() {
        assert_eq!(['~', '`', '{', 'é', '\t'].map(Character::from_char), [None; 5]);
    }
}
