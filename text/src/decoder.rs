//! Bytes as people save them, to UTF-8 with `\n` line ends.

use std::io::{self, BufRead, Read};

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

use crate::encoding::{LONGEST_SAMPLE, detect};

const CHUNK: usize = 64 << 10;
const CTRL_Z: u8 = 0x1A;

/// Decodes a whole file, as [`Decoder`] does a stream.
pub fn decode(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    Decoder::new(bytes).read_to_string(&mut text).expect("a slice reads, and decodes to UTF-8");
    text
}

/// Streams a saved file as UTF-8 with `\n` line ends.
///
/// It takes UTF-8 and UTF-16, with or without a byte-order mark. A byte that is not UTF-8 is
/// Windows-1252, which is Latin-1 with curly quotes and the like for its unused codes. CRLF and CR become LF, and
/// a final Ctrl-Z is dropped. [`BufRead::fill_buf`] never splits a character, and the source is
/// not touched before the first read.
pub struct Decoder<R> {
    source: R,
    encoding: Option<Form>,
    /// Read, but not yet decoded, up to `raw_length`.
    raw: Vec<u8>,
    raw_length: usize,
    /// Decoded, and not yet consumed from `start` to `end`.
    text: Vec<u8>,
    start: usize,
    end: usize,
    after_carriage_return: bool,
    /// Ctrl-Zs that are final unless more text follows.
    held_ctrl_zs: usize,
    exhausted: bool,
}

enum Form {
    Bytes,
    Wide(encoding_rs::Decoder),
}

impl<R: Read> Decoder<R> {
    pub fn new(source: R) -> Decoder<R> {
        Decoder {
            source,
            encoding: None,
            raw: Vec::new(),
            raw_length: 0,
            text: Vec::new(),
            start: 0,
            end: 0,
            after_carriage_return: false,
            held_ctrl_zs: 0,
            exhausted: false,
        }
    }

    /// Whether the next read goes to the source, and so may wait.
    pub fn may_wait(&self) -> bool {
        self.start == self.end && !self.exhausted
    }

    #[cold]
    fn refill(&mut self) -> io::Result<()> {
        (self.start, self.end) = (0, 0);
        while self.end == 0 && !self.exhausted {
            self.read_more()?;
            if self.encoding.is_none() && !self.detect_encoding() {
                continue;
            }
            self.decode_raw();
            self.unify_line_ends();
            self.hold_final_ctrl_zs();
        }
        Ok(())
    }

    fn read_more(&mut self) -> io::Result<()> {
        if self.raw.len() < CHUNK {
            let mut larger = vec![0; CHUNK];
            larger[..self.raw_length].copy_from_slice(&self.raw[..self.raw_length]);
            self.raw = larger;
        }
        let count = loop {
            match self.source.read(&mut self.raw[self.raw_length..CHUNK]) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                result => break result?,
            }
        };
        self.raw_length += count;
        self.exhausted = count == 0;
        Ok(())
    }

    /// False if more bytes are needed to tell.
    fn detect_encoding(&mut self) -> bool {
        let head = &self.raw[..self.raw_length];
        let is_whole = self.exhausted || head.len() >= LONGEST_SAMPLE;
        let Some((encoding, mark)) = detect(head, is_whole) else { return false };
        self.discard_raw(mark);
        self.encoding = Some(if encoding == UTF_8 {
            Form::Bytes
        } else {
            Form::Wide(encoding.new_decoder_without_bom_handling())
        });
        true
    }

    fn discard_raw(&mut self, count: usize) {
        self.raw.copy_within(count..self.raw_length, 0);
        self.raw_length -= count;
    }

    fn decode_raw(&mut self) {
        let raw = &self.raw[..self.raw_length];
        if let Some(Form::Wide(decoder)) = &mut self.encoding {
            // Two bytes give at most three, and the decoder may hold half a pair from before.
            self.text.resize(2 * CHUNK, 0);
            self.end = decoder.decode_to_utf8(raw, &mut self.text, self.exhausted).2;
            self.raw_length = 0;
        } else if Encoding::utf8_valid_up_to(raw) == raw.len() {
            self.end = std::mem::take(&mut self.raw_length);
            std::mem::swap(&mut self.raw, &mut self.text);
        } else {
            self.text.clear();
            let used = decode_mixed(raw, self.exhausted, &mut self.text);
            self.end = self.text.len();
            self.discard_raw(used);
        }
    }

    fn unify_line_ends(&mut self) {
        let text = &mut self.text[..self.end];
        let Some(&last) = text.last() else { return };
        let mut from = usize::from(self.after_carriage_return && text[0] == b'\n');
        let mut to = 0;
        self.after_carriage_return = last == b'\r';
        while let Some(length) = memchr::memchr(b'\r', &text[from..]) {
            text.copy_within(from..from + length, to);
            from += length + 1;
            from += usize::from(text.get(from) == Some(&b'\n'));
            text[to + length] = b'\n';
            to += length + 1;
        }
        if from != to {
            text.copy_within(from.., to);
        }
        self.end -= from - to;
    }

    fn hold_final_ctrl_zs(&mut self) {
        let final_ones = self.text[..self.end].iter().rev().take_while(|&&b| b == CTRL_Z).count();
        self.end -= final_ones;
        if self.end > 0 && self.held_ctrl_zs > 0 {
            // Any one of them is an error to every reader, so a longer run need not be kept.
            let restored = std::mem::take(&mut self.held_ctrl_zs).min(CHUNK);
            self.text.splice(..0, std::iter::repeat_n(CTRL_Z, restored));
            self.end += restored;
        }
        self.held_ctrl_zs += final_ones;
    }
}

/// Decodes UTF-8 with stray Windows-1252 bytes, and returns how many bytes it used.
fn decode_mixed(raw: &[u8], is_last: bool, text: &mut Vec<u8>) -> usize {
    let mut used = 0;
    for chunk in raw.utf8_chunks() {
        text.extend_from_slice(chunk.valid().as_bytes());
        used += chunk.valid().len();
        if !is_last && used + chunk.invalid().len() == raw.len() {
            break; // The next read may complete the character.
        }
        text.extend_from_slice(
            WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0.as_bytes(),
        );
        used += chunk.invalid().len();
    }
    used
}

impl<R: Read> BufRead for Decoder<R> {
    #[inline]
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.start == self.end {
            self.refill()?;
        }
        Ok(&self.text[self.start..self.end])
    }

    #[inline]
    fn consume(&mut self, count: usize) {
        self.start = (self.start + count).min(self.end);
    }
}

impl<R: Read> Read for Decoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}
