//! INCLUDE through every command, and `expand`.

use std::fs;

use serde_json::{Value, json};

use crate::folder::Folder;

const PROGRAM: &str = "INCLUDE Marks;
PROCEDURE MAIN;
  READ CARD;
  ENTER MARK;
  ASSERT AT >= 0;
EXIT;
START MAIN
";

/// Its one fault shows on a card that begins with Z.
const MARKS: &str = "$ Marks a column. $
INCLUDE arithmetic;
INTEGER AT;
CHARACTER ARRAY CARD[4];
PROCEDURE MARK;
  STDRADICAND := INTEGER(CARD[1]);
  ENTER STDSQUAREROOT;
  AT := STDROOT;
  CARD[AT] := '*';
  WRITE CARD;
  ASSERT AT >= 0;
EXIT;
";

fn folder() -> Folder {
    Folder::new(PROGRAM).with("marks.nuc", MARKS).with("good", "DECK\n").with("bad", "Z\n")
}

fn parsed(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

#[test]
fn a_trap_names_the_units_file_and_line() {
    let folder = folder();
    folder.nucleus("run p.nuc good").code(0).prints("D*CK\n");
    folder.nucleus("run p.nuc bad").code(4).says_all(&["marks.nuc:9:3", "9 |   CARD[AT]"]);
    folder.nucleus("check p.nuc bad").code(1);
}

#[test]
fn units_are_sought_beside_the_program() {
    let folder = Folder::empty();
    fs::create_dir(folder.path("inner")).unwrap();
    folder.write("inner/p.nuc", PROGRAM);
    folder.write("marks.nuc", MARKS);
    folder.nucleus("list inner/p.nuc").code(3).says_all(&["undefined-unit", "inner/p.nuc:1:9"]);
    folder.nucleus_reading("list -", PROGRAM).code(0);
    fs::create_dir(folder.path("inner/marks.nuc")).unwrap();
    folder
        .nucleus("list inner/p.nuc")
        .code(3)
        .says("cannot read marks.nuc: it is not a plain file");
}

#[test]
fn json_names_the_file() {
    let listing = parsed(&folder().nucleus("list p.nuc --json").code(0).out);
    let place = |name: &str| {
        let point = listing["points"].as_array().unwrap().iter().find(|each| each["point"] == name);
        json!([point.unwrap()["file"], point.unwrap()["line"]])
    };
    assert_eq!(place("MARK:3"), json!(["marks.nuc", 9]));
    assert_eq!(place("MAIN:0"), json!(["p.nuc", 3]));
    assert_eq!(place("STDSQUAREROOT:0")[0], "<standard>/arithmetic.nuc");

    let broken = folder().with("marks.nuc", MARKS.replace("AT := ", "TA := "));
    let error = &parsed(&broken.nucleus("vcs p.nuc --json").code(3).out)["errors"][0];
    assert_eq!(json!([error["file"], error["line"], error["column"]]), json!(["marks.nuc", 8, 3]));
}

#[test]
fn the_debugger_takes_and_gives_lines_of_a_unit() {
    let commands = "break marks.nuc:9\nbreak 4\ncontinue\ncontinue\nlist\nbreak 8\n";
    let ended = folder().nucleus_reading("debug p.nuc good", commands);
    let said = format!("{}{}", ended.out, ended.err);
    for expected in [
        "MARK:3, line 9 of marks.nuc",
        "MAIN:1, line 4",
        "=>   9 |   (3)CARD[AT] := '*';",
        "there is no statement at line 8",
    ] {
        assert!(said.contains(expected), "{said}");
    }
}

#[test]
fn graphs_and_pages_name_each_file() {
    let folder = folder();
    assert!(folder.nucleus("graph p.nuc").code(0).out.contains(r#"label="MARK (marks.nuc)""#));
    folder.nucleus("check p.nuc bad --html page.html").code(1);
    let page = folder.read("page.html");
    assert!(
        page.contains(">marks.nuc</div>") && page.contains("&lt;standard&gt;/arithmetic.nuc</div>")
    );
}

#[test]
fn a_unit_is_listed_alone_only_when_asked() {
    folder().nucleus("list marks.nuc").code(3).says("expected `START`");
    folder().nucleus("list marks.nuc --unit").code(0);
    folder().nucleus("vcs marks.nuc --unit").code(0);
}

/// The records, the report of the run, the findings of `check` and the conditions.
fn behaviour(folder: &Folder, program: &str, deck: &str) -> Value {
    let run = folder.nucleus(&format!("run {program} {deck} --report report.json"));
    let report = parsed(&folder.read("report.json"));
    let check = folder.nucleus(&format!("check {program} {deck} --json"));
    let failures = parsed(&check.out)["failures"].as_array().unwrap().len();
    let conditions = folder.nucleus(&format!("vcs {program} --overflow")).out;
    json!([
        run.code,
        run.out,
        report["steps"],
        report["variables"],
        check.code,
        failures,
        conditions
    ])
}

#[test]
fn an_expanded_program_behaves_the_same() {
    let folder = folder();
    for flag in ["", "--cards"] {
        let expanded = folder.nucleus(&format!("expand p.nuc {flag}")).code(0).out;
        assert!(!expanded.contains("INCLUDE"), "{expanded}");
        folder.write("whole.nuc", expanded);
        for deck in ["good", "bad"] {
            assert_eq!(behaviour(&folder, "whole.nuc", deck), behaviour(&folder, "p.nuc", deck));
        }
    }
}

#[test]
fn like_warnings_are_folded() {
    let folder = Folder::main(&format!("{}V[3] := 1;", "ASSERT ALL IS WELL;\n".repeat(5)));
    let ended = folder.nucleus("list p.nuc").code(0);
    assert_eq!(ended.err.matches("warning[").count(), 2);
    ended.says_all(&["4 more like this, at lines 3, 4, 5, 6", "warning[certain-bounds]"]);
    assert_eq!(folder.nucleus("list p.nuc --all-warnings").err.matches("warning[").count(), 6);
    let warnings = &parsed(&folder.nucleus("list p.nuc --json").out)["warnings"];
    assert_eq!(warnings.as_array().unwrap().len(), 6);
    folder.nucleus("run p.nuc").code(4);
}
