//! Messages on a stream of bytes, each after a header that gives its length.
//!
//! The reader of `lsp-server` gives up at the first bad byte, and allocates whatever length a
//! header claims. This one answers a bad message and goes on to the next.

use std::io::{self, BufRead, Read, Write};

use lsp_server::{ErrorCode, Message};
use nucleus_text::MAX_SOURCE_BYTES;
use serde_json::{Value, json};

/// Room for the largest program, with its line ends and quotes escaped.
const MAX_MESSAGE_BYTES: u64 = 2 * MAX_SOURCE_BYTES as u64;
/// A longer line is no header, and is skipped a piece at a time.
const MAX_HEADER_BYTES: u64 = 64 << 10;

/// Something that came in place of a message.
pub struct Malformed {
    /// Null if it had none that could be read.
    id: Value,
    code: ErrorCode,
    reason: String,
}

/// The next message, or None at the end of the stream.
pub fn read(input: &mut impl BufRead) -> io::Result<Option<Result<Message, Malformed>>> {
    let Some(length) = read_header(input)? else { return Ok(None) };
    let Some(length) = length.parse().ok().filter(|&length| length <= MAX_MESSAGE_BYTES) else {
        let reason = format!("Content-Length must be a number, at most {MAX_MESSAGE_BYTES}");
        return Ok(Some(Err(Malformed::unreadable(reason))));
    };
    let mut body = Vec::new();
    let is_whole = input.take(length).read_to_end(&mut body)? as u64 == length;
    Ok(is_whole.then(|| parse(&body)))
}

/// What the next header gives as its length. All that comes before that header is skipped.
fn read_header(input: &mut impl BufRead) -> io::Result<Option<String>> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        if input.take(MAX_HEADER_BYTES).read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        // What is left of a message whose length was wrong may stand before the name.
        if let Some((_, value)) = line.rsplit_once("content-length:") {
            length = Some(value.trim().to_owned());
        } else if line.trim().is_empty() && length.is_some() {
            return Ok(length);
        }
    }
}

fn parse(body: &[u8]) -> Result<Message, Malformed> {
    let value: Value = serde_json::from_slice(body)
        .map_err(|error| Malformed::unreadable(format!("the message is not JSON: {error}")))?;
    let (id, is_object) = (value["id"].clone(), value.is_object());
    let reason = match serde_json::from_value(value) {
        Ok(Message::Notification(_)) if !id.is_null() => {
            "an id must be a string or a 32-bit integer"
        }
        Ok(message) if is_object => return Ok(message),
        _ => "the message is not a request, a response or a notification",
    };
    let id = if id.is_number() || id.is_string() { id } else { Value::Null };
    Err(Malformed { id, code: ErrorCode::InvalidRequest, reason: reason.to_owned() })
}

impl Malformed {
    fn unreadable(reason: String) -> Malformed {
        Malformed { id: Value::Null, code: ErrorCode::ParseError, reason }
    }

    /// Writes the error response, for which `lsp-server` has no type, since its id may be null.
    pub fn answer(&self, output: &mut dyn Write) -> io::Result<()> {
        let error = json!({ "code": self.code as i32, "message": self.reason });
        let body = json!({ "jsonrpc": "2.0", "id": self.id, "error": error }).to_string();
        write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
        output.flush()
    }
}
