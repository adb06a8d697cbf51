//! Proof and inference in the background.

use serde_json::{Value, json};

use crate::{Folder, Session, apply, each, find};

const PROGRAM: &str = "INTEGER N; CHARACTER ARRAY CARD[1];
PROCEDURE GET;
  READ CARD; N := INTEGER(CARD[1]);
  ASSERT N >= 0, N <= 63;
EXIT;
PROCEDURE MAIN;
  ENTER GET;
  ASSERT N >= 0, N <> 26, N < 64;
EXIT;
START MAIN
";

fn proving(text: &str) -> Session {
    Session::with(Folder::empty(), "--jobs 1", json!({}), text)
}

#[test]
fn a_failure_stands_on_its_conjunct_with_its_values_and_its_deck() {
    let mut session = proving(PROGRAM);
    let failure = session.sees("refuted");
    assert_eq!(failure["range"], find(PROGRAM, "N <> 26", "N <> 26"));
    let message = failure["message"].as_str().unwrap();
    assert!(message.contains("N = 26") && message.contains("\n|Z"), "{message}");
    assert!(session.editor.verdict().starts_with("p.nuc: refuted"));
    let hints = session.ask("inlayHint");
    assert!(each(&hints, "label").join(" ").contains("⊢ proved ✗ refuted refuted: of"), "{hints}");
}

#[test]
fn only_what_an_edit_touches_is_proved_again() {
    let mut session = proving(PROGRAM);
    session.editor.verdict();
    session.replace("N <> 26, ", "");
    let verdict = session.editor.verdict();
    assert!(verdict.starts_with("p.nuc: proved") && verdict.ends_with("1 of 2"), "{verdict}");
    assert_eq!(session.diagnostics().len(), 0);
    assert_eq!(session.ask("codeAction"), json!([]));

    session.replace("INTEGER N;", "$ A comment. $\nINTEGER N;");
    assert!(session.editor.verdict().ends_with("2 of 2"));
    // The text of MAIN is the same, but not the contract that its proof rests on.
    session.replace("N <= 63", "N <= 64");
    assert!(!session.editor.verdict().starts_with("p.nuc: proved"));
}

#[test]
fn the_verdict_names_its_assumptions() {
    let mut session = proving("INTEGER N; PROCEDURE M; ASSERT :REOF(1); NOP; EXIT; START M");
    assert!(session.editor.verdict().contains(":REOF(1)"));
    assert!(each(&session.ask("inlayHint"), "label").last().unwrap().contains("assuming M:0.1"));
}

#[test]
fn inferred_assertions_are_inserted_with_the_line_ends_of_the_file() {
    let text = "INTEGER I, S;\r\nPROCEDURE MAIN;\r\n  I := 0;\r\n  WHILE I < 10 DO I := I + 1; S := S + 2; ELIHW;\r\n  ASSERT S = 20;\r\nEXIT;\r\nSTART MAIN\r\n";
    let mut session = proving(text);
    assert_eq!(session.sees("missing-invariant")["severity"], 2);
    let command = session.ask("codeAction")[0].clone();
    session.editor.ask("workspace/executeCommand", command);
    let edit = session.editor.hears("workspace/applyEdit");
    let text = apply(text, &edit["edit"]["changes"][&session.uri]);
    assert_eq!(text.matches('\n').count(), text.matches("\r\n").count());
    session.editor.change(&session.uri, Value::Null, &text);
    assert!(session.editor.verdict().starts_with("p.nuc: proved"), "{text}");
}

#[test]
fn a_missing_solver_is_told_once_and_the_rest_works() {
    let capabilities = json!({ "window": { "workDoneProgress": true } });
    let mut session = Session::with(Folder::empty(), "--solver ./none", capabilities, PROGRAM);
    let has_ended = |each: &Value| each["params"]["value"]["kind"] == "end";
    let warning = session.editor.hears("window/showMessage");
    assert!(warning["message"].as_str().unwrap().contains("./none is not found"));
    session.editor.wait_for(has_ended);
    session.replace("26", "27");
    session.editor.wait_for(has_ended);
    assert!(session.editor.unread.iter().all(|each| each["method"] != "window/showMessage"));
    session.replace("27", "X");
    session.replace("ENTER GET", "ENTER GOT");
    session.sees("undefined-procedure");
}

#[cfg(target_os = "linux")]
mod solvers {
    use std::os::unix::fs::PermissionsExt;
    use std::process::Command;
    use std::time::Duration;

    use super::*;

    /// Z3, but for each question of satisfiability it gives its process id, and never answers.
    const STUCK: &str = r#"#!/bin/bash
exec 3> >(exec z3 "$@")
while IFS= read -r line; do
  [[ $line != *check-sat* ]] || { exec 3>&-; echo $$ > busy.new; mv busy.new busy; exec sleep 900; }
  printf '%s\n' "$line" >&3
done
"#;

    /// A session whose solver is at work, and a function that waits until that solver is gone.
    fn stuck() -> (Session, impl Fn()) {
        let folder = Folder::empty().with("z3", STUCK);
        std::fs::set_permissions(folder.path("z3"), PermissionsExt::from_mode(0o755)).unwrap();
        let options = "--solver ./z3 --jobs 1 --timeout 900";
        let session = Session::with(folder, options, json!({}), PROGRAM);
        wait_until(|| session.folder.path("busy").exists());
        let state = format!("/proc/{}/stat", session.folder.read("busy").trim());
        let is_gone = move || !std::fs::read_to_string(&state).is_ok_and(|it| !it.contains(") Z "));
        (session, move || wait_until(&is_gone))
    }

    fn wait_until(is_so: impl Fn() -> bool) {
        const MOST_LOOKS: usize = 12_000;
        let look = |_| {
            is_so() || {
                std::thread::sleep(Duration::from_millis(10));
                false
            }
        };
        assert!((0..MOST_LOOKS).any(look));
    }

    #[test]
    fn an_edit_cancels_the_proof() {
        let (mut session, wait_for_its_end) = stuck();
        assert!(session.ask_at("hover", "ENTER GET", "GET").is_object());
        session.replace("ENTER GET", "ENTER");
        session.sees("syntax");
        wait_for_its_end();
    }

    #[test]
    fn no_solver_outlives_the_server() {
        for ending in ["exit", "end of input", "TERM", "INT"] {
            let (mut session, wait_for_its_end) = stuck();
            let server = session.editor.server.id().to_string();
            match ending {
                "exit" => assert_eq!(session.editor.quit(), Some(0)),
                "end of input" => drop(session.editor.server.stdin.take()),
                signal => {
                    let kill = format!("kill -{signal} {server}");
                    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
                }
            }
            wait_for_its_end();
        }
    }
}
