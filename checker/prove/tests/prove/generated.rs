//! Nothing that is called proved fails in a run, on generated programs and decks.

use std::cell::Cell;
use std::time::Duration;

use nucleus_axioms::Options;
use nucleus_compiler::{Compiled, compile};
use nucleus_prove::{Arrival, Claim, Report, Settings, Verdict, prove};
use nucleus_testing::programs::Programs;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::TestRunner;

use crate::{broken_promises, check, hasty};

/// Each is true at some points of some programs, and most are true only by a frame.
const GUESSES: &str = "X = X.0; Y = Y.0; Z = Z.0; I = I.0; P = P.0; C = C.0; X >= X.0; Y <= Y.0; \
    0 <= I <= 9; I <= 4; 0 <= J <= 8; J = 1; K = 2; I > 0; X = 0; Y = 0; Z >= 0; X <> Y; P; ~Q; \
    :RDHD = :RDHD.0; :RDHD > :RDHD.0; :RDHD <= 1; :WTHD = :WTHD.0; :WTHD > 0; :WTHD = 0; \
    :LVL = -1; :LVL <= 0; :LVL <= 1; :LVL >= 1; :LVL = :LVL.0; :STEP > :STEP.0; :STEP >= 3; \
    :STEP <= :STEP.0 + 4; :LVL >= 0 -> :RTNPT[:LVL] = :RTNPT.0[:LVL]; \
    :LVL >= 0 -> :RTNPT[0] <> MAIN:1; ALL(M IN 0..9, A[M] = A.0[M]); A[1] = A.0[1]; A[I] = A[I]; \
    SUM(M IN 0..9, A[M]) = SUM(M IN 0..9, A.0[M]); COUNT(M IN 0..9, A[M] > 0) <= 8; \
    ALL(M IN 0..8, A[M] <= A[M + 1]); TOTAL(9) = SUM(M IN 0..9, A.0[M]); TOTAL(0) = A.0[0]; \
    CARD[0] = 'F -> CARD[1] = :RDFL(:RDHD, 1); :RDHD > 0 -> (:REOF(:RDHD) <-> CARD[0] = 'T); \
    :WTHD > 0 -> :WEOF(:WTHD) | :WTFL(:WTHD, 1) = LINE[1]; :WTHD > 0 -> ~:WEOF(1); \
    X % 2 >= 0; X / 2 * 2 <= X; X / Y = X / Y; DECREASES 9 - I; DECREASES I; DECREASES 9 - J";

const DEFINITION: &str = "ASSERT DEFINE TOTAL(N) = IF N < 0 THEN 0 ELSE A[N] + TOTAL(N - 1);";

/// None of these can trap.
const SAFE: &str = "X := X % 100 + 1; Y := Y % 100 - 1; Z := X % 7; X := Y / 2; Y := A[4] % 50; \
    X := INTEGER(CARD[1]) - 30; Y := INTEGER(CARD[2]) - 30; J := INTEGER(CARD[3]) % 9; K := 2; \
    A[INTEGER(C) % 10] := X; Z := A[1]; A[1] := A[2]; A[2] := A[3] / 3; P := X < Y; Q := ~P; \
    C := CARD[4]; LINE[1] := C; READ CARD; READ CARD; WRITE LINE; WRITE CARD; {call}; {call}; \
    {call}; GO TO INSIDE; RETURN; NOP";

fn one_of(texts: &'static str) -> impl Strategy<Value = String> + Clone {
    select(texts.split("; ").collect::<Vec<_>>()).prop_map(String::from)
}

fn guesses() -> impl Strategy<Value = String> + Clone {
    vec(one_of(GUESSES), 1..6).prop_map(|all| all.join("; ASSERT "))
}

/// After it come guesses that it has altered nothing.
fn counted_loop((invariant, body): (String, String)) -> String {
    format!(
        "I := 0; OLDX := X; OLDZ := Z; OLDC := CARD[1];
         ASSERT TRUE; {invariant} WHILE I < 4 DO I := I + 1; {body} ELIHW;
         ASSERT X = OLDX; ASSERT Z = OLDZ; ASSERT CARD[1] = OLDC; NOP;\n"
    )
}

/// Programs that never trap, so that they are wholly proved once their wrong guesses are gone.
fn safe_programs() -> impl Strategy<Value = String> {
    let asserted = || guesses().prop_map(|text| format!("ASSERT {text};\n"));
    let simple = one_of(SAFE).prop_map(|text| text + ";\n");
    let statement = simple.prop_recursive(2, 8, 3, move |inner| {
        let body = || vec(inner.clone(), 1..4).prop_map(|all| all.concat());
        let test = || one_of("P; X < Y; CARD[1] > '4; CARD[0] = 'F; A[1] = 0");
        prop_oneof![
            (test(), body(), body()).prop_map(|(test, then, other)| {
                format!("IF {test} THEN {then} ELSE {other} FI;\n")
            }),
            (asserted(), body()).prop_map(counted_loop),
            (asserted(), body()).prop_map(|(assertion, body)| format!("NOP; {assertion}{body}")),
        ]
    });
    let procedure = |callee: &'static str| {
        let calling = statement.clone().prop_map(|text| text + "{call};");
        let first = (asserted(), calling).prop_map(counted_loop);
        let body =
            (first, vec(statement.clone(), 0..4)).prop_map(|(first, rest)| first + &rest.concat());
        (asserted(), body, asserted(), asserted()).prop_map(move |(before, body, inside, after)| {
            let body = body.replace("{call}", callee);
            format!(
                "{before}{body} ASSERT TRUE; {inside} WHILE K < 3 DO K := K + 1; \
                 INSIDE: Z := Z / 2; ELIHW; {after} EXIT;\n"
            )
        })
    };
    let procedures = (procedure("NOP"), procedure("ENTER LEAF"), procedure("ENTER ONE"));
    procedures.prop_map(|(leaf, one, main)| {
        format!(
            "INTEGER I, J, K, X, Y, Z, OLDX, OLDZ; INTEGER ARRAY A[9]; BOOLEAN P, Q; CHARACTER C, OLDC;
             CHARACTER ARRAY CARD[12], LINE[9];
             PROCEDURE LEAF;\n{leaf}PROCEDURE ONE;\n{one}PROCEDURE MAIN;\nREAD CARD;{main}START MAIN"
        )
    })
}

fn decks() -> impl Strategy<Value = Vec<String>> {
    let column = select(&b" 0123456789AFTZ#"[..]).prop_map(char::from);
    let card =
        prop_oneof![9 => vec(column, 0..5).prop_map(String::from_iter), 1 => Just("~EOF".into())];
    vec(
        vec(card, 0..5).prop_map(|cards| cards.iter().map(|card| format!("{card}\n")).collect()),
        12,
    )
}

/// Proves the program, and again without the assertions that were not proved, so many times.
/// Every report on the way is held against the runs.
fn prove_and_weaken(
    source: &str,
    limited: Options,
    decks: &[String],
    settings: &Settings,
    mut rounds: u32,
) -> Result<(Compiled, Report), TestCaseError> {
    let mut source =
        source.replacen("PROCEDURE LEAF;", &format!("PROCEDURE LEAF; {DEFINITION}"), 1);
    let mut options = limited;
    options.max_steps = None;
    loop {
        let compiled = compile(&source, &options).unwrap();
        let report = prove(&compiled, &options, settings, &()).unwrap();
        for (deck, run) in
            decks.iter().filter_map(|deck| Some((deck, check(&compiled, limited, deck)?)))
        {
            let broken = broken_promises(&report, &run);
            prop_assert!(broken.is_empty(), "{broken:?}\non {deck:?}, in\n{source}");
        }
        let is_vacuous = report.verdict() == Verdict::Vacuous;
        let open = report.obligations.iter().filter(|each| {
            each.verdict() != Verdict::Proved && (!is_vacuous || each.arrival == Arrival::Start)
        });
        let mut spans: Vec<_> = open
            .filter_map(|each| each.claim.assertion())
            .map(|id| compiled.assertions.get(id).span)
            .map(|span| span.start as usize..span.end as usize)
            .filter(|span| !source[span.clone()].contains("TRUE"))
            .collect();
        rounds -= 1;
        if spans.is_empty() || rounds == 0 {
            return Ok((compiled, report));
        }
        spans.sort_by_key(|span| std::cmp::Reverse(span.start));
        spans.dedup();
        for span in spans {
            let is_whole = source[span.clone()].starts_with("ASSERT");
            source.replace_range(span, if is_whole { "ASSERT TRUE;" } else { "TRUE" });
        }
    }
}

fn limited(mut options: Options) -> Options {
    (options.max_steps, options.trap_unset) = (Some(3000), false);
    options
}

fn guesses_proved(compiled: &Compiled, report: &Report) -> usize {
    let claims = report.obligations.iter().filter(|each| crate::is_sure(each));
    let is_guess = |claim: Claim| {
        claim
            .assertion()
            .map(|id| compiled.assertions.get(id).span)
            .is_some_and(|span| span.end - span.start > 12)
    };
    claims.filter(|each| is_guess(each.claim)).count()
}

#[test]
fn a_wholly_proved_program_never_fails() {
    let (programs, guesses) = (Cell::new(0), Cell::new(0));
    let mut runner = TestRunner::new(without_shrinking(8));
    let result = runner.run(&(safe_programs(), decks()), |(source, decks)| {
        let options = limited(Options::default());
        let (compiled, report) = prove_and_weaken(&source, options, &decks, &hasty(), 10)?;
        if report.verdict() == Verdict::Proved {
            programs.set(programs.get() + 1);
            guesses.set(guesses.get() + guesses_proved(&compiled, &report));
        }
        Ok(())
    });
    result.unwrap();
    println!("{} programs wholly proved, with {} guesses", programs.get(), guesses.get());
    assert!(programs.get() > 0 && guesses.get() > 0);
}

/// A failure shows its program; to shrink it would take thousands of proofs.
fn without_shrinking(cases: u32) -> ProptestConfig {
    ProptestConfig { max_shrink_iters: 0, ..nucleus_testing::seeded(cases) }
}

proptest! {
    #![proptest_config(without_shrinking(5))]

    /// These trap, recurse and jump anywhere, on any machine.
    #[test]
    fn no_proved_obligation_of_any_program_fails(
        sample in Programs::default().assertions(guesses()).strategy(),
        decks in decks(),
    ) {
        let mut source = sample.source.replace("WHILE", "ASSERT TRUE; WHILE");
        for label in 0..100 {
            source = source.replace(&format!("L{label}: "), &format!("ASSERT TRUE; L{label}: NOP; "));
        }
        prove_and_weaken(&source, limited(sample.options), &decks, &hasty(), 2)?;
    }

    #[test]
    fn nothing_that_unrolling_proves_fails(source in safe_programs(), decks in decks()) {
        let mut settings = hasty();
        // An endless loop would be unrolled for minutes. A time-out proves nothing, so it is safe here.
        (settings.unroll, settings.timeout) = (Some(2), Duration::from_secs(1));
        let source = source.replace("WHILE I < 4", "WHILE I < 2").replace("WHILE K < 3", "WHILE K < 1");
        prove_and_weaken(&source, limited(Options::default()), &decks, &settings, 1)?;
    }
}
