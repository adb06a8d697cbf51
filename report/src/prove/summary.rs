//! The result of `prove`, as text.

use nucleus_compiler::Compiled;
use nucleus_prove::{Arrival, Finding, Obligation, Reason, Report, TerminationGap, Verdict};
use nucleus_text::Diagnostic;

use super::explain;

/// A message for each obligation that is not proved, the worst first.
pub fn findings(compiled: &Compiled, report: &Report) -> Vec<Diagnostic> {
    let mut open: Vec<&Obligation> =
        report.obligations.iter().filter(|each| is_worth_a_message(each)).collect();
    open.sort_by_key(|each| each.verdict());
    open.dedup_by(|a, b| a.arrival == Arrival::Start && b.arrival == Arrival::Start);
    open.iter().map(|each| explain::diagnostic(compiled, each)).collect()
}

/// The first deck that refutes something.
pub fn first_deck(report: &Report) -> Option<&str> {
    report.obligations.iter().find_map(|each| Some(each.witness()?.deck.as_str()))
}

/// The verdict on one obligation, with the time that it took.
pub fn line(compiled: &Compiled, obligation: &Obligation) -> String {
    let (verdict, seconds) = (obligation.verdict().name(), obligation.time.as_secs_f64());
    let assuming = match obligation.finding {
        Finding::Proved { assuming: Some(id) } => {
            format!(", assuming {}", compiled.assertions.get(id).name)
        }
        _ => String::new(),
    };
    format!("{verdict:8} {seconds:6.2} s  {}{assuming}", explain::claim(compiled, obligation))
}

/// Prose has had its warning, and the closing lines speak of the bound.
fn is_worth_a_message(obligation: &Obligation) -> bool {
    match obligation.finding {
        Finding::Proved { .. }
        | Finding::Prose
        | Finding::Unknown(Reason::Bounded(_) | Reason::TooLarge) => false,
        Finding::Vacuous => obligation.arrival == Arrival::Start,
        _ => true,
    }
}

/// The verdict on the whole program. `unroll` is the bound that the proof was given, if any.
pub fn closing(compiled: &Compiled, report: &Report, unroll: Option<u32>) -> Vec<String> {
    let count = |wanted: &dyn Fn(&Obligation) -> bool| {
        report.obligations.iter().filter(|each| wanted(each)).count()
    };
    let (verdict, total) = (report.verdict(), report.obligations.len());
    let noun = if total == 1 { "obligation" } else { "obligations" };
    let mut lines = Vec::new();
    if verdict == Verdict::Proved {
        lines.push(format!("proved: {total} {noun}"));
    } else {
        use Verdict::*;
        let counts = [Refuted, Vacuous, Unproved, Unknown, Prose, Proved]
            .map(|each| (count(&|it| it.verdict() == each), each));
        let counts: Vec<_> = counts
            .iter()
            .filter(|(count, _)| *count > 0)
            .map(|(count, each)| format!("{count} {}", each.name()))
            .collect();
        lines.push(format!("{}: of {total} {noun}, {}", verdict.name(), counts.join(", ")));
    }
    match count(&|each| matches!(each.finding, Finding::Proved { assuming: Some(_) })) {
        0 => {}
        1 => lines.push("1 of the proofs assumes an assertion that is not proved".to_owned()),
        several => {
            lines.push(format!("{several} of the proofs assume assertions that are not proved"))
        }
    }
    let rounds = unroll.unwrap_or(0);
    match count(&|each| each.finding == Finding::Unknown(Reason::Bounded(rounds))) {
        0 => {}
        some => lines.push(format!("bounded: {some} of them hold on every run within --unroll {rounds}; longer runs were not tried")),
    }
    if count(&|each| each.finding == Finding::Unknown(Reason::TooLarge)) > 0 {
        lines.push(format!(
            "bounded: the program is too large to follow as far as --unroll {rounds}"
        ));
    }
    lines.push(termination(compiled, report.termination_gap));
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
