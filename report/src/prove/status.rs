//! The status that a proof gives to each obligation and each assertion.

use nucleus_compiler::{Assertion, Compiled};
use nucleus_prove::{Arrival, Finding, Obligation, Report};

use crate::status::Status;

/// An assertion has the worst status of its obligations.
pub fn of_assertions(compiled: &Compiled, report: &Report) -> Vec<Status> {
    let assertions = compiled.assertions.all();
    let mut worst = vec![None; assertions.len()];
    for obligation in &report.obligations {
        if let Some(id) = obligation.claim.assertion() {
            let own = of(obligation);
            worst[id.index()] = Some(worst[id.index()].map_or(own, |other| own.min(other)));
        }
    }
    let settle = |(found, assertion): (Option<Status>, &Assertion)| {
        if assertion.is_prose() { Status::Prose } else { found.unwrap_or(Status::NeverReached) }
    };
    worst.into_iter().zip(assertions).map(settle).collect()
}

pub fn of(obligation: &Obligation) -> Status {
    match obligation.finding {
        Finding::Proved { .. } if obligation.arrival == Arrival::Start => Status::Assumed,
        Finding::Proved { assuming: None } => Status::Proved,
        Finding::Proved { assuming: Some(_) } => Status::Conditional,
        Finding::Refuted(_) => Status::Refuted,
        Finding::Vacuous => Status::Vacuous,
        Finding::Unproved(_) => Status::Unproved,
        Finding::Unknown(_) => Status::Unknown,
        Finding::Prose => Status::Prose,
    }
}
