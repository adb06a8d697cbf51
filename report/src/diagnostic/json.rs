//! Diagnostics as JSON.

use nucleus_text::{Diagnostic, Span};
use serde_json::{Value, json};

use crate::source::Source;

/// `{"errors": [...]}`, with `unreported` if there are more.
pub fn errors_json(source: &Source, errors: &[Diagnostic], unreported: usize) -> Value {
    let mut value = json!({ "errors": list_json(source, errors) });
    if unreported > 0 {
        value["unreported"] = unreported.into();
    }
    value
}

pub fn list_json(source: &Source, diagnostics: &[Diagnostic]) -> Value {
    diagnostics.iter().map(|each| to_json(source, each)).collect()
}

pub fn to_json(source: &Source, diagnostic: &Diagnostic) -> Value {
    let mut entry = json!({ "code": diagnostic.code });
    source.locate(diagnostic.span).add_to(&mut entry);
    entry["message"] = diagnostic.message.as_str().into();
    for (key, text) in [("label", &diagnostic.label), ("help", &diagnostic.help)] {
        if let Some(text) = text {
            entry[key] = text.as_str().into();
        }
    }
    if !diagnostic.notes.is_empty() {
        entry["notes"] = diagnostic.notes.as_slice().into();
    }
    if !diagnostic.related.is_empty() {
        entry["related"] = diagnostic.related.iter().map(|each| related(source, each)).collect();
    }
    entry
}

fn related(source: &Source, (span, message): &(Span, String)) -> Value {
    let mut entry = json!({});
    source.locate(*span).add_to(&mut entry);
    entry["message"] = message.as_str().into();
    entry
}
