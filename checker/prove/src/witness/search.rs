//! The search for a deck that fails a task, by unrolling the program further and further.

use std::sync::OnceLock;

use nucleus_smt::logic::Term;
use nucleus_smt::solver::Connection;

use super::refutations::Refutations;
use super::replay::Replayer;
use super::solve::{DeckAnswer, find_deck};
use crate::goals::{Limits, Task, Unrolled};
use crate::report::Reason;
use crate::translate::Translator;

/// The first unrolling is short even where the deck has no say, and finds most faults.
const FIRST: Limits = Limits { rounds: 3, certain_rounds: 0, size: SIZE_OF_A_ROUND };

/// How many rounds the deck may decide in each later unrolling.
const ROUNDS: [u32; 10] = [0, 1, 2, 4, 8, 16, 40, 130, 260, 520];

/// Each round that the deck decides allows this many that it does not, and this many terms.
const CERTAIN_ROUNDS_OF_A_ROUND: u32 = 300;
const SIZE_OF_A_ROUND: usize = 40_000;
const LARGEST_SIZE: usize = 1_600_000;

/// The resources that the open tasks share, and the fewest that each gets.
const RESOURCES: u64 = 10_000_000;
const FEWEST_RESOURCES: u64 = 3_000_000;

/// With one deck to show, more are not worth a long wait.
const RESOURCES_AFTER_A_WITNESS: u64 = 1_000_000;

/// What it costs to make or to copy one term of an unrolling.
pub(crate) const COST_OF_A_TERM: u64 = 4;

/// The limits of each unrolling, in the order in which they are tried.
pub(crate) fn ladder() -> impl Iterator<Item = Limits> {
    let later = ROUNDS.map(|rounds| Limits {
        rounds,
        certain_rounds: CERTAIN_ROUNDS_OF_A_ROUND * (rounds + 1),
        size: (SIZE_OF_A_ROUND * (rounds as usize + 1)).min(LARGEST_SIZE),
    });
    [FIRST].into_iter().chain(later)
}

pub(crate) struct DeckSearch<'s> {
    replayer: &'s Replayer<'s>,
    translator: &'s Translator<'s>,
    /// Each is made when some task first needs it.
    unrollings: Vec<(Limits, OnceLock<Unrolled>)>,
    /// For each task.
    resources: u64,
}

impl<'s> DeckSearch<'s> {
    pub fn new(
        replayer: &'s Replayer<'s>,
        translator: &'s Translator<'s>,
        open_tasks: usize,
        so_far: &Refutations,
    ) -> DeckSearch<'s> {
        let unrollings = ladder().map(|limits| (limits, OnceLock::new())).collect();
        let resources = match so_far.is_empty() {
            true => (RESOURCES / open_tasks.max(1) as u64).max(FEWEST_RESOURCES),
            false => RESOURCES_AFTER_A_WITNESS,
        };
        DeckSearch { replayer, translator, unrollings, resources }
    }

    /// All that is refuted by a deck that fails the task, if one is found.
    pub fn refute(&self, connection: &mut Connection, task: &Task) -> Refutations {
        let job = self.replayer.job;
        let mut budget = job.budget(self.resources);
        for (turn, (limits, unrolled)) in self.unrollings.iter().enumerate() {
            if budget.is_spent() {
                break;
            }
            let unrolled =
                unrolled.get_or_init(|| Unrolled::new(job, self.translator.clone(), *limits));
            budget.spend(COST_OF_A_TERM * unrolled.logic.size() as u64);
            let (logic, failure) = (&mut unrolled.logic.clone(), unrolled.failure(task));
            let fails = &mut |deck: &str| self.replayer.fails(deck, task);
            // The next two unrollings are smaller than the first, so it leaves them most.
            let share = if turn == 0 { budget.left() / 4 } else { budget.left() };
            match budget
                .share(share, |it| find_deck(job, logic, connection, failure, it, fails, None))
            {
                DeckAnswer::Found(deck) => return Refutations::from_deck(self.replayer, &deck),
                DeckAnswer::Unknown(Reason::Solver(_)) => break,
                DeckAnswer::Unknown(Reason::OutOfResources) => continue,
                _ if unrolled.goes_further == Term::FALSE => break,
                _ => {}
            }
        }
        Refutations::default()
    }
}
