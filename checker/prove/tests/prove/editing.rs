//! What an editor needs: chosen procedures, failures as they come, and proofs that are kept.

use std::sync::Mutex;

use nucleus_axioms::ProcedureId;
use nucleus_compiler::compile;
use nucleus_prove::{Obligation, Observer, Prover, Verdict, fingerprints};

use crate::patient;

const PROGRAM: &str = "INTEGER I, J;
    PROCEDURE HALF; ASSERT 0 <= I <= 99; J := I / 2; ASSERT 0 <= 2 * J <= I; EXIT;
    PROCEDURE WEAK; NOP; J := I % 3; ASSERT J >= 0; EXIT;
    PROCEDURE MAIN; I := 7; ENTER HALF; ASSERT J <= 3; I := 1 / (J - 3); EXIT; START MAIN";

#[derive(Default)]
struct Failures(Mutex<Vec<(usize, Verdict)>>);

impl Observer for Failures {
    fn failure(&self, obligation: &Obligation) {
        self.0.lock().unwrap().push((obligation.procedure.index(), obligation.verdict()));
    }
}

#[test]
fn only_the_chosen_procedures_are_proved_and_each_failure_is_told_once() {
    let (options, mut settings) = (Default::default(), patient());
    let (compiled, prover) = (compile(PROGRAM, &options).unwrap(), Prover::of(&settings));
    let mut failures = |chosen: &[usize], already_proved: &[usize]| {
        let ids = |all: &[usize]| all.iter().map(|&index| ProcedureId::new(index)).collect();
        (settings.procedures, settings.already_proved) = (Some(ids(chosen)), ids(already_proved));
        let failures = Failures::default();
        let report = prover.prove(&compiled, &options, &settings, &failures).unwrap();
        assert!(report.obligations.iter().all(|each| chosen.contains(&each.procedure.index())));
        failures.0.into_inner().unwrap()
    };
    assert_eq!(failures(&[0, 1, 2], &[]), [(2, Verdict::Refuted), (1, Verdict::Unproved)]);
    assert_eq!(failures(&[0], &[]), []);
    assert_eq!(failures(&[1], &[]), [(1, Verdict::Unproved)]);
    assert_eq!(failures(&[0, 1], &[1]), []);
}

#[test]
fn a_fingerprint_changes_with_what_the_proof_depends_on_and_with_nothing_else() {
    let options = Default::default();
    let of = |text: &str| fingerprints(text, &compile(text, &options).unwrap(), &options);
    for (old, new, expected) in [
        ("PROCEDURE HALF;", "$ A comment. $\nPROCEDURE HALF;", [false, false, false]),
        ("J := I / 2;", "NOP; J := I / 3;", [true, false, false]),
        ("J := I / 2;", "I := I / 2;", [true, false, true]),
        ("2 * J <= I", "2 * J < I", [true, false, true]),
        ("I <= 99", "I <= 6", [true, false, true]),
        ("NOP; J", "ASSERT DEFINE F = 1; NOP; J", [true, true, true]),
    ] {
        let pairs = of(PROGRAM).into_iter().zip(of(&PROGRAM.replace(old, new)));
        assert_eq!(pairs.map(|(a, b)| a != b).collect::<Vec<_>>(), expected, "{new}");
    }
}
