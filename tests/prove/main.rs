//! `nucleus prove`. These need `z3` on PATH, which `scripts/solver` provides.

mod command;
mod exercises;
#[path = "../support/folder.rs"]
mod folder;
mod planted;
mod reports;
#[cfg(unix)]
mod solvers;

use std::process::Output;

use serde_json::Value;

use crate::folder::Folder;

/// So long that no load on the machine changes a verdict.
const PATIENT: &str = "--timeout 600 --effort 1";

/// It is proved, and only with a solver.
const SUM: &str = "READ A; I := 1;
    ASSERT 1 <= I <= 81, N = SUM(K IN 1..I - 1, INTEGER(A[K])); ASSERT DECREASES 81 - I;
    WHILE I <= 80 DO N := N + INTEGER(A[I]); I := I + 1; ELIHW;";

impl Folder {
    fn main(body: &str) -> Folder {
        let declarations = "INTEGER I, J, N; INTEGER ARRAY V[9]; CHARACTER ARRAY A[80];";
        Folder::new(format!("{declarations} PROCEDURE MAIN;\n{body}\nEXIT; START MAIN\n"))
    }

    /// The exit code, and standard output followed by standard error.
    fn nucleus(&self, words: &str) -> (i32, String) {
        ended(self.command(words).output().unwrap())
    }

    fn prove(&self, options: &str) -> (i32, String) {
        let patient = if options.contains("--effort") { "--timeout 600" } else { PATIENT };
        self.nucleus(&format!("prove p.nuc {patient} {options}"))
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
