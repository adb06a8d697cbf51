//! The text of one file, and the editor's positions in it.

use std::ops::Range;

use lsp_types::{Position, PositionEncodingKind};

const BYTE_ORDER_MARK: char = '\u{feff}';
const CTRL_Z: char = '\u{1a}';

/// What the column of a position counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

impl Encoding {
    /// The first that the editor offers. Every editor takes UTF-16.
    pub fn choose(offered: &[PositionEncodingKind]) -> Encoding {
        let all = [Encoding::Utf8, Encoding::Utf16, Encoding::Utf32];
        let known = |kind: &PositionEncodingKind| all.into_iter().find(|each| each.kind() == *kind);
        offered.iter().find_map(known).unwrap_or_default()
    }

    pub fn kind(self) -> PositionEncodingKind {
        match self {
            Encoding::Utf8 => PositionEncodingKind::UTF8,
            Encoding::Utf16 => PositionEncodingKind::UTF16,
            Encoding::Utf32 => PositionEncodingKind::UTF32,
        }
    }

    fn excesses(self, text: &str) -> Vec<(usize, usize)> {
        let (mut excesses, mut excess) = (Vec::new(), 0);
        for (offset, character) in text.char_indices().filter(|(_, each)| !each.is_ascii()) {
            excess += character.len_utf8() - self.width(character);
            excesses.push((offset + character.len_utf8(), excess));
        }
        excesses
    }

    fn width(self, character: char) -> usize {
        match self {
            Encoding::Utf8 => character.len_utf8(),
            Encoding::Utf16 => character.len_utf16(),
            Encoding::Utf32 => 1,
        }
    }
}

/// A file as the editor holds it, and as the compiler reads it.
#[derive(Debug, PartialEq, Eq)]
pub struct Text {
    encoding: Encoding,
    raw: String,
    /// With `\n` for each line end, and with no byte-order mark or final Ctrl-Z.
    plain: String,
    /// Where each line begins in either text. Past that, a line's bytes are the same in both.
    lines: Vec<LineStart>,
    /// The end of each raw character that has more bytes than columns, with the excess so far.
    /// It makes the cost of a position independent of the length of its line.
    excesses: Vec<(usize, usize)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct LineStart {
    raw: usize,
    plain: usize,
}

impl Text {
    pub fn new(raw: String, encoding: Encoding) -> Text {
        let mut rest = raw.strip_prefix(BYTE_ORDER_MARK).unwrap_or(&raw);
        let (mut plain, mut lines) = (String::with_capacity(raw.len()), Vec::new());
        loop {
            lines.push(LineStart { raw: raw.len() - rest.len(), plain: plain.len() });
            let Some(end) = rest.find(['\r', '\n']) else { break };
            plain.extend([&rest[..end], "\n"]);
            rest = rest[end..].strip_prefix("\r\n").unwrap_or(&rest[end + 1..]);
        }
        plain.push_str(rest.trim_end_matches(CTRL_Z));
        Text { excesses: encoding.excesses(&raw), encoding, raw, plain, lines }
    }

    /// What the compiler reads, and what offsets count in.
    pub fn plain(&self) -> &str {
        &self.plain
    }

    pub fn position(&self, offset: usize) -> Position {
        let offset = self.plain.floor_char_boundary(offset);
        let line = self.lines.partition_point(|start| start.plain <= offset) - 1;
        let end = self.lines[line].raw + (offset - self.lines[line].plain);
        let column = self.columns_before(end) - self.columns_before(self.raw_line(line).start);
        Position::new(line as u32, column as u32)
    }

    pub fn offset(&self, position: Position) -> usize {
        let Some(start) = self.lines.get(position.line as usize) else { return self.plain.len() };
        let within = self.raw_offset(position).saturating_sub(start.raw);
        (start.plain + within).min(self.plain.len())
    }

    /// The text after an edit.
    pub fn replace(&self, range: lsp_types::Range, new: &str) -> Text {
        let (start, end) = (self.raw_offset(range.start), self.raw_offset(range.end));
        let mut raw = self.raw.clone();
        raw.replace_range(start.min(end)..start.max(end), new);
        Text::new(raw, self.encoding)
    }

    /// Gives new text the line ends that this file has.
    pub fn with_own_line_ends(&self, plain: &str) -> String {
        match self.lines.get(1) {
            Some(second) => plain.replace('\n', &self.raw[self.raw_line(0).end..second.raw]),
            None => plain.to_owned(),
        }
    }

    fn columns_before(&self, raw_offset: usize) -> usize {
        let count = self.excesses.partition_point(|&(end, _)| end <= raw_offset);
        raw_offset - self.excess_of_first(count)
    }

    fn excess_of_first(&self, count: usize) -> usize {
        self.excesses[..count].last().map_or(0, |&(_, excess)| excess)
    }

    /// A position past the end of its line, or of the text, means that end.
    fn raw_offset(&self, position: Position) -> usize {
        if position.line as usize >= self.lines.len() {
            return self.raw.len();
        }
        let line = self.raw_line(position.line as usize);
        let columns = self.columns_before(line.start).saturating_add(position.character as usize);
        let count = self.excesses.partition_point(|&(end, excess)| end - excess <= columns);
        let offset = columns.saturating_add(self.excess_of_first(count));
        self.raw.floor_char_boundary(offset.min(line.end))
    }

    /// Without its line end. The editor counts a byte-order mark as part of the first line.
    fn raw_line(&self, line: usize) -> Range<usize> {
        let start = if line == 0 { 0 } else { self.lines[line].raw };
        let end = self.lines.get(line + 1).map_or(self.raw.len(), |next| next.raw);
        start..start + self.raw[start..end].trim_end_matches(['\r', '\n']).len()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn columns_count_in_the_encoding_that_was_agreed() {
        for (encoding, column) in [(Encoding::Utf8, 9), (Encoding::Utf16, 4), (Encoding::Utf32, 3)]
        {
            let text = Text::new("\u{feff}A\r\n\r¬≤𝔸X\n".to_owned(), encoding);
            assert_eq!(text.plain(), "A\n\n¬≤𝔸X\n");
            assert_eq!(text.position(text.plain().find('X').unwrap()), Position::new(2, column));
        }
    }

    proptest! {
        #![proptest_config(nucleus_testing::seeded(300))]

        #[test]
        fn every_offset_has_a_position_that_leads_back(raw in "\u{feff}?[A¬≤𝔸\r\n]{0,12}\u{1a}?") {
            for encoding in [Encoding::Utf8, Encoding::Utf16, Encoding::Utf32] {
                let text = Text::new(raw.clone(), encoding);
                prop_assert_eq!(text.plain(), nucleus_text::decode(raw.as_bytes()));
                for offset in (0..=text.plain().len()).filter(|&at| text.plain().is_char_boundary(at)) {
                    prop_assert_eq!(text.offset(text.position(offset)), offset);
                }
            }
        }
    }
}
