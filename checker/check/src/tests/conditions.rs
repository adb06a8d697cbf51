//! A fault planted in a template gives a mismatch.

use nucleus_axioms::Options;
use nucleus_compiler::conditions::Claim;
use nucleus_compiler::{FormulaKind, Version, compile};
use nucleus_testing::faults::edits::{formula, rename, side};
use nucleus_testing::faults::{self, Fault, Planted};
use nucleus_vm::RecordingVm;

use crate::context::Context;
use crate::findings::Mismatch;
use crate::monitor::Monitor;
use crate::settings::Settings;

fn mismatches(source: &str, fault: Option<Fault>) -> Vec<Mismatch> {
    let (options, mut deck) = (Options::default(), Planted::DECK.as_bytes());
    let compiled = compile(source, &options).unwrap();
    let mut context = Context::new(&compiled, options, Settings::default());
    context.fault = fault;
    let mut engine = RecordingVm::new(&compiled.program, options).unwrap();
    Monitor::new(&context, &mut deck)
        .unwrap()
        .follow(&mut engine, &mut |_| true)
        .unwrap()
        .mismatches
}

#[test]
fn each_planted_fault_is_caught() {
    for Planted { source, fault, expected } in faults::all() {
        assert_eq!(mismatches(&source, None), []);
        let found = mismatches(&source, Some(fault));
        let says = |each: &Mismatch| format!("{}: {}", each.term, each.reason).contains(&expected);
        assert!(found.iter().any(says), "{expected} is not in {found:?}");
    }
}

#[test]
fn a_fault_that_shows_only_once_a_loop_is_hot_is_caught_each_time() {
    let source = "INTEGER I, J; INTEGER ARRAY V[999];
        PROCEDURE MAIN; NOP; ASSERT J < 900; WHILE I < 1000 DO V[I] := I / 990; J := I; I := I + 1; ELIHW;
        EXIT; START MAIN";
    let tight = |claim: &mut Claim| side(formula(claim), 2).kind = FormulaKind::Constant(995);
    let zero = |claim: &mut Claim| {
        let Claim::Update { value, .. } = claim else { unreachable!() };
        value.kind = FormulaKind::Constant(0);
    };
    let stale = |claim: &mut Claim| rename(claim, Version::Current, 0);
    for (fault, step, count) in [
        (Fault::Change("0<=I<=999", tight), 996 * 5 + 3, 4),
        (Fault::Change("V.1[$]", zero), 990 * 5 + 3, 10),
        (Fault::Change("(J.1)<900", stale), 901 * 5 + 1, 1),
    ] {
        let found = mismatches(source, Some(fault));
        assert_eq!(
            Vec::from_iter(found.iter().map(|each| (each.step, each.count))),
            [(step, count)]
        );
    }
}
