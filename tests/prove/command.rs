//! What the command prints and saves.

use std::fs;
use std::process::Command;

use serde_json::json;

use crate::{Folder, SUM, assert_says, exercises, json};

const DIVIDES: &str = "READ A; N := 100 / (INTEGER(A[2]) - 11);";
const WEAK: &str = "NOP; ASSERT I <= 9; WHILE I < 9 DO I := I + 1; J := I; ELIHW;\nASSERT J = 9;";

#[test]
fn a_proof_says_whether_it_covers_termination() {
    let proved = "proved: 7 obligations\ntermination is proved\n";
    assert_eq!(Folder::main(SUM).prove(""), (0, proved.into()));
    let partial = Folder::main(&SUM.replace("ASSERT DECREASES 81 - I;", "")).prove("");
    assert_says(partial, 0, &["termination is not shown: the loop at MAIN:2 has no DECREASES"]);
}

#[test]
fn a_witness_is_shown_and_saved_and_fails_when_run() {
    let folder = Folder::main(DIVIDES);
    assert_says(folder.prove(""), 1, &["the divisor is zero at MAIN:1", "| K", "--witness FILE"]);
    assert_says(folder.prove("--witness bad.deck"), 1, &["saved as bad.deck"]);
    assert_eq!(folder.read("bad.deck"), " K\n");
    assert_says(folder.nucleus("run p.nuc bad.deck"), 4, &["division"]);
    assert_says(folder.prove("--witness p.nuc"), 2, &["p.nuc"]);
    assert!(folder.read("p.nuc").contains(DIVIDES));

    let (code, report) = json(folder.prove("--json"));
    assert_eq!(
        (code, &report["verdict"], &report["terminates"]),
        (1, &json!("refuted"), &json!(false))
    );
    let all = report["obligations"].as_array().unwrap();
    let refuted = all.iter().find(|each| each["verdict"] == "refuted").unwrap();
    assert_eq!(["kind", "point", "deck"].map(|key| &refuted[key]), ["division", "MAIN:1", " K\n"]);
}

#[test]
fn a_weak_invariant_is_named_with_the_state_that_it_allows() {
    let parts =
        ["MAIN:5.1 may fail", "in the loop at MAIN:1: I = 9", "this invariant lets it through"];
    let folder = Folder::main(WEAK);
    assert_says(folder.prove("--witness bad.deck"), 1, &parts);
    assert!(!folder.0.path().join("bad.deck").exists());
}

#[test]
fn a_given_deck_is_a_witness_where_the_search_does_not_reach() {
    let folder = Folder::main(
        "READ A; ASSERT TRUE; WHILE A[0] = 'F & A[1] = 'Q DO I := (I + 1) % 1000; READ A; ELIHW;
         ASSERT I <> 700;",
    );
    fs::write(folder.0.path().join("long.deck"), "Q\n".repeat(700)).unwrap();
    assert_says(folder.prove("--deck long.deck"), 1, &["refuted", "on these 700 cards"]);
}

#[test]
fn impossible_assumptions_are_not_a_proof() {
    let folder = Folder::main("ASSERT :REOF(1), NOT :REOF(1); I := 1 / J;");
    assert_says(folder.prove(""), 1, &["vacuous: ", "no deck can meet the assumptions at MAIN:0"]);
}

#[test]
fn a_loop_needs_an_invariant_or_unrolling() {
    let folder = Folder::main("READ A; WHILE A[0] = 'F DO I := I + 1; READ A; ELIHW;");
    assert_says(folder.prove(""), 3, &["missing-invariant", "--unroll N"]);
    assert_says(folder.prove("--unroll 3"), 1, &["unknown: ", "longer runs were not tried"]);
}

#[test]
fn what_cannot_be_proved_or_understood_is_refused() {
    let folder = Folder::main("NOP; ASSERT ALL IS WELL;");
    for options in ["--max-steps 9", "--trap-unset", "--timeout 0", "--timeout nan", "--jobs 0"] {
        let flag = options.split(' ').next().unwrap();
        assert_says(folder.nucleus(&format!("prove p.nuc {options}")), 2, &[flag]);
    }
    assert_says(folder.prove("--smt p.nuc/queries"), 2, &["p.nuc/queries"]);
    assert_says(folder.prove(""), 1, &["prose: "]);
    assert_eq!(folder.prove("--strict").0, 3);
}

#[test]
fn the_page_has_the_verdict_and_the_deck() {
    let folder = Folder::main(&format!("$ <script>alert(1)</script> $ {DIVIDES}"));
    assert_eq!(folder.prove("--html p.html").0, 1);
    let page = folder.read("p.html");
    assert!(page.contains("refuted") && page.contains(" K") && !page.contains("<script>alert"));
}

/// Its names are words of SMT-LIB.
const KEYWORDS: &str = "INTEGER LET, DIV, MOD, ITE, INT, PAR, AS; BOOLEAN XOR, DISTINCT, BOOL;
    INTEGER ARRAY SELECT[9], STORE[9]; CHARACTER ARRAY STRING[9];
    PROCEDURE FORALL;
      ASSERT DEFINE EXISTS(MATCH) = IF MATCH <= 0 THEN 0 ELSE SELECT[MATCH] + EXISTS(MATCH - 1);
      READ STRING; DIV := INTEGER(STRING[1]); XOR := DIV > 5;
      ASSERT 0 <= LET <= 9, ALL(PUSH IN 1..LET, SELECT[PUSH] = DIV), MOD = LET * DIV;
      WHILE LET < 9 DO LET := LET + 1; SELECT[LET] := DIV; MOD := MOD + DIV; DISTINCT := XOR; ELIHW;
      ASSERT EXISTS(2) = 2 * DIV, XOR -> MOD > 45;
    EXIT; START FORALL";

fn assert_takes_the_queries(solver: &str) {
    let exercises = ["bubble", "factorial", "flag", "halving", "ordered"].map(exercises::program);
    for program in exercises.iter().map(String::as_str).chain([KEYWORDS]) {
        let folder = Folder::new(program);
        assert_says(folder.prove(&format!("--solver {solver}")), 0, &["proved: "]);
        assert_says(folder.prove("--smt queries"), 0, &["proved: "]);
        let files: Vec<_> = fs::read_dir(folder.0.path().join("queries")).unwrap().collect();
        assert!(files.len() >= 5);
        for path in files.into_iter().map(|file| file.unwrap().path()) {
            let answer = crate::ended(Command::new(solver).arg(&path).output().unwrap());
            assert_eq!(answer, (0, "unsat\n".into()), "{}", fs::read_to_string(path).unwrap());
        }
    }
}

#[test]
fn z3_takes_each_kept_query_alone_whatever_the_names() {
    assert_takes_the_queries("z3");
}

#[test]
#[ignore = "needs cvc5"]
fn cvc5_takes_each_kept_query_alone_whatever_the_names() {
    assert_takes_the_queries("cvc5");
}

#[test]
fn the_kept_query_of_an_open_goal_is_satisfiable() {
    let folder = Folder::main(WEAK);
    assert_eq!(folder.prove("--smt .").0, 1);
    let mut z3 = Command::new("z3");
    let answer = z3.arg("0004-MAIN-5.1-assertion-1.smt2").current_dir(folder.0.path()).output();
    assert_eq!(crate::ended(answer.unwrap()), (0, "sat\n".into()));
}
