//! Solvers that are missing or misbehave. None of them makes a proof.

use std::process::Command;

use crate::{Folder, PATIENT, SUM, assert_says, ended, json};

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
fn a_solver_that_crashes_or_babbles_proves_nothing_and_is_blamed_once() {
    let folder = Folder::main(
        "READ A; I := INTEGER(A[1]); J := INTEGER(A[2]);
         ASSERT I + J = 9 AND I - J = 3 -> I = 6; ASSERT I + J = 9 AND I - J = 5 -> I = 7;",
    );
    for (behaviour, cause) in [
        ("crash", "it stopped without an answer (signal: 11"),
        ("out-of-memory", "(exit status: 101): (error \"out of memory\")"),
        ("unsat-then-crash", "it stopped after `unsat`"),
        ("error-then-unsat", "it answered `(error"),
        ("unsat-then-error", "it answered `unsat (error"),
        ("bytes", "it answered"),
        ("unsatisfied", "it answered `unsatisfied`"),
        ("timeout", "it answered `timeout`"),
        ("sat", "it answered `sat`"),
    ] {
        let (code, text) = ended(with_fake(&folder, behaviour, PATIENT).output().unwrap());
        assert!(code == 2 && text.starts_with("unknown: "), "{text}");
        assert!(text.matches(cause).count() == 1 && !text.contains('\x1b'), "{text}");
    }
    assert_unknown(with_fake(&folder, "unknown", "--json"), "the solver gave up");
    let output = with_fake(&folder, "flood", "--timeout 0.5").output().unwrap();
    assert!(ended(output).1.starts_with("unknown: "));
}

#[test]
fn a_solver_is_known_by_what_it_says_and_not_by_its_name() {
    let folder = Folder::main(SUM);
    let disguised = folder.0.path().join("cvc5");
    let z3 = Command::new("sh").args(["-c", "command -v z3"]).output().unwrap().stdout;
    std::os::unix::fs::symlink(String::from_utf8(z3).unwrap().trim(), disguised).unwrap();
    assert_says(folder.prove("--solver ./cvc5"), 0, &["proved: "]);
}

#[test]
fn a_second_solver_agrees_or_cannot_tell_or_denies_the_proof() {
    let folder = Folder::main(SUM);
    for (behaviour, code, verdict, result) in [
        ("unsat", 0, "proved", "agreed"),
        ("unknown", 0, "proved", "unconfirmed"),
        ("crash", 0, "proved", "unconfirmed"),
        ("sat", 1, "unknown", "disagreed"),
    ] {
        let mut command = folder.command(&format!("prove p.nuc --json {PATIENT}"));
        command.arg(format!("--cross-check={FAKE}")).env("FAKE_SOLVER", behaviour);
        let (actual, report) = json(ended(command.output().unwrap()));
        assert!(actual == code && report["verdict"] == verdict, "{report}");
        for (name, count) in report["cross_check"].as_object().unwrap() {
            assert_eq!(name == result, count != 0, "{report}");
        }
    }
    assert_says(folder.prove("--cross-check=z3"), 0, &["0 unconfirmed, 0 disagreed"]);
    assert_says(folder.prove("--cross-check=./none"), 2, &["needs a second solver"]);
}

#[test]
fn a_spent_budget_is_not_a_proof() {
    let folder = Folder::new(
        "INTEGER X, Y, Z; PROCEDURE CUBES; ASSERT X > 0, Y > 0, Z > 0; NOP;
         ASSERT X * X * X + Y * Y * Y <> Z * Z * Z; EXIT; PROCEDURE MAIN; NOP; EXIT; START MAIN",
    );
    assert_unknown(folder.command("prove p.nuc --json --timeout 600 --effort 0.05"), "");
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
        for signal in ["INT", "TERM", "HUP"] {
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
