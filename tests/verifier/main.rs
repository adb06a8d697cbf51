//! The verifier that is written in Nucleus, held against `nucleus vcs` and against its own proof.

mod conditions;
mod errors;
#[path = "../support/folder.rs"]
#[expect(dead_code, reason = "these tests read no file back")]
mod folder;
mod planted;

use std::process::Output;

use serde_json::{Value, json};

use crate::folder::Folder;

const VERIFIER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/programs/verifier/main.nuc");

/// Runs a command on a program, whose path may hold blanks.
fn nucleus(folder: &Folder, command: &str, program: &str, rest: &str) -> Output {
    folder.command(command).arg(program).args(rest.split_whitespace()).output().unwrap()
}

fn printed(output: Output) -> String {
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn punch(folder: &Folder, program: &str) {
    folder.write("p.deck", printed(nucleus(folder, "expand", program, "--cards")));
}

/// The records that the verifier writes for the cards in `p.deck`.
fn verify(folder: &Folder) -> String {
    printed(nucleus(folder, "run", VERIFIER, "p.deck --glyphs"))
}

fn assert_checks(program: &str) {
    let folder = Folder::empty();
    punch(&folder, program);
    let report = printed(nucleus(&folder, "check", VERIFIER, "p.deck --json --strict"));
    let report: Value = serde_json::from_str(&report).unwrap();
    assert_eq!([&report["failures"], &report["mismatches"]], [&json!([]); 2]);
    assert_eq!(report["outcome"], "exit");
}

#[test]
fn it_is_wholly_proved_with_termination_and_no_assumption() {
    let report =
        printed(nucleus(&Folder::empty(), "prove", VERIFIER, "--json --strict --timeout 300"));
    let report: Value = serde_json::from_str(&report).unwrap();
    let summary = ["verdict", "terminates", "assumptions", "warnings"].map(|field| &report[field]);
    assert_eq!(summary, [&json!("proved"), &json!(true), &json!([]), &json!([])]);
}

#[test]
fn it_passes_check_on_a_small_program() {
    assert_checks(concat!(env!("CARGO_MANIFEST_DIR"), "/docs/examples/steps.nuc"));
}

#[test]
#[ignore = "needs a release build"]
fn it_passes_check_while_it_reads_itself() {
    assert_checks(VERIFIER);
}
