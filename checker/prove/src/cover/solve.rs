//! Asks the solver for a deck that travels a path, by unrolling the program further and further.

use nucleus_smt::logic::Term;

use super::search::Search;
use crate::goals::Unrolled;
use crate::job::Job;
use crate::translate::Translator;
use crate::travel::travels;
use crate::witness::search::{COST_OF_A_TERM, ladder};
use crate::witness::{DeckAnswer, find_deck};

/// The resources of the whole search, and the most that one query may have of them.
const RESOURCES: u64 = 40_000_000;
const RESOURCES_OF_A_QUERY: u64 = 2_000_000;

/// Offers the search each deck that the solver finds. Says whether any travelled a new path.
pub(super) fn find_decks(
    job: &Job<'_>,
    translator: &Translator<'_>,
    search: &mut Search<'_>,
) -> bool {
    let (mut budget, mut has_found) = (job.budget(RESOURCES), false);
    for limits in ladder() {
        let open = search.open();
        if open.is_empty() || budget.is_spent() {
            break;
        }
        let unrolled = Unrolled::new(job, translator.clone(), limits);
        for (done, &index) in open.iter().enumerate() {
            job.observer.progress("solving for decks", done, open.len());
            if !search.is_open(index) || budget.is_spent() {
                continue;
            }
            budget.spend(COST_OF_A_TERM * unrolled.logic.size() as u64);
            let logic = &mut unrolled.logic.clone();
            let is_travelled = travels(logic, &unrolled.visits, &search.paths[index]);
            let confirms = &mut |deck: &str| {
                has_found |= search.offer(deck);
                !search.is_open(index)
            };
            let answer = budget.share(job.scaled(RESOURCES_OF_A_QUERY), |share| {
                job.connect(|connection| {
                    find_deck(job, logic, connection, is_travelled, share, confirms, None)
                })
            });
            // An unrolling that no run goes beyond speaks of every run.
            search.is_infeasible[index] =
                matches!(answer, DeckAnswer::Impossible) && unrolled.goes_further == Term::FALSE;
        }
        if unrolled.goes_further == Term::FALSE {
            break;
        }
    }
    has_found
}
