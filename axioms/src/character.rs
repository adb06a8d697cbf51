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

/// Stands in the tables for a byte that spells no character. No code has its bit.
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
static PAIRS_FROM_ASCII: [[Character; 2]; 128 << 8] = {
    let mut table = [[Character::BLANK; 2]; 128 << 8];
    let mut index = 0;
    while index < 128 * 128 {
        let (first, second) = (index % 128, index / 128);
        table[second << 8 | first] = [Character(FROM_ASCII[first]), Character(FROM_ASCII[second])];
        index += 1;
    }
    table
};

static PAIRS_TO_ASCII: [[u8; 2]; 64 << 8] = {
    let mut table = [[0; 2]; 64 << 8];
    let mut index = 0;
    while index < 64 * 64 {
        let (first, second) = (index % 64, index / 64);
        table[second << 8 | first] = [ASCII[first], ASCII[second]];
        index += 1;
    }
    table
};

/// Translates a line of ASCII into as many columns. If a byte spells no character, the result is
/// false, and the columns are blank.
#[inline]
pub(crate) fn from_ascii(line: &[u8], columns: &mut [Character]) -> bool {
    let translate =
        |pair: [u8; 2]| PAIRS_FROM_ASCII[usize::from(u16::from_le_bytes(pair) & 0x7F7F)];
    by_pairs(line, columns, translate);
    // The loop has no exit, so the compiler can use vector instructions.
    let bits = line.iter().zip(&*columns).fold(0, |bits, (byte, column)| bits | byte | column.0);
    let is_valid = bits & NO_CHARACTER == 0;
    if !is_valid {
        columns.fill(Character::BLANK);
    }
    is_valid
}

/// Spells the columns in as many bytes of ASCII.
#[inline]
pub(crate) fn to_ascii(columns: &[Character], line: &mut [u8]) {
    by_pairs(columns, line, |[first, second]| {
        PAIRS_TO_ASCII[usize::from(u16::from_le_bytes([first.0, second.0]) & 0x3F3F)]
    });
}

/// Translates a slice into another of the same length.
#[inline(always)]
fn by_pairs<From: Copy, To: Copy>(
    from: &[From],
    to: &mut [To],
    translate: impl Fn([From; 2]) -> [To; 2],
) {
    let ((from_blocks, from_rest), (to_blocks, to_rest)) =
        (from.as_chunks::<8>(), to.as_chunks_mut::<8>());
    for (from, to) in from_blocks.iter().zip(to_blocks) {
        for (&from, to) in from.as_chunks().0.iter().zip(to.as_chunks_mut().0) {
            *to = translate(from);
        }
    }
    for (&from, to) in from_rest.iter().zip(to_rest) {
        *to = translate([from; 2])[0];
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

    fn ascii_byte(self) -> u8 {
        ASCII[usize::from(self.0)]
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
