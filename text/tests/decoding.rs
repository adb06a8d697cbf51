use std::io::Read;

use nucleus_text::{Decoder, Lines, decode, describe, plain_spelling};
use proptest::prelude::*;

/// Gives its bytes a few at a time, as a pipe may.
struct Trickle<'a>(&'a [u8], usize);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let most = self.1.min(buffer.len());
        self.0.read(&mut buffer[..most])
    }
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn every_saved_form_gives_the_clean_text() {
    let forms = [
        "A ¬\nB\n".as_bytes().to_vec(),
        "\u{feff}A ¬\r\nB\r\n\u{1a}".as_bytes().to_vec(),
        b"A \xAC\rB\r".to_vec(),
        utf16("\u{feff}A ¬\r\nB\r\n", u16::to_le_bytes),
        utf16("\u{feff}A ¬\nB\n", u16::to_be_bytes),
        utf16("A ¬\nB\n", u16::to_le_bytes),
        utf16("A ¬\nB\n\u{1a}", u16::to_be_bytes),
    ];
    for form in forms {
        assert_eq!(decode(&form), "A ¬\nB\n", "{form:?}");
    }
}

#[test]
fn utf16_with_no_mark_may_begin_with_any_character() {
    for text in ["¬A\nB\n", "≤≥≠\n", "↑A ↓ B", "∀ X\n", "čas\n", "注釈\nB\n", "A", "A≤B\n", "\n≤"]
    {
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            assert_eq!(decode(&utf16(text, order)), text);
            assert_eq!(decode(&utf16(&text.replace('\n', "\r\n"), order)), text);
        }
    }
}

#[test]
fn a_stray_nul_does_not_make_a_line_utf16() {
    for text in ["HELLO\0WORLD\n", "ABC\0\nD\n", "A LONGER LINE\0 WITH NO END"] {
        assert_eq!(decode(text.as_bytes()), text);
    }
}

#[test]
fn only_a_final_ctrl_z_is_dropped() {
    assert_eq!(decode(b"A\x1aB\x1a\x1a"), "A\u{1a}B");
}

#[test]
fn a_windows_curly_quote_is_named() {
    let quote = decode(b"\x92").chars().next().unwrap();
    assert_eq!(describe(quote), "`’` (U+2019, a curly quote)");
    assert_eq!(plain_spelling(quote), Some("'"));
}

#[test]
fn lines_know_their_bytes() {
    let lines = Lines::new("AB\n\nC");
    assert_eq!([1, 2, 3, 4].map(|line| lines.range(line)), [0..2, 3..3, 4..5, 5..5]);
}

proptest! {
    #![proptest_config(nucleus_testing::seeded(500))]

    #[test]
    fn the_size_of_reads_does_not_matter(
        bytes in prop::collection::vec(
            prop::sample::select(&b"A\r\n\x1a\x00\xE2\x89\xA4\xAC\xFF\xFE\xEF\xBB\xBF\xD8"[..]), 0..24),
        size in 1..5_usize,
    ) {
        // With no mark, a line end is taken at once, as from a terminal, before a NUL could follow it.
        let is_marked = bytes.starts_with(b"\xFF\xFE") || bytes.starts_with(b"\xFE\xFF");
        let mut after_line_end = bytes.iter().skip_while(|byte| !b"\r\n".contains(byte));
        prop_assume!(is_marked || !after_line_end.any(|&byte| byte == 0));
        let mut text = String::new();
        Decoder::new(Trickle(&bytes, size)).read_to_string(&mut text).unwrap();
        prop_assert_eq!(text, decode(&bytes));
    }
}
