//! `prove`, through the library. These need `z3` on PATH, which `scripts/solver` provides.

mod claims;
mod editing;
mod generated;
mod induction;
mod lemmas;
mod verdicts;

use std::time::Duration;

use nucleus_axioms::Options;
use nucleus_check::{Checker, Run};
use nucleus_compiler::Compiled;
use nucleus_prove::{Claim, Finding, Obligation, Report, Settings};

/// For tests of soundness. A small budget only proves less, and no deck can overrule a wrong proof.
fn hasty() -> Settings {
    let mut settings = patient();
    (settings.effort, settings.seeks_witnesses) = (Some(0.1), false);
    settings
}

/// The usual budgets, with so long a time-out that no load on the machine changes a verdict.
fn patient() -> Settings {
    let mut settings = Settings::default();
    (settings.effort, settings.timeout) = (Some(1.0), Duration::from_secs(600));
    settings
}

/// `None` if the deck has a bad card.
fn check(compiled: &Compiled, options: Options, deck: &str) -> Option<Run> {
    Checker::new(compiled, options, Default::default()).run(deck.as_bytes(), &mut |_| true).ok()
}

fn is_sure(obligation: &Obligation) -> bool {
    obligation.finding == Finding::Proved { assuming: None }
}

/// What failed in the run, though the report calls it proved outright.
fn broken_promises(report: &Report, run: &Run) -> Vec<String> {
    if run.failures.iter().any(|each| each.path.is_empty()) {
        return Vec::new();
    }
    let open = || report.obligations.iter().filter(|each| !is_sure(each));
    let failures = run.failures.iter().filter(|failure| {
        !failure.explanation.is_limit
            && !open().any(|each| each.claim.assertion() == Some(failure.assertion))
    });
    // Where an instruction could trap in several ways, the run may name any.
    let trap = run.outcome.trap().filter(|trap| {
        trap.name() != "steps"
            && !open().any(|each| matches!(each.claim, Claim::NoTrap(_)) && each.point == run.point)
    });
    let trap = trap.map(|trap| format!("{trap:?} at {:?}", run.point));
    failures.map(|each| format!("{each:?}")).chain(trap).collect()
}
