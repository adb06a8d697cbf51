//! Errors and warnings as the user types.

use serde_json::{Value, json};

use crate::{Editor, Folder, Session, each, find};

const BROKEN: &str = "INTEGER COUNT;
PROCEDURE MAIN;
  COUNT := 1 +;
  CUONT := 2;
  ASSERT the count is small;
EXIT;
START MAIN
";

#[test]
fn a_broken_program_has_all_its_messages_until_it_is_mended() {
    let mut session = Session::new(BROKEN);
    let found = Value::from(session.diagnostics());
    assert_eq!(each(&found, "code"), ["syntax", "undefined-variable", "prose"]);
    assert_eq!((&found[1]["severity"], &found[2]["severity"]), (&json!(1), &json!(2)));
    assert_eq!(found[1]["range"], find(BROKEN, "CUONT", "CUONT"));

    session.replace("1 +", "1");
    assert_eq!(session.diagnostics().len(), 2);
    session.replace("CUONT", "COUNT");
    assert_eq!(session.diagnostics().len(), 1);
    session
        .editor
        .notify("textDocument/didClose", json!({ "textDocument": { "uri": session.uri } }));
    assert_eq!(session.diagnostics().len(), 0);
}

#[test]
fn the_words_are_those_of_the_command_line() {
    let output = Folder::new(BROKEN).command("list p.nuc --json").output().unwrap();
    let printed: Value = serde_json::from_slice(&output.stdout).unwrap();
    let (error, shown) = (&printed["errors"][1], Session::new(BROKEN).sees("undefined-variable"));
    let [message, help] = ["message", "help"].map(|field| error[field].as_str().unwrap());
    assert_eq!(shown["message"], format!("{message}\nhelp: {help}"));
}

#[test]
fn columns_are_right_in_each_encoding_and_after_each_line_end() {
    let line = "  $ 𝔸 $ P := ¬ (1 ≤ 2) ∧ Q;";
    for (encoding, column) in [("utf-8", 33), ("utf-16", 26), ("utf-32", 25)] {
        let mut editor = Editor::start(Folder::empty().command("lsp --no-prove").current_dir("."));
        let offer = json!({ "general": { "positionEncodings": [encoding] } });
        assert_eq!(editor.initialize(offer)["positionEncoding"], encoding);
        for end in ["\n", "\r\n", "\r"] {
            let text = ["\u{feff}BOOLEAN P;", "PROCEDURE M;", line, "EXIT; START M"].join(end);
            editor.open("untitled:1", &text);
            let range = editor.diagnostics("untitled:1")[0]["range"].clone();
            let at = |column| json!({ "line": 2, "character": column });
            assert_eq!(range, json!({ "start": at(column), "end": at(column + 1) }));
            editor.change("untitled:1", range, "P");
            assert_eq!(editor.diagnostics("untitled:1").len(), 0);
        }
    }
}

#[test]
fn the_machine_options_apply() {
    let text = "INTEGER I; PROCEDURE M; I := 200; EXIT; START M";
    assert_eq!(Session::new(text).diagnostics().len(), 0);
    let mut narrow = Session::with(Folder::empty(), "--no-prove --int-bits 8", json!({}), text);
    assert_eq!(narrow.diagnostics()[0]["code"], "out-of-range");
}

#[test]
fn a_missing_start_does_not_pass_in_silence() {
    let mut session = Session::new("INTEGER I; PROCEDURE M; I := 1; EXIT;");
    assert_eq!(session.diagnostics()[0]["code"], "no-start");
}
