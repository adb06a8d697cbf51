//! Which assertions fail on a run, and when the 1973 conditions do.

use nucleus_axioms::{Outcome, Trap};

use crate::{check, check_with};

/// Each failure as `name@step×count`.
#[track_caller]
fn assert_failures(procedures: &str, body: &str, expected: &[&str]) {
    let (compiled, run) = check(procedures, body, "");
    let found = run.failures.iter().map(|each| {
        format!("{}@{}×{}", compiled.assertions.get(each.assertion).name, each.step, each.count)
    });
    assert_eq!(found.collect::<Vec<_>>(), expected);
}

#[test]
fn the_run_goes_on_and_failures_come_in_order() {
    let body = "NOP; ASSERT I < 2; ASSERT I > 0; WHILE I < 4 DO I := I + 1; ELIHW;";
    assert_failures("", body, &["MAIN:1.2@1×1", "MAIN:1.1@7×3"]);
}

#[test]
fn entry_values_belong_to_each_activation() {
    let recursive = "PROCEDURE R; N := N + 1; V[N] := V[N] + N; IF N < 3 THEN ENTER R; ENTER R; FI; N := N - 1;
        ASSERT N = N.0, ALL(K IN 0..3, IF K <= N THEN V[K] = V.0[K] ELSE V[K] > V.0[K]), V[N + 1] = V.0[N + 1] + N + 1; EXIT;";
    assert_failures(
        recursive,
        "ENTER R; ASSERT V[3] = V.0[3] + 12; ASSERT V[3] = V.0[3];",
        &["MAIN:1.2@42×1"],
    );
}

#[test]
fn return_points_can_be_asserted() {
    let callee = "PROCEDURE Q; ASSERT :LVL = 0, :RTNPT[0] = MAIN:1; NOP; EXIT;";
    assert_failures(callee, "ENTER Q; ENTER Q;", &["Q:0.1@4×1"]);
}

#[test]
fn a_measure_must_fall_within_its_loop_and_may_start_afresh() {
    let nested = "NOP; ASSERT DECREASES 2 - I; WHILE I < 2 DO J := 0; ASSERT DECREASES 2 - J; WHILE J < 2 DO J := J + 1; ELIHW; I := I + 1; ELIHW;";
    assert_failures("", nested, &[]);
    assert_failures(
        "",
        "ASSERT DECREASES 5 - I / 2; WHILE I < 2 DO I := I + 1; ELIHW;",
        &["MAIN:0.1@3×1"],
    );
    assert_failures(
        "",
        "ASSERT DECREASES 1 - I; WHILE I < 2 DO I := I + 1; ELIHW;",
        &["MAIN:0.1@6×1"],
    );
}

#[test]
fn a_measure_must_be_below_the_callers_within_a_group() {
    let group = "PROCEDURE Q; ASSERT DECREASES 2 * N + 1; ENTER R; EXIT;
        PROCEDURE R; ASSERT DECREASES 2 * N; IF N > 0 THEN N := N - 1; ENTER Q; FI; EXIT;";
    assert_failures(group, "ASSERT DECREASES 0; N := 2; ENTER Q;", &[]);
    assert_failures(&group.replace("2 * N + 1", "2 * N"), "N := 1; ENTER Q;", &["R:0.1@3×2"]);
}

#[test]
fn a_trap_leaves_the_callers_paths_unfinished() {
    let (compiled, run) =
        check("PROCEDURE Q; I := 4; J := V[I]; EXIT;", "ENTER Q; ASSERT FALSE;", "");
    assert_eq!(
        (run.outcome, run.coverage.passages, run.failures.len()),
        (Outcome::Trap(Trap::Bounds), 0, 0)
    );
    assert_eq!(compiled.spell_path(&run.unfinished), "Q (0 1)");
}

#[test]
fn long_paths_and_long_sums_agree() {
    let steps = "V[I % 4] := V[(I + 1) % 4] + 1; I := I + 1; ".repeat(200);
    assert_failures(
        "",
        &format!("{steps} J := {}; ASSERT J = 600000, V[0] > V.0[0];", ["I"; 3000].join(" + ")),
        &[],
    );
}

#[track_caller]
fn assert_false_in_1973(procedures: &str, body: &str, term: &str) {
    check(procedures, body, "");
    let (_, run) = check_with(procedures, body, "", |settings| settings.as_1973 = true);
    assert!(run.mismatches.iter().any(|each| each.term == term), "{:?}", run.mismatches);
}

#[test]
fn the_three_rules_of_1973_are_false_of_some_runs() {
    assert_false_in_1973("", "WHILE I < 1 DO I := 1; ELIHW;", ":STEP=0");
    assert_false_in_1973("PROCEDURE Q; NOP; EXIT;", "ENTER Q; ASSERT :STEP = 3;", "(:STEP+1)=3");
    let looping = "PROCEDURE Q; ASSERT V[0] <= V.0[0] + 1; WHILE V[0] < 2 DO ENTER BUMP; ELIHW; EXIT; PROCEDURE BUMP; V[0] := V[0] + 1; EXIT;";
    assert_false_in_1973(looping, "ENTER Q;", "(V.1)[0]≤V[0]+1");
}
