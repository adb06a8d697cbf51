//! Typed and array parameters, and the instances of lemmas.

use nucleus_check::Run;

use crate::{check, check_with};

const TOTAL: &str =
    "ASSERT DEFINE TOTAL(INTEGER ARRAY A, M) = IF M < 0 THEN 0 ELSE TOTAL(A, M - 1) + A[M];";

fn values(run: &Run) -> String {
    let why = run
        .failures
        .iter()
        .map(|each| &each.explanation)
        .chain(run.failed_uses.iter().map(|each| &each.explanation));
    let pairs = why.flat_map(|why| &why.values).map(|(name, value)| format!("{name}={value}"));
    pairs.collect::<Vec<_>>().join(" ")
}

#[test]
fn an_array_parameter_takes_the_present_array_or_its_entry_value() {
    let bump =
        "PROCEDURE Q; V[I] := V[I] + 5; ASSERT TOTAL(V, BOUND(V)) = TOTAL(V.0, 3) + 5; EXIT;";
    let body = format!(
        "{TOTAL} NOP; ASSERT TOTAL(V, 3) = 5 * I; WHILE I < 4 DO ENTER Q; I := I + 1; ELIHW;"
    );
    let (_, run) = check(bump, &body, "");
    assert_eq!((run.failures, run.coverage.arrivals), (vec![], vec![4, 5]));
}

#[test]
fn a_failure_within_a_definition_names_its_parameters_and_cells() {
    let body = "ASSERT DEFINE ONLY(CHARACTER ARRAY T, CHARACTER C, BOOLEAN B) = ALL(K IN 1..BOUND(T), T[K] = C);
        READ S; ASSERT ONLY(S, 'A, P);";
    assert_eq!(values(&check("", body, "AAB").1), "C='A' B=FALSE K=3 T[K]='B'");
    let (_, run) = check("", &format!("{TOTAL} ASSERT TOTAL(V, 4) = 0;"), "");
    assert_eq!(run.failures[0].explanation.reason, "subscript 4 is outside V[0..3]");
}

#[test]
fn each_instance_that_is_reached_is_evaluated() {
    let callee = "PROCEDURE Q; ASSERT USE SMALL(N); N := N + 2; ASSERT USE SMALL(N.0); EXIT;";
    let body = "ASSERT LEMMA SMALL(M) = M < 5; WHILE I < 8 DO I := I + 1; ASSERT USE SMALL(I); NOP; ELIHW;
        ENTER Q; ENTER Q; ENTER Q; ENTER Q; ASSERT USE SMALL(N - 4); IF P THEN ASSERT USE SMALL(9); NOP; FI;";
    for adjust in
        [|_: &mut _| {}, |settings: &mut nucleus_check::Settings| settings.assertions_only = true]
    {
        let (_, run) = check_with(callee, body, "", adjust);
        let failed =
            Vec::from_iter(run.failed_uses.iter().map(|each| (each.index, each.step, each.count)));
        assert_eq!(failed, [(2, 18, 4), (0, 43, 1), (1, 44, 1)]);
        assert_eq!(
            (values(&run), run.coverage.use_arrivals),
            ("M=5 M=6 M=6".to_owned(), vec![4, 4, 8, 1, 0])
        );
    }
}
