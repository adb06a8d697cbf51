//! A verdict says what it rests on, and a failure does not mislead.

use std::collections::BTreeSet;
use std::fs;

use serde_json::{Value, json};

use crate::{Folder, assert_says, json};

fn source(name: &str) -> String {
    fs::read_to_string(format!("tests/prove/faults/{name}.nuc")).unwrap()
}

fn open_obligations(report: &Value) -> Vec<&Value> {
    let all = report["obligations"].as_array().unwrap();
    all.iter().filter(|each| each["verdict"] != "proved").collect()
}

#[test]
fn every_form_of_the_report_lists_an_invariant_that_became_an_assumption() {
    let folder = Folder::new(source("hidden-assumption"));
    let parts = ["assumed of the deck, by MAIN:0.1: I = :RDHD,", "has become an assumption"];
    assert_says(folder.prove("--html p.html"), 0, &parts);
    assert!(parts.iter().all(|part| folder.read("p.html").contains(part)));
    for options in ["--json", "--json --unroll 3"] {
        let (_, report) = json(folder.prove(options));
        assert_eq!(report["assumptions"], json!(["MAIN:0.1"]));
        assert_eq!(report["warnings"][0]["code"], "assumed-invariant");
    }
}

#[test]
fn what_the_initial_state_implies_is_no_assumption() {
    let folder = Folder::main(
        "ASSERT 0 <= I <= 9, ALL(K IN 0..9, V[K] = 0), :REOF(1) OR :RDFL(1, 1) >= ' ';
         WHILE I < 9 DO I := I + 1; ELIHW;",
    );
    let (code, report) = json(folder.prove("--json"));
    assert_eq!((code, &report["assumptions"], &report["warnings"]), (0, &json!([]), &json!([])));
}

#[test]
fn each_refutation_says_that_an_assumption_was_prose() {
    let (code, text) = Folder::new(source("mistyped-assumption")).prove("--effort=0.1");
    let refutations = text.matches("error[refuted]").count();
    assert!(code == 1 && refutations > 0, "{text}");
    assert_eq!(text.matches("prose, and so were not used").count(), refutations, "{text}");
}

/// The queries that prove a program, without their comments.
fn queries(program: &str) -> BTreeSet<String> {
    let folder = Folder::new(program);
    assert_says(folder.prove("--smt queries"), 0, &["proved: "]);
    let files = fs::read_dir(folder.0.path().join("queries")).unwrap();
    let texts = files.map(|file| fs::read_to_string(file.unwrap().path()).unwrap());
    texts.map(|text| text.lines().filter(|line| !line.starts_with(';')).collect()).collect()
}

#[test]
fn names_and_the_order_of_declarations_change_no_query() {
    let program = source("guarded-product");
    let expected = queries(&program);
    assert!(expected.len() >= 5);
    assert_eq!(queries(&source("guarded-product-renamed")), expected);

    let [main, times, end] =
        ["PROCEDURE MAIN", "PROCEDURE TIMES", "START MAIN"].map(|part| program.find(part).unwrap());
    let declarations = "BOOLEAN FITS; INTEGER ROOM, W, V, U; CHARACTER ARRAY CARD[2];";
    let reordered = [declarations, &program[times..end], &program[main..times], "START MAIN"];
    assert_eq!(queries(&reordered.concat()), expected);
}

#[test]
fn assumptions_that_no_known_deck_meets_each_ask_for_one() {
    let folder = Folder::main(
        "ASSERT DEFINE MIX(N) = IF N <= 0 THEN 0 ELSE (31 * MIX(N - 1) + INTEGER(:RDFL(1, N))) % 1000003;
         ASSERT NOT :REOF(1); ASSERT MIX(40) = 652268; NOP;",
    );
    let (code, text) = folder.prove("--effort=0.01");
    assert!(code == 1 && text.contains("2 unknown"), "{text}");
    assert_eq!(text.matches("--deck FILE").count(), 2, "{text}");

    fs::write(folder.0.path().join("d.deck"), "Q".repeat(40)).unwrap();
    assert_says(folder.prove("--deck d.deck"), 0, &["proved: "]);
}

#[test]
fn a_true_claim_that_needs_induction_blames_no_invariant_and_names_a_lemma() {
    let program = |hint: &str| {
        Folder::new(format!(
            "INTEGER S, N; PROCEDURE MAIN; NOP; EXIT;
             PROCEDURE STEP;
               ASSERT DEFINE POW(B, E) = IF E <= 0 THEN 1 ELSE B * POW(B, E - 1);
               ASSERT LEMMA SQUARE(B, E) = E >= 0 -> POW(B * B, E) = POW(B, 2 * E);
               ASSERT N >= 0; NOP; {hint} ASSERT POW(S * S, N) = POW(S, 2 * N);
             EXIT; START MAIN"
        ))
    };
    let (code, text) = program("").prove("--effort=0.3");
    assert!(!text.contains("lets it through") && !text.contains("S = "), "{text}");
    assert_says((code, text), 1, &["unknown: ", "POW; it may need induction", "ASSERT USE "]);
    assert_says(program("ASSERT USE SQUARE(S, N);").prove(""), 0, &["proved: "]);
}

#[test]
fn a_state_that_is_shown_really_breaks_the_claim() {
    let folder = Folder::new(
        "INTEGER ARRAY A[9]; INTEGER N; PROCEDURE MAIN; NOP; EXIT;
         PROCEDURE STEP; ASSERT 3 <= N <= 9, ALL(K IN 0..N, 5 <= A[K] <= 7); NOP;
           ASSERT SUM(K IN 0..N, A[K]) <> 26; EXIT; START MAIN",
    );
    let (_, report) = json(folder.prove("--json"));
    let values = open_obligations(&report)[0]["state"]["snapshots"][0]["values"].clone();
    let number = |name: &str| values[name].as_str().unwrap().parse::<i64>().unwrap();
    let cells: Vec<i64> = (0..=number("N")).map(|index| number(&format!("A[{index}]"))).collect();
    assert_eq!(values.as_object().unwrap().len(), cells.len() + 1, "{values}");
    assert!(cells.iter().all(|cell| (5..=7).contains(cell)), "{values}");
    assert_eq!(cells.iter().sum::<i64>(), 26);
}

#[test]
fn a_failure_names_its_conjunct_and_its_branch() {
    let folder = Folder::new(
        "INTEGER X, Y; PROCEDURE MAIN; NOP; EXIT; PROCEDURE STEP; ASSERT 0 <= X <= 9;
         IF X > 4 THEN Y := 1; ELSE CASE X OF 1: 2: Y := 0; ELSE Y := 2; ESAC; FI;
         ASSERT Y <= 2,\nY > 0; EXIT; START MAIN",
    );
    let parts = ["4 | Y > 0", "where this test is false", "where this selects 1, 2"];
    assert_says(folder.prove(""), 1, &parts);
    let (_, report) = json(folder.prove("--json"));
    let branches = json!([{"from": "STEP:0", "to": "STEP:3"}, {"from": "STEP:3", "to": "STEP:4"}]);
    assert_eq!(open_obligations(&report)[0]["branches"], branches);
}

#[test]
fn a_loop_leaves_alone_the_cells_that_it_does_not_store_into() {
    assert_says(Folder::new(source("untouched-cell")).prove(""), 0, &["proved: "]);
}

#[test]
fn a_unit_is_proved_alone() {
    let unit = "INTEGER N; PROCEDURE HALVE; ASSERT N >= 0; N := N / 2; ASSERT N <= N.0; EXIT;";
    assert_says(Folder::new(unit).prove(""), 0, &["proved: "]);
    assert_says(Folder::new(unit.replace("N >= 0", "TRUE")).prove(""), 1, &["unproved: "]);
}

#[test]
fn a_standard_unit_is_proved_again_only_on_another_machine() {
    let folder = Folder::new("INCLUDE ARITHMETIC; PROCEDURE MAIN; NOP; EXIT; START MAIN");
    let queries = || fs::read_dir(folder.0.path().join("queries")).unwrap().count();
    assert_says(folder.prove("--smt queries"), 0, &["taken as proved for this machine: "]);
    let without_the_unit = queries();
    assert_says(folder.prove("--smt queries --read-size 90"), 0, &["proved again here: "]);
    assert!(queries() > without_the_unit);
}
