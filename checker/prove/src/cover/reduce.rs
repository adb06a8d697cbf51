//! From the corpus to a few short decks that travel the same paths and meet the same traps.

use std::collections::{BTreeMap, BTreeSet};

use super::search::{Feature, MOST_STEPS, Search, features};
use crate::witness::decks::shorten;

/// The steps that may be spent on shortening one deck.
const SHORTENING_STEPS: u64 = 10_000_000;

/// Takes next the deck that does most of what is left, and shortens it while it still does that.
pub(super) fn few_short_decks(search: &mut Search<'_>) -> Vec<String> {
    search.tracer.is_watched.fill(false);
    let search = &*search;
    let wanted = search.best.iter().filter(|(feature, _)| is_wanted(feature));
    let candidates: BTreeSet<&str> = wanted.map(|(_, (_, entry))| &*entry.deck).collect();
    let achieved: BTreeMap<&str, BTreeSet<Feature>> =
        candidates.into_iter().map(|deck| (deck, achievements(search, deck).0)).collect();
    let mut left: BTreeSet<Feature> = achieved.values().flatten().copied().collect();
    let mut decks = Vec::new();
    while !search.observer.is_interrupted() {
        let shares = achieved.iter().map(|(&deck, all)| (deck, all & &left));
        let best = shares.max_by_key(|(deck, share)| (share.len(), std::cmp::Reverse(deck.len())));
        let Some((deck, share)) = best.filter(|(_, share)| !share.is_empty()) else { break };
        decks.push(shortest(search, deck, &share));
        left = &left - &share;
    }
    decks
}

fn shortest(search: &Search<'_>, deck: &str, share: &BTreeSet<Feature>) -> String {
    let (mut shortest, mut spent) = (deck.to_owned(), 0);
    shorten(deck, |shorter| {
        let (achieved, steps) = achievements(search, shorter);
        let serves = achieved.is_superset(share) && search.meets_assumptions(shorter);
        if serves {
            shorter.clone_into(&mut shortest);
        }
        spent += steps;
        (spent < SHORTENING_STEPS).then_some(serves)
    });
    shortest
}

/// The paths and the trap of the deck's run, and its steps.
fn achievements(search: &Search<'_>, deck: &str) -> (BTreeSet<Feature>, u64) {
    let trace = search.tracer.run(deck, MOST_STEPS);
    (
        features(&trace).into_iter().map(|(feature, _)| feature).filter(is_wanted).collect(),
        trace.steps,
    )
}

fn is_wanted(feature: &Feature) -> bool {
    matches!(feature, Feature::Travels(_) | Feature::Traps(..))
}
