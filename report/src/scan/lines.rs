//! Tokens as lines of text or of JSON.

use std::io::{self, Write};

use nucleus_fscan::{Fault, Token};
use serde::Serialize;

const BUFFER_BYTES: usize = 64 << 10;

/// Has a buffer of its own, since a call through `dyn Write` costs more than finding a token.
pub struct TokenLines<W> {
    out: W,
    buffer: Vec<u8>,
    /// How much may wait in the buffer.
    patience: usize,
    is_json: bool,
}

#[derive(Serialize)]
struct TokenJson<'t> {
    kind: &'t str,
    text: &'t str,
    line: u64,
    column: u64,
}

#[derive(Serialize)]
struct FaultJson {
    error: u8,
    line: u64,
    column: u64,
    message: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    help: Option<String>,
}

impl<W: Write> TokenLines<W> {
    /// Someone who watches sees each line at once.
    pub fn new(out: W, is_json: bool, is_watched: bool) -> Self {
        let patience = if is_watched { 0 } else { BUFFER_BYTES };
        TokenLines { out, buffer: Vec::new(), patience, is_json }
    }

    pub fn is_json(&self) -> bool {
        self.is_json
    }

    #[inline]
    pub fn token(&mut self, token: &Token<&str>) -> io::Result<()> {
        let &Token { kind, text, start, .. } = token;
        if self.is_json {
            let object = TokenJson { kind, text, line: start.line, column: start.column };
            serde_json::to_writer(&mut self.buffer, &object)?;
        } else {
            self.field(kind);
            self.buffer.push(b'\t');
            self.field(text);
        }
        self.end_line()
    }

    pub fn fault(&mut self, fault: &Fault, help: Option<String>) -> io::Result<()> {
        let (line, column) = (fault.start.line, fault.start.column);
        let object =
            FaultJson { error: fault.number(), line, column, message: fault.to_string(), help };
        serde_json::to_writer(&mut self.buffer, &object)?;
        self.end_line()
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.out.write_all(&self.buffer)?;
        self.buffer.clear();
        self.out.flush()
    }

    /// Escapes what would end the field or the line.
    #[inline]
    fn field(&mut self, text: &str) {
        for byte in text.bytes() {
            match byte {
                b'\n' => self.buffer.extend_from_slice(b"\\n"),
                b'\t' => self.buffer.extend_from_slice(b"\\t"),
                b'\\' => self.buffer.extend_from_slice(b"\\\\"),
                _ => self.buffer.push(byte),
            }
        }
    }

    #[inline]
    fn end_line(&mut self) -> io::Result<()> {
        self.buffer.push(b'\n');
        if self.buffer.len() > self.patience { self.flush() } else { Ok(()) }
    }
}
