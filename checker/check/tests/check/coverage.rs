//! What a check says was travelled.

use crate::{check, check_with};

#[test]
fn passages_are_counted_by_path_and_a_bare_loop_is_cut_at_its_head() {
    let (compiled, run) =
        check("", "NOP; WHILE I < 5 DO IF I = 2 THEN NOP; FI; I := I + 1; ELIHW;", "");
    let counts: Vec<_> = run
        .coverage
        .paths
        .iter()
        .map(|(path, travel)| format!("{} {}", compiled.spell_path(&path.points), travel.count))
        .collect();
    assert_eq!(
        counts,
        ["MAIN (0 1) 1", "MAIN (1 2 3 4 5 1) 1", "MAIN (1 2 4 5 1) 4", "MAIN (1 6) 1"]
    );
    assert_eq!((run.coverage.passages, run.coverage.traversals.values().sum()), (7, run.steps));
}

#[test]
fn two_paths_with_the_same_points_are_told_apart() {
    let (_, run) = check(
        "PROCEDURE Q; IF P THEN ASSERT TRUE; FI; EXIT;",
        "ENTER Q; P := TRUE; ENTER Q; ENTER Q;",
        "",
    );
    let counts: Vec<_> = run
        .coverage
        .paths
        .iter()
        .map(|(path, travel)| (path.ways[0], travel.count))
        .take(2)
        .collect();
    assert_eq!(counts, [(0, 2), (1, 1)]);
}

#[test]
fn more_paths_than_the_trie_holds_are_all_checked() {
    let tests: String =
        (0..20).map(|bit| format!("IF N / {} % 2 = 1 THEN ENTER Q; FI;", 1 << bit)).collect();
    let body = format!(
        "ASSERT I < 600; WHILE I < 600 DO N := (N * 1103515245 + 12345) % 1048576; {tests} I := I + 1; ELIHW;"
    );
    let (_, run) = check("PROCEDURE Q; J := J + 1; ASSERT J = J.0 + 1; EXIT;", &body, "");
    assert_eq!((run.coverage.paths.len(), run.failures.len(), run.failures[0].count), (602, 1, 1));
    assert_eq!(run.coverage.traversals.values().sum::<u64>(), run.steps);
}

#[test]
fn the_first_passage_and_the_first_failed_keep_their_values() {
    let body = "NOP; ASSERT I < 2; WHILE I < 3 DO I := I + 1; ELIHW;";
    let (_, run) = check_with("", body, "", |settings| settings.keeps_values = true);
    let travel = run.coverage.paths.values().nth(1).unwrap();
    let show = |passage: &nucleus_check::Passage| -> Vec<String> {
        let values = |values: &[(String, String)]| {
            values.iter().map(|(name, value)| format!(" {name}={value}")).collect::<String>()
        };
        passage
            .terms
            .iter()
            .map(|term| format!("{}{}", term.holds.unwrap(), values(&term.values)))
            .collect()
    };
    assert_eq!((travel.count, travel.failed), (3, 2));
    assert_eq!(
        show(travel.first.as_ref().unwrap()),
        ["true I=0", "true I=0", "true I=0", "true I.1=1 I=0", "true I.1=1"]
    );
    assert_eq!(
        show(travel.first_failed.as_ref().unwrap()),
        ["true I=1", "true I=1", "true I=1", "true I.1=2 I=1", "false I.1=2"]
    );
}

#[test]
fn a_value_that_is_only_shown_does_not_stop_the_run_at_a_bad_card() {
    let body = "READ S; ASSERT P -> :RDFL(3, 1) = 'A; ASSERT :RDFL(1, 1) = 'A;";
    let (_, run) = check_with("", body, "A\n{\n", |settings| settings.keeps_values = true);
    assert_eq!((run.steps, run.failures, run.mismatches), (2, vec![], vec![]));
}
