//! `cover`

use std::fs;

use nucleus_check::Checker;
use nucleus_prove::{Prover, Reach, Settings};
use nucleus_testing::programs::Programs;
use proptest::prelude::*;
use serde_json::Value;

use crate::{Folder, each, library};

/// Enough for these small programs, and quick without optimisation.
const COVER: &str = "cover p.nuc --effort 0.02";

/// Leaves in N the number in the first nine columns.
const NUMBER: &str = "READ CARD; WHILE I < 9 DO I := I + 1; N := 64 * N + INTEGER(CARD[I]); ELIHW;";

#[test]
fn each_deck_travels_its_condition_and_is_saved() {
    let body = "READ CARD; IF CARD[3] = 'Q THEN I := 1; FI; IF CARD[0] = 'T THEN I := 2; FI;";
    let folder = Folder::program("", body);
    let (code, conditions) = folder.conditions(&format!("{COVER} --decks found"));
    assert_eq!(
        (code, &*each(&conditions, "status")),
        (0, "infeasible travelled travelled travelled")
    );
    assert_eq!(conditions[1]["deck"], "  Q\n");
    assert_eq!(fs::read_dir(folder.path("found")).unwrap().count(), 3);
    let (_, said, _) = folder.nucleus("check p.nuc found/1.deck found/2.deck found/3.deck");
    assert!(said.contains("3 of 4 travelled"), "{said}");
}

#[test]
fn the_solver_finds_the_deck_that_mutation_misses() {
    // A CASE gives mutation no distance to follow, and four columns must all be right.
    let body = "READ CARD; N := INTEGER(CARD[1]) + 64 * INTEGER(CARD[2]) + 4096 * INTEGER(CARD[3]);
        CASE 100 * N + INTEGER(CARD[7]) OF 12345607: NOP; ESAC;";
    let (_, conditions) = Folder::program("", body).conditions(COVER);
    assert_eq!(each(&conditions, "status"), "travelled travelled");
    assert_eq!(conditions[0]["deck"], " I3   G\n");
}

#[test]
fn infeasibility_never_rests_on_an_assertion_that_is_not_proved() {
    let folder = Folder::program(
        "",
        &format!("{NUMBER} ASSERT N % 99999989 <> 5; IF N % 99999989 = 5 THEN NOP; FI;"),
    );
    assert!(!each(&folder.conditions(COVER).1, "status").contains("infeasible"));
}

#[test]
fn a_proved_invariant_shows_a_path_infeasible() {
    let body = "READ CARD; ASSERT I = 2 * J, 0 <= J <= 99;
        WHILE CARD[0] = 'F & J < 99 DO I := I + 2; J := J + 1; READ CARD; ELIHW;
        IF I = 2 * J + 1 THEN NOP; FI;";
    let (_, conditions) = Folder::program("", body).conditions(COVER);
    assert_eq!(each(&conditions, "status"), "travelled travelled infeasible travelled");
}

#[test]
fn only_decks_that_meet_the_assumptions_count() {
    let body = "ASSERT NOT :REOF(1), :RDFL(1, 2) = 'Z; READ CARD; IF CARD[2] = 'Y THEN NOP; FI;";
    let (code, conditions) = Folder::program("", body).conditions(COVER);
    assert_eq!((code, &*each(&conditions, "status")), (0, "infeasible travelled"));
    assert_eq!(conditions[1]["deck"], " Z\n");
}

#[test]
fn a_deck_that_makes_the_program_fail_is_reported() {
    for (fault, words) in [("I := 1 / J;", "divisor"), ("ASSERT J = 1; NOP;", "MAIN:2.1")] {
        let folder = Folder::program("", &format!("READ CARD; IF CARD[1] = 'X THEN {fault} FI;"));
        let (code, out, err) = folder.nucleus(COVER);
        assert!(
            code == 1 && out.contains("it makes the program fail") && err.contains(words),
            "{out}{err}"
        );
    }
}

#[test]
fn with_no_solver_it_only_mutates_and_says_so() {
    let folder =
        Folder::program("", "READ CARD; IF CARD[1] = 'X THEN IF CARD[1] = 'Y THEN NOP; FI; FI;");
    let words = "cover p.nuc --effort 0.002 --solver ./absent";
    assert_eq!(each(&folder.conditions(words).1, "status"), "unknown travelled travelled");
    assert!(folder.nucleus(words).2.contains("with no solver"));
}

#[test]
fn the_report_lists_what_is_infeasible() {
    let folder = Folder::program("", "IF I = 1 THEN NOP; FI;");
    assert_eq!(folder.nucleus(&format!("{COVER} --html p.html")).0, 0);
    assert!(
        folder.read("p.html").contains("Infeasible")
            && !folder.read("p.html").contains("Not travelled")
    );
}

#[test]
#[ignore = "needs a release build"]
fn at_most_one_in_fifty_conditions_of_the_library_is_left_unknown() {
    let mut statuses = Vec::new();
    for file in library() {
        let output = Folder::empty().command("cover").arg(&file).arg("--json").output().unwrap();
        assert!(output.status.success(), "{file:?}");
        let report: Value = serde_json::from_slice(&output.stdout).unwrap();
        statuses.extend(
            report["conditions"].as_array().unwrap().iter().map(|each| each["status"].clone()),
        );
    }
    let unknown = statuses.iter().filter(|&status| status == "unknown").count();
    assert!(unknown * 50 <= statuses.len(), "{unknown} of {}", statuses.len());
}

proptest! {
    #![proptest_config(nucleus_testing::seeded(6))]

    /// The search is given too little work to travel much, so that the proofs have much to judge.
    #[test]
    fn no_condition_that_is_called_infeasible_is_ever_travelled(
        sample in Programs::default().assertions(prop::sample::select(vec!["I >= 0", "X = Y", "J < 9"]).prop_map(String::from)).strategy(),
        decks in prop::collection::vec("([A-Z0-9 ]{0,12}\n){0,4}", 20),
    ) {
        let (options, mut settings) = (sample.options, Settings::default());
        let compiled = nucleus_compiler::compile(&sample.source, &options).unwrap();
        let checker = Checker::new(&compiled, options, Default::default());
        prop_assume!(checker.conditions().count() <= 150);
        settings.effort = Some(0.002);
        let cover = Prover::of(&settings).cover(&compiled, &options, &settings, &()).unwrap();
        for deck in decks.iter().chain([&sample.deck]) {
            let Ok(run) = checker.run(deck.as_bytes(), &mut |_| true) else { continue };
            let meets_assumptions = run.failures.iter().all(|each| !each.path.is_empty());
            for (path, _) in cover.conditions.iter().filter(|(_, reach)| *reach == Reach::Infeasible) {
                prop_assert!(!meets_assumptions || !run.coverage.paths.contains_key(path), "{:?} on {:?}", path, deck);
            }
        }
    }
}
