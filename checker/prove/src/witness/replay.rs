//! What `check` sees on a deck.

use nucleus_axioms::{Options, Point, explain};
use nucleus_check::{CheckError, Checker, Failure, Settings};
use nucleus_smt::Deadline;
use nucleus_text::Span;

use crate::Claim;
use crate::goals::{Target, claim_of};
use crate::job::Job;

pub(super) struct Replayer<'a> {
    job: &'a Job<'a>,
    checker: Checker<'a>,
}

pub(super) struct Replay {
    pub sightings: Vec<Sighting>,
    pub steps: u64,
    pub ends: bool,
}

/// A failure in a real run.
#[derive(Clone, Copy)]
pub(super) struct Sighting {
    pub target: Target,
    /// The point from which control came to an assertion.
    pub from: Option<Point>,
    pub step: u64,
    pub span: Span,
    pub inner_span: Option<Span>,
}

impl<'a> Replayer<'a> {
    pub fn new(job: &'a Job<'a>, options: Options) -> Replayer<'a> {
        Replayer { job, checker: Checker::new(job.compiled, options, Settings::default()) }
    }

    /// `None` if the deck breaks the assumptions, or cannot be run.
    pub fn replay(&self, deck: &str, most_steps: u64, deadline: Deadline<'_>) -> Option<Replay> {
        let compiled = self.job.compiled;
        let mut watch = |steps| steps < most_steps && !deadline.has_passed();
        let replay = self.checker.run_and_inspect(deck.as_bytes(), &mut watch, |result, ending| {
            let (failures, outcome) = match result {
                Ok(run) => (run.failures, Some(run.outcome)),
                Err(CheckError::Stopped {
                    error: nucleus_axioms::RunError::Interrupted,
                    failures,
                    ..
                }) if ending.state.steps() > 0 => (failures, None),
                Err(_) => return None,
            };
            failures.iter().all(|each| each.step > 0).then_some(())?;
            let real = failures.iter().filter(|each| !each.explanation.is_limit);
            let (mut sightings, step): (Vec<_>, _) =
                (real.map(|each| self.sighting(each)).collect(), ending.state.steps());
            if outcome.is_some_and(|outcome| outcome.trap().is_some())
                && let Some(fault) = explain(&compiled.program, self.job.options, ending.state)
            {
                let span =
                    fault.span.unwrap_or_else(|| compiled.source_map.span(ending.state.point()));
                let target = Target { claim: Claim::NoTrap(fault.trap), span };
                sightings.push(Sighting { target, from: None, step, span, inner_span: None });
            }
            Some(Replay { sightings, steps: step, ends: outcome.is_some() })
        });
        replay.ok().flatten()
    }

    fn sighting(&self, failure: &Failure) -> Sighting {
        let assertion = self.job.compiled.assertions.get(failure.assertion);
        let from = match failure.path[..] {
            [.., from, last] if last == assertion.point => Some(from),
            _ => failure.path.last().copied(),
        };
        let target = Target { claim: claim_of(assertion), span: assertion.span };
        let (span, inner_span) = (failure.explanation.span, failure.explanation.within);
        Sighting { target, from, step: failure.step, span, inner_span }
    }
}
