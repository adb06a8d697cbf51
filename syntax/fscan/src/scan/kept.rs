//! Kept characters, which remember where in the input they stood.

use super::Position;

#[derive(Default)]
pub(super) struct Kept {
    pub text: String,
    /// The index and position of each character that did not follow the one before in the input.
    jumps: Vec<(usize, Position)>,
    /// The offset in the input of a character that would follow the last.
    follower: Option<u64>,
}

/// A place in the input, or in kept characters that are being screened.
#[derive(Clone, Copy)]
pub(super) struct Cursor {
    /// Of the next character.
    pub position: Position,
    /// The offset just past the last character consumed.
    pub consumed_to: u64,
    /// In screening, the index of the next character, and of the next jump.
    pub index: usize,
    jump: usize,
}

impl Cursor {
    pub fn at(position: Position) -> Cursor {
        Cursor { position, consumed_to: position.offset, index: 0, jump: 0 }
    }

    #[inline]
    pub fn advance(&mut self, character: char) {
        self.position.advance(character);
        self.consumed_to = self.position.offset;
    }
}

impl Kept {
    #[inline]
    pub fn push(&mut self, character: char, position: Position) {
        if self.follower != Some(position.offset) {
            self.jumps.push((self.text.len(), position));
        }
        self.follower = Some(position.offset + character.len_utf8() as u64);
        self.text.push(character);
    }

    /// What was kept since the text had this length.
    pub fn since(&self, length: usize) -> &str {
        self.text.get(length..).unwrap_or_default()
    }

    pub fn truncate(&mut self, length: usize) {
        self.text.truncate(self.text.floor_char_boundary(length));
        while self.jumps.pop_if(|(index, _)| *index >= self.text.len()).is_some() {}
        self.follower = None;
    }

    /// Readies the characters from `start` on for screening. `after` is the position of their end.
    pub fn seal(&mut self, start: usize, after: Position) -> Cursor {
        self.jumps.push((self.text.len(), after));
        let start = self.text.floor_char_boundary(start);
        let jump = self.jumps.partition_point(|&(index, _)| index <= start);
        let (index, mut position) = self.jumps[jump - 1];
        self.text[index..start].chars().for_each(|character| position.advance(character));
        Cursor { index: start, jump, ..Cursor::at(position) }
    }

    #[inline]
    pub fn peek(&self, cursor: &Cursor) -> Option<char> {
        self.text[cursor.index..].chars().next()
    }

    #[inline]
    pub fn advance(&self, cursor: &mut Cursor, character: char) {
        cursor.advance(character);
        cursor.index += character.len_utf8();
        if let Some(&(_, position)) =
            self.jumps.get(cursor.jump).filter(|jump| jump.0 == cursor.index)
        {
            (cursor.position, cursor.jump) = (position, cursor.jump + 1);
        }
    }
}
