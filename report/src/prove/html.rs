//! `--html`: what `prove` found, as a report.

use maud::{Markup, html};
use nucleus_axioms::Options;
use nucleus_check::{Checker, Settings};
use nucleus_compiler::Compiled;
use nucleus_prove::{Claim, Finding, Obligation, Report, Verdict};
use nucleus_text::Diagnostic;

use super::replay::Replay;
use super::{explain, status, summary};
use crate::html::{
    self, Group, Item, Remark, Trail, callout, condition, deck, failing_path, path_item,
};
use crate::loaded::Loaded;
use crate::status::Status;

/// Each is run again, for its values.
const MOST_REPLAYS: usize = 20;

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
            let (status, what) = (status::of(worst), page.finding(worst).message);
            let word = if status == Status::Refuted { "Refuted" } else { "Not proved" };
            (status, format!("{word}: {what}"))
        }
        None if !report.assumptions.is_empty() => {
            (Status::Proved, "Proved: no deck that meets the assumptions fails or traps".to_owned())
        }
        None => (Status::Proved, "Proved: no run fails an assertion or traps".to_owned()),
    };
    let outright = proved.iter().filter(|each| status::of(each) != Status::Conditional).count();
    let mut facts = vec![
        format!("obligations proved outright: {outright} of {}", report.obligations.len()),
        format!("termination: {}", if report.terminates() { "proved" } else { "not shown" }),
    ];
    facts.extend(summary::what_it_rests_on(loaded, report));
    facts.extend(report.warnings.iter().map(|each| format!("warning: {}", each.message)));
    let remark = |each: &&Obligation| {
        let text = page.finding(each).message;
        Remark { span: each.span, status: status::of(each), text }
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
    let statuses = status::of_assertions(compiled, report);
    html::Report { command: "prove", verdict, facts, statuses, remarks, coverage: None, groups }
        .render(loaded)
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
        let (status, mut finding) = (status::of(obligation), self.finding(obligation));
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
            let condition = replays.then(|| self.replay(obligation, &mut finding, &mut trail));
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
        finding: &mut Diagnostic,
        trail: &mut Trail,
    ) -> Option<Markup> {
        let replay = Replay::new(self.loaded, self.options, obligation, self.is_interrupted)?;
        replay.add_values(finding);
        let (program, conditions) = (&self.compiled.program, replay.checker.conditions());
        if let Claim::NoTrap(_) = obligation.claim {
            *trail = Trail::along(program, &replay.run.unfinished, obligation.span)
                .with_last_instruction();
            return None;
        }
        let failure = replay.failure()?;
        *trail = Trail::along(program, &failure.path, obligation.span);
        let (path, travel) = failing_path(conditions, &replay.run.coverage, failure)?;
        trail.path = path.clone();
        Some(condition(self.compiled, conditions, path, Some(travel)))
    }
}
