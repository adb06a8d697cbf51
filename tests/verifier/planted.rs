//! Faults that change the verifier's paths or counters, or make it trap, each fail its proof.
//! Those that its contracts do not reach are named in the manual, and caught by running it.

use std::fs;
use std::path::Path;
use std::time::Duration;

use nucleus_axioms::Options;
use nucleus_prove::{Settings, Verdict, prove};

use crate::{Folder, VERIFIER, nucleus, printed, punch, verify};

/// A procedure, a piece of its text, and what takes that piece's place.
type Fault = (&'static str, &'static str, &'static str);

const FAIL_THE_PROOF: [Fault; 20] = [
    ("PUT", "COLUMN = 132", "COLUMN = 133"),
    ("READCARDS", "SIZE > 1619919", "SIZE > 1620000"),
    ("SCAN", "LAST[TOKENS] := HERE - 1", "LAST[TOKENS] := HERE"),
    ("NEXTTOKEN", "TEXT[AT] = ' '", "TEXT[AT] <= 'A"),
    ("SCANNUMBER", "(9223372036854775807 - DIGIT) / 10", "9223372036854775807 / 10"),
    ("FIND", "NAME := 3;", "NAME := 4;"),
    ("COMPARE", "WHILE PLACE <= LAST[T]", "WHILE PLACE < LAST[T]"),
    ("PUSH", "DEPTH = 1000", "DEPTH = 1001"),
    ("EMIT", "GOAL[POINTS] := POINTS + 1", "GOAL[POINTS] := POINTS + 2"),
    ("LINK", "TARGET[POINT] := FINISH;", "TARGET[POINT] := FINISH + 1;"),
    ("LINK", "LABELLED[NAME] <= BEGIN", "LABELLED[NAME] <= 0"),
    ("ENDBODY", "GOAL[POINTS - 1] := OPENER", "GOAL[POINTS - 1] := OPENER - 1"),
    ("ASKALTERS", "OP[POINT] = 'W & V = 2", "OP[POINT] = 'W & V = 1"),
    ("APART", "WHILE V > 0", "WHILE V > 1"),
    ("RAISE", "AFTER[V] + INTEGER(DOES)", "AFTER[V] + 1"),
    ("ENTERTERMS", "SIGN := '-; ENTER LEVELTERM;", "SIGN := '-;"),
    ("EXTEND", "FROMCLAIM[TIP] <= 0", "FROMCLAIM[TIP] <= 99"),
    ("EXTEND", "TIP := TARGET[TIP]", "TIP := TIP + 1"),
    ("BACKTRACK", "PATH[LENGTH] := TARGET[TIP]", "PATH[LENGTH] := TIP + 1"),
    ("BACKTRACK", "PATH[LENGTH] := STEP + 1", "PATH[LENGTH] := STEP"),
];

const BEYOND_THE_CONTRACTS: [Fault; 3] = [
    ("ENDBODY", "ENTER JUMP; GOAL[OPENER] := POINTS;", "ENTER JUMP; GOAL[OPENER] := POINTS - 1;"),
    (
        "EFFECTS",
        "WHILE GREW & ROUNDS < PROCEDURES",
        "WHILE GREW & ROUNDS < PROCEDURES & ROUNDS < 1",
    ),
    ("BACKTRACK", "IF OP[TIP] = 'I & ~ELSEWAY[LENGTH - 1]", "IF OP[TIP] = 'I & FALSE"),
];

fn planted(text: &str, (procedure, old, new): Fault) -> String {
    let (before, rest) = text.split_at(text.find(&format!("PROCEDURE {procedure};")).unwrap());
    assert!(rest.find(old) < rest.find("\nEXIT;") && rest.contains(old), "{procedure} lacks {old}");
    before.to_owned() + &rest.replacen(old, new, 1)
}

/// The verdict on one procedure. The others are not changed, so they need none.
fn verdict(text: &str, procedure: &str) -> Verdict {
    let options = Options::default();
    let compiled = nucleus_compiler::compile(text, &options).unwrap();
    let program = &compiled.program;
    let mut settings = Settings::default();
    settings.procedures = Some(
        program.procedure_ids().filter(|&id| program.procedure(id).name == procedure).collect(),
    );
    (settings.seeks_witnesses, settings.timeout) = (false, Duration::from_secs(60));
    prove(&compiled, &options, &settings, &()).unwrap().verdict()
}

fn expanded() -> String {
    printed(nucleus(&Folder::empty(), "expand", VERIFIER, ""))
}

#[test]
fn each_of_twenty_faults_fails_the_proof() {
    let text = expanded();
    for fault in FAIL_THE_PROOF {
        assert_eq!(verdict(&planted(&text, fault), fault.0), Verdict::Unproved, "{fault:?}");
    }
}

#[test]
fn the_faults_beyond_its_contracts_are_in_the_manual_and_change_its_output() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let manual = fs::read_to_string(root.join("docs/verifier.md")).unwrap();
    let (text, folder) = (
        expanded(),
        Folder::new(
            "INTEGER N; PROCEDURE MAIN; IF N = 0 THEN ENTER P; ELSE NOP; FI; N := N; EXIT;
         PROCEDURE P; ENTER Q; EXIT; PROCEDURE Q; N := 1; EXIT; START MAIN",
        ),
    );
    punch(&folder, "p.nuc");
    let right = verify(&folder);
    for fault in BEYOND_THE_CONTRACTS {
        let faulty = planted(&text, fault);
        assert_eq!(verdict(&faulty, fault.0), Verdict::Proved, "{fault:?}");
        folder.write("faulty.nuc", faulty);
        assert_ne!(
            printed(nucleus(&folder, "run", "faulty.nuc", "p.deck --glyphs")),
            right,
            "{fault:?}"
        );
        assert!(manual.contains(&format!("| `{}` |", fault.0)), "{fault:?}");
    }
}
