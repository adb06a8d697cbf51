//! The debugger: undoing steps, `.0`, and its verdicts beside those of `check`.

use nucleus_axioms::{Character, Interpreter, Progress, Record, State, Stepper, Streams};
use nucleus_check::Checker;
use nucleus_compiler::{Compiled, Formula, compile};
use nucleus_debug::{Debugger, MAX_HISTORY_CELLS, Motion, Reason, Settings};
use nucleus_testing::programs::{Programs, Sample};
use proptest::prelude::*;

const ASSERTIONS: &[&str] = &[
    "I >= I.0",
    "X = X.0 OR A[1] = A.0[1]",
    "ALL(N IN 0..9, B[N] >= B.0[N])",
    ":RDHD = :RDHD.0, :STEP - :STEP.0 < 20",
    "NOT :REOF(:RDHD + 1)",
    ":WTHD = 0 OR :WTFL(:WTHD, 1) = LINE[1]",
    "DECREASES 9 - I",
    "DECREASES 3 - :LVL",
    "DECREASES X / Y",
];

const ENTRY_VALUES: &[&str] = &[
    "I", "J", "K", "X", "Y", "Z", "P", "Q", "C", "D", "A[0]", "A[1]", "A[3]", "B[2]", "CARD[0]",
    "CARD[1]", ":STEP", ":RDHD", ":WTHD", ":LVL",
];

fn samples() -> BoxedStrategy<Sample> {
    Programs::default()
        .assertions(proptest::sample::select(ASSERTIONS).prop_map(String::from))
        .strategy()
}

fn start<'c>(compiled: &'c Compiled, sample: &'c Sample) -> Debugger<'c> {
    let mut settings = Settings::default();
    settings.options = sample.options;
    Debugger::new(compiled, settings, Box::new(sample.deck.as_bytes()))
}

fn go(debugger: &mut Debugger, motion: Motion) -> Vec<Reason> {
    debugger.go(motion, &mut |_| true)
}

/// Says whether a step was taken.
fn step(debugger: &mut Debugger) -> bool {
    let before = debugger.state().steps();
    go(debugger, Motion::Step);
    debugger.state().steps() > before
}

fn formulas(compiled: &Compiled, suffix: &str) -> Vec<Formula> {
    let spell = |name: &&str| match name.split_once('[') {
        Some((array, subscript)) => format!("{array}{suffix}[{subscript}"),
        None => format!("{name}{suffix}"),
    };
    ENTRY_VALUES.iter().map(|name| compiled.formula(&spell(name)).unwrap().0).collect()
}

fn values(debugger: &mut Debugger, formulas: &[Formula]) -> Vec<String> {
    formulas.iter().map(|each| debugger.value(each).unwrap().text).collect()
}

fn machine_state(compiled: &Compiled, state: &dyn State) -> String {
    let program = &compiled.program;
    let cells = |id| {
        (0..program.variable(id).cells()).map(move |at| (state.cell(id, at), state.is_set(id, at)))
    };
    let memory: Vec<_> = program.variable_ids().flat_map(cells).collect();
    let stack: Vec<_> = (0..state.pending_calls()).map(|level| state.return_point(level)).collect();
    let counters = [state.steps(), state.read_head(), state.write_head()];
    format!("{:?} {counters:?} {stack:?} {memory:?}", state.point())
}

/// All that a user can see.
fn whole_state(compiled: &Compiled, debugger: &mut Debugger, entry_values: &[Formula]) -> String {
    let machine = machine_state(compiled, debugger.state());
    let (read, written) = (debugger.state().read_head(), debugger.state().write_head());
    let output =
        format!("{:?}", Vec::from_iter((1..=written + 1).map(|n| debugger.written_record(n))));
    let next_card = format!("{:?}", debugger.read_record(read + 1));
    let (entry, verdicts) = (values(debugger, entry_values), debugger.verdicts());
    format!("{machine} {output} {next_card} {entry:?} {verdicts:?} {:?}", debugger.outcome())
}

proptest! {
    #![proptest_config(nucleus_testing::seeded(60))]

    /// The second round shows that steps taken again do what they did.
    #[test]
    fn n_steps_and_n_backs_restore_the_state(sample in samples(), skipped in 0..80, n in 1..150usize) {
        let compiled = compile(&sample.source, &sample.options).unwrap();
        let (mut debugger, entry_values) = (start(&compiled, &sample), formulas(&compiled, ".0"));
        (0..skipped).for_each(|_| _ = step(&mut debugger));
        let mut states = vec![whole_state(&compiled, &mut debugger, &entry_values)];
        while states.len() <= n && step(&mut debugger) {
            states.push(whole_state(&compiled, &mut debugger, &entry_values));
        }
        for earlier in states.iter().rev().skip(1) {
            go(&mut debugger, Motion::Back);
            prop_assert_eq!(&whole_state(&compiled, &mut debugger, &entry_values), earlier);
        }
        for later in &states[1..] {
            step(&mut debugger);
            prop_assert_eq!(&whole_state(&compiled, &mut debugger, &entry_values), later);
        }
    }

    #[test]
    fn the_run_is_the_interpreters_and_entry_values_are_those_at_point_0(sample in samples()) {
        let compiled = compile(&sample.source, &sample.options).unwrap();
        let (current, entry) = (formulas(&compiled, ""), formulas(&compiled, ".0"));
        let mut interpreter = Interpreter::new(&compiled.program, sample.options);
        let mut files = Streams::new(sample.deck.as_bytes(), std::io::sink(), &sample.options);
        let (mut debugger, mut on_entry) = (start(&compiled, &sample), Vec::new());
        for _ in 0..400 {
            on_entry.resize(debugger.state().pending_calls() + 1, values(&mut debugger, &current));
            prop_assert_eq!(Some(&values(&mut debugger, &entry)), on_entry.last());
            step(&mut debugger);
            let progress = interpreter.step(&mut files);
            prop_assert_eq!(machine_state(&compiled, debugger.state()), machine_state(&compiled, &interpreter));
            if !matches!(progress, Ok(Progress::Went { .. })) {
                break;
            }
        }
    }

    #[test]
    fn it_stops_just_where_check_finds_failures(sample in samples()) {
        let compiled = compile(&sample.source, &sample.options).unwrap();
        let checker = Checker::new(&compiled, sample.options, nucleus_check::Settings::default());
        let Ok(run) = checker.run(sample.deck.as_bytes(), &mut |_| true) else { return Ok(()) };
        let mut debugger = start(&compiled, &sample);
        let at_start = debugger.verdicts().into_iter().filter(|(_, verdict)| matches!(verdict, Some(Err(_))));
        let mut stops: Vec<_> = at_start.map(|(id, _)| (id, 0)).collect();
        let outcome = 'run: loop {
            for reason in go(&mut debugger, Motion::Continue) {
                match reason {
                    Reason::Failed(id, _) => stops.push((id, debugger.state().steps())),
                    Reason::Ended(outcome) => break 'run outcome,
                    other => panic!("{other:?}"),
                }
            }
        };
        prop_assert_eq!((outcome, debugger.state().steps()), (run.outcome, run.steps));
        prop_assert_eq!(stops.len() as u64, run.failures.iter().map(|each| each.count).sum::<u64>());
        for failure in &run.failures {
            let first = stops.iter().find(|(id, _)| *id == failure.assertion);
            prop_assert_eq!(first, Some(&(failure.assertion, failure.step)));
        }
    }
}

#[test]
fn the_history_keeps_only_the_last_steps() {
    let source = "INTEGER N; PROCEDURE MAIN; WHILE N < 100 DO N := N + 1; ELIHW; EXIT; START MAIN";
    let compiled = compile(source, &Default::default()).unwrap();
    let mut settings = Settings::default();
    settings.history = 10;
    let mut debugger = Debugger::new(&compiled, settings, Box::new(std::io::empty()));
    go(&mut debugger, Motion::Continue);
    assert!(matches!(go(&mut debugger, Motion::Rewind)[..], [Reason::Oldest]));
    assert_eq!(debugger.state().steps(), 302 - 10);
}

#[test]
fn long_records_shorten_the_history_and_old_ones_are_forgotten() {
    let source = "CHARACTER ARRAY LINE[1000000]; PROCEDURE MAIN; LINE[1000000] := 'X';
        WHILE TRUE DO WRITE LINE; ELIHW; EXIT; START MAIN";
    let compiled = compile(source, &Default::default()).unwrap();
    let mut settings = Settings::default();
    settings.options.write_size = 1_000_000;
    let mut debugger = Debugger::new(&compiled, settings, Box::new(std::io::empty()));
    debugger.go(Motion::Continue, &mut |written| written.is_none_or(|(number, _)| number < 70));
    assert!(debugger.history() <= 3 * MAX_HISTORY_CELLS * 16 / 1_000_000);
    assert_eq!(debugger.written_record(1), None);

    go(&mut debugger, Motion::Rewind);
    let head = debugger.state().write_head();
    debugger.go(Motion::Continue, &mut |written| written.is_none());
    let Some(Record::Card(card)) = debugger.written_record(head + 1) else { panic!("no card") };
    assert_eq!(card.last().copied(), Character::from_char('X'));
}
