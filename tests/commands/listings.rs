//! `list`, `reduce` and `vcs`, and the help that the binary carries.

use serde_json::json;

use crate::{COPY, Folder};

#[test]
fn errors_as_json_count_columns_in_characters() {
    let folder = Folder::main("P := ¬P ∧ Z;");
    for command in ["list", "vcs", "check", "prove"] {
        let errors = &folder.nucleus(&format!("{command} p.nuc --json")).code(3).json()["errors"];
        assert_eq!(
            ["code", "line", "column"].map(|key| errors[0][key].clone()),
            [json!("undefined-variable"), json!(2), json!(11)]
        );
    }
    assert!(
        folder
            .nucleus("list p.nuc")
            .code(3)
            .says("Z is not declared")
            .out
            .contains("ERR1 (0)P := ¬P ∧ <UNDEF VAR> Z;")
    );
}

#[test]
fn list_as_json_has_points_and_assertions_as_written() {
    let listed =
        Folder::main("ASSERT \"quoted\" \\ text; NOP;").nucleus("list p.nuc --json").code(0).json();
    assert_eq!(
        listed["points"][0],
        json!({"point": "MAIN:0", "file": "p.nuc", "line": 2, "column": 25, "instruction": "JUMPTO(MAIN:0,1)"})
    );
    assert_eq!(
        (&listed["assertions"][0]["text"], &listed["warnings"][0]["code"]),
        (&json!("\"quoted\" \\ text"), &json!("prose"))
    );
}

#[test]
fn reduce_shows_the_two_memories_and_the_bytecode() {
    let folder =
        Folder::new("INTEGER ARRAY V[9]; BOOLEAN P; PROCEDURE M; P := ¬P; RETURN; EXIT; START M");
    let memories = "DATA MEMORY
V[0]          INTEGER 0
  :
V[9]          INTEGER 0
P             BOOLEAN FALSE

INSTRUCTION MEMORY
M:0           ASSIGN(M:0,P,~P)
M:1           JUMPTO(M:1,2)
M:2           EXIT(M:2)
";
    folder.nucleus("reduce p.nuc --memory --ascii").code(0).prints(memories);
    assert!(folder.nucleus("reduce p.nuc --bytecode").code(0).out.contains("M:0"));
}

#[test]
fn vcs_as_json_has_three_parts() {
    let conditions =
        &Folder::new(COPY).nucleus("vcs p.nuc --json --ascii").code(0).json()["conditions"];
    let expected = json!({
        "procedure": "MAIN", "path": [1, 5],
        "assumes": [{"assertion": "MAIN:1.1", "text": ":RDHD=:WTHD+1"}],
        "terms": [{"point": 1, "prove": true, "text": "0<=0<=80"}, {"point": 1, "prove": false, "text": "~(CARD[0]='F')"}],
        "concludes": [],
    });
    assert_eq!(conditions[2], expected);
}

#[test]
fn vcs_refuses_a_bare_loop_and_too_many_paths() {
    Folder::main("NOP; WHILE P DO NOP; ELIHW;")
        .nucleus("vcs p.nuc")
        .code(3)
        .says("error[missing-invariant]")
        .says("(1 2 3 1)");
    let folder = Folder::main(&"IF P THEN NOP; FI;\n".repeat(40));
    folder.nucleus("vcs p.nuc").code(3).prints("").says("an assertion here, at MAIN:40");
    assert_eq!(
        folder.nucleus("check p.nuc --json").code(0).json()["conditions"]["total"],
        1_u64 << 40
    );
    Folder::new(COPY).nucleus("vcs p.nuc --max-paths 2").code(3).says("there are 3 conditions");
}

#[test]
fn every_command_has_help_with_examples_completions_and_a_man_page() {
    let folder = Folder::new("");
    let completions = folder.nucleus("completions bash").code(0).out;
    folder.nucleus("man pages").code(0);
    for command in
        ["run", "list", "reduce", "vcs", "check", "prove", "graph", "debug", "syntax", "scan"]
    {
        assert!(
            folder.nucleus(&format!("{command} --help")).code(0).out.contains("Example"),
            "{command}"
        );
        assert!(completions.contains(&format!("nucleus,{command})")), "{command}");
        assert!(
            folder.read(&format!("pages/nucleus-{command}.1")).contains(".SH OPTIONS"),
            "{command}"
        );
    }
    folder.nucleus("").code(2).says("Usage");
}
