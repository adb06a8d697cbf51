//! Diagnostics as the editor takes them, with offsets in UTF-16.

use nucleus_text::{Diagnostic, Severity};
use serde_json::{Value, json};

/// One that lies in an included unit is put at the start of the program.
pub fn to_json<'d>(program: &str, diagnostics: impl Iterator<Item = &'d Diagnostic>) -> Value {
    let offset = |bytes: u32| {
        program.get(..bytes as usize).map_or(0, |before| before.encode_utf16().count())
    };
    let mark = |each: &Diagnostic| {
        let hints = each.related.iter().map(|(_, hint)| hint);
        let lines: Vec<&str> = [&each.message]
            .into_iter()
            .chain(&each.label)
            .chain(hints)
            .chain(&each.help)
            .map(String::as_str)
            .collect();
        json!({
            "from": offset(each.span.start),
            "to": offset(each.span.end).max(offset(each.span.start)),
            "severity": if each.severity == Severity::Error { "error" } else { "warning" },
            "message": lines.join("\n"),
        })
    };
    diagnostics.map(mark).collect()
}
