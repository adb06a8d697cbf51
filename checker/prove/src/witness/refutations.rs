//! The obligations that have been seen to fail, each with its deck.

use std::collections::BTreeMap;

use super::replay::{LIKELY_WORK, PLAIN_WORK, RealFailure, Replay, Replayer};
use super::{decks, plain};
use crate::job::Job;
use crate::report::{Finding, Obligation, Witness};

/// The work that is given to all plain decks together.
const ALL_PLAIN_WORK: u64 = 6 * PLAIN_WORK;

/// The work that is given to shortening the witnesses that one deck yields.
const SHORTENING_WORK: u64 = 10 * PLAIN_WORK;

/// The key is the number of a task.
#[derive(Default)]
pub(crate) struct Refutations(BTreeMap<usize, (Witness, RealFailure)>);

impl Refutations {
    /// What a deck from the user or the solver refutes.
    pub fn from_deck(replayer: &Replayer<'_>, deck: &str) -> Refutations {
        let mut refutations = Refutations::default();
        refutations.offer(replayer, deck, LIKELY_WORK);
        refutations
    }

    /// Tries the user's decks, and then plain ones until each open task has a run that ends.
    pub fn from_plain_decks(replayer: &Replayer<'_>, open: &[usize]) -> Refutations {
        let (job, mut refutations) = (replayer.job, Refutations::default());
        for deck in &job.settings.decks {
            refutations.offer(replayer, deck, LIKELY_WORK);
        }
        let (deadline, mut work) = (job.deadline(), 0);
        for deck in plain::decks(job) {
            let is_settled =
                |task| refutations.0.get(task).is_some_and(|(witness, _)| witness.ends);
            if work > ALL_PLAIN_WORK || deadline.has_passed() || open.iter().all(is_settled) {
                break;
            }
            work += refutations.offer(replayer, &deck, PLAIN_WORK);
        }
        refutations
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn has(&self, task: usize) -> bool {
        self.0.contains_key(&task)
    }

    pub fn merge(&mut self, later: Refutations) {
        for (task, refutation) in later.0 {
            self.0.entry(task).or_insert(refutation);
        }
    }

    /// Makes the task's obligation refuted, if it has been seen to fail.
    pub fn apply(&self, task: usize, obligation: &mut Obligation) {
        if let Some((witness, failure)) = self.0.get(&task) {
            (obligation.span, obligation.inner_span) = (failure.span, failure.inner_span);
            (obligation.branches, obligation.difficulty) = (Vec::new(), None);
            obligation.finding = Finding::Refuted(witness.clone());
        }
    }

    /// Applies itself to those of all tasks' obligations that may be overruled, and announces them.
    pub fn overrule(
        &self,
        job: &Job<'_>,
        obligations: &mut [Obligation],
        may_overrule: impl Fn(&Obligation) -> bool,
    ) {
        for &task in self.0.keys() {
            if may_overrule(&obligations[task]) {
                self.apply(task, &mut obligations[task]);
                job.announce(&obligations[task]);
            }
        }
    }

    /// Keeps the deck, shortened, for each task that it is the first to fail. A run that ends
    /// displaces one that does not. Gives the work of the run.
    fn offer(&mut self, replayer: &Replayer<'_>, deck: &str, most_work: u64) -> u64 {
        let replay = replayer.replay(deck, most_work);
        let mut work_left = SHORTENING_WORK;
        for &failure in &replay.failures {
            let Some(task) = replayer.task_of(&failure) else { continue };
            if self.0.get(&task).is_none_or(|(known, _)| replay.ends && !known.ends) {
                self.0.insert(task, shorten(replayer, deck, &replay, failure, &mut work_left));
            }
        }
        replay.work
    }
}

/// The shortest deck that is found to fail the same task as this one.
fn shorten(
    replayer: &Replayer<'_>,
    deck: &str,
    replay: &Replay,
    failure: RealFailure,
    work_left: &mut u64,
) -> (Witness, RealFailure) {
    let witness = |deck: &str, replay: &Replay, failure: RealFailure| {
        (Witness { deck: deck.to_owned(), step: failure.step, ends: replay.ends }, failure)
    };
    let (task, most_work) = (replayer.task_of(&failure), (2 * replay.work).max(PLAIN_WORK));
    let (mut best, deadline) = (witness(deck, replay, failure), replayer.job.deadline());
    decks::shorten(deck, |shorter| {
        if *work_left == 0 || deadline.has_passed() {
            return None;
        }
        let again = replayer.replay(shorter, most_work);
        *work_left = work_left.saturating_sub(again.work);
        let same = again.failures.iter().find(|each| replayer.task_of(each) == task);
        let same = same.filter(|_| again.ends || !replay.ends);
        if let Some(&failure) = same {
            best = witness(shorter, &again, failure);
        }
        Some(same.is_some())
    });
    best
}

/// One of the user's decks, or else a plain one.
pub(crate) fn plain_deck_that_meets_the_assumptions(replayer: &Replayer<'_>) -> Option<String> {
    let (job, mut work) = (replayer.job, 0);
    let deadline = job.deadline();
    for (index, deck) in job.settings.decks.iter().cloned().chain(plain::decks(job)).enumerate() {
        let replay = replayer.replay(&deck, LIKELY_WORK);
        work += replay.work;
        if replay.meets_the_assumptions {
            return Some(deck);
        } else if work > ALL_PLAIN_WORK && index >= job.settings.decks.len()
            || deadline.has_passed()
        {
            break;
        }
    }
    None
}
