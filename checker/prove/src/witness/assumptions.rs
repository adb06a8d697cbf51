//! Assumptions that no deck can meet prove anything, so a deck that meets them must be shown.

use super::replay::Replayer;
use super::{Found, find_deck, plain};
use crate::goals::{Bounds, Task, claim_of, unroll};
use crate::job::Job;
use crate::translate::{Definitions, Translator};
use crate::{Arrival, Finding, Obligation};

/// An obligation for each formula at point 0 of the START procedure. They stand or fall together.
pub(crate) fn meet_assumptions(job: &Job<'_>, definitions: &Definitions) -> Vec<Obligation> {
    let program = &job.compiled.program;
    let start = program.procedure(program.start).entry;
    let assumptions: Vec<_> =
        job.compiled.assertions.at(start).iter().filter(|each| !each.is_prose()).collect();
    if assumptions.is_empty() {
        return Vec::new();
    }
    let (deadline, mut options) = (job.deadline(1.0), *job.options);
    options.max_steps = Some(0);
    let replayer = Replayer::new(job, options);
    let mut meets = |deck: &str| replayer.replay(deck, 1, deadline).is_some();
    let soon = deadline.within(job.settings.timeout / 4);
    let mut known = job.settings.decks.iter().cloned().chain(plain::decks(job));
    let found = known.find(|deck| soon.has_passed() || meets(deck)).filter(|deck| meets(deck));
    let found = found.map(Found::Deck).unwrap_or_else(|| {
        let mut translator = Translator::new(job.compiled, job.options, definitions.clone());
        let unrolled = unroll(
            &mut translator,
            job,
            Bounds { rounds: 0, certain_rounds: 0, size: 0 },
            deadline,
        );
        find_deck(
            &mut translator.logic,
            &mut job.oracle(),
            unrolled.assumptions,
            job,
            deadline,
            &mut meets,
            None,
        )
    });
    let finding = match found {
        Found::Deck(_) => Finding::Proved { assuming: None },
        Found::None => Finding::Vacuous,
        Found::Open(reason) => Finding::Unknown(reason),
    };
    let tasks =
        assumptions.iter().map(|each| Task::new(claim_of(each), start, Arrival::Start, each.span));
    tasks
        .map(|task| Obligation { time: deadline.spent(), ..task.obligation(finding.clone()) })
        .collect()
}
