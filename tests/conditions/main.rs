//! The commands that speak of the conditions on every run: `cover`, `vcs --validate` and `vcs --prove`.

mod cover;
#[path = "../support/folder.rs"]
mod folder;
mod printed;

use std::fs;
use std::path::PathBuf;

use serde_json::Value;

use crate::folder::Folder;

impl Folder {
    /// A program with a few variables and this MAIN, after any other procedures.
    fn program(procedures: &str, body: &str) -> Folder {
        let declarations = "INTEGER I, J, N; INTEGER ARRAY V[9]; CHARACTER ARRAY CARD[12];";
        Folder::new(format!(
            "{declarations}\n{procedures}\nPROCEDURE MAIN;\n{body}\nEXIT; START MAIN"
        ))
    }

    /// The exit code, standard output and standard error.
    fn nucleus(&self, words: &str) -> (i32, String, String) {
        let output = self.command(words).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
    }

    /// The exit code, and the conditions of the JSON.
    #[track_caller]
    fn conditions(&self, words: &str) -> (i32, Vec<Value>) {
        let (code, out, err) = self.nucleus(&format!("{words} --json"));
        let report: Value = serde_json::from_str(&out).unwrap_or_else(|_| panic!("{err}"));
        (code, report["conditions"].as_array().unwrap().clone())
    }
}

/// One field of each condition, with a blank between them.
fn each(conditions: &[Value], field: &str) -> String {
    let values: Vec<_> =
        conditions.iter().map(|each| each[field].to_string().replace('"', "")).collect();
    values.join(" ")
}

/// The programs of the library that are proved.
fn library() -> Vec<PathBuf> {
    let files = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/programs")).unwrap();
    let files = files.map(|entry| entry.unwrap().path());
    files.filter(|path| path.extension().is_some_and(|each| each == "nuc")).collect()
}
