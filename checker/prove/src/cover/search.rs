//! Coverage-guided search: a corpus of decks, each the best so far at something, and their mutants.

use std::collections::BTreeMap;
use std::rc::Rc;

use nucleus_axioms::{Options, Outcome, Point, Trap};
use nucleus_check::{CheckError, Checker};
use nucleus_compiler::Compiled;
use nucleus_compiler::conditions::Path;

use super::mutate::Mutator;
use super::trace::{Trace, Tracer};
use crate::prover::ProveError;
use crate::settings::Observer;

/// A mutant may run this long, or some times as long as its parent. A deck from elsewhere may run longer.
const MUTANT_STEPS: u64 = 200_000;
const GROWTH: u64 = 4;
pub(super) const MOST_STEPS: u64 = 20_000_000;

/// What it costs to begin a run, in steps: so many, and so many more for each instruction.
const COST_OF_A_RUN: u64 = 200;
const COST_OF_AN_INSTRUCTION: u64 = 10;

/// A round of mutation is given its work again whenever it travels a new path, up to this many times.
const MOST_RENEWALS: u64 = 4;

/// What a deck can be kept for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Feature {
    /// It travels the path with this index.
    Travels(usize),
    Traps(Point, Trap),
    /// It travels that path at least two to this power times.
    Repeats(usize, u32),
    /// It comes nearest to this way of an IF.
    Nears(Point, bool),
}

pub(super) struct Entry {
    pub deck: String,
    pub steps: u64,
}

pub(super) struct Search<'s> {
    pub paths: &'s [Path],
    pub is_infeasible: Vec<bool>,
    /// For each feature, the best deck and its distance, which only `Nears` has.
    pub best: BTreeMap<Feature, (u64, Rc<Entry>)>,
    /// Whether some run has ended without reading a card. Then there is only that run.
    pub ignores_deck: bool,
    pub tracer: Tracer<'s>,
    pub observer: &'s dyn Observer,
    checker: &'s Checker<'s>,
    has_assumptions: bool,
    mutator: Mutator,
    cost_of_a_run: u64,
    work: u64,
}

impl<'s> Search<'s> {
    pub fn new(
        compiled: &'s Compiled,
        options: &Options,
        checker: &'s Checker<'s>,
        paths: &'s [Path],
        observer: &'s dyn Observer,
    ) -> Result<Search<'s>, ProveError> {
        let program = &compiled.program;
        Ok(Search {
            paths,
            is_infeasible: vec![false; paths.len()],
            best: BTreeMap::new(),
            ignores_deck: false,
            tracer: Tracer::new(program, *options, checker.conditions().cut_points(), paths)
                .map_err(ProveError::Machine)?,
            observer,
            checker,
            has_assumptions: !compiled
                .assertions
                .at(program.procedure(program.start).entry)
                .is_empty(),
            mutator: Mutator::new(program, options),
            cost_of_a_run: COST_OF_A_RUN
                + COST_OF_AN_INSTRUCTION * program.instructions.len() as u64,
            work: 0,
        })
    }

    /// The indices of the paths that are neither travelled nor known to be infeasible.
    pub fn open(&self) -> Vec<usize> {
        (0..self.paths.len()).filter(|&index| self.is_open(index)).collect()
    }

    pub fn is_open(&self, index: usize) -> bool {
        !self.is_infeasible[index] && !self.best.contains_key(&Feature::Travels(index))
    }

    /// Runs a deck from elsewhere, and keeps it if it is the best at anything. Says whether it
    /// travels a new path.
    pub fn offer(&mut self, deck: &str) -> bool {
        self.try_deck(deck, MOST_STEPS)
    }

    /// Mutates decks until nothing is open, or until so much work has travelled no new path.
    pub fn mutate(&mut self, patience: u64) {
        let (mut limit, last_limit) = (self.work + patience, self.work + MOST_RENEWALS * patience);
        let mut open = self.watch_open_paths();
        while open > 0 && !self.ignores_deck && self.work < limit && !self.observer.is_interrupted()
        {
            let (parent, other) = (self.choose(), self.choose());
            let mutant = self.mutator.mutate(&parent.deck, &other.deck);
            self.work += (parent.deck.len() + other.deck.len() + mutant.len()) as u64;
            if self.try_deck(&mutant, (GROWTH * parent.steps).clamp(MUTANT_STEPS, MOST_STEPS)) {
                limit = last_limit.min(self.work + patience);
                open = self.watch_open_paths();
            }
        }
    }

    /// Only a run that breaks an assumption fails at step 0 with no path.
    pub fn meets_assumptions(&self, deck: &str) -> bool {
        if !self.has_assumptions {
            return true;
        }
        let failures = match self.checker.run(deck.as_bytes(), &mut |_| false) {
            Ok(run) => run.failures,
            Err(CheckError::Stopped { failures, .. }) => failures,
            Err(_) => return false,
        };
        failures.iter().all(|failure| !failure.path.is_empty())
    }

    fn try_deck(&mut self, deck: &str, most_steps: u64) -> bool {
        let trace = self.tracer.run(deck, most_steps);
        self.work += self.cost_of_a_run + trace.steps;
        let entry = Rc::new(Entry { deck: deck.to_owned(), steps: trace.steps });
        let mut gains = features(&trace);
        gains.retain(|(feature, distance)| {
            let old = self.best.get(feature);
            old.is_none_or(|(nearest, old)| (*distance, entry.cost()) < (*nearest, old.cost()))
        });
        if gains.is_empty() || !self.meets_assumptions(deck) {
            return false;
        }
        self.ignores_deck |= trace.cards_read == 0;
        let is_new_path =
            |feature| matches!(feature, Feature::Travels(_)) && !self.best.contains_key(&feature);
        let is_progress = gains.iter().any(|&(feature, _)| is_new_path(feature));
        self.best.extend(
            gains.into_iter().map(|(feature, distance)| (feature, (distance, entry.clone()))),
        );
        is_progress
    }

    /// Has the tests on the open paths measured, and gives the number of those paths.
    fn watch_open_paths(&mut self) -> usize {
        let open = self.open();
        let is_watched = &mut self.tracer.is_watched;
        is_watched.fill(false);
        open.iter()
            .flat_map(|&index| &self.paths[index].points)
            .for_each(|point| is_watched[point.index()] = true);
        self.best.retain(
            |feature, _| !matches!(feature, Feature::Nears(point, _) if !is_watched[point.index()]),
        );
        self.observer.progress("mutating decks", self.paths.len() - open.len(), self.paths.len());
        open.len()
    }

    /// A deck of the corpus. Half the time it is one that nears a way not yet taken, and it is
    /// mostly the cheaper of two.
    fn choose(&mut self) -> Rc<Entry> {
        let rng = &mut self.mutator.rng;
        let near = self.best.range(Feature::Nears(Point::new(0), false)..);
        let near: Vec<_> =
            near.map(|(_, best)| best).filter(|(distance, _)| *distance > 0).collect();
        let pool = if !near.is_empty() && rng.bool() { near } else { self.best.values().collect() };
        let Some(((_, one), (_, other))) = rng.choice(&pool).zip(rng.choice(&pool)) else {
            return Rc::new(Entry { deck: String::new(), steps: 0 });
        };
        Rc::clone(if one.cost() <= other.cost() { one } else { other })
    }
}

impl Entry {
    pub fn cost(&self) -> u64 {
        self.steps + self.deck.len() as u64
    }
}

/// Each with its distance. A run that does not end has none, since its deck would be of no use.
pub(super) fn features(trace: &Trace) -> Vec<(Feature, u64)> {
    let Some((outcome, point)) = trace.end else { return Vec::new() };
    let mut features = Vec::new();
    for (&index, &count) in &trace.passages {
        features
            .extend([(Feature::Travels(index), 0), (Feature::Repeats(index, count.ilog2()), 0)]);
    }
    if let Outcome::Trap(trap) = outcome {
        features.push((Feature::Traps(point, trap), 0));
    }
    features.extend(
        trace
            .nearest
            .iter()
            .map(|(&(point, way), &distance)| (Feature::Nears(point, way), distance)),
    );
    features
}
