//! Coverage-guided fuzzing: a deck is kept, and mutated further, if its run did something new.
//!
//! A run is new if it passes a point a new number of times, or brings a new value to a site. Each
//! small value counts, but large ones only by their magnitude, so most decks give small numbers.

use std::cmp::Reverse;
use std::rc::Rc;

use fastrand::Rng;
use itertools::Itertools;
use nucleus_axioms::{Part, Point, State, VariableId};
use nucleus_compiler::Version;
use nucleus_smt::Deadline;
use rustc_hash::{FxHashMap, FxHashSet};

use super::decks::{Deck, Punch};
use super::machine::{Machine, Records, Snapshot};
use super::{Evaluator, Failure, Sample};
use crate::sites::Site;

/// The steps of all runs together.
const MOST_STEPS: u64 = 1_000_000;

/// If some site has not been reached, so many runs that were cut short are given so many steps.
const LONG_RUNS: usize = 3;
const STEPS_OF_A_LONG_RUN: u64 = 300_000;

/// What making a deck and starting its run cost, in steps.
const STEPS_TO_START: u64 = 200;

/// The most operations for the assumptions about one deck, and how many take as long as a step.
const WORK_ON_ASSUMPTIONS: u32 = 20_000;
const OPERATIONS_IN_A_STEP: u32 = 16;

/// The search ends once so many decks in a row have done nothing new.
const PATIENCE: usize = 250;

/// So many decks are kept for each thing that is new, so that values come in several combinations.
const DECKS_OF_A_KIND: u8 = 2;

/// Values are looked at on so many of a run's visits to a site.
const VISITS_WATCHED: u32 = 4;

/// The greatest number that is told from its neighbours.
const SMALL: i64 = 12;

/// Something that a run did.
#[derive(PartialEq, Eq, Hash)]
enum Event {
    Passed { point: Point, magnitude: u32 },
    Brought { point: Point, variable: VariableId, class: i64 },
    Trapped(Failure),
}

struct Kept {
    deck: Deck,
    records_read: usize,
    points_passed: usize,
    steps: u64,
}

struct Fuzzer<'f> {
    evaluator: &'f Evaluator<'f>,
    /// For each point, the simple variables whose values are looked at there.
    watched: Vec<Vec<VariableId>>,
    seen: FxHashMap<Event, u8>,
    kept: Vec<Kept>,
    steps: u64,
}

/// Decks that meet the assumptions, and whose runs differ.
pub fn varied_decks(
    evaluator: &Evaluator<'_>,
    sites: &[Site],
    random: &mut Rng,
    deadline: Deadline<'_>,
) -> Vec<Deck> {
    let (mut fuzzer, mut punch) =
        (Fuzzer::new(evaluator, sites), Punch::new(evaluator.problem, random));
    let first_decks = punch.first_decks();
    first_decks.iter().for_each(|deck| _ = fuzzer.offer(deck.clone()));
    let mut in_vain = 0;
    while punch.has_columns()
        && in_vain < PATIENCE
        && fuzzer.steps < MOST_STEPS
        && !deadline.has_passed()
    {
        // The best of a few is the likeliest to lead somewhere new.
        let rivals = [(); 3].map(|()| fuzzer.kept.get(punch.below(fuzzer.kept.len())));
        let (parent, records_read) =
            match rivals.into_iter().flatten().max_by_key(|each| each.merit()) {
                Some(kept) => (&kept.deck, kept.records_read),
                None => (&first_decks[punch.below(first_decks.len())], usize::MAX),
            };
        let deck = punch.mutate(parent, records_read);
        in_vain = if fuzzer.offer(deck) { 0 } else { in_vain + 1 };
    }
    let is_reached = |site: &Site| {
        fuzzer
            .seen
            .keys()
            .any(|it| matches!(it, Event::Passed { point, .. } if *point == site.point))
    };
    if !sites.iter().all(is_reached) {
        let cut_short = fuzzer.kept.iter_mut().filter(|each| each.steps >= each.deck.most_steps);
        let best = cut_short.sorted_by_key(|each| Reverse(each.points_passed)).take(LONG_RUNS);
        best.for_each(|each| each.deck.most_steps = STEPS_OF_A_LONG_RUN);
    }
    fuzzer.kept.into_iter().map(|each| each.deck).collect()
}

impl Kept {
    /// A run that gets far in few steps has small numbers, and costs little to vary.
    fn merit(&self) -> impl Ord + use<> {
        (self.steps < self.deck.most_steps, self.points_passed, Reverse(self.steps))
    }
}

impl<'f> Fuzzer<'f> {
    fn new(evaluator: &'f Evaluator<'f>, sites: &[Site]) -> Fuzzer<'f> {
        let program = evaluator.problem.program;
        let mut watched = vec![Vec::new(); program.instructions.len()];
        for site in sites {
            let is_watched = |&id: &VariableId| {
                program.variable(id).bound.is_none()
                    && site.vocabulary.contains(&(Part::Variable(id), Version::Current))
            };
            watched[site.point.index()] = program.variable_ids().filter(is_watched).collect();
        }
        Fuzzer { evaluator, watched, seen: FxHashMap::default(), kept: Vec::new(), steps: 0 }
    }

    /// Runs the deck, and says whether it is kept.
    fn offer(&mut self, deck: Deck) -> bool {
        self.steps += STEPS_TO_START;
        if !self.meets_assumptions(&deck) {
            return false;
        }
        let mut machine = Machine::new(self.evaluator.problem, &deck);
        let events = self.events(&mut machine);
        self.steps += machine.interpreter.steps();
        let points_passed =
            events.iter().filter(|each| matches!(each, Event::Passed { .. })).count();
        let is_new = |event| self.seen.get(event).is_none_or(|&decks| decks < DECKS_OF_A_KIND);
        if !events.iter().any(is_new) {
            return false;
        }
        for event in events {
            let decks = self.seen.entry(event).or_default();
            *decks = decks.saturating_add(1);
        }
        let records_read = machine.interpreter.read_head() as usize;
        self.kept.push(Kept {
            deck,
            records_read,
            points_passed,
            steps: machine.interpreter.steps(),
        });
        true
    }

    fn meets_assumptions(&mut self, deck: &Deck) -> bool {
        let problem = self.evaluator.problem;
        let assumptions = problem.claims_at(problem.program.procedure(problem.program.start).entry);
        let (now, files) = (Rc::new(Snapshot::initial(problem.program)), Records::of(deck).into());
        let start = Sample { entry: now.clone(), now, before: None, files, run: 0 };
        let mut work = WORK_ON_ASSUMPTIONS;
        let are_met =
            assumptions.iter().all(|each| self.evaluator.holds_within(each, &start, &mut work));
        self.steps += u64::from((WORK_ON_ASSUMPTIONS - work) / OPERATIONS_IN_A_STEP);
        are_met
    }

    fn events(&self, machine: &mut Machine<'_>) -> FxHashSet<Event> {
        let (mut events, mut visits) = (FxHashSet::default(), vec![0u32; self.watched.len()]);
        loop {
            let point = machine.interpreter.point();
            visits[point.index()] += 1;
            if visits[point.index()] <= VISITS_WATCHED {
                events.extend(self.watched[point.index()].iter().map(|&variable| Event::Brought {
                    point,
                    variable,
                    class: class(machine.interpreter.cell(variable, 0)),
                }));
            }
            if machine.step().is_none() {
                break;
            }
        }
        for (index, count) in visits.into_iter().enumerate().filter(|each| each.1 > 0) {
            events.insert(Event::Passed { point: Point::new(index), magnitude: count.ilog2() });
        }
        events.extend(machine.trap.map(Event::Trapped));
        events
    }
}

/// A small number itself; a larger one by its sign and its number of digits in base 16.
fn class(value: i64) -> i64 {
    match value.unsigned_abs() {
        size if size <= SMALL as u64 => value,
        size => value.signum() * (SMALL + 1 + i64::from(size.ilog(16))),
    }
}
