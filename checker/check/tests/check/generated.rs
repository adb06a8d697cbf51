//! The conditions never disagree with a run, whatever is asserted.

use nucleus_check::{Checker, Run, Settings};
use nucleus_compiler::compile;
use nucleus_testing::programs::Programs;
use proptest::prelude::*;
use proptest::sample::select;

fn integer() -> impl Strategy<Value = String> + Clone {
    const LEAVES: &str = "0 1 3 I J X Y.0 I.0 :STEP :STEP.0 :RDHD :RDHD.0 :WTHD :WTHD.0 :LVL :LVL.0 G(I) INTEGER(C.0)";
    select(LEAVES.split(' ').collect::<Vec<_>>()).prop_map(String::from).prop_recursive(
        2,
        6,
        2,
        |inner| {
            const FORMS: &[&str] = &[
                "(a + b)",
                "(a * b)",
                "(a / b)",
                "A[a]",
                "A.0[ABS(a) % 10]",
                "INTEGER(CARD.0[a])",
                "MAX(a, b)",
                "SUM(M IN 0..9, A[M] - A.0[M])",
                "INTEGER(:RDFL(a, 1))",
                "INTEGER(:WTFL(a, 2))",
                "INTEGER(:RTNPT[a] = MAIN:1)",
            ];
            (select(FORMS), inner.clone(), inner).prop_map(fill)
        },
    )
}

fn assertion() -> impl Strategy<Value = String> {
    const FORMS: &[&str] = &[
        "a <= b",
        "a = b",
        "(a + b) % 2 = 0",
        "P -> a > b",
        ":REOF(a) | :WEOF(b)",
        "DECREASES a",
        "X IS ABOUT a",
        "ALL(M IN 0..:LVL, :RTNPT[M] = :RTNPT.0[M])",
        "DEFINE G(M) = X + B[M] - B.0[M] + :STEP",
    ];
    (select(FORMS), integer(), integer()).prop_map(fill)
}

/// Assertions that can be compiled into the program, and that often hold throughout.
fn mostly_true() -> impl Strategy<Value = String> {
    const LEAVES: &[&str] = &[
        "0",
        "3",
        "I",
        "X",
        "Y.0",
        ":STEP",
        ":STEP.0",
        ":RDHD",
        ":WTHD.0",
        ":LVL",
        "A[I]",
        "INTEGER(C)",
    ];
    const FORMS: &[&str] = &[
        "a = a",
        "a <= b OR b < a",
        "MIN(a, b) <= MAX(a, b)",
        "0 <= I <= 9 -> A[I] = A[I]",
        "COUNT(M IN 0..3, M > a) <= 4",
        ":STEP.0 <= :STEP < 40 OR a <= b",
        "DECREASES 100000 - :STEP",
        "DECREASES ABS(a)",
    ];
    let leaf = || select(LEAVES).prop_map(String::from);
    (select(FORMS), leaf(), leaf()).prop_map(fill)
}

fn fill((form, a, b): (&str, String, String)) -> String {
    form.replace('a', &a).replace('b', &b)
}

proptest! {
    #![proptest_config(nucleus_testing::seeded(150))]

    #[test]
    fn fuzz_no_run_of_either_engine_gives_a_mismatch(sample in Programs::default().assertions(assertion()).strategy()) {
        let compiled = compile(&sample.source, &sample.options).unwrap();
        let check = |uses_axioms, keeps_values| {
            let mut settings = Settings::default();
            (settings.uses_axioms, settings.keeps_values) = (uses_axioms, keeps_values);
            let checker = Checker::new(&compiled, sample.options, settings);
            (checker.run(sample.deck.as_bytes(), &mut |_| true).ok(), checker)
        };
        let ((vm, _), (axioms, checker)) = (check(false, false), check(true, true));
        prop_assert_eq!(vm.is_some(), axioms.is_some(), "a bad card stops both");
        let (Some(vm), Some(axioms)) = (vm, axioms) else { return Ok(()) };
        prop_assert_eq!((&vm.mismatches, &axioms.mismatches), (&vec![], &vec![]));
        prop_assert_eq!((vm.steps, &vm.failures, vm.coverage.passages), (axioms.steps, &axioms.failures, axioms.coverage.passages));
        // Only the run that keeps no values ends its paths in fast code.
        let counts = |run: &Run| Vec::from_iter(run.coverage.paths.iter().map(|(path, each)| (path.clone(), each.count, each.failed)));
        prop_assert_eq!((counts(&vm), &vm.coverage.arrivals), (counts(&axioms), &axioms.coverage.arrivals));
        prop_assert_eq!((vm.coverage.traversals.values().sum::<u64>(), &vm.coverage.traversals), (vm.steps, &axioms.coverage.traversals));
        for (path, travel) in &axioms.coverage.paths {
            let condition = checker.conditions().condition(path);
            let terms = condition.assumes.len() + condition.terms.len() + condition.concludes.len();
            prop_assert_eq!(travel.first.as_ref().map(|passage| passage.terms.len()), Some(terms));
        }
    }

    #[test]
    fn fuzz_assertions_alone_give_the_same_first_verdict(sample in Programs::default().assertions(mostly_true()).strategy()) {
        let compiled = compile(&sample.source, &sample.options).unwrap();
        let check = |assertions_only| {
            let mut settings = Settings::default();
            settings.assertions_only = assertions_only;
            let run = Checker::new(&compiled, sample.options, settings).run(sample.deck.as_bytes(), &mut |_| true);
            run.ok().map(|run| (run.outcome, run.point, run.steps, run.failures, run.coverage.arrivals))
        };
        prop_assert_eq!(check(true), check(false));
    }
}
