//! Tells UTF-16 from UTF-8 by the first bytes of a file.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// No more than this many bytes of the first line are looked at.
pub(crate) const LONGEST_SAMPLE: usize = 1024;

/// A line with no end is UTF-16 if one of every so many characters is ASCII in that form.
const CHARACTERS_PER_ASCII: usize = 4;

/// The encoding and the length of its byte-order mark. `None` if more bytes are needed to tell,
/// which is never so if the head `is_whole`.
pub(crate) fn detect(head: &[u8], is_whole: bool) -> Option<(&'static Encoding, usize)> {
    if let Some(marked) = Encoding::for_bom(head) {
        return Some(marked);
    }
    let sample = &head[..head.len().min(LONGEST_SAMPLE)];
    let line_end = memchr::memchr(b'\n', sample);
    let encoding = match sample {
        [0, 1..0x80, 0, ..] => UTF_16BE,
        [1..0x80, 0, _, 0, ..] => UTF_16LE,
        // A line typed at a terminal must not wait for the next.
        _ if !is_whole && line_end.is_none() && !sample.ends_with(b"\r") => return None,
        _ => by_first_line(sample, line_end),
    };
    Some((encoding, 0))
}

/// A line that begins outside ASCII is UTF-16 if its end takes two bytes.
fn by_first_line(sample: &[u8], line_end: Option<usize>) -> &'static Encoding {
    let length = line_end.map_or(sample.len(), |end| sample.len().min(end + 2));
    let (pairs, _) = sample[..length].as_chunks::<2>();
    let has_no_end = memchr::memchr2(b'\n', b'\r', sample).is_none();
    let is_in_form = |unit: fn([u8; 2]) -> u16| {
        let mut units = pairs.iter().map(|&pair| unit(pair));
        let ascii = units.clone().filter(|unit| (1..0x80).contains(unit)).count();
        let is_mostly_ascii = ascii > 0 && ascii * CHARACTERS_PER_ASCII >= pairs.len();
        units.any(|unit| unit == b'\n'.into() || unit == b'\r'.into())
            || (has_no_end && is_mostly_ascii)
    };
    if is_in_form(u16::from_le_bytes) {
        UTF_16LE
    } else if is_in_form(u16::from_be_bytes) {
        UTF_16BE
    } else {
        UTF_8
    }
}
