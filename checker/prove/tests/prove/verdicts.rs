//! Each verdict, where it is due and where it is not.

use std::time::Duration;

use nucleus_axioms::Options;
use nucleus_compiler::compile;
use nucleus_prove::Verdict::{Prose, Proved, Refuted, Unknown, Unproved, Vacuous};
use nucleus_prove::{
    Claim, Finding, Place, Reason, Report, Settings, TerminationGap, Verdict, prove,
};

use crate::{check, patient};

/// `N` and `M` become any numbers from -27 to 36.
const INPUT: &str = "READ A; N := INTEGER(A[1]) - 27; M := INTEGER(A[2]) - 27;";

/// A program of these procedures and this MAIN. Every witness is replayed.
#[track_caller]
fn report_with(procedures: &str, body: &str, adjust: fn(&mut Options, &mut Settings)) -> Report {
    let source = format!(
        "INTEGER I, J, M, N; INTEGER ARRAY V[9]; CHARACTER ARRAY A[80];
         {procedures} PROCEDURE MAIN; {body} EXIT; START MAIN"
    );
    let (mut options, mut settings) = (Options::default(), patient());
    adjust(&mut options, &mut settings);
    let compiled = compile(&source, &options).unwrap();
    let report = prove(&compiled, &options, &settings, &()).unwrap();
    for obligation in &report.obligations {
        let Some(witness) = obligation.witness() else { continue };
        options.max_steps = Some(witness.step + 1);
        let run = check(&compiled, options, &witness.deck).unwrap();
        assert!(run.failures.iter().all(|each| each.step > 0), "the deck breaks an assumption");
        match obligation.claim {
            Claim::NoTrap(trap) => {
                assert_eq!((run.outcome.trap(), run.point), (Some(trap), obligation.point))
            }
            claim => assert!(run.failures.iter().any(|it| Some(it.assertion) == claim.assertion())),
        }
    }
    report
}

#[track_caller]
fn report(procedures: &str, body: &str) -> Report {
    report_with(procedures, body, |_, _| {})
}

#[track_caller]
fn assert_verdicts(procedures: &str, cases: &[(&str, Verdict)]) {
    for &(body, verdict) in cases {
        let report = report(procedures, &body.replace("INPUT;", INPUT));
        assert_eq!(report.verdict(), verdict, "{body}\n{report:#?}");
    }
}

fn decks(report: &Report) -> Vec<&str> {
    report.obligations.iter().filter_map(|each| Some(each.witness()?.deck.as_str())).collect()
}

#[test]
fn division_truncates_as_it_does_in_a_run() {
    assert_verdicts(
        "",
        &[
            ("INPUT; I := N / 2; J := N % 2; ASSERT N = -7 -> I = -3 AND J = -1;", Proved),
            ("INPUT; I := N / (-2); J := N % (-2); ASSERT N = 7 -> I = -3 AND J = 1;", Proved),
            (
                "INPUT; IF M <> 0 THEN I := N / M; J := N % M; FI;
          ASSERT N = -7 AND M = -2 -> I = 3 AND J = -1, M <> 0 -> N = I * M + J;",
                Proved,
            ),
            ("INPUT; J := N % 2; ASSERT J >= 0;", Refuted),
            ("INPUT; ASSERT N / 2 * 2 <= N;", Refuted),
            ("INPUT; ASSERT M > 0 -> N % M >= 0;", Refuted),
            ("INPUT; ASSERT INTEGER(CHARACTER(N)) = ABS(N), BOOLEAN(N) = (N % 2 <> 0);", Proved),
        ],
    );
}

#[test]
fn integers_overflow_at_the_machines_width_and_formulas_do_not() {
    let narrow = |body: &str| {
        let report = report_with("", &format!("{INPUT} {body}"), |options, _| options.int_bits = 8);
        report.verdict()
    };
    assert_eq!(narrow("I := N * 3; ASSERT I * 100 = N * 300;"), Proved);
    assert_eq!(narrow("I := N * 4;"), Refuted);
    assert_eq!(narrow(&format!("I := 3; {}", "I := I * I;".repeat(300))), Refuted);
    assert_eq!(narrow("IF N < 0 THEN I := (-127 - 1) % N; FI;"), Proved);
    assert_eq!(narrow("IF N < 0 THEN I := (-127 - 1) / N; FI;"), Refuted);
    assert_eq!(narrow("IF N < -1 THEN I := (-127 - 1) / N; FI;"), Proved);
}

#[test]
fn a_formula_must_be_defined() {
    assert_verdicts(
        "",
        &[
            ("INPUT; ASSERT V[N] = V[N];", Refuted),
            ("INPUT; ASSERT 0 <= N <= 9 -> V[N] = V[N];", Proved),
            ("INPUT; ASSERT 0 * (1 / N) = 0;", Refuted),
            ("INPUT; ASSERT SOME(K IN 0..10, V[K] = 0);", Proved),
            ("V[0] := 1; ASSERT ALL(K IN 0..10, V[K] >= 0);", Refuted),
            ("INPUT; ASSERT :RDFL(1, 1) = A[1];", Refuted),
            ("INPUT; ASSERT :REOF(1) OR :RDFL(1, 1) = A[1];", Proved),
            ("WRITE A; ASSERT :WTFL(1, 132) = ' ';", Proved),
            ("WRITE A; ASSERT :WEOF(2) OR TRUE;", Refuted),
            (
                "ASSERT DEFINE F(K) = IF K <= 0 THEN 0 ELSE 0 * V[K] + F(K - 1);
          INPUT; ASSERT F(N) = F(N);",
                Refuted,
            ),
        ],
    );
}

#[test]
fn a_loop_or_a_call_keeps_only_what_it_cannot_alter() {
    let procedures = "PROCEDURE INNER; J := 1; WRITE A; EXIT; PROCEDURE OUTER; ENTER INNER; EXIT;";
    let around = |claim| {
        format!(
            "M := 7; WRITE A; ASSERT I <= 3; WHILE I < 3 DO I := I + 1; ENTER OUTER; ELIHW; ASSERT {claim};"
        )
    };
    assert_verdicts(
        procedures,
        &[
            (&around("M = 7, :LVL = -1, :RDHD = 0, :WTHD >= 1, NOT :WEOF(1)"), Proved),
            (&around("J = 0"), Refuted),
            (&around("J = 1"), Unproved),
            (&around(":WTHD = 1"), Refuted),
            (&around(":STEP <= 20"), Refuted),
            (
                "INPUT; J := 7; IF N = 3 THEN J := 8; GO TO L; FI;
          ASSERT I <= 3; WHILE I < 3 DO L: I := I + 1; ELIHW; ASSERT J = 7;",
                Refuted,
            ),
        ],
    );
}

#[test]
fn a_loop_keeps_the_cells_that_no_round_stores_into() {
    let around = |round: &str, claim: &str| {
        format!(
            "INPUT; V[0] := 5; V[1] := 5; V[8] := 5; V[9] := 5; I := 2;
             ASSERT 2 <= I <= 9; WHILE I < 9 DO {round} I := I + 1; ELIHW; ASSERT {claim};"
        )
    };
    let inner = "J := I; ASSERT 2 <= J <= 9; WHILE J < 9 DO V[J] := N; J := J + 1; ELIHW;";
    assert_verdicts(
        "",
        &[
            (&around("V[I] := N;", "V[0] + V[1] + V[9] = 15"), Proved),
            (&around(inner, "V[1] = 5, V[9] = 5"), Proved),
            (&around("V[I] := N;", "V[8] = 5"), Refuted),
            (&around("IF N = I THEN V[I - 1] := 0; FI;", "V[1] = 5"), Refuted),
        ],
    );
}

#[test]
fn a_callee_sees_the_stack() {
    let callee = |claim| format!("PROCEDURE Q; NOP; ASSERT {claim}; EXIT;");
    assert_verdicts(&callee(":LVL = 0"), &[("ENTER Q; ENTER Q;", Proved)]);
    assert_verdicts(&callee(":RTNPT[0] = MAIN:1"), &[("ENTER Q; ENTER Q;", Refuted)]);
    let nested = "PROCEDURE P; ENTER Q; EXIT; PROCEDURE Q; NOP; EXIT;";
    let at_most = |adjust| report_with(nested, "ENTER P;", adjust).verdict();
    assert_eq!(at_most(|options, _| options.max_level = 1), Proved);
    assert_eq!(at_most(|options, _| options.max_level = 0), Refuted);
}

#[test]
fn a_state_that_no_run_reaches_is_not_a_counterexample() {
    let body = "NOP; ASSERT I <= 9; WHILE I < 9 DO I := I + 1; J := I; ELIHW; ASSERT J = 9;";
    let report = report("", body);
    assert_eq!((report.verdict(), decks(&report)), (Unproved, vec![]));
    let open = report.obligations.iter().find(|each| each.verdict() == Unproved).unwrap();
    let Finding::Unproved(model) = &open.finding else { unreachable!() };
    assert!(model.is_exact && matches!(model.weak_place, Some(Place::Loop(_))));
    assert!(model.snapshots[0].values.contains(&("I".into(), "9".into())));
}

#[test]
fn a_witness_is_short_and_meets_the_assumptions() {
    let body =
        "ASSERT NOT :REOF(1), :RDFL(1, 1) = 'K; READ A; READ A; I := 1 / (INTEGER(A[3]) - 26);";
    assert_eq!(decks(&report("", body)), ["K\n  Z\n"]);
    let body = "I := 1; READ A; ASSERT I >= 1; WHILE A[I] = 'Z DO I := I + 1; ELIHW;";
    assert_eq!(decks(&report("", body)), ["Z".repeat(80) + "\n"]);
}

#[test]
fn a_contradiction_proves_nothing() {
    assert_verdicts(
        "",
        &[
            ("ASSERT :REOF(1), NOT :REOF(1); NOP; ASSERT I = 1;", Vacuous),
            ("ASSERT I = 5; NOP; ASSERT I = 5;", Vacuous),
            ("ASSERT :REOF(1), :RDFL(1, 1) = 'A; NOP;", Vacuous),
            ("ASSERT ALL(K IN 1..64, :RDFL(1, K) < :RDFL(1, K + 1)); NOP;", Vacuous),
            ("ASSERT ALL(K IN 1..9, :RDFL(1, K) < :RDFL(1, K + 1)); NOP;", Proved),
        ],
    );
    let report = report("", "NOP; ASSERT I > 0, I < 0; NOP; ASSERT J = 1;");
    assert_eq!((report.verdict(), report.warnings.len()), (Refuted, 1));
    assert!(!report.obligations.iter().any(crate::is_sure));
}

#[test]
fn an_impossible_precondition_draws_a_warning() {
    let never = "PROCEDURE Q; ASSERT ALL(K IN 0..9, V[K] > 0), V[3] = 0; I := 1 / J; EXIT;";
    let report = report(never, "NOP;");
    assert_eq!(report.warnings.iter().map(|each| each.code).collect::<Vec<_>>(), ["contradiction"]);
    assert_verdicts(never, &[("ENTER Q;", Refuted)]);
}

#[test]
fn a_definition_is_used_only_if_it_terminates() {
    for (definition, terminates) in [
        ("F(K) = F(K) + 1", false),
        ("F(K) = IF K = 0 THEN 0 ELSE F(K - 1) + 1", false),
        ("F(K) = G(K) + 1; ASSERT DEFINE G(K) = F(K)", false),
        ("F(K) = IF K > 0 THEN F(K - 1) ELSE F(K + 1) + 1", false),
        ("F(K) = SUM(L IN 0..K, F(L)) + 1", false),
        ("F(K) = SUM(L IN 0..K - 1, F(L)) + 1", true),
        ("F(K) = IF K >= N THEN 0 ELSE F(K + 1) + 1", true),
        (
            "F(K, L) = IF K <= 0 THEN L + 1 ELSE IF L <= 0 THEN F(K - 1, 1) ELSE F(K - 1, F(K, L - 1))",
            true,
        ),
    ] {
        let report = report("", &format!("ASSERT DEFINE {definition}; NOP;"));
        let expected = match terminates {
            true => Finding::Proved { assuming: None },
            false => Finding::Unknown(Reason::NoMeasure),
        };
        assert_eq!(report.obligations[0].finding, expected, "{definition}");
    }
    let report = report("", "ASSERT DEFINE F(K) = F(K) + 1; NOP; ASSERT F(0) = 0;");
    assert!(report.obligations.iter().all(|each| each.verdict() != Proved));
}

#[test]
fn prose_is_neither_proved_nor_assumed() {
    assert_verdicts(
        "",
        &[("NOP; ASSERT ALL IS WELL;", Prose), ("ASSERT J IS NOT ZERO; I := 1 / J;", Refuted)],
    );
}

#[test]
fn termination_is_claimed_only_with_a_measure_for_every_cycle() {
    let gap =
        |procedures, body: &str| report(procedures, &format!("{INPUT} {body}")).termination_gap;
    let counted = "ASSERT I <= 9; ASSERT DECREASES 9 - I; WHILE I < 9 DO L: I := I + 1;";
    assert_eq!(gap("", &format!("{counted} ELIHW;")), None);
    let inner = format!("{counted} ASSERT TRUE; WHILE N = 1 DO NOP; ELIHW; ELIHW;");
    assert!(matches!(gap("", &inner), Some(TerminationGap::Loop(_))));
    let entered = format!("IF N = 1 THEN GO TO L; FI; {counted} ELIHW;");
    assert!(matches!(gap("", &entered), Some(TerminationGap::SeveralEntries(_))));
    let stalls = "ASSERT DECREASES ABS(N); WHILE N <> 0 DO N := N - N / 2; ELIHW;";
    assert_eq!(gap("", stalls), Some(TerminationGap::OpenObligations));

    let down = |measure| {
        format!(
            "PROCEDURE Q; ASSERT :LVL + N <= 99, N <= 50; {measure} IF N > 0 THEN N := N - 1; ENTER Q; FI; EXIT;"
        )
    };
    let [falls, rises, none] =
        ["ASSERT DECREASES ABS(N);", "ASSERT DECREASES 50 - N;", ""].map(down);
    assert_eq!(gap(&falls, "ENTER Q;"), None);
    assert_eq!(gap(&rises, "ENTER Q;"), Some(TerminationGap::OpenObligations));
    assert!(matches!(gap(&none, "ENTER Q;"), Some(TerminationGap::Recursion(_))));
}

#[test]
fn unrolling_says_how_far_it_looked() {
    let unrolled = |body: &str, adjust| report_with("", body, adjust);
    let fourth = "READ A; WHILE A[0] = 'F & 64 * INTEGER(A[1]) + INTEGER(A[2]) = 1089 DO
        I := I + 3; V[I] := 1; READ A; ELIHW;";
    let short = unrolled(fourth, |_, settings| settings.unroll = Some(2));
    assert_eq!((short.verdict(), short.terminates()), (Unknown, false));
    assert!(
        short.obligations.iter().any(|each| each.finding == Finding::Unknown(Reason::Bounded(2)))
    );
    let long = unrolled(fourth, |_, settings| settings.unroll = Some(4));
    assert_eq!(decks(&long), ["QA\n".repeat(4)]);
    let fixed = "READ A; WHILE I <= 9 DO V[I] := INTEGER(A[I]); I := I + 1; ELIHW;";
    let whole = unrolled(fixed, |_, settings| settings.unroll = Some(0));
    assert_eq!((whole.verdict(), whole.terminates()), (Proved, true));
}

#[test]
fn unrolling_an_endless_loop_stops_at_the_time_out() {
    let body = "READ A; WHILE TRUE DO V[INTEGER(A[1]) % 10] := I % 2; I := I + 1;
        ASSERT SUM(K IN 0..9, V[K]) >= 0; NOP; ELIHW;";
    let report = report_with("", body, |_, settings| {
        (settings.unroll, settings.timeout) = (Some(1), Duration::from_millis(1));
    });
    assert!(report.obligations.iter().any(|each| matches!(each.finding, Finding::Unknown(_))));
    assert_eq!(report.termination_gap, Some(TerminationGap::Unrolled));
}

#[test]
fn a_long_procedure_keeps_its_first_facts() {
    let rounds =
        "I := 0; ASSERT 0 <= I <= 9; WHILE I < 9 DO V[I] := 1; I := I + 1; ELIHW;".repeat(400);
    let long = |claim| format!("INPUT; IF N <> 2 * M THEN HALT; FI; {rounds} ASSERT {claim};");
    assert_verdicts("", &[(&long("N <> 5"), Proved), (&long("N <> 0"), Refuted)]);
}
