//! Decks that refute obligations. Wherever a deck comes from, it counts only once `check` has
//! failed on it.

mod assumptions;
mod decks;
mod plain;
mod replay;
mod solve;

use std::time::Duration;

use nucleus_smt::Deadline;
use nucleus_smt::logic::{Logic, Term};
use rustc_hash::FxHashMap;

pub(super) use assumptions::meet_assumptions;
pub(super) use solve::{Found, find_deck};

use super::goals::{Bounds, Target, Task, Unrolled, unroll};
use super::job::Job;
use super::tactics::file_name;
use super::translate::{Definitions, Translator};
use super::{Finding, Obligation, Witness};
use replay::{Replayer, Sighting};

/// How far the search unrolls, in turn. The first is short even where the deck has no say.
const ROUNDS: [u32; 11] = [3, 0, 1, 2, 4, 8, 16, 40, 130, 260, 520];

/// The steps that a deck is given which nothing speaks for, and one that a user or a solver gave.
const PLAIN_STEPS: u64 = 200_000;
const LIKELY_STEPS: u64 = 50_000_000;

/// The steps that all plain decks are given together.
const ALL_PLAIN_STEPS: u64 = 3_000_000;

/// The obligations that have been seen to fail.
pub(super) struct Refutations<'a> {
    job: &'a Job<'a>,
    tasks: &'a [Task],
    by_target: FxHashMap<Target, Vec<usize>>,
    replayer: Replayer<'a>,
    found: FxHashMap<usize, (Witness, Sighting)>,
}

impl<'a> Refutations<'a> {
    pub fn new(job: &'a Job<'a>, tasks: &'a [Task]) -> Refutations<'a> {
        let mut by_target = FxHashMap::<_, Vec<_>>::default();
        tasks
            .iter()
            .enumerate()
            .for_each(|(index, task)| by_target.entry(task.target()).or_default().push(index));
        Refutations {
            job,
            tasks,
            by_target,
            replayer: Replayer::new(job, *job.options),
            found: FxHashMap::default(),
        }
    }

    pub fn has(&self, task: usize) -> bool {
        self.found.contains_key(&task)
    }

    /// A failure that was seen overrules any other finding, even a proof that assumed too much.
    pub fn apply(&self, task: usize, obligation: &mut Obligation) {
        if let Some((witness, sighting)) = self.found.get(&task) {
            (obligation.span, obligation.inner_span) = (sighting.span, sighting.inner_span);
            obligation.finding = Finding::Refuted(witness.clone());
        }
    }

    /// The given decks, and then plain ones until each of these tasks has a run that ends.
    pub fn try_plain_decks(&mut self, open: &[usize]) {
        for deck in &self.job.settings.decks {
            self.offer(deck, LIKELY_STEPS, self.job.deadline(0.5));
        }
        let (deadline, mut steps) = (self.job.deadline(0.1), 0);
        for deck in plain::decks(self.job) {
            let is_settled = |task| self.found.get(task).is_some_and(|(witness, _)| witness.ends);
            if deadline.has_passed() || steps > ALL_PLAIN_STEPS || open.iter().all(is_settled) {
                break;
            }
            steps += self.offer(&deck, PLAIN_STEPS, deadline);
        }
    }

    /// Unrolls the program further and further, and asks for decks that fail these tasks.
    pub fn search(&mut self, definitions: &Definitions, open: &[usize]) {
        let (job, deadline, soon) = (self.job, self.job.deadline(1.0), self.job.deadline(0.2));
        for (turn, rounds) in ROUNDS.into_iter().enumerate() {
            let due: Vec<usize> = open.iter().copied().filter(|&task| !self.has(task)).collect();
            // With one deck to show, more are not worth a long wait.
            let deadline = if self.found.is_empty() { deadline } else { soon };
            if due.is_empty() || deadline.has_passed() {
                return;
            }
            let mut translator = Translator::new(job.compiled, job.options, definitions.clone());
            let bounds = Bounds {
                rounds,
                certain_rounds: if turn == 0 { 0 } else { 300 * (rounds + 1) },
                size: 40_000 * (rounds as usize + 1).min(if turn == 0 { 1 } else { 40 }),
            };
            let unrolled = unroll(&mut translator, job, bounds, deadline);
            let answers = self.ask_for(&translator.logic, &unrolled, &due, || {
                deadline.within(job.settings.timeout / if turn == 0 { 10 } else { 2 })
            });
            let is_stuck = |(found, _): &(Found, _)| {
                matches!(found, Found::Open(super::Reason::TimeOut | super::Reason::Solver(_)))
            };
            if unrolled.goes_further == Term::FALSE || turn > 0 && answers.iter().all(is_stuck) {
                return;
            }
        }
    }

    /// Asks for a deck for each task, and keeps those that are witnesses.
    pub fn ask_for(
        &mut self,
        logic: &Logic,
        unrolled: &Unrolled,
        due: &[usize],
        deadline: impl Fn() -> Deadline<'a> + Sync,
    ) -> Vec<(Found, Duration)> {
        let job = self.job;
        let answers = job.map("looking for decks", logic, due, |logic, oracle, &index| {
            let (task, deadline) = (&self.tasks[index], deadline());
            let failure = unrolled.failures.get(&task.target()).copied().unwrap_or(Term::FALSE);
            let mut fails = |deck: &str| {
                let seen = self.replayer.replay(deck, LIKELY_STEPS, job.deadline(0.2));
                seen.is_some_and(|seen| {
                    seen.sightings.iter().any(|each| each.target == task.target())
                })
            };
            let name =
                file_name(index, &job.compiled.program.point_name(task.point), task.claim.kind());
            let name = job.settings.unroll.map(|_| name.as_str());
            (find_deck(logic, oracle, failure, job, deadline, &mut fails, name), deadline.spent())
        });
        for (found, _) in &answers {
            if let Found::Deck(deck) = found {
                self.offer(deck, LIKELY_STEPS, job.deadline(0.2));
            }
        }
        answers
    }

    /// Keeps the deck, made as short as it can be, for each obligation that is first seen to fail.
    /// Gives the steps of its run.
    fn offer(&mut self, deck: &str, steps: u64, deadline: Deadline<'_>) -> u64 {
        let Some(seen) = self.replayer.replay(deck, steps, deadline) else { return 0 };
        let deadline = self.job.deadline(0.1);
        for sighting in seen.sightings {
            let Some(task) = self.task_of(&sighting) else { continue };
            if self.found.get(&task).is_some_and(|(known, _)| known.ends || !seen.ends) {
                continue;
            }
            let steps = seen.steps.saturating_mul(2).max(PLAIN_STEPS).min(steps);
            let mut best =
                (Witness { deck: deck.to_owned(), step: sighting.step, ends: seen.ends }, sighting);
            decks::shorten(deck, deadline, |shorter| {
                let Some(again) = self
                    .replayer
                    .replay(shorter, steps, deadline)
                    .filter(|again| again.ends || !seen.ends)
                else {
                    return false;
                };
                let same =
                    again.sightings.into_iter().find(|each| self.task_of(each) == Some(task));
                let witness = |each: &Sighting| Witness {
                    deck: shorter.to_owned(),
                    step: each.step,
                    ends: again.ends,
                };
                same.map(|each| best = (witness(&each), each)).is_some()
            });
            self.found.insert(task, best);
        }
        seen.steps
    }

    fn task_of(&self, sighting: &Sighting) -> Option<usize> {
        let all = self.by_target.get(&sighting.target)?;
        let is_this_way = |&&task: &&usize| {
            sighting.from.is_some_and(|from| self.tasks[task].sources.contains(&from))
        };
        all.iter().find(is_this_way).or(all.first()).copied()
    }
}
