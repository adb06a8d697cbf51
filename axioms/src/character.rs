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

/// Stands in the tables for a byte that spells no character. No code has its bit, nor does ASCII.
const NO_CHARACTER: u8 = 0x80;

/// The code that each ASCII byte spells.
const FROM_ASCII: [u8; 128] = {
    let mut table = [NO_CHARACTER; 128];
    let mut code = 0;
    while code < 64 {
        table[ASCII[code] as usize] = code as u8;
        table[ASCII[code].to_ascii_lowercase() as usize] = code as u8;
        code += 1;
    }
    table
};

// Copying a deck is mostly translating it, which these tables do two characters at a time.
static PAIRS_FROM_ASCII: [u16; 128 << 8] = pairs(&FROM_ASCII);
static PAIRS_TO_ASCII: [u16; 64 << 8] = pairs(ASCII);

/// A table that translates both bytes of its index.
const fn pairs<const LENGTH: usize>(singles: &[u8]) -> [u16; LENGTH] {
    let (mut table, mut index) = ([0; LENGTH], 0);
    while index < singles.len() * singles.len() {
        let (low, high) = (index % singles.len(), index / singles.len());
        table[high << 8 | low] = (singles[high] as u16) << 8 | singles[low] as u16;
        index += 1;
    }
    table
}

/// Translates the eight bytes of a word. A byte that is past the table's end wraps round.
#[inline(always)]
fn translate<const LENGTH: usize>(word: u64, pairs: &[u16; LENGTH]) -> u64 {
    let mask = (LENGTH / 256 - 1) * 0x0101;
    let pair = |shift: u32| u64::from(pairs[(word >> shift) as usize & mask]) << shift;
    pair(0) | pair(16) | pair(32) | pair(48)
}

/// Translates a line of ASCII into as many columns. If a byte spells no character, the result is
/// false, and the columns are blank.
#[inline]
pub(crate) fn from_ascii(line: &[u8], columns: &mut [Character]) -> bool {
    let ((words, last_bytes), (blocks, last_columns)) = (line.as_chunks(), columns.as_chunks_mut());
    let mut bits = 0;
    for (&word, block) in words.iter().zip(blocks) {
        let word = u64::from_le_bytes(word);
        let codes = translate(word, &PAIRS_FROM_ASCII);
        *block = codes.to_le_bytes().map(Character);
        bits |= word | codes;
    }
    for (&byte, column) in last_bytes.iter().zip(last_columns) {
        *column = Character(FROM_ASCII[usize::from(byte & 127)]);
        bits |= u64::from(byte | column.0);
    }
    let is_valid = bits & u64::from_le_bytes([NO_CHARACTER; 8]) == 0;
    if !is_valid {
        columns.fill(Character::BLANK);
    }
    is_valid
}

/// Spells the columns in ASCII. The line must have room for them.
#[inline]
pub(crate) fn to_ascii(columns: &[Character], line: &mut [u8]) {
    let ((blocks, last_columns), (words, last_bytes)) =
        (columns.as_chunks(), line[..columns.len()].as_chunks_mut());
    for (block, word) in blocks.iter().zip(words) {
        let codes = u64::from_le_bytes(block.map(Character::code));
        *word = translate(codes, &PAIRS_TO_ASCII).to_le_bytes();
    }
    for (column, byte) in last_columns.iter().zip(last_bytes) {
        *byte = column.ascii_byte();
    }
}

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
        let code = *FROM_ASCII.get(usize::from(byte))?;
        (code != NO_CHARACTER).then_some(Character(code))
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
    fn ascii_byte(self) -> u8 {
        ASCII[usize::from(self.0 & 63)]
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
    fn a_line_is_translated_as_its_characters_are() {
        for (byte, place) in (0..=255).flat_map(|byte| [0, 1, 7, 8, 10].map(|place| (byte, place)))
        {
            let mut line = *b"AZ09(a),. #";
            line[place] = byte;
            let each =
                line.iter().map(|&b| Character::from_char(b.into()).filter(|_| b.is_ascii()));
            let (mut columns, mut spelt) = ([Character::BLANK; 11], [0; 11]);
            let is_valid = from_ascii(&line, &mut columns);
            assert_eq!(is_valid.then(|| columns.to_vec()), each.collect());
            to_ascii(&columns, &mut spelt);
            assert_eq!(spelt.map(char::from), columns.map(Character::ascii));
        }
    }

    #[test]
    fn other_characters_are_refused() {
        assert_eq!(['~', '`', '{', 'é', '\t'].map(Character::from_char), [None; 5]);
    }
}
