//! `--html`. What needs a browser is in `tests/browser`.

use std::fs;

use crate::Folder;

impl Folder {
    /// The report of a command that must end with this code.
    #[track_caller]
    fn report(&self, words: &str, code: i32) -> String {
        self.nucleus(&format!("{words} --html report.html")).code(code);
        self.read("report.html")
    }
}

fn main_with(body: &str) -> Folder {
    Folder::new(format!(
        "INTEGER I, X, N; CHARACTER ARRAY CARD[4]; PROCEDURE MAIN;\n{body}\nEXIT; START MAIN"
    ))
}

/// The text of each element that begins so, and that holds no other of its name.
fn contents(report: &str, opening: &str) -> Vec<String> {
    let name = opening[1..].split([' ', '>']).next().unwrap();
    let text = |rest: &str| {
        let element = format!("{opening}{}", rest.split(&format!("</{name}>")).next().unwrap());
        element.split('<').filter_map(|tag| Some(tag.split_once('>')?.1)).collect()
    };
    report.split(opening).skip(1).map(text).collect()
}

#[test]
fn each_assertion_is_marked_with_a_word() {
    let body =
        "ASSERT N = 0; N := 1; ASSERT N = 0; IF N = 2 THEN ASSERT N = 2; NOP; FI; ASSERT FINE;";
    let report = main_with(body).report("check p.nuc", 1);
    let badges = contents(&report, r#"<span class="badge"#);
    assert_eq!(badges, ["✓ held", "✗ failed", "○ never reached", "¶ prose"]);
    assert_eq!(contents(&report, "<h1"), ["Assertion MAIN:1.1 fails at step 1"]);
}

#[test]
fn the_verdict_claims_no_more_than_was_checked() {
    for (body, code, verdict) in [
        ("NOP; ASSERT N = 0;", 0, "Every assertion held on this run"),
        (
            "ASSERT FINE; NOP; ASSERT N = 0;",
            0,
            "No assertion failed on this run, but some were not checked",
        ),
        ("NOP; ASSERT FINE;", 0, "Nothing failed on this run, but no formula was checked"),
        ("N := 1 / N;", 1, "Trap at MAIN:0: division by zero"),
        ("ASSERT NOT :REOF(1); NOP;", 1, "Assertion MAIN:0.1 fails at step 0"),
    ] {
        assert_eq!(contents(&main_with(body).report("check p.nuc", code), "<h1"), [verdict]);
    }
}

#[test]
fn a_deck_that_could_not_be_checked_is_not_passed_over() {
    let report = main_with("NOP; ASSERT N = 0;").report("check p.nuc - missing", 2);
    assert_eq!(contents(&report, "<h1"), ["Not every deck was checked to its end"]);
}

#[test]
fn a_mismatch_is_told_apart_from_a_failure() {
    let folder = main_with("WHILE N < 2 DO N := N + 1; ELIHW;");
    let report = folder.report("check p.nuc --as-1973", 1);
    assert_eq!(contents(&report, "<h1"), ["A verification condition disagrees with this run"]);
}

#[test]
fn thousands_of_paths_fit_and_the_rest_are_counted() {
    let branches = "IF X % 2 = 1 THEN N := N + 1; FI; X := X / 2;\n".repeat(11);
    let body =
        format!("ASSERT N < 11; WHILE I < 2048 DO X := I; N := 0; {branches} I := I + 1; ELIHW;");
    let report = main_with(&body).report("check p.nuc", 1);
    assert!((1_000_000..2_000_000).contains(&report.len()), "{} bytes", report.len());
    let rows = contents(&report, r#"<button type="button" class="item"#);
    assert!(rows[1].ends_with("failed 1 of 1"), "{}", rows[1]);
    let left_out = format!("Left out: {} more.", 2048 + 1 - (rows.len() - 1));
    assert!(contents(&report, r#"<p class="left-out""#).contains(&left_out));
}

#[test]
fn a_report_never_replaces_an_input_or_leaves_half_a_file() {
    let folder = main_with("READ CARD;");
    folder.write("deck", "{");
    for target in ["p.nuc", "./deck", "missing/report.html", "report.html"] {
        folder.nucleus(&format!("check p.nuc deck --html {target}")).code(2);
    }
    assert_eq!(folder.read("deck"), "{");
    assert!(folder.read("p.nuc").ends_with("START MAIN"));
    assert_eq!(fs::read_dir(&folder.0).unwrap().count(), 2);
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    main_with("NOP;").nucleus("check p.nuc --html /dev/full").code(2);
}

#[test]
fn standard_output_takes_the_report_alone() {
    let folder = main_with("NOP;");
    let page = folder.nucleus("check p.nuc --html -").out;
    assert!(page.starts_with("<!DOCTYPE html>") && page.ends_with("</html>\n"));
    folder.nucleus("check p.nuc --html - --json").code(2);
}

#[test]
fn a_refutation_shows_its_witness_under_a_ruler_and_its_values() {
    let body = "READ CARD; N := INTEGER(CARD[1]); ASSERT CARD[1] <> '<', N >= 0; NOP; ASSERT N <> 5 * 9 * 9;";
    let report = main_with(body).report("prove p.nuc", 1);
    assert_eq!(contents(&report, "<h1"), ["Refuted: assertion MAIN:2.1 fails"]);
    assert!(contents(&report, r#"<div class="ruler""#)[0].starts_with("----+----1----+----2"));
    assert!(contents(&report, r#"<div class="card""#)[0].starts_with("&lt;"));
    assert!(contents(&report, "<var").contains(&"CARD.1[1] = '&lt;'".to_owned()));
    assert_eq!(contents(&report, r#"<span class="badge"#)[0], "✗ refuted");
}

#[test]
fn an_assumption_or_prose_is_never_marked_proved() {
    let body = "ASSERT NOT :REOF(1); READ CARD; ASSERT CARD[0] = 'F;";
    let report = main_with(body).report("prove p.nuc", 0);
    assert_eq!(contents(&report, r#"<span class="badge"#), ["◇ assumed", "⊢ proved"]);
    let report = main_with("NOP; ASSERT FINE;").report("prove p.nuc", 1);
    assert_eq!(contents(&report, r#"<span class="badge"#), ["¶ prose"]);
    assert!(contents(&report, "<h1")[0].starts_with("Not proved"));
}
