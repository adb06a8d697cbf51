//! Solvers that are missing or misbehave. None of them makes a proof.

use std::process::Command;

use crate::{Folder, SUM, assert_says, ended, json};

const FAKE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/prove/fake-solver");

fn with_fake(folder: &Folder, behaviour: &str, options: &str) -> Command {
    let mut command = folder.command(&format!("prove p.nuc {options} --solver"));
    command.arg(FAKE).env("FAKE_SOLVER", behaviour);
    command
}

#[track_caller]
fn assert_unknown(mut command: Command, reason: &str) {
    let (code, report) = json(ended(command.output().unwrap()));
    assert!(
        code == 1 && report["verdict"] == "unknown" && report["terminates"] == false,
        "{report}"
    );
    let mut reasons =
        report["obligations"].as_array().unwrap().iter().filter_map(|each| each["reason"].as_str());
    assert!(
        reasons.all(|each| each.contains(reason) && !each.contains(char::is_control)),
        "{report}"
    );
}

#[test]
fn only_prove_needs_a_solver_and_it_says_how_to_get_one() {
    let folder = Folder::main(SUM);
    let without = |words| ended(folder.command(words).env("PATH", "").output().unwrap());
    assert_says(without("prove p.nuc"), 2, &["z3 is not found", "pip install z3-solver"]);
    assert_says(without("prove p.nuc --solver cvc5"), 2, &["apt install cvc5"]);
    assert_says(without("prove p.nuc --solver ./p.nuc"), 2, &["cannot start the solver"]);
    for words in ["run p.nuc /dev/null", "check p.nuc /dev/null", "vcs p.nuc"] {
        assert_eq!(without(words).0, 0, "{words}");
    }
}

#[test]
fn a_solver_that_crashes_or_babbles_proves_nothing() {
    let folder = Folder::main(SUM);
    for (behaviour, reason) in [
        ("crash", "it stopped without an answer"),
        ("unsat-then-crash", "it stopped after `unsat`"),
        ("error-then-unsat", "it answered `(error"),
        ("bytes", "it answered"),
        ("unsatisfied", "it answered `unsatisfied`"),
        ("timeout", "it answered `timeout`"),
        ("sat", "it answered `sat`"),
        ("unknown", "the solver gave up"),
    ] {
        assert_unknown(with_fake(&folder, behaviour, "--json --timeout 300"), reason);
    }
    assert_unknown(with_fake(&folder, "flood", "--json --timeout 0.5"), "");
}

#[test]
fn a_time_out_is_not_a_proof() {
    let folder = Folder::new(
        "INTEGER X, Y, Z; PROCEDURE CUBES; ASSERT X > 0, Y > 0, Z > 0; NOP;
         ASSERT X * X * X + Y * Y * Y <> Z * Z * Z; EXIT; PROCEDURE MAIN; NOP; EXIT; START MAIN",
    );
    assert_unknown(folder.command("prove p.nuc --json --timeout 1"), "");
}

#[cfg(target_os = "linux")]
mod processes {
    use std::process::Stdio;
    use std::time::{Duration, Instant};
    use std::{fs, thread};

    use super::*;

    /// How many of the hanging solvers, and of their children, are alive.
    fn alive(folder: &Folder) -> usize {
        let pids = fs::read_to_string(folder.0.path().join("pids")).unwrap_or_default();
        let states = pids
            .split_whitespace()
            .filter_map(|pid| fs::read_to_string(format!("/proc/{pid}/stat")).ok());
        states.filter(|state| !state.contains(") Z ")).count()
    }

    #[track_caller]
    fn wait_until(is_so: impl Fn() -> bool) {
        let began = Instant::now();
        while !is_so() {
            assert!(began.elapsed() < Duration::from_secs(60));
            thread::sleep(Duration::from_millis(10));
        }
    }

    #[test]
    fn a_solver_that_hangs_is_ended_with_its_children() {
        let folder = Folder::main(SUM);
        assert_unknown(with_fake(&folder, "hang", "--json --timeout 1"), "the time ran out");
        assert_ne!(folder.read("pids"), "");
        wait_until(|| alive(&folder) == 0);
    }

    #[test]
    fn an_interrupt_leaves_no_solver_behind() {
        for signal in ["INT", "TERM"] {
            let folder = Folder::main(SUM);
            let mut command = with_fake(&folder, "hang", "--timeout 300");
            let child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
            wait_until(|| alive(&folder) >= 2);
            let kill = format!("kill -{signal} {}", child.id());
            assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
            let (code, text) = ended(child.wait_with_output().unwrap());
            assert_eq!((code, text.as_str()), (130, "error: interrupted, with no verdict\n"));
            wait_until(|| alive(&folder) == 0);
        }
    }
}
