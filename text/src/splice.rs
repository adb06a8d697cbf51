//! Adds text to a saved file, and leaves each of its bytes as it is.

use encoding_rs::{UTF_8, UTF_16BE, WINDOWS_1252};

use crate::encoding::detect;

/// The file with each text put in, in the file's own encoding and with its own line ends. The
/// offsets are in what [`decode`](crate::decode) makes of the file, and rise.
pub fn splice<'t>(bytes: &[u8], insertions: impl IntoIterator<Item = (usize, &'t str)>) -> Vec<u8> {
    let (encoding, mark) = detect(bytes, true).unwrap_or((UTF_8, 0));
    let unit = if encoding == UTF_16BE { u16::from_be_bytes } else { u16::from_le_bytes };
    let characters = match encoding == UTF_8 {
        true => narrow_characters(&bytes[mark..]),
        false => wide_characters(&bytes[mark..], unit),
    };
    let encode = |text: &str| match encoding == UTF_8 {
        true => text.as_bytes().to_vec(),
        false => {
            text.encode_utf16().flat_map(|each| unit(each.to_le_bytes()).to_le_bytes()).collect()
        }
    };
    let line_end = match characters.iter().position(|each| matches!(each.0, '\r' | '\n')) {
        Some(at) if characters[at].0 == '\n' => "\n",
        Some(at) if characters.get(at + 1).is_some_and(|next| next.0 == '\n') => "\r\n",
        Some(_) => "\r",
        None => "\n",
    };

    let (mut result, mut copied) = (Vec::new(), 0);
    let (mut characters, mut decoded, mut saved) = (characters.into_iter().peekable(), 0, mark);
    for (offset, text) in insertions {
        while let Some((character, length)) = characters.next_if(|_| decoded < offset) {
            let line_feed = characters.next_if(|next| (character, next.0) == ('\r', '\n'));
            decoded += character.len_utf8();
            saved += length + line_feed.map_or(0, |each| each.1);
        }
        result.extend_from_slice(&bytes[copied..saved]);
        result.extend(encode(&text.replace('\n', line_end)));
        copied = saved;
    }
    result.extend_from_slice(&bytes[copied..]);
    result
}

/// Each character, with the number of bytes that it is saved in.
fn narrow_characters(bytes: &[u8]) -> Vec<(char, usize)> {
    let mut characters = Vec::new();
    for chunk in bytes.utf8_chunks() {
        characters.extend(chunk.valid().chars().map(|each| (each, each.len_utf8())));
        let stray = WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
        characters.extend(stray.chars().map(|each| (each, 1)));
    }
    characters
}

fn wide_characters(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Vec<(char, usize)> {
    let units = bytes.as_chunks::<2>().0.iter().map(|&pair| unit(pair));
    let characters = char::decode_utf16(units).map(|it| it.unwrap_or(char::REPLACEMENT_CHARACTER));
    characters.map(|each| (each, 2 * each.len_utf16())).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::decode;

    #[test]
    fn keeps_the_encoding_and_the_line_ends() {
        let wide = |text: &str| text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<u8>>();
        let cases = [
            (b"$ caf\xE9 $\r\nB\r\n".to_vec(), b"$ caf\xE9 $\r\nA\r\nB\r\n".to_vec()),
            ("\u{FEFF}≤\rB".into(), "\u{FEFF}≤\rA\rB".into()),
            (wide("\u{FEFF}𝄞\r\nB"), wide("\u{FEFF}𝄞\r\nA\r\nB")),
        ];
        for (saved, expected) in cases {
            let offset = decode(&saved).find('B').unwrap();
            assert_eq!(splice(&saved, [(offset, "A\n")]), expected);
        }
    }
}
