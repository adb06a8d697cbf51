//! Follows several readings of the text at once, one more error in each round.
//!
//! A round edits the readings that got furthest in the round before, and runs the results side by
//! side until all are stuck. Readings that reach the same configuration merge, so most rounds
//! soon follow only one. The first round in which a reading reaches the end gives the plan.

use std::cmp::Reverse;
use std::collections::{BTreeMap, VecDeque};

use super::likelihood::Likelihood;
use super::machine::{Configuration, Entry, Failure, Machine};
use super::symbols::{self, Clues};
use super::synchronise::Recovery;
use super::{Action, Candidate, Edit, repairs, rivals};
use crate::grammar::Terminal;
use crate::parse::Input;
use crate::{MAX_ERRORS, MAX_MESSAGES};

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
/// The cost of an error, besides that of its edit. It is high, so fewer errors nearly always win.
const ERROR_COST: f32 = 14.0;
const LIKELY_SLIP: f32 = 8.0;
const NEAR: usize = 4;
const MAX_RESUMPTIONS: usize = 2;
const RESUMED_SKIP: usize = 8;
/// Skipping the rest of the faulty line is always tried, if it is no longer than this.
const REST_OF_LINE: usize = 10;
/// Only the best reading skips more than this.
const SHORT_SKIP: usize = 24;

/// One way of reading the text so far.
#[derive(Clone, Copy)]
struct Reading {
    now: Configuration,
    cost: f32,
    /// A reading that is stuck before this lexeme is forgotten.
    kept_from: usize,
    /// Its latest edit, which is in `Search::history`.
    last: Option<Link>,
}

#[derive(Clone, Copy)]
struct Link {
    edit: Edit,
    after: Configuration,
    before: Option<usize>,
}

/// Where and why a reading ended.
#[derive(Clone, Copy)]
struct End {
    reading: Reading,
    at: usize,
    failure: Failure,
}

struct Search<'a> {
    machine: Machine<'a>,
    likelihood: Likelihood,
    clues: Vec<Clues>,
    history: Vec<Link>,
    /// Readings that begin at a later lexeme.
    waiting: BTreeMap<usize, Vec<Reading>>,
}

/// The edits, in the order of the text, that make it a sentence. Past a limit they stop short.
///
/// With each come the terminals that it could as well have supposed.
pub(crate) fn plan(input: Input) -> Vec<(Edit, Vec<Terminal>)> {
    let mut search = Search {
        machine: Machine::new(input),
        likelihood: Likelihood::new(input),
        clues: symbols::clues(input.grammar),
        history: Vec::new(),
        waiting: BTreeMap::new(),
    };
    let start =
        Reading { now: Configuration::start(input.grammar), cost: 0.0, kept_from: 0, last: None };
    search.waiting.insert(0, vec![start]);
    let mut ends = search.run(0, &FULL);
    let mut best = start;
    for errors in 0..=MAX_ERRORS {
        let Some(&furthest) = ends.first() else { break };
        best = furthest.reading;
        if matches!(furthest.failure, Failure::Accepted | Failure::TooDeep) {
            break;
        }
        let is_shown = errors < MAX_MESSAGES && !search.machine.is_half_exhausted();
        let effort = if is_shown { &FULL } else { &LIGHT };
        ends = search.round(&ends, effort);
    }
    let mut links: Vec<Link> = search.links(best).collect();
    links.reverse();
    let mut previous = None;
    let with_rivals = links.into_iter().map(|link @ Link { edit, after, .. }| {
        let trail = search.trail(previous.replace(link), edit.at, 0);
        let rivals = trail.back().map(|&(_, from)| {
            rivals::of(&mut search.machine, &search.likelihood, &edit, [from, after])
        });
        (edit, rivals.unwrap_or_default())
    });
    with_rivals.collect()
}

impl Search<'_> {
    /// The ends, best first, of the readings that get past the first of `stuck`.
    fn round(&mut self, stuck: &[End], effort: &Effort) -> Vec<End> {
        let goal = stuck[0].at + 1;
        self.edit(stuck, effort);
        let mut ends = self.run(goal, effort);
        // One far-fetched edit may get further than a likely one, and yet two likely ones be right.
        for _ in 0..effort.second_thoughts {
            let Some(furthest) = ends.first().map(|end| end.reading.cost) else { break };
            let is_likelier = |end: &mut End| end.reading.cost + ERROR_COST < furthest;
            let likelier: Vec<End> = ends.extract_if(.., is_likelier).collect();
            if likelier.is_empty() {
                break;
            }
            self.edit(&likelier, effort);
            ends.extend(self.run(goal, effort));
            rank(&mut ends);
        }
        // Only differences of cost matter, and small numbers keep their precision.
        let least = ends.first().map_or(0.0, |end| end.reading.cost);
        ends.iter_mut().for_each(|end| end.reading.cost -= least);
        ends
    }

    /// Starts the readings that get past the best of `ends` by one more edit.
    fn edit(&mut self, ends: &[End], effort: &Effort) {
        let stuck = ends.iter().filter(|end| end.failure != Failure::TooDeep).take(effort.stuck);
        // The cost of the likeliest confirmed repair near the furthest error.
        let mut slip = f32::INFINITY;
        for (rank, end) in stuck.clone().enumerate() {
            let back = if rank < effort.thorough { effort.far } else { NEAR };
            let candidates = self.repairs(end, back);
            for &Candidate { edit, after, cost } in &candidates {
                let is_near = end.at == ends[0].at && edit.at + NEAR >= end.at;
                if is_near
                    && cost < slip
                    && self.machine.survives(after, edit.end(), edit.confirmed_at())
                {
                    slip = cost;
                }
            }
            self.start(end.reading, candidates);
        }
        for (rank, &End { reading, at, .. }) in stuck.enumerate() {
            // Where one lexeme explains the error, skipping more could only hide the next one.
            let is_behind = at < ends[0].at;
            let remaining = self.machine.input.lexemes.len() - at;
            let ends_line = |skipped: &usize| self.likelihood.begins_line(at + skipped);
            let rest_of_line = (2..=REST_OF_LINE.min(remaining)).find(ends_line).unwrap_or(2);
            let (entry, skips) = match rank {
                _ if is_behind || slip < LIKELY_SLIP => (Entry::Detour, 2..=2),
                _ if slip.is_finite() => (Entry::Detour, rest_of_line..=rest_of_line),
                0 => (Entry::Suspension, rest_of_line..=usize::MAX),
                _ => (Entry::Suspension, rest_of_line..=SHORT_SKIP),
            };
            let edit = Edit { seen: Some(at), at, skipped: 0, levels: 0, action: Action::Finish };
            let is_thorough = effort.supposes_beginnings && rank < effort.thorough;
            let recovery = Recovery { edit, from: reading.now, entry, is_thorough, skips };
            let candidates = recovery.propose(&mut self.machine, &self.clues);
            self.start(reading, candidates);
        }
    }

    fn repairs(&mut self, end: &End, back: usize) -> Vec<Candidate> {
        let mut candidates = Vec::new();
        for (at, from) in self.trail(end.reading.last, end.at, back) {
            if !self.machine.is_exhausted() {
                repairs::propose(
                    &mut self.machine,
                    &self.likelihood,
                    from,
                    (at, end.at),
                    &mut candidates,
                );
            }
        }
        candidates
    }

    /// The configuration before each of the lexemes up to `seen`, back to the error before.
    fn trail(
        &mut self,
        last: Option<Link>,
        seen: usize,
        back: usize,
    ) -> VecDeque<(usize, Configuration)> {
        let (start, mut now, earliest) = match last {
            Some(Link { edit, after, .. }) => (edit.end(), after, edit.seen.unwrap_or(edit.at) + 1),
            None => (0, Configuration::start(self.machine.input.grammar), 0),
        };
        let mut trail = VecDeque::new();
        for index in start..=seen {
            if index >= earliest.max(seen.saturating_sub(back)) {
                trail.push_back((index, now));
            }
            now = self.machine.read(now, index).unwrap_or(now);
        }
        trail
    }

    /// Goes on with a recovery that a restart symbol suspended, now that its phrase has ended.
    fn resume(&mut self, reading: Reading, at: usize, levels: usize) {
        let from = (0..levels).fold(reading.now, |now, _| self.machine.below(now).unwrap_or(now));
        let edit = Edit { seen: None, at, skipped: 0, levels, action: Action::Finish };
        // Text that stays out of place for long is another error, and gets its own message.
        let is_last = self.links(reading).take_while(|link| link.edit.seen.is_none()).count()
            >= MAX_RESUMPTIONS;
        let entry = if is_last { Entry::Detour } else { Entry::Suspension };
        let recovery = Recovery { edit, from, entry, is_thorough: false, skips: 0..=RESUMED_SKIP };
        let candidates = recovery.propose(&mut self.machine, &self.clues);
        self.start(reading, candidates);
    }

    /// The edits of a reading, latest first.
    fn links(&self, reading: Reading) -> impl Iterator<Item = Link> {
        std::iter::successors(reading.last, |link| Some(self.history[link.before?]))
    }

    fn start(&mut self, parent: Reading, candidates: Vec<Candidate>) {
        let before = parent.last.map(|link| {
            self.history.push(link);
            self.history.len() - 1
        });
        for Candidate { edit, after, cost } in candidates {
            self.waiting.entry(edit.end()).or_default().push(Reading {
                now: after,
                cost: parent.cost + cost + if edit.seen.is_some() { ERROR_COST } else { 0.0 },
                kept_from: edit.kept_from(),
                last: Some(Link { edit, after, before }),
            });
        }
    }

    /// Runs the waiting readings, and returns the ends of those that reach `goal`, best first.
    fn run(&mut self, goal: usize, effort: &Effort) -> Vec<End> {
        let (mut running, mut ends, mut resuming) = (Vec::new(), Vec::new(), Vec::new());
        let mut at = 0;
        while !self.machine.is_exhausted() {
            match self.waiting.first_key_value() {
                Some((&first, _)) if running.is_empty() => at = first,
                None if running.is_empty() => break,
                _ => {}
            }
            // A recovery that resumes here adds readings that begin here.
            let mut done = 0;
            loop {
                running.extend(self.waiting.remove(&at).unwrap_or_default());
                while let Some(reading) = running.get_mut(done) {
                    match self.machine.read(reading.now, at) {
                        Ok(next) => (reading.now, done) = (next, done + 1),
                        Err(failure) => {
                            let reading = running.swap_remove(done);
                            let is_final = matches!(failure, Failure::Accepted | Failure::TooDeep);
                            if failure == Failure::Accepted
                                || (at >= goal && (is_final || at >= reading.kept_from))
                            {
                                ends.push(End { reading, at, failure });
                            }
                            if let Failure::Resumes(levels) = failure {
                                resuming.push((reading, levels));
                            }
                        }
                    }
                }
                if resuming.is_empty() {
                    break;
                }
                resuming.drain(..).for_each(|(reading, levels)| self.resume(reading, at, levels));
            }
            merge(&mut running, effort.running);
            at += 1;
        }
        self.waiting.clear();
        rank(&mut ends);
        ends
    }
}

/// Puts first the readings that get furthest, and of those the cheapest.
fn rank(ends: &mut [End]) {
    let reach = |end: &End| (end.failure != Failure::Accepted, Reverse(end.at));
    ends.sort_by(|a, b| reach(a).cmp(&reach(b)).then(a.reading.cost.total_cmp(&b.reading.cost)));
}

/// Keeps the cheapest reading in each configuration, and no more than `limit` of them.
fn merge(readings: &mut Vec<Reading>, limit: usize) {
    readings.sort_unstable_by(|a, b| a.now.cmp(&b.now).then(a.cost.total_cmp(&b.cost)));
    readings.dedup_by(|dearer, kept| {
        let is_same = dearer.now == kept.now;
        if is_same {
            kept.kept_from = kept.kept_from.min(dearer.kept_from);
        }
        is_same
    });
    if readings.len() > limit {
        readings.select_nth_unstable_by(limit, |a, b| a.cost.total_cmp(&b.cost));
        readings.truncate(limit);
    }
}
