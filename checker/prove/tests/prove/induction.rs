//! `ASSERT LEMMA` and `ASSERT USE`.

use std::cell::Cell;

use nucleus_compiler::{Compiled, compile};
use nucleus_prove::Verdict::{Proved, Refuted, Unproved};
use nucleus_prove::{Finding, Obligation, Report, Settings, Verdict, prove};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::TestRunner;

use crate::{check, hasty, patient};

const POW: &str = "ASSERT DEFINE POW(B, E) = IF E <= 0 THEN 1 ELSE B * POW(B, E - 1);";

fn program(body: &str) -> Compiled {
    let source = format!(
        "INTEGER I, J; INTEGER ARRAY V[4]; CHARACTER ARRAY CARD[2];
         PROCEDURE MAIN; {POW} NOP; {body} NOP; EXIT; START MAIN"
    );
    let compiled = compile(&source, &Default::default()).unwrap();
    assert!(compiled.assertions.all().iter().all(|each| !each.is_prose()), "{source}");
    compiled
}

fn report(compiled: &Compiled, settings: &Settings) -> Report {
    prove(compiled, &Default::default(), settings, &()).unwrap()
}

/// Those of the lemmas and of the USEs, in order.
fn of_lemmas(compiled: &Compiled, report: Report) -> Vec<Obligation> {
    report.obligations.into_iter().filter(|each| each.kind(compiled) == "lemma").collect()
}

#[track_caller]
fn verdict(body: &str) -> Verdict {
    report(&program(body), &hasty()).verdict()
}

#[test]
fn textbook_lemmas_are_proved_with_no_help() {
    let compiled = compile(include_str!("induction.nuc"), &Default::default()).unwrap();
    let lemmas = of_lemmas(&compiled, report(&compiled, &patient()));
    assert_eq!(lemmas.len(), 15);
    assert!(lemmas.iter().all(crate::is_sure), "{lemmas:#?}");
}

#[test]
fn a_use_hands_the_prover_its_instance_and_nothing_else_does() {
    let with = |hint| {
        format!(
            "ASSERT LEMMA MORE(E) = POW(2, E) > E; READ CARD; I := 1000 * INTEGER(CARD[1]);
             {hint} ASSERT POW(2, I) > I;"
        )
    };
    assert_eq!(verdict(&with("ASSERT USE MORE(I);")), Proved);
    assert_eq!(verdict(&with("")), Verdict::Unknown);
}

#[test]
fn a_false_lemma_gets_values_that_break_it() {
    for (lemma, expected) in [
        ("L(B, E) = POW(B, E) >= 1", &[("B", "0"), ("E", "1")][..]),
        ("L(N) = N <> 123456", &[("N", "123456")]),
        ("L(CHARACTER C) = C <> 'Q", &[("C", "'Q'")]),
        ("L(INTEGER ARRAY A) = A[0] <> 77", &[("A[0]", "77")]),
        ("L(N) = I.0 <> 5", &[("I.0", "5")]),
        ("L(N) = 1 / N = 1 / N", &[("N", "0")]),
    ] {
        let compiled = program(&format!("ASSERT LEMMA {lemma};"));
        let lemmas = of_lemmas(&compiled, report(&compiled, &patient()));
        let Finding::Unproved(model) = &lemmas[0].finding else { panic!("{lemma}: {lemmas:?}") };
        let values = model.snapshots[0].values.iter().map(|(name, value)| (&name[..], &value[..]));
        assert_eq!(values.collect::<Vec<_>>(), expected, "{lemma}");
    }
}

#[test]
fn nothing_follows_from_a_false_or_a_circular_lemma() {
    for lemmas in [
        "ASSERT LEMMA L(N) = N > N;",
        // Each would follow from the other, and the first from itself one step away.
        "ASSERT LEMMA K(N) = POW(2, N) < 0; ASSERT LEMMA L(N) = POW(2, N + 1) < 0;",
        // Its step holds, but it has no base.
        "ASSERT LEMMA L(N) = N < -10000000000000000000000;",
        "ASSERT DEFINE F(N) = F(N) + 1; ASSERT LEMMA L(N) = F(N) = F(N) + 1;",
    ] {
        let compiled = program(&format!("{lemmas} ASSERT USE L(0); ASSERT I = 1;"));
        let report = report(&compiled, &hasty());
        let is_lemma = |each: &&Obligation| {
            each.kind(&compiled) == "lemma" && each.arrival == nucleus_prove::Arrival::Any
        };
        assert!(report.obligations.iter().filter(is_lemma).all(|it| it.verdict() != Proved));
        let assertion = report.obligations.iter().find(|each| each.claim.assertion().is_some());
        assert_eq!(assertion.unwrap().verdict(), Unproved, "{lemmas}");
    }
}

#[test]
fn the_arguments_of_a_use_must_have_values() {
    let with = |subscript| {
        let body = format!(
            "ASSERT LEMMA L(N) = N = N; READ CARD; I := INTEGER(CARD[1]); ASSERT USE L(V[{subscript}]);"
        );
        report(&program(&body), &patient()).verdict()
    };
    assert_eq!([with("I % 5"), with("I")], [Proved, Refuted]);

    let compiled = program("ASSERT LEMMA L(N) = N > 0; ASSERT USE L(0);");
    let lemmas = of_lemmas(&compiled, report(&compiled, &patient()));
    assert_eq!(lemmas.iter().map(Obligation::verdict).collect::<Vec<_>>(), [Unproved, Proved]);
}

const FORMS: &str = "(a + b); (a - b); (a * b); (a / 2); (a % 3); ABS(a); MAX(a, b); POW(2, a % 9); \
    POW(a, N); STEPS(a); STEPS(M); SUM(K IN 0..N, K); SUM(K IN M..N, a); COUNT(K IN M..N, K > a); \
    (IF a < b THEN a ELSE b + 1)";

fn integer() -> impl Strategy<Value = String> + Clone {
    let leaves = select(&["M", "N", "N", "0", "1", "(N + 1)"][..]).prop_map(String::from);
    leaves.prop_recursive(2, 3, 2, |inner| {
        let forms = select(FORMS.split("; ").collect::<Vec<_>>());
        (forms, inner.clone(), inner)
            .prop_map(|(form, a, b)| form.replace('a', &a).replace('b', &b))
    })
}

/// `check` tries each lemma on every pair of small values. Each lemma is moved so that those values
/// lie far from 0, where the prover's own guesses cannot see that it is false, and only the
/// soundness of its induction stands in the way.
#[test]
fn no_lemma_that_is_false_on_small_values_is_proved() {
    let (proved, broken) = (Cell::new(0), Cell::new(0));
    let premise = select(&["TRUE", "N >= 0", "0 <= M <= N", "M >= 1 AND N >= 1"][..]);
    let cases = (premise, integer(), select(&["=", "<=", ">="][..]), integer());
    let config = ProptestConfig { max_shrink_iters: 20, ..nucleus_testing::seeded(24) };
    let result = TestRunner::new(config).run(&cases, |(premise, left, relation, right)| {
        let compiled = program(&format!(
            "ASSERT DEFINE STEPS(K) = IF K <= 0 THEN 0 ELSE 1 + STEPS(K - 2);
             ASSERT DEFINE CLAIM(M, N) = {premise} -> {left} {relation} {right};
             ASSERT LEMMA L(M, N) = M < 990 OR CLAIM(M - 1000, N - 1000);
             ASSERT 0 <= I <= 81;
             WHILE I < 81 DO ASSERT USE L(997 + I / 9, 997 + I % 9); I := I + 1; ELIHW;"
        ));
        let run = check(&compiled, Default::default(), "").unwrap();
        let is_false = run.failed_uses.iter().any(|each| !each.explanation.is_limit);
        let is_proved = of_lemmas(&compiled, report(&compiled, &hasty()))[0].verdict() == Proved;
        prop_assert!(!(is_false && is_proved), "{premise} -> {left} {relation} {right}");
        proved.set(proved.get() + usize::from(is_proved));
        broken.set(broken.get() + usize::from(is_false));
        Ok(())
    });
    result.unwrap();
    assert!(proved.get() >= 3 && broken.get() >= 8, "{proved:?} proved, {broken:?} false");
}
