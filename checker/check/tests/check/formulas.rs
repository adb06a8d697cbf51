//! The value of each form, and what is said when it fails.

use crate::check;

const SETUP: &str = "I := 7; J := -2; V[1] := 5; V[3] := -2; READ S; WRITE S;";

/// What is said of the assertion, after [`SETUP`] on one card; `None` if it holds.
#[track_caller]
fn failure(assertion: &str) -> Option<String> {
    let (_, run) = check("", &format!("{SETUP} ASSERT {assertion};"), "AB\n");
    let explanation = &run.failures.first()?.explanation;
    let values = explanation.values.iter().map(|(name, value)| format!("; {name} = {value}"));
    Some(explanation.reason.clone() + &values.collect::<String>())
}

#[track_caller]
fn assert_holds(assertion: &str) {
    assert_eq!(failure(assertion), None);
}

#[track_caller]
fn assert_fails(assertion: &str, expected: &str) {
    assert_eq!(failure(assertion).as_deref(), Some(expected));
}

#[test]
fn arithmetic_truncates_and_never_overflows() {
    assert_holds(
        "I / J = -3, I % J = 1, -I / 2 = -3, -I % 2 = -1, MIN(I, J) = J, MAX(I, J) = I, ABS(J) = 2",
    );
    assert_holds(
        "(-9223372036854775807 - 1) / -1 = 9223372036854775808, (-9223372036854775807 - 1) % -1 = 0",
    );
    assert_holds(
        "-100000000000000000000001 / 10 = -10000000000000000000000, -100000000000000000000001 % 10 = -1",
    );
    assert_holds(
        "CHARACTER(-18446744073709551617) = 'A, BOOLEAN(-3), ~BOOLEAN('B), INTEGER(TRUE) = 1, FALSE < TRUE",
    );
}

#[test]
fn each_connective_has_its_truth_table_wherever_it_stands() {
    type Connective = fn(bool, bool) -> bool;
    let connectives: [(&str, Connective); 6] = [
        ("a & b", |a, b| a && b),
        ("a | b", |a, b| a || b),
        ("a -> b", |a, b| !a || b),
        ("a <-> b", |a, b| a == b),
        ("IF a THEN b", |a, b| !a || b),
        ("0 < INTEGER(a) = INTEGER(b)", |a, b| a && b),
    ];
    for (text, meaning) in connectives {
        for (a, b) in [(false, false), (false, true), (true, false), (true, true)] {
            let formula = text
                .replace('a', &a.to_string().to_uppercase())
                .replace('b', &b.to_string().to_uppercase());
            for (placed, expected) in
                [(formula.clone(), meaning(a, b)), (format!("~({formula})"), !meaning(a, b))]
            {
                assert_eq!(failure(&placed).is_none(), expected, "{placed}");
            }
        }
    }
}

#[test]
fn formulas_evaluate_no_more_than_they_need() {
    assert_holds("I < 4 -> V[I] = 0, I > 3 | V[I] = 0, ~(I < 4 & V[I] = 0), ~(I < 4 < V[I])");
    assert_holds(
        "(IF I < 4 THEN V[I] ELSE 0) = 0, SOME(K IN 0..9, V[K] < 0), ~ALL(K IN 0..9, V[K] = 0)",
    );
}

#[test]
fn folds_range_upward_and_may_be_empty() {
    assert_holds(
        "SUM(K IN 0..3, V[K]) = 3, COUNT(I IN 0..3, V[I] = 0) = 2, SUM(K IN 1..3, SUM(M IN 1..K, M)) = 10",
    );
    assert_holds("ALL(K IN 1..0, FALSE), ~SOME(K IN 1..0, TRUE), COUNT(K IN 1..0, TRUE) = 0");
    assert_holds("COUNT(K IN 9223372036854775806..9223372036854775809, TRUE) = 4");
}

#[test]
fn files_reach_back_and_ahead() {
    assert_holds(
        ":RDFL(1, 2) = 'B, :RDFL(1, 80) = ' ', :REOF(2), :REOF(99999999999999999999), :WTFL(1, 132) = ' ', ~:WEOF(1)",
    );
    assert_fails(":REOF(0)", "there is no read record 0");
    assert_fails(":WEOF(2)", "there is no written record 2");
    assert_fails(":RDFL(2, 1) = 'A", "read record 2 is an end of file, which has no columns");
    assert_fails(":RDFL(1, 81) = 'A", "column 81 is outside 1..80");
}

#[test]
fn an_undefined_value_fails_even_under_negation() {
    assert_fails("~(V[I] <> V[I])", "subscript 7 is outside V[0..3]; I = 7");
    assert_fails("I / N = I / N", "it divides by zero; I = 7; N = 0");
    assert_fails(":RTNPT[0] = MAIN:0", "subscript 0 is outside :RTNPT[0..-1]");
}

#[test]
fn a_failure_names_its_conjunct_its_index_and_its_values() {
    assert_fails("I = 7, P | J > 0, N = 1", "it is false; P = FALSE; J = -2");
    assert_fails(
        "ALL(K IN 0..3, K > 0 -> V[K] >= V.0[K])",
        "it is false; K = 3; V[K] = -2; V.0[K] = 0",
    );
    assert_fails("I = SUM(K IN 0..3, V[K])", "it is false; I = 7; SUM(K IN 0..3,V[K]) = 3");
    assert_fails(
        "DEFINE SMALL(K) = 0 <= V[K] < I; ASSERT SMALL(1), SMALL(3)",
        "it is false; K = 3; V[K] = -2; I = 7",
    );
}

#[test]
fn definitions_recurse_deeply_and_twice_over() {
    assert_holds("DEFINE T(K) = IF K = 0 THEN 0 ELSE K + T(K - 1); ASSERT T(50000) = 1250025000");
    assert_holds(
        "DEFINE F(K) = IF K < 2 THEN K ELSE F(K - 1) + F(K - 2); ASSERT F(100) = 354224848179261915075",
    );
    assert_holds("DEFINE D(A, B) = A - B; ASSERT D(D(9, 1), D(5, SUM(K IN 1..2, D(K, 0)))) = 6");
}

#[test]
fn a_limit_is_named() {
    let depth = "it passes the depth limit of 1000000 pending calls; does the definition end?";
    assert_fails("DEFINE F(K) = F(K) + 1; ASSERT F(0) = 0", depth);
    let size = "it passes the size limit of 65536 bits for an integer";
    assert_fails("DEFINE F(K) = F(K * K); ASSERT F(2) = 0", size);
    // Skipped operations are charged too, so this reaches the limit quickly.
    let long_body = format!("ALL(K IN 0..10000000000000, TRUE | {} = 0)", ["K"; 4000].join("+"));
    assert_fails(&long_body, "it passes the work limit of 400000000 operations");
}
