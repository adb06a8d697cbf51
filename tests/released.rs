//! What the first release, commit 09fa8ba, answered in JSON is still answered.
//!
//! `released/stored/` has inputs, a scanner table that the release wrote, and its answers.
//! None of them may be written again.

use std::fs;
use std::path::Path;
use std::process::Command;

use serde::Deserialize;
use serde_json::Value;

/// These fields must stay, with their types. Their values are wording, time or a solver's choice.
const FREE_FIELDS: [&str; 9] =
    ["deck", "help", "label", "message", "notes", "reason", "seconds", "snapshots", "step"];

/// The file in which `run` is told to put its report.
const REPORT: &str = "report.json";

#[derive(Deserialize)]
struct Answer {
    command: String,
    exit: i32,
    json: Vec<Value>,
}

#[test]
fn every_released_field_and_exit_code_is_kept() {
    let stored = Path::new(env!("CARGO_MANIFEST_DIR")).join("released/stored");
    let scratch = tempfile::tempdir().unwrap();
    let report = scratch.path().join(REPORT);
    let answers = fs::read_to_string(stored.join("answers.jsonl")).unwrap();
    assert!(!answers.is_empty());
    for line in answers.lines() {
        let Answer { command, exit, json } = serde_json::from_str(line).unwrap();
        let words =
            command.split(' ').map(|word| if word == REPORT { &report } else { Path::new(word) });
        let mut nucleus = Command::new(env!("CARGO_BIN_EXE_nucleus"));
        let output = nucleus.args(words).current_dir(&stored).output().unwrap();
        assert_eq!(output.status.code(), Some(exit), "{command}");

        let text =
            if command.ends_with(REPORT) { fs::read(&report).unwrap() } else { output.stdout };
        let values = serde_json::Deserializer::from_slice(&text).into_iter().map(Result::unwrap);
        assert_kept(&Value::Array(json), &Value::Array(values.collect()), &command);
    }
}

/// Objects may have gained fields, and nothing else may have changed.
fn assert_kept(old: &Value, new: &Value, place: &str) {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => {
            for (key, old) in old {
                let place = format!("{place}.{key}");
                let new = new.get(key).unwrap_or_else(|| panic!("{place} is gone"));
                if FREE_FIELDS.contains(&key.as_str()) {
                    assert_eq!(std::mem::discriminant(old), std::mem::discriminant(new), "{place}");
                } else {
                    assert_kept(old, new, &place);
                }
            }
        }
        (Value::Array(old), Value::Array(new)) if old.len() == new.len() => {
            for (index, (old, new)) in old.iter().zip(new).enumerate() {
                assert_kept(old, new, &format!("{place}[{index}]"));
            }
        }
        _ => assert_eq!(old, new, "{place}"),
    }
}
