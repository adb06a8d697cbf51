//! Chooses among readings of the text, allowing one more error in each round.
//!
//! A round edits the readings that got furthest in the round before, and runs the results until all
//! are stuck. The first round in which a reading reaches the end gives the plan.

use super::likelihood::Likelihood;
use super::machine::{Entry, Failure};
use super::readings::{End, Link, Reading, Readings, rank};
use super::synchronise::Recovery;
use super::{Action, Candidate, ERROR_COST, Edit, repairs, rivals};
use crate::grammar::Terminal;
use crate::parse::Input;
use crate::{MAX_ERRORS, MAX_MESSAGES};

/// The edits, in the order of the text, that make it a sentence. Past a limit they stop short.
///
/// With each come the terminals that it could as well have supposed.
pub(crate) fn plan(input: Input) -> Vec<(Edit, Vec<Terminal>)> {
    let mut search = Search { readings: Readings::new(input), likelihood: Likelihood::new(input) };
    let mut ends = search.readings.run(0, 1);
    let mut best = None;
    for errors in 0..=MAX_ERRORS {
        let Some(&furthest) = ends.first() else { break };
        best = Some(furthest.reading);
        if matches!(furthest.failure, Failure::Accepted | Failure::TooDeep) {
            break;
        }
        let is_shown = errors < MAX_MESSAGES && !search.readings.machine.is_half_exhausted();
        ends = search.round(&ends, if is_shown { &FULL } else { &LIGHT });
    }
    best.map_or(Vec::new(), |best| search.edits(best))
}

struct Search<'a> {
    readings: Readings<'a>,
    likelihood: Likelihood,
}

/// How hard a round tries.
struct Effort {
    /// How many stuck readings are edited.
    stuck: usize,
    /// How many of those are searched `far` lexemes back; the others, `NEAR`.
    thorough: usize,
    far: usize,
    /// How many readings run side by side.
    running: usize,
    supposes_beginnings: bool,
    /// How many more errors a reading may have than one that is far less likely.
    second_thoughts: usize,
}

const FULL: Effort = Effort {
    stuck: 12,
    thorough: 3,
    far: 1000,
    running: 400,
    supposes_beginnings: true,
    second_thoughts: 3,
};
/// For errors that are only counted, and for texts that have used up half the work allowed.
const LIGHT: Effort = Effort {
    stuck: 2,
    thorough: 1,
    far: 12,
    running: 24,
    supposes_beginnings: false,
    second_thoughts: 0,
};

const NEAR: usize = 4;
/// A repair that costs less than this explains its error well.
const LIKELY_REPAIR: f32 = 8.0;
/// Skipping this many lexemes is always tried.
const LEAST_SKIP: usize = 2;
/// For want of a likely repair, so is the rest of the line, if it is no longer than this.
const REST_OF_LINE: usize = 10;
/// Only the best reading skips more than this.
const SHORT_SKIP: usize = 24;

impl Search<'_> {
    /// The ends, best first, of the readings that get past the first of `stuck`.
    fn round(&mut self, stuck: &[End], effort: &Effort) -> Vec<End> {
        let goal = stuck[0].at + 1;
        self.edit(stuck, effort);
        let mut ends = self.readings.run(goal, effort.running);
        // One far-fetched edit may get further than a likely one, and yet two likely ones be right.
        for _ in 0..effort.second_thoughts {
            let Some(furthest) = ends.first().map(|end| end.reading.cost) else { break };
            let is_likelier = |end: &mut End| end.reading.cost + ERROR_COST < furthest;
            let likelier: Vec<End> = ends.extract_if(.., is_likelier).collect();
            if likelier.is_empty() {
                break;
            }
            self.edit(&likelier, effort);
            ends.extend(self.readings.run(goal, effort.running));
            rank(&mut ends);
        }
        // Only differences of cost matter, and small numbers keep their precision.
        let least = ends.first().map_or(0.0, |end| end.reading.cost);
        ends.iter_mut().for_each(|end| end.reading.cost -= least);
        ends
    }

    /// Adds the readings that go on from the best of `ends` by one more edit.
    fn edit(&mut self, ends: &[End], effort: &Effort) {
        let stuck = ends.iter().filter(|end| end.failure != Failure::TooDeep).take(effort.stuck);
        let mut cheapest = f32::INFINITY;
        for (rank, end) in stuck.clone().enumerate() {
            let cost = self.repair(end, if rank < effort.thorough { effort.far } else { NEAR });
            if end.at == ends[0].at {
                cheapest = cheapest.min(cost);
            }
        }
        for (rank, &End { reading, at, .. }) in stuck.enumerate() {
            let remaining = self.readings.machine.input.lexemes.len() - at;
            let ends_line = |skipped: &usize| self.likelihood.begins_line(at + skipped);
            let line =
                (LEAST_SKIP..=REST_OF_LINE.min(remaining)).find(ends_line).unwrap_or(LEAST_SKIP);
            // Where one lexeme explains the error, skipping more could only hide the next one.
            let (entry, skips) = match rank {
                _ if at < ends[0].at || cheapest < LIKELY_REPAIR => {
                    (Entry::Detour, LEAST_SKIP..=LEAST_SKIP)
                }
                _ if cheapest.is_finite() => (Entry::Detour, line..=line),
                0 => (Entry::Suspension, line..=usize::MAX),
                _ => (Entry::Suspension, line..=SHORT_SKIP),
            };
            let edit = Edit { seen: Some(at), at, skipped: 0, levels: 0, action: Action::Finish };
            let is_thorough = effort.supposes_beginnings && rank < effort.thorough;
            self.readings.recover(reading, &Recovery { edit, entry, is_thorough, skips });
        }
    }

    /// Adds the repairs up to `back` lexemes back. Returns the least cost of a near, confirmed one.
    fn repair(&mut self, end: &End, back: usize) -> f32 {
        let trail = self.readings.trail(end.reading.last, end.at, back);
        let machine = &mut self.readings.machine;
        let mut candidates = Vec::new();
        for (at, from) in trail {
            if !machine.is_exhausted() {
                repairs::propose(machine, &self.likelihood, from, (at, end.at), &mut candidates);
            }
        }
        let is_confirmed = |Candidate { edit, after, .. }: &&Candidate| {
            edit.at + NEAR >= end.at && machine.survives(*after, edit.end(), edit.confirmed_at())
        };
        let cheapest = candidates
            .iter()
            .filter(is_confirmed)
            .map(|each| each.cost)
            .fold(f32::INFINITY, f32::min);
        self.readings.add(end.reading, candidates);
        cheapest
    }

    fn edits(mut self, reading: Reading) -> Vec<(Edit, Vec<Terminal>)> {
        let links: Vec<Link> = self.readings.links(reading).collect();
        let mut previous = None;
        let with_rivals = links.into_iter().rev().map(|link @ Link { edit, after, .. }| {
            let trail = self.readings.trail(previous.replace(link), edit.at, 0);
            let machine = &mut self.readings.machine;
            let rivals = trail
                .last()
                .map(|&(_, from)| rivals::of(machine, &self.likelihood, &edit, [from, after]));
            (edit, rivals.unwrap_or_default())
        });
        with_rivals.collect()
    }
}
