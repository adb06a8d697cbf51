//! Inputs at the edge of what fits.

use nucleus_axioms::{Options, RunError};
use nucleus_check::{CheckError, Checker, Settings};
use nucleus_compiler::compile;

use crate::{check, check_with};

#[test]
fn a_long_chain_of_definitions_needs_little_stack() {
    let chain: String =
        (1..4990).map(|n| format!("ASSERT DEFINE F{n}(K) = F{}(K + 1);", n - 1)).collect();
    let source = format!(
        "INTEGER I; PROCEDURE MAIN; ASSERT DEFINE F0(K) = K = 4989; {chain}
         NOP; ASSERT F4989(I); I := 1; ASSERT F4989(I); EXIT; START MAIN"
    );
    let compiled = compile(&source, &Options::default()).unwrap();
    let failures = |assertions_only: bool| {
        let mut settings = Settings::default();
        (settings.assertions_only, settings.keeps_values) = (assertions_only, !assertions_only);
        let run =
            Checker::new(&compiled, Options::default(), settings).run(&b""[..], &mut |_| true);
        Vec::from_iter(run.unwrap().failures.iter().map(|each| each.step))
    };
    let small = std::thread::Builder::new().stack_size(2 << 20);
    let found = std::thread::scope(|scope| {
        small.spawn_scoped(scope, || [false, true].map(failures)).unwrap().join()
    });
    assert_eq!(found.unwrap(), [[2], [2]]);
}

#[test]
fn a_hot_assertion_that_outgrows_a_machine_integer_is_still_exact() {
    let body = "N := 1; ASSERT N * N * N / N = N * N, N * N <> 4 * 4611686018427387904;
        WHILE I < 40 DO N := 2 * N; I := I + 1; ELIHW;";
    let (_, whole) = check("", body, "");
    let (_, alone) = check_with("", body, "", |settings| settings.assertions_only = true);
    assert_eq!((whole.failures[0].step, whole.failures[0].count), (1 + 32 * 4, 1));
    assert_eq!(alone.failures, whole.failures);
}

#[test]
fn assertions_alone_read_the_whole_deck_again_after_a_failure() {
    let body =
        "READ S; ASSERT S[1] <> 'B; WHILE S[0] <> 'T DO READ S; ELIHW; ASSERT :RDHD = 40002;";
    let deck = format!("{0}B\n{0}", "A\n".repeat(20_000));
    let (_, run) = check_with("", body, &deck, |settings| settings.assertions_only = true);
    assert_eq!(
        Vec::from_iter(run.failures.iter().map(|each| (each.step, each.count))),
        [(60_001, 1)]
    );
}

#[test]
fn a_run_stops_once_it_has_done_the_work_allowed() {
    let source = "INTEGER I; PROCEDURE MAIN; ASSERT SUM(K IN 1..100, K) > 0; WHILE TRUE DO NOP; ELIHW; EXIT; START MAIN";
    let (compiled, mut settings) =
        (compile(source, &Options::default()).unwrap(), Settings::default());
    settings.most_work = Some(100_000);
    let checker = Checker::new(&compiled, Options::default(), settings);
    let (result, work) = checker
        .run_and_inspect(&b""[..], &mut |_| true, |result, ending| (result, ending.work))
        .unwrap();
    assert!(matches!(result, Err(CheckError::Stopped { error: RunError::Interrupted, .. })));
    assert!((100_000..101_000).contains(&work), "{work}");
}

#[test]
fn more_variables_than_fast_code_has_slots_are_all_checked() {
    let names = Vec::from_iter((0..66_000).map(|number| format!("X{number}"))).join(", ");
    let source = format!(
        "INTEGER {names}; PROCEDURE MAIN; ASSERT X65999 = 2 * X65529, X65529 < 5;
         WHILE X65529 < 5 DO X65529 := X65529 + 1; X65999 := X65999 + 2; X0 := X0 - 1; ELIHW; EXIT; START MAIN"
    );
    let compiled = compile(&source, &Options::default()).unwrap();
    let run = Checker::new(&compiled, Options::default(), Settings::default())
        .run(&b""[..], &mut |_| true)
        .unwrap();
    assert_eq!((run.failures[0].step, run.failures[0].count, run.mismatches), (25, 1, vec![]));
}
