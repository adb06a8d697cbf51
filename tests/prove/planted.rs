//! A fault that `check` exposes is never proved away. Faults are planted in every proved program
//! of the tests: a seeded few of each kind, and more with `NUCLEUS_EFFORT`.

use std::fs;
use std::ops::Range;
use std::path::Path;
use std::time::Duration;

use nucleus_axioms::{Options, ProcedureId};
use nucleus_checker::check::{Checker, Run};
use nucleus_checker::prove::{Claim, Finding, Reason, Settings, Verdict, prove};
use nucleus_compiler::{Compiled, compile};
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use crate::exercises;

/// A part of the source, and what takes its place.
type Fault = (Range<usize>, String);

/// Off by one; flipped tests; dropped assignments.
fn faults(source: &str, compiled: &Compiled) -> [Vec<Fault>; 3] {
    let mut faults = [const { Vec::new() }; 3];
    let points = compiled.program.procedures.iter().flat_map(|each| each.points());
    for point in points.filter(|&point| compiled.unit_of(point).is_none()) {
        let span = compiled.source_map.span(point);
        let span = span.start as usize..span.end as usize;
        let text = &source[span.clone()];
        let mut change = |kind: usize, old: &str, new: &str| {
            let places = text.match_indices(old).map(|(at, _)| span.start + at);
            faults[kind].extend(places.map(|at| (at..at + old.len(), new.to_owned())));
        };
        for (old, new) in
            [(" + 1", " + 2"), (" - 1", ""), (" < ", " <= "), (" <= ", " < "), (" > ", " >= ")]
        {
            change(0, old, new);
        }
        for (old, new) in
            [(" = ", " <> "), (" <> ", " = "), (" < ", " >= "), (" <= ", " > "), (" > ", " <= ")]
        {
            change(1, old, new);
        }
        if let nucleus_axioms::Instruction::Assign { .. } = compiled.program.instruction(point) {
            change(2, text.trim_end_matches(';'), "NOP");
        }
    }
    faults
}

/// The procedure that has an instruction at this place in the source.
fn procedure_at(compiled: &Compiled, offset: usize) -> ProcedureId {
    let mut points = compiled.program.procedures.iter().flat_map(|each| each.points());
    let point = points.find(|&point| compiled.source_map.span(point).range().contains(&offset));
    compiled.program.procedure_of(point.unwrap())
}

/// A run that traps, or fails an assertion.
fn failing_run(compiled: &Compiled, decks: &[&str]) -> Option<Run> {
    let mut options = Options::default();
    options.max_steps = Some(30_000);
    let checker = Checker::new(compiled, options, Default::default());
    let runs = decks.iter().map(|deck| checker.run(deck.as_bytes(), &mut |_| true).unwrap());
    runs.into_iter().find(|run| {
        run.failures.iter().any(|each| !each.explanation.is_limit)
            || run.outcome.trap().is_some_and(|trap| trap.name() != "steps")
    })
}

/// A fault is caught if the prover finds a state that fails, or tries all its lemmas and proves
/// nothing. To run out of resources shows nothing, since a wrong proof might have come later.
fn is_caught(finding: &Finding) -> bool {
    matches!(finding, Finding::Unproved(_) | Finding::Unknown(Reason::Incomplete))
}

#[derive(Debug, Default)]
struct Count {
    planted: usize,
    caught: usize,
}

#[track_caller]
fn assert_most_are_caught(counts: impl Iterator<Item = Count>) {
    let add = |sum: Count, each: Count| Count {
        planted: sum.planted + each.planted,
        caught: sum.caught + each.caught,
    };
    let total = counts.fold(Count::default(), add);
    println!("{total:?}");
    assert!(total.planted >= 30 && 4 * total.caught >= 3 * total.planted, "{total:?}");
}

fn plant(name: &str, source: &str, decks: &[&str]) -> Count {
    let (options, config) = (Options::default(), nucleus_testing::seeded(1));
    let (most, mut runner) = (config.cases as usize, TestRunner::new(config));
    let sound = compile(source, &options).unwrap();
    assert_eq!(failing_run(&sound, decks), None, "{name}");
    // No deck may overrule a wrong proof.
    let mut settings = Settings::default();
    (settings.effort, settings.seeks_witnesses) = (Some(0.2), false);
    settings.timeout = Duration::from_secs(600);
    let mut count = Count::default();
    for faults in faults(source, &sound) {
        let shuffled = Just(faults).prop_shuffle().new_tree(&mut runner).unwrap().current();
        let exposed = shuffled.into_iter().filter_map(|(span, text)| {
            let faulty = [&source[..span.start], &text, &source[span.end..]].concat();
            let compiled = compile(&faulty, &options).unwrap();
            Some((failing_run(&compiled, decks)?, compiled, faulty, span.start))
        });
        for (run, compiled, faulty, offset) in exposed.take(most) {
            // The other procedures are as they were proved, so this one must fail by itself.
            settings.procedures = Some(vec![procedure_at(&sound, offset)]);
            let report = prove(&compiled, &options, &settings, &()).unwrap();
            assert_ne!(report.verdict(), Verdict::Proved, "{faulty}");
            let is_the_first_failure = |claim: Claim, point| match run.failures.first() {
                Some(failure) => claim.assertion() == Some(failure.assertion),
                None => matches!(claim, Claim::NoTrap(_)) && point == run.point,
            };
            let findings = report.obligations.iter().filter(|each| {
                each.verdict() != Verdict::Proved && is_the_first_failure(each.claim, each.point)
            });
            let findings: Vec<&Finding> = findings.map(|each| &each.finding).collect();
            assert!(!findings.is_empty(), "{run:?}\n{faulty}");
            assert!(!findings.contains(&&Finding::Unknown(Reason::TimeOut)), "{faulty}");
            count.planted += 1;
            count.caught += usize::from(findings.iter().any(|each| is_caught(each)));
        }
    }
    count
}

#[test]
fn no_fault_in_an_exercise_is_proved() {
    let plant = |name: &String| {
        let count = plant(name, &exercises::program(name), &exercises::DECKS);
        assert!(count.planted > 0, "no fault in {name} is exposed");
        count
    };
    assert_most_are_caught(exercises::names().iter().map(plant));
}

/// A program that only calls standard units may have no fault to plant.
fn plant_in_program(path: &Path) -> Count {
    let [source, deck] =
        ["nuc", "deck"].map(|each| fs::read_to_string(path.with_extension(each)).unwrap());
    plant(&path.display().to_string(), &source, &[&deck])
}

#[test]
#[ignore = "takes many minutes, and too many faults exhaust the budget: see docs/proof.md"]
fn no_fault_in_the_library_is_proved() {
    let paths = fs::read_dir("programs").unwrap().map(|entry| entry.unwrap().path());
    let programs = paths.filter(|path| path.extension().is_some_and(|each| each == "nuc"));
    assert_most_are_caught(programs.map(|path| plant_in_program(&path)));
}
