//! `infer` and `prove --infer`. The search itself is tested in its own crate.

use std::fs;

use crate::folder::Folder;

const COUNT: &str = "  I := 0;\n  WHILE I < 3 DO V[I] := I; I := I + 1; ELIHW;\n  ASSERT I = 3;";

/// No test waits for this. It only keeps a busy machine from cutting a search short.
const BUDGET: &str = "--budget 600";

#[test]
fn write_keeps_every_byte_and_the_result_is_proved() {
    let text = |assertions: &str| {
        let head = b"$ Caf\xE9 $ INTEGER I;\r\nPROCEDURE MAIN;\r\n\tNOP;\r\n";
        let tail = b"\tWHILE I < 3 DO I := I + 1; ELIHW;\r\n\tASSERT I = 3;\r\nEXIT; START MAIN";
        [&head[..], assertions.as_bytes(), tail].concat()
    };
    let folder = Folder::new(text(""));
    let ended = folder.nucleus(&format!("infer p.nuc --write {BUDGET}")).code(0).prints("");
    ended.says_all(&["added assertions at 1 point", "termination is proved"]);
    let expected = text("\tASSERT I <= 3;\r\n\tASSERT DECREASES 3 - I;\r\n");
    assert_eq!(fs::read(folder.path("p.nuc")).unwrap(), expected);
    folder.nucleus("prove p.nuc").code(0);
}

#[test]
fn a_false_claim_is_printed_with_its_deck_and_exit_1() {
    let folder =
        Folder::main("READ A; WHILE I < INTEGER(A[1]) DO I := I + 1; ELIHW; ASSERT I <> 7;");
    let ended = folder.nucleus(&format!("infer p.nuc {BUDGET}")).code(1);
    assert!(ended.out.contains("ASSERT I <> 7;"), "{}", ended.out);
    ended.says_all(&["error[refuted]", "G"]);
}

#[test]
fn prove_infers_and_leaves_the_file_alone() {
    let folder = Folder::main(COUNT);
    let before = fs::read(folder.path("p.nuc")).unwrap();
    folder.nucleus("prove p.nuc").code(3).says("infer");
    let report = folder.nucleus(&format!("prove p.nuc --infer --json {BUDGET}")).code(0).json();
    assert_eq!((&report["verdict"], &report["terminates"]), (&"proved".into(), &true.into()));
    assert_eq!(fs::read(folder.path("p.nuc")).unwrap(), before);
}

#[test]
fn a_unit_gets_no_assertions() {
    let folder = Folder::new(
        "INCLUDE BUMP; PROCEDURE MAIN; NOP;
        WHILE I < 3 DO ENTER BUMP; ELIHW; ASSERT I = 3; EXIT; START MAIN",
    );
    let unit = "INTEGER I; PROCEDURE BUMP; ASSERT I < 9; I := I + 1; ASSERT I = I.0 + 1; EXIT;";
    fs::write(folder.path("bump.nuc"), unit).unwrap();
    folder.nucleus(&format!("infer p.nuc --write {BUDGET}")).code(0).says("at 1 point");
    assert_eq!(fs::read_to_string(folder.path("bump.nuc")).unwrap(), unit);
}

#[test]
fn with_no_time_the_program_is_still_printed() {
    let ended = Folder::main(COUNT).nucleus("infer p.nuc --budget 0.000001").code(1);
    assert!(ended.out.contains("  ASSERT TRUE;\n  WHILE"), "{}", ended.out);
    ended.says("cut short");
}

#[test]
fn bad_usage_is_refused() {
    let folder = Folder::main(COUNT);
    folder.nucleus_reading("infer - --write", "").code(2).says("--write needs a file");
    folder.nucleus("infer p.nuc --solver ./none").code(2).prints("").says("not found");
    folder.nucleus("infer p.nuc --trap-unset").code(2).says("`infer` does not take --trap-unset");
    folder.nucleus("infer p.nuc --budget 0").code(2);
    Folder::main("I := ;").nucleus("infer p.nuc").code(3).prints("");
}
