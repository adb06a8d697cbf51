//! `vcs --validate`, `vcs --prove` and `vcs --smt`.

use std::fs;
use std::process::Command;

use nucleus_testing::programs::Programs;
use proptest::prelude::*;

use crate::{Folder, each, library};

/// The faults that `--validate` finds with `--as-1973`. Without that option it finds none.
fn faults_of_1973(procedures: &str, body: &str) -> String {
    let folder = Folder::program(procedures, body);
    assert_eq!(folder.nucleus("vcs p.nuc --validate").0, 0);
    let (code, conditions) = folder.conditions("vcs p.nuc --validate --as-1973");
    assert_eq!(code, 1);
    let invalid: Vec<_> = conditions.into_iter().filter(|each| each["valid"] == false).collect();
    assert!(
        invalid.iter().all(|each| each["fault"]["state"][0]["values"].is_object()),
        "{invalid:?}"
    );
    each(&invalid, "fault")
}

#[test]
fn the_start_facts_of_1973_are_false_where_the_start_comes_again() {
    let faults = faults_of_1973("", "IF I < 3 THEN I := I + 1; ENTER MAIN; FI;");
    assert!(faults.contains(":STEP=0 is always true at MAIN:0"), "{faults}");
}

#[test]
fn x_is_not_x_0_where_point_0_heads_a_loop() {
    let procedure = "PROCEDURE P; ASSERT I <= I.0 + 5; WHILE I < 5 DO I := I + 1; ELIHW; EXIT;";
    let faults = faults_of_1973(procedure, "ENTER P;");
    assert!(faults.contains("I≤I+5 means what its assertion does"), "{faults}");
}

#[test]
fn the_steps_of_1973_leave_out_those_of_a_callee() {
    let faults = faults_of_1973("PROCEDURE P; NOP; EXIT;", "ENTER P; ASSERT :STEP = 3;");
    assert!(faults.contains("(:STEP+1)=3 means"), "{faults}");
}

#[test]
fn every_kind_of_instruction_has_valid_conditions() {
    let folder = Folder::program(
        "PROCEDURE P; ASSERT :RTNPT[:LVL] = MAIN:2; READ CARD; V[I] := J / N; ASSERT V[0] = V.0[0], :STEP > :STEP.0; EXIT;",
        "WRITE CARD; ENTER P; CASE I % J OF 1: 2: HALT; ELSE READ CARD; WRITE CARD; ESAC;
         ASSERT :WEOF(:WTHD), I IS SMALL; ASSERT ALL(K IN 1..2, :WTFL(1, K) = CARD.0[K]);",
    );
    assert_eq!(each(&folder.conditions("vcs p.nuc --validate").1, "valid"), "true true true");
}

const COUNTS: &str = "N := 7; ASSERT N = 7; I := 0; ASSERT 0 <= I <= N; ASSERT DECREASES N - I;
    WHILE I < N DO V[I] := I; I := I + 1; ELIHW;";

#[test]
fn a_condition_is_proved_from_its_own_lines_and_told_what_it_lacks() {
    let folder = Folder::program("", COUNTS);
    assert_eq!(folder.nucleus("prove p.nuc").0, 0);
    let (code, conditions) = folder.conditions("vcs p.nuc --prove");
    assert_eq!((code, &*each(&conditions, "verdict")), (1, "proved proved unproved proved"));
    assert_eq!(each(&[conditions[2]["open"].clone()], "lacking"), "[N=7]");

    let mended = Folder::program("", &COUNTS.replace("I <= N;", "I <= N, N = 7;"));
    assert_eq!(mended.nucleus("vcs p.nuc --prove").0, 0);
    let rising =
        Folder::program("", &COUNTS.replace("I <= N;", "I <= N, N = 7;").replace("N - I", "I"));
    assert_eq!(
        each(&rising.conditions("vcs p.nuc --prove").1, "verdict"),
        "proved proved unproved proved"
    );
}

#[test]
fn a_test_is_assumed_and_never_taken_for_an_assignment() {
    let folder = Folder::program(
        "",
        "ASSERT TRUE; NOP; ASSERT J > 0; I := J; IF I = 0 THEN N := 1 / 0; FI; ASSERT I = J;",
    );
    assert_eq!(
        each(&folder.conditions("vcs p.nuc --prove").1, "verdict"),
        "unproved proved proved"
    );
}

#[test]
fn prose_is_never_proved_and_overflow_counts_only_where_it_is_printed() {
    let folder = Folder::program("", "NOP; ASSERT TRUE; I := I + 1; ASSERT I IS LARGER;");
    assert_eq!(each(&folder.conditions("vcs p.nuc --prove").1, "verdict"), "proved prose");
    assert_eq!(
        each(&folder.conditions("vcs p.nuc --prove --overflow").1, "verdict"),
        "proved unproved"
    );
}

#[test]
fn each_condition_leaves_queries_that_a_solver_takes_alone() {
    let folder = Folder::program("", &COUNTS.replace("I <= N;", "I <= N, N = 7;"));
    assert_eq!(folder.nucleus("vcs p.nuc --smt queries").0, 0);
    let mut conditions = std::collections::BTreeSet::new();
    for file in fs::read_dir(folder.path("queries")).unwrap().map(Result::unwrap) {
        let answer = Command::new("z3").arg(file.path()).output().unwrap().stdout;
        assert_eq!(String::from_utf8_lossy(&answer).trim(), "unsat", "{file:?}");
        conditions.insert(file.file_name().to_string_lossy()[..4].to_owned());
    }
    assert_eq!(conditions.len(), 4);
}

#[test]
fn with_no_solver_there_is_no_verdict() {
    let (code, out, _) =
        Folder::program("", "NOP;").nucleus("vcs p.nuc --validate --solver ./absent");
    assert_eq!((code, &*out), (2, ""));
}

#[test]
#[ignore = "needs a release build"]
fn every_condition_of_the_library_is_valid() {
    for file in library() {
        let output = Folder::empty().command("vcs").arg(&file).arg("--validate").output().unwrap();
        assert!(output.status.success(), "{file:?}");
    }
}

proptest! {
    #![proptest_config(nucleus_testing::seeded(4))]

    #[test]
    fn the_conditions_of_generated_programs_are_valid(
        sample in Programs::default().assertions(Just("X + A[1] >= Y.0 + :STEP".to_owned())).strategy()
    ) {
        let (code, out, err) = Folder::new(sample.source).nucleus("vcs p.nuc --validate --max-paths 100");
        prop_assume!(code != 3);
        prop_assert_eq!(code, 0, "{}{}", out, err);
    }
}
