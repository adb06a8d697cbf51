//! `nucleus prove`. These need `z3` on PATH, which `scripts/solver` provides.

mod command;
mod exercises;
mod planted;
#[cfg(unix)]
mod solvers;

use std::fs;
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

/// So long that no load on the machine changes a verdict.
const PATIENT: &str = "--timeout 300";

/// It is proved, and only with a solver.
const SUM: &str = "READ A; I := 1;
    ASSERT 1 <= I <= 81, N = SUM(K IN 1..I - 1, INTEGER(A[K])); ASSERT DECREASES 81 - I;
    WHILE I <= 80 DO N := N + INTEGER(A[I]); I := I + 1; ELIHW;";

/// A folder that holds a program as `p.nuc`.
struct Folder(TempDir);

impl Folder {
    fn new(program: &str) -> Folder {
        let folder = Folder(TempDir::new().unwrap());
        fs::write(folder.0.path().join("p.nuc"), program).unwrap();
        folder
    }

    fn main(body: &str) -> Folder {
        let declarations = "INTEGER I, J, N; INTEGER ARRAY V[9]; CHARACTER ARRAY A[80];";
        Folder::new(&format!("{declarations} PROCEDURE MAIN;\n{body}\nEXIT; START MAIN\n"))
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn command(&self, words: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_nucleus"));
        command.args(words.split_whitespace()).current_dir(self.0.path());
        command
    }

    /// The exit code, and standard output followed by standard error.
    fn nucleus(&self, words: &str) -> (i32, String) {
        ended(self.command(words).output().unwrap())
    }

    fn prove(&self, options: &str) -> (i32, String) {
        self.nucleus(&format!("prove p.nuc {PATIENT} {options}"))
    }
}

fn ended(output: Output) -> (i32, String) {
    let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    (output.status.code().expect("not ended by a signal"), text)
}

#[track_caller]
fn json((code, text): (i32, String)) -> (i32, Value) {
    (code, serde_json::from_str(&text).unwrap_or_else(|_| panic!("not JSON: {text}")))
}

#[track_caller]
fn assert_says((code, text): (i32, String), expected: i32, parts: &[&str]) {
    assert!(code == expected && parts.iter().all(|part| text.contains(part)), "{code}: {text}");
}
