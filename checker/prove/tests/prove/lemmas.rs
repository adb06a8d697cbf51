//! The lemmas are true. The state is fixed, by facts that only a solver can use, so a formula and
//! its opposite cannot both be proved unless some lemma is false of that state. On the one that
//! is false, the prover goes through all the lemmas that it has.

use std::cell::Cell;

use nucleus_compiler::compile;
use nucleus_prove::prove;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::TestRunner;

use crate::{broken_promises, check, hasty, is_sure};

/// The percentage of the formulas that must be proved or have their opposite proved.
const LEAST_DECIDED: usize = 80;

const FORMS: &str = "(a + b); (a - b); (a * b); (a * b); (a / b); (a % b); (a / 2); (a % 3); \
    (a / (-2)); (a % (-4)); (a * (b / 2)); ABS(a); MIN(a, b); V[a]; V[ABS(a) % 5]; W[ABS(a) % 5]; \
    INTEGER(CHARACTER(a)); INTEGER(BOOLEAN(a)); (IF a < b THEN a ELSE b + 1); \
    SUM(K IN 0..4, V[K]); SUM(K IN I..J, W[K]); SUM(K IN 1..J, V[K - 1]); SUM(K IN a..b, K); \
    SUM(K IN 0..J, 2 * V[K] - a); SUM(K IN I..4, V[K] * W[K]); COUNT(K IN 0..4, V[K] > a); \
    COUNT(K IN I..J, V[K] <= a); COUNT(K IN 0..4, W[K] = V[K]); COUNT(K IN 0..4, K <> a); \
    SUM(L IN 0..J, COUNT(K IN 0..L, V[K] < W[L])); INTEGER(ALL(K IN 0..J, V[K] <= a)); \
    INTEGER(SOME(K IN I..5, W[K] = a)); INTEGER(ALL(K IN I..3, V[K] <= V[K + 1])); \
    INTEGER(ALL(K IN 1..J, W[K] < W[K - 1])); INTEGER(ALL(K IN 0..J, SOME(L IN 0..4, V[K] = W[L]))); \
    POWER(a, J); SUM(K IN 0..J, ABS(V[K])); SUM(K IN 0..I, ABS(V[K])); \
    (a % Y + b % Y + (a + b) % Y); (a % J + b % J + a % b % J); TOTAL(J); TOTAL(a); GCD(a, b)";

fn integer() -> impl Strategy<Value = String> + Clone {
    let leaves = select(&["X", "Y", "I", "J", "0", "1", "2", "(-3)"][..]).prop_map(String::from);
    leaves.prop_recursive(2, 4, 2, |inner| {
        let forms = select(FORMS.split("; ").collect::<Vec<_>>());
        (forms, inner.clone(), inner)
            .prop_map(|(form, a, b)| form.replace('a', &a).replace('b', &b))
    })
}

/// The last column of the card picks the formula or its opposite.
fn program(columns: &[u8], formula: &str) -> String {
    let fixed = columns
        .iter()
        .zip(1..)
        .map(|(&digit, column)| format!("INTEGER(:RDFL(1, {column})) = {}", 27 + digit));
    let cells = (0..5).map(|cell| {
        format!("V[{cell}] := INTEGER(CARD[{}]) - 31; W[{cell}] := V[{cell}];", cell + 5)
    });
    format!(
        "INTEGER X, Y, I, J; INTEGER ARRAY V[4], W[4]; CHARACTER ARRAY CARD[10];
         PROCEDURE MAIN;
           ASSERT DEFINE POWER(B, E) = IF E <= 0 THEN 1 ELSE B * POWER(B, E - 1);
           ASSERT DEFINE TOTAL(N) = IF N < 0 THEN 0 ELSE W[N] + TOTAL(N - 1);
           ASSERT DEFINE GCD(A, B) = IF B = 0 THEN A ELSE GCD(B, A % B);
           ASSERT ~:REOF(1), {};
           READ CARD; X := INTEGER(CARD[1]) - 31; Y := INTEGER(CARD[2]) - 31;
           I := (INTEGER(CARD[3]) - 27) / 4; J := (INTEGER(CARD[4]) - 27) / 2;
           {} W[I] := X; W[J] := V[I];
           IF CARD[10] = 'T THEN ASSERT {formula}; NOP; ELSE ASSERT ~({formula}); NOP; FI;
         EXIT; START MAIN",
        fixed.collect::<Vec<_>>().join(", "),
        cells.collect::<String>(),
    )
}

#[test]
fn no_false_formula_is_proved() {
    let (decided, tried) = (Cell::new(0), Cell::new(0));
    let relation = (integer(), select(&["=", "<=", "<"][..]), integer());
    let cases = (proptest::array::uniform9(0..10_u8), relation);
    let config = ProptestConfig { max_shrink_iters: 50, ..nucleus_testing::seeded(40) };
    let result = TestRunner::new(config).run(&cases, |(columns, (left, relation, right))| {
        let source = program(&columns, &format!("{left} {relation} {right}"));
        let options = Default::default();
        let compiled = compile(&source, &options).unwrap();
        prop_assert!(compiled.assertions.all().iter().all(|each| !each.is_prose()), "{source}");
        let report = prove(&compiled, &options, &hasty(), &()).unwrap();
        let digits: String = columns.iter().map(u8::to_string).collect();
        for choice in ['T', 'F'] {
            let run = check(&compiled, options, &format!("{digits}{choice}\n")).unwrap();
            prop_assert!(broken_promises(&report, &run).is_empty(), "{source}");
        }
        let asserted = report.obligations.iter().filter(|each| each.claim.assertion().is_some());
        tried.set(tried.get() + 1);
        decided.set(decided.get() + asserted.skip(1).filter(|each| is_sure(each)).count());
        Ok(())
    });
    result.unwrap();
    // Either the formula or its opposite is true, so a prover that has stopped deciding fails too.
    let (decided, tried) = (decided.get(), tried.get());
    assert!(100 * decided >= LEAST_DECIDED * tried, "only {decided} of {tried} are decided");
    println!("{decided} of {tried} are decided");
}
