//! The result of `prove`, as text.

use nucleus_compiler::{AssertionId, Compiled};
use nucleus_prove::{
    Arrival, CrossCheck, Finding, Obligation, Reason, Report, TerminationGap, Verdict,
};
use nucleus_text::Diagnostic;

use super::explain;
use crate::loaded::Loaded;

/// A message for each obligation that is not proved, the worst first.
pub fn findings(compiled: &Compiled, report: &Report) -> Vec<Diagnostic> {
    let mut open: Vec<&Obligation> = report.obligations.iter().collect();
    open.sort_by_key(|each| each.verdict());
    open.iter().filter_map(|each| message(compiled, each)).collect()
}

/// Why the obligation is not proved, unless that is said elsewhere: prose has had its warning, the
/// closing lines speak of the bound, and a solver's failure is told once for all.
pub fn message(compiled: &Compiled, obligation: &Obligation) -> Option<Diagnostic> {
    let first_formula =
        || compiled.assertions.at(obligation.point).iter().find(|it| !it.is_prose());
    let is_due = match obligation.finding {
        Finding::Proved { .. }
        | Finding::Prose
        | Finding::Unknown(Reason::Bounded(_) | Reason::TooLarge | Reason::Solver(_)) => false,
        Finding::Vacuous => {
            obligation.arrival == Arrival::Start
                && obligation.claim.assertion() == first_formula().map(|each| each.id)
        }
        _ => true,
    };
    is_due.then(|| explain::diagnostic(compiled, obligation))
}

/// The first deck that refutes something.
pub fn first_deck(report: &Report) -> Option<&str> {
    report.obligations.iter().find_map(|each| Some(each.witness()?.deck.as_str()))
}

/// The verdict on one obligation, with the time that it took.
pub fn line(compiled: &Compiled, obligation: &Obligation) -> String {
    let (verdict, seconds) = (obligation.verdict().name(), obligation.time.as_secs_f64());
    let mut line = format!("{verdict:8} {seconds:6.2} s  {}", explain::claim(compiled, obligation));
    if let Finding::Proved { assuming: Some(id) } = obligation.finding {
        line += &format!(", assuming {}", compiled.assertions.get(id).name);
    }
    if let Some(result) = obligation.cross_check {
        line += &format!(" ({})", result.name());
    }
    line
}

/// The verdict on the whole program. `unroll` is the bound that the proof was given, if any.
pub fn closing(loaded: &Loaded, report: &Report, unroll: Option<u32>) -> Vec<String> {
    let mut lines = vec![verdict(report)];
    lines.extend(what_it_rests_on(loaded, report));
    match count(report, |each| matches!(each.finding, Finding::Proved { assuming: Some(_) })) {
        0 => {}
        1 => lines.push("1 of the proofs assumes an assertion that is not proved".to_owned()),
        several => {
            lines.push(format!("{several} of the proofs assume assertions that are not proved"))
        }
    }
    lines.extend(unroll.into_iter().flat_map(|rounds| bounded(report, rounds)));
    lines.push(termination(&loaded.compiled, report.termination_gap));
    lines
}

/// A line for each assumption about the deck, and those for standard units and the cross-check.
pub(super) fn what_it_rests_on(loaded: &Loaded, report: &Report) -> Vec<String> {
    let assumptions = report.assumptions.iter().map(|&id| assumption(loaded, id));
    assumptions.chain(standard_units(report)).chain(cross_check(report)).collect()
}

/// How many obligations had each result of the cross-check.
pub(super) fn cross_checks(report: &Report) -> [(CrossCheck, usize); 3] {
    [CrossCheck::Agreed, CrossCheck::Unconfirmed, CrossCheck::Disagreed]
        .map(|result| (result, count(report, |each| each.cross_check == Some(result))))
}

fn count(report: &Report, is_wanted: impl Fn(&Obligation) -> bool) -> usize {
    report.obligations.iter().filter(|each| is_wanted(each)).count()
}

fn verdict(report: &Report) -> String {
    use Verdict::*;
    let total = report.obligations.len();
    let noun = if total == 1 { "obligation" } else { "obligations" };
    if report.verdict() == Proved {
        return format!("proved: {total} {noun}");
    }
    let counts: Vec<_> = [Refuted, Vacuous, Unproved, Unknown, Prose, Proved]
        .into_iter()
        .map(|verdict| (count(report, |each| each.verdict() == verdict), verdict))
        .filter(|&(count, _)| count > 0)
        .map(|(count, verdict)| format!("{count} {}", verdict.name()))
        .collect();
    format!("{}: of {total} {noun}, {}", report.verdict().name(), counts.join(", "))
}

fn assumption(Loaded { source, compiled }: &Loaded, id: AssertionId) -> String {
    let assertion = compiled.assertions.get(id);
    let lines: Vec<_> = source.text[assertion.span.range()].lines().map(str::trim).collect();
    let text = lines.join(" ").replace(char::is_control, " ");
    format!("assumed of the deck, by {}: {text}", assertion.name)
}

fn standard_units(report: &Report) -> impl Iterator<Item = String> {
    let kinds = [(false, "taken as proved for this machine"), (true, "proved again here")];
    kinds.into_iter().filter_map(|(is_proved_again, how)| {
        let units = report.standard_units.iter().filter(|it| it.is_proved_again == is_proved_again);
        let names: Vec<&str> = units.map(|each| each.name.as_str()).collect();
        (!names.is_empty()).then(|| format!("standard units {how}: {}", names.join(", ")))
    })
}

fn cross_check(report: &Report) -> Option<String> {
    let counts = cross_checks(report);
    let parts = counts.map(|(result, count)| format!("{count} {}", result.name()));
    let is_due = counts.iter().any(|&(_, count)| count > 0);
    is_due.then(|| format!("cross-check of what the solver proved: {}", parts.join(", ")))
}

fn bounded(report: &Report, rounds: u32) -> Vec<String> {
    let mut lines = Vec::new();
    let held = count(report, |each| each.finding == Finding::Unknown(Reason::Bounded(rounds)));
    if held > 0 {
        lines.push(format!(
            "bounded: {held} of them hold on every run within --unroll {rounds}; \
             longer runs were not tried"
        ));
    }
    if count(report, |each| each.finding == Finding::Unknown(Reason::TooLarge)) > 0 {
        lines.push(format!(
            "bounded: the program is too large to follow as far as --unroll {rounds}"
        ));
    }
    lines
}

fn termination(compiled: &Compiled, gap: Option<TerminationGap>) -> String {
    let name = |point| compiled.program.point_name(point);
    let why = match gap {
        None => return "termination is proved".to_owned(),
        Some(TerminationGap::Loop(head)) => {
            format!(": the loop at {} has no DECREASES", name(head))
        }
        Some(TerminationGap::Recursion(entry)) => {
            format!(": the recursion at {} has no DECREASES", name(entry))
        }
        Some(TerminationGap::SeveralEntries(entry)) => {
            let program = &compiled.program;
            format!(
                ": {} has a cycle with several entries",
                program.procedure(program.procedure_of(entry)).name
            )
        }
        Some(_) => String::new(),
    };
    format!("termination is not shown{why}")
}
