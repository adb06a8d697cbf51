//! Runs, checks and proves the programs under `programs/` and the standard units, through the binary.

mod programs;
mod units;

use assert_cmd::cargo::cargo_bin_cmd;
use serde_json::{Value, json};

/// The default budget of work, with so much time that no load on the machine changes a verdict.
const PROVE: [&str; 3] = ["prove", "--effort=1", "--timeout=600"];

/// The exit code and the JSON of a command.
fn report(arguments: &[&str], input: &str) -> (i32, Value) {
    let mut command = cargo_bin_cmd!("nucleus");
    let output = command.args(arguments).arg("--json").write_stdin(input).output().unwrap();
    let report = serde_json::from_slice(&output.stdout)
        .unwrap_or_else(|_| panic!("no report: {}", String::from_utf8_lossy(&output.stderr)));
    (output.status.code().unwrap(), report)
}

/// What a command prints, when it succeeds.
fn printed(arguments: &[&str], input: &str) -> String {
    let ended = cargo_bin_cmd!("nucleus").args(arguments).write_stdin(input).assert().success();
    String::from_utf8(ended.get_output().stdout.clone()).unwrap()
}

/// The exit code and the JSON of a proof.
fn proof(arguments: &[&str], input: &str) -> (i32, Value) {
    report(&[&PROVE, arguments].concat(), input)
}

/// The report of a proof in which every obligation is proved, and termination too.
fn whole_proof(program: &str, input: &str) -> Value {
    let (code, report) = proof(&["--strict", program], input);
    assert_eq!(not_proved(&report), Vec::<&Value>::new());
    let summary = (code, &report["verdict"], &report["terminates"]);
    assert_eq!(summary, (0, &json!("proved"), &json!(true)));
    report
}

fn not_proved(report: &Value) -> Vec<&Value> {
    let obligations = report["obligations"].as_array().unwrap();
    obligations.iter().filter(|each| each["verdict"] != "proved").collect()
}
