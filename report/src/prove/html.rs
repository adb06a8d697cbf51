//! `--html`: what `prove` found, as a report.

use maud::{Markup, html};
use nucleus_axioms::Options;
use nucleus_check::{Checker, Ending, Run, Settings};
use nucleus_compiler::{Assertion, Compiled};
use nucleus_prove::{Arrival, Claim, Finding, Obligation, Report, Verdict, Witness};
use nucleus_text::Diagnostic;

use super::{explain, summary};
use crate::html::{
    self, Group, Item, Remark, Trail, callout, condition, deck, failing_path, path_item,
};
use crate::loaded::Loaded;
use crate::status::Status;
use crate::{explanation, trap};

/// Each is run again, for its values.
const MOST_REPLAYS: usize = 20;
/// A witness's run need not end, and is followed only this far past its failure.
const STEPS_PAST_FAILURE: u64 = 10_000;

struct Page<'a> {
    loaded: &'a Loaded,
    compiled: &'a Compiled,
    options: Options,
    is_interrupted: &'a dyn Fn() -> bool,
}

/// The whole page. Witnesses are run again for their values, until `is_interrupted` says so.
pub fn report(
    loaded: &Loaded,
    options: Options,
    report: &Report,
    is_interrupted: &dyn Fn() -> bool,
) -> String {
    let compiled = &loaded.compiled;
    let page = &Page { loaded, compiled, options, is_interrupted };
    let (mut open, proved): (Vec<_>, Vec<_>) =
        report.obligations.iter().partition(|each| each.verdict() != Verdict::Proved);
    open.sort_by_key(|each| each.verdict());
    let verdict = match open.first() {
        Some(worst) => {
            let (status, what) = (status(worst), page.finding(worst).message);
            let word = if status == Status::Refuted { "Refuted" } else { "Not proved" };
            (status, format!("{word}: {what}"))
        }
        None if !report.assumptions.is_empty() => {
            (Status::Proved, "Proved: no deck that meets the assumptions fails or traps".to_owned())
        }
        None => (Status::Proved, "Proved: no run fails an assertion or traps".to_owned()),
    };
    let outright = proved.iter().filter(|each| status(each) != Status::Conditional).count();
    let mut facts = vec![
        format!("obligations proved outright: {outright} of {}", report.obligations.len()),
        format!("termination: {}", if report.terminates() { "proved" } else { "not shown" }),
    ];
    facts.extend(summary::what_it_rests_on(loaded, report));
    facts.extend(report.warnings.iter().map(|each| format!("warning: {}", each.message)));
    let remark = |each: &&Obligation| {
        let text = page.finding(each).message;
        Remark { span: each.span, status: status(each), text }
    };
    let remarks = open.iter().filter(|each| each.finding != Finding::Prose).map(remark).collect();

    let checker = Checker::new(compiled, options, Settings::default());
    let conditions = checker.conditions();
    let paths = conditions.paths().map(|path| path_item(compiled, conditions, &path, None));
    let groups = vec![
        page.group("Not proved", &open),
        page.group("Proved", &proved),
        Group { title: "Paths", count: conditions.count(), items: Box::new(paths) },
    ];
    let statuses = statuses(compiled, report);
    html::Report { command: "prove", verdict, facts, statuses, remarks, coverage: None, groups }
        .render(loaded)
}

/// An assertion has the worst status of its obligations.
fn statuses(compiled: &Compiled, report: &Report) -> Vec<Status> {
    let assertions = compiled.assertions.all();
    let mut worst = vec![None; assertions.len()];
    for obligation in &report.obligations {
        if let Some(id) = obligation.claim.assertion() {
            let own = status(obligation);
            worst[id.index()] = Some(worst[id.index()].map_or(own, |other| own.min(other)));
        }
    }
    let settle = |(found, assertion): (Option<Status>, &Assertion)| {
        if assertion.is_prose() { Status::Prose } else { found.unwrap_or(Status::NeverReached) }
    };
    worst.into_iter().zip(assertions).map(settle).collect()
}

fn status(obligation: &Obligation) -> Status {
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

impl Page<'_> {
    fn group<'g>(&'g self, title: &'static str, obligations: &'g [&Obligation]) -> Group<'g> {
        let item = |(index, each): (usize, &&Obligation)| self.item(each, index < MOST_REPLAYS);
        let items = Box::new(obligations.iter().enumerate().map(item));
        Group { title, count: obligations.len() as u128, items }
    }

    fn finding(&self, obligation: &Obligation) -> Diagnostic {
        let claim = explain::claim(self.compiled, obligation);
        let message = match obligation.finding {
            Finding::Proved { assuming: None } => format!("proved: {claim}"),
            Finding::Proved { assuming: Some(id) } => {
                format!(
                    "{claim}, if {} does, which is not proved",
                    self.compiled.assertions.get(id).name
                )
            }
            Finding::Prose => format!(
                "an assertion at {} is prose, which cannot be proved",
                self.compiled.program.point_name(obligation.point)
            ),
            _ => return explain::diagnostic(self.compiled, obligation),
        };
        Diagnostic::error("", obligation.span, message)
    }

    fn item(&self, obligation: &Obligation, replays: bool) -> Item {
        let (status, mut finding) = (status(obligation), self.finding(obligation));
        let mut trail = Trail::along(&self.compiled.program, &[obligation.point], obligation.span);
        if let Claim::NoTrap(_) = obligation.claim {
            trail = trail.with_last_instruction();
        }
        let mut evidence = html! {};
        if let Finding::Refuted(witness) = &obligation.finding {
            // The deck has a place of its own.
            finding.notes =
                vec![format!("a run on the deck below shows it at step {}", witness.step)];
            finding.notes.extend(explain::unused_assumptions(self.compiled));
            let condition =
                replays.then(|| self.replay(obligation, witness, &mut finding, &mut trail));
            evidence = html! {
                (deck(&witness.deck, self.options.read_size))
                @if let Some(condition) = condition.flatten() { (condition) }
            };
        }
        trail.assertion = obligation.claim.assertion();
        Item {
            status,
            title: explain::claim(self.compiled, obligation),
            note: status.word().to_owned(),
            trail,
            panel: html! { (callout(&self.loaded.source, status, &finding)) (evidence) },
        }
    }

    /// Adds the values and the path of the witness's run, and gives that path's condition.
    fn replay(
        &self,
        obligation: &Obligation,
        witness: &Witness,
        finding: &mut Diagnostic,
        trail: &mut Trail,
    ) -> Option<Markup> {
        let (mut options, mut settings) = (self.options, Settings::default());
        (options.max_steps, settings.keeps_values) =
            (Some(witness.step + STEPS_PAST_FAILURE), true);
        let (checker, program) =
            (Checker::new(self.compiled, options, settings), &self.compiled.program);
        let inspect = |run: Result<Run, _>, ending: Ending<'_>| {
            let run = run.ok()?;
            if let Claim::NoTrap(kind) = obligation.claim {
                let cause = trap::describe(self.loaded, &options, kind, ending.state);
                finding.notes.insert(0, cause.message);
                finding.label = cause.label;
                *trail =
                    Trail::along(program, &run.unfinished, obligation.span).with_last_instruction();
                return None;
            }
            let id = obligation.claim.assertion()?;
            let failure = run.failures.iter().find(|each| each.assertion == id)?;
            finding.label = explanation::values(&failure.explanation.values);
            *trail = Trail::along(program, &failure.path, obligation.span);
            let (path, travel) = failing_path(checker.conditions(), &run.coverage, failure)?;
            trail.path = path.clone();
            Some(condition(self.compiled, checker.conditions(), path, Some(travel)))
        };
        let mut watch = |_| !(self.is_interrupted)();
        checker.run_and_inspect(witness.deck.as_bytes(), &mut watch, inspect).ok()?
    }
}
