//! Programs of several files.

use serde_json::{Value, json};

use crate::{Folder, Session, apply, each, find};

const PROGRAM: &str = "INCLUDE tally;\nINTEGER STRIDE;\nPROCEDURE MAIN; ENTER BUMP; ASSERT TOTAL ≥ 0; EXIT;\nSTART MAIN";
/// It uses a variable of the program that includes it.
const UNIT: &str = "INTEGER TOTAL;\r\nPROCEDURE BUMP; TOTAL := TOTAL + STRIDE; EXIT;\r\n";

fn session() -> Session {
    let folder = Folder::new(PROGRAM).with("tally.nuc", UNIT);
    Session::with(folder, "--no-prove", json!({}), PROGRAM)
}

#[test]
fn a_name_leads_into_its_unit() {
    let mut session = session();
    let unit = session.folder.uri("tally.nuc");
    let found = session.ask_at("definition", "TOTAL ≥", "TOTAL");
    assert_eq!(found, json!({ "uri": unit, "range": find(UNIT, "TOTAL", "TOTAL") }));
    assert_eq!(session.ask_at("definition", "tally", "tally")["uri"], unit);
    let offered = session.editor.ask("textDocument/completion", session.at("tally", "ally"));
    assert!(["arithmetic", "tally"].iter().all(|name| each(&offered, "label").contains(name)));
}

#[test]
fn an_unsaved_error_in_a_unit_shows_there_and_at_the_include() {
    let mut session = session();
    let unit = session.folder.uri("tally.nuc");
    assert_eq!(session.diagnostics().len(), 0);
    let broken = UNIT.replace("STRIDE", "PACE");
    session.editor.open(&unit, &broken);
    assert_eq!(session.editor.diagnostics(&unit)[0]["range"], find(&broken, "PACE", "PACE"));
    assert_eq!(session.diagnostics()[0]["range"], find(PROGRAM, "tally", "tally"));

    session.editor.notify("textDocument/didClose", json!({ "textDocument": { "uri": unit } }));
    assert_eq!(session.diagnostics().len(), 0);
    std::fs::remove_file(session.folder.path("tally.nuc")).unwrap();
    session.editor.notify("workspace/didChangeWatchedFiles", json!({ "changes": [] }));
    assert_eq!(session.diagnostics()[0]["code"], "undefined-unit");
}

#[test]
fn a_unit_that_is_opened_alone_is_read_within_its_program() {
    let folder =
        Folder::empty().with("main.nuc", PROGRAM.replace("tally", "p")).with("p.nuc", UNIT);
    let mut session = Session::with(folder, "--no-prove", json!({}), UNIT);
    assert_eq!(session.diagnostics(), [] as [Value; 0]);
    let found = session.ask_at("definition", "STRIDE", "STRIDE");
    assert_eq!(found["uri"], session.folder.uri("main.nuc"));
}

#[test]
fn renaming_reaches_every_program_that_includes_the_unit() {
    let mut session = session();
    let other = PROGRAM.replace("STRIDE;", "STRIDE, SUM2;");
    session.folder.write("other.nuc", &other);
    let changes = session.rename("TOTAL ≥", "TOTAL", "TALLY")["result"]["changes"].clone();
    for (name, text) in [("p.nuc", PROGRAM), ("tally.nuc", UNIT), ("other.nuc", &other)] {
        assert_eq!(apply(text, &changes[session.folder.uri(name)]), text.replace("TOTAL", "TALLY"));
    }
    let refusal = session.rename("TOTAL ≥", "TOTAL", "SUM2")["error"]["message"].to_string();
    assert!(refusal.contains("other.nuc"), "{refusal}");
}

#[test]
fn a_standard_unit_can_be_read_but_not_renamed() {
    let text = "INCLUDE arithmetic; INTEGER I; PROCEDURE M; ENTER STDSQUAREROOT; EXIT; START M";
    let mut session = Session::new(text);
    let found = session.ask_at("definition", "STDSQUAREROOT", "STD");
    let path = found["uri"].as_str().unwrap().strip_prefix("file://").unwrap();
    let unit = std::fs::read_to_string(path).unwrap();
    assert_eq!(found["range"], find(&unit, "PROCEDURE STDSQUAREROOT", "STDSQUAREROOT"));
    assert!(session.rename("STDSQUAREROOT", "STD", "ROOT")["error"].is_object());
    assert_eq!(session.editor.quit(), Some(0));
    assert!(!std::path::Path::new(path).exists());
}
