//! Runs several readings of the text side by side.
//!
//! Readings that reach the same configuration merge, so soon there is usually only one.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::machine::{Configuration, Entry, Failure, Machine};
use super::symbols::{self, Clues};
use super::synchronise::Recovery;
use super::{Action, Candidate, ERROR_COST, Edit};
use crate::parse::Input;

/// Text that stays out of place for longer is another error, and gets its own message.
const MAX_RESUMPTIONS: usize = 2;
const MAX_RESUMED_SKIP: usize = 8;

pub(super) struct Readings<'a> {
    pub machine: Machine<'a>,
    clues: Vec<Clues>,
    history: Vec<Link>,
    /// The readings that have yet to run, by the lexeme at which they begin.
    waiting: BTreeMap<usize, Vec<Reading>>,
}

/// One way of reading the text so far.
#[derive(Clone, Copy)]
pub(super) struct Reading {
    now: Configuration,
    pub cost: f32,
    /// A reading that is stuck before this lexeme is forgotten.
    kept_from: usize,
    pub last: Option<Link>,
}

/// An edit in a reading's history.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub edit: Edit,
    pub after: Configuration,
    before: Option<LinkId>,
}

#[derive(Clone, Copy)]
struct LinkId(usize);

/// Where and why a reading ended.
#[derive(Clone, Copy)]
pub(super) struct End {
    pub reading: Reading,
    pub at: usize,
    pub failure: Failure,
}

impl<'a> Readings<'a> {
    /// With one reading waiting, that of the text as it is.
    pub fn new(input: Input<'a>) -> Readings<'a> {
        let now = Configuration::start(input.grammar);
        let first = Reading { now, cost: 0.0, kept_from: 0, last: None };
        Readings {
            machine: Machine::new(input),
            clues: symbols::clues(input.grammar),
            history: Vec::new(),
            waiting: BTreeMap::from([(0, vec![first])]),
        }
    }

    /// Runs the waiting readings, `width` at most at once, and ranks the ends at or past `goal`.
    pub fn run(&mut self, goal: usize, width: usize) -> Vec<End> {
        let (mut running, mut ends) = (Vec::new(), Vec::new());
        let mut at = 0;
        while !self.machine.is_exhausted() {
            match self.waiting.first_key_value() {
                Some((&first, _)) if running.is_empty() => at = first,
                None if running.is_empty() => break,
                _ => {}
            }
            self.advance(&mut running, at, |end| {
                let is_confirmed = end.failure == Failure::TooDeep || at >= end.reading.kept_from;
                if end.failure == Failure::Accepted || (at >= goal && is_confirmed) {
                    ends.push(end);
                }
            });
            merge(&mut running, width);
            at += 1;
        }
        self.waiting.clear();
        rank(&mut ends);
        ends
    }

    /// Takes the running readings, and those that begin here, over the lexeme `at`.
    fn advance(&mut self, running: &mut Vec<Reading>, at: usize, mut ended: impl FnMut(End)) {
        running.extend(self.waiting.remove(&at).unwrap_or_default());
        let mut done = 0;
        while let Some(reading) = running.get_mut(done) {
            match self.machine.read(reading.now, at) {
                Ok(next) => (reading.now, done) = (next, done + 1),
                Err(failure) => {
                    let reading = running.swap_remove(done);
                    ended(End { reading, at, failure });
                    if let Failure::Resumes(levels) = failure {
                        self.resume(reading, at, levels);
                        running.extend(self.waiting.remove(&at).unwrap_or_default());
                    }
                }
            }
        }
    }

    /// Goes on with a recovery that a restart symbol suspended, now that its phrase has ended.
    fn resume(&mut self, reading: Reading, at: usize, levels: usize) {
        let edit = Edit { seen: None, at, skipped: 0, levels, action: Action::Finish };
        let resumed = self.links(reading).take_while(|link| link.edit.seen.is_none()).count();
        let entry = if resumed < MAX_RESUMPTIONS { Entry::Suspension } else { Entry::Detour };
        let skips = 0..=MAX_RESUMED_SKIP;
        self.recover(reading, &Recovery { edit, entry, is_thorough: false, skips });
    }

    /// Adds a reading for each way in which `recovery` can go on from `stuck`.
    pub fn recover(&mut self, stuck: Reading, recovery: &Recovery) {
        let leave = |now, _| self.machine.below(now).unwrap_or(now);
        let from = (0..recovery.edit.levels).fold(stuck.now, leave);
        let candidates = recovery.propose(&mut self.machine, from, &self.clues);
        self.add(stuck, candidates);
    }

    /// Adds a reading for each candidate, as one more edit of `parent`.
    pub fn add(&mut self, parent: Reading, candidates: Vec<Candidate>) {
        let before = parent.last.map(|link| {
            self.history.push(link);
            LinkId(self.history.len() - 1)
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

    /// The edits of a reading, latest first.
    pub fn links(&self, reading: Reading) -> impl Iterator<Item = Link> {
        std::iter::successors(reading.last, |link| Some(self.history[link.before?.0]))
    }

    /// The configuration before the lexeme `end`, and before up to `back` lexemes that lie between
    /// it and the error that `last` mended.
    pub fn trail(
        &mut self,
        last: Option<Link>,
        end: usize,
        back: usize,
    ) -> Vec<(usize, Configuration)> {
        let (start, mut now, earliest) = match last {
            Some(Link { edit, after, .. }) => (edit.end(), after, edit.seen.unwrap_or(edit.at) + 1),
            None => (0, Configuration::start(self.machine.input.grammar), 0),
        };
        let mut trail = Vec::new();
        for index in start..=end {
            if index >= earliest.max(end.saturating_sub(back)) {
                trail.push((index, now));
            }
            now = self.machine.read(now, index).unwrap_or(now);
        }
        trail
    }
}

/// Puts first the readings that get furthest, and of those the cheapest.
pub(super) fn rank(ends: &mut [End]) {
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
