//! `--html`: what a check found, as a report.

use std::cmp::Reverse;
use std::collections::HashSet;

use maud::html;
use nucleus_check::{FailedUse, Failure, Mismatch};
use nucleus_compiler::conditions::{Conditions, Path};
use nucleus_text::Diagnostic;

use super::deck::{Checked, End};
use super::findings::failed_use;
use super::summary::Summary;
use crate::explanation;
use crate::html::{
    Group, Item, Remark, Report, Trail, callout, condition, failing_path, path_item,
};
use crate::loaded::Loaded;
use crate::source::Source;
use crate::status::Status;

/// Paths are listed in the order of their conditions, unless there are more than this.
const FEW_PATHS: usize = 40;
const MOST_UNTRAVELLED: usize = 100;

struct Page<'a> {
    source: &'a Source,
    conditions: &'a Conditions<'a>,
    summary: &'a Summary<'a>,
}

/// The whole page.
pub fn report(loaded: &Loaded, conditions: &Conditions, summary: &Summary) -> String {
    let page = Page { source: &loaded.source, conditions, summary };
    let status = |assertion| summary.status(assertion);
    let statuses: Vec<_> = summary.compiled.assertions.all().iter().map(status).collect();
    let report = Report {
        command: if summary.infeasible.is_some() { "cover" } else { "check" },
        verdict: page.verdict(&statuses),
        facts: page.facts(),
        statuses,
        remarks: page.remarks(),
        coverage: Some(&summary.coverage),
        groups: vec![page.findings(), page.travelled(), page.untravelled(), page.infeasible()],
    };
    report.render(loaded)
}

impl Page<'_> {
    fn verdict(&self, statuses: &[Status]) -> (Status, String) {
        let (summary, program) = (self.summary, &self.summary.compiled.program);
        let runs = if summary.decks.len() == 1 { "this run" } else { "these runs" };
        if let Some((_, first)) = summary.failures.first() {
            let name = &summary.compiled.assertions.get(first.assertion).name;
            let others = match summary.failures.len() - 1 {
                0 => String::new(),
                1 => ", and another fails too".to_owned(),
                count => format!(", and {count} others fail too"),
            };
            (Status::Failed, format!("Assertion {name} fails at step {}{others}", first.step))
        } else if let Some((_, first)) = summary.failed_uses.first() {
            (Status::Failed, format!("A use of a lemma fails at step {}", first.step))
        } else if let Some((Checked { end: End::Whole { point, .. }, .. }, trap)) =
            self.traps().next()
        {
            (Status::Failed, format!("Trap at {}: {}", program.point_name(*point), trap.message))
        } else if summary.mismatches().next().is_some() {
            (Status::Failed, format!("A verification condition disagrees with {runs}"))
        } else if summary.decks.iter().any(|deck| !matches!(deck.end, End::Whole { .. })) {
            (Status::Unknown, "Not every deck was checked to its end".to_owned())
        } else if !statuses.contains(&Status::Held) {
            (Status::Plain, format!("Nothing failed on {runs}, but no formula was checked"))
        } else if statuses.iter().all(|each| matches!(each, Status::Held | Status::Plain)) {
            (Status::Held, format!("Every assertion held on {runs}"))
        } else {
            (Status::Held, format!("No assertion failed on {runs}, but some were not checked"))
        }
    }

    fn facts(&self) -> Vec<String> {
        let Summary { decks, coverage, conditions, .. } = self.summary;
        let steps = |deck: &Checked| {
            if let End::Whole { steps, .. } = deck.end { Some(steps) } else { None }
        };
        let whole: Vec<u64> = decks.iter().filter_map(steps).collect();
        let source = match decks {
            [only] => only.name.clone(),
            _ if whole.len() == decks.len() => format!("{} decks", decks.len()),
            _ => format!("{} of {} decks checked to the end", whole.len(), decks.len()),
        };
        let more = if coverage.has_more_paths { "more than " } else { "" };
        let total =
            if *conditions == u128::MAX { "over 10^38".to_owned() } else { conditions.to_string() };
        vec![
            source,
            format!("steps: {}", whole.iter().sum::<u64>()),
            format!("paths travelled: {more}{} of {total}", coverage.paths.len()),
            format!("mismatches: {}", self.summary.mismatches().count()),
        ]
    }

    fn remarks(&self) -> Vec<Remark> {
        let failures = self.summary.failures.iter().map(|(_, each)| (each.step, &each.explanation));
        let uses = self.summary.failed_uses.iter().map(|(_, each)| (each.step, &each.explanation));
        let failures = failures.chain(uses).map(|(step, why)| {
            let detail = explanation::values(&why.values).unwrap_or_else(|| why.reason.clone());
            (why.span, format!("at step {step}: {detail}"))
        });
        let traps = self.traps().map(|(_, trap)| (trap.span, trap.message.clone()));
        let mut remarks: Vec<_> = failures.chain(traps).collect();
        remarks.sort();
        remarks.dedup_by_key(|(span, _)| *span);
        remarks
            .into_iter()
            .map(|(span, text)| Remark { span, status: Status::Failed, text })
            .collect()
    }

    fn traps(&self) -> impl Iterator<Item = (&Checked, &Diagnostic)> {
        self.summary.decks.iter().filter_map(|deck| match &deck.end {
            End::Whole { trap, .. } => Some((deck, trap.as_ref()?)),
            _ => None,
        })
    }

    fn findings(&self) -> Group<'_> {
        let (failures, mismatches) = (&self.summary.failures, || self.summary.mismatches());
        let uses = &self.summary.failed_uses;
        let count = failures.len() + uses.len() + self.traps().count() + mismatches().count();
        let items = (failures.iter().map(|(deck, failure)| self.failure(deck, failure)))
            .chain(uses.iter().map(|(deck, failed)| self.failed_use(deck, failed)))
            .chain(self.traps().map(|(deck, trap)| self.trap(deck, trap)))
            .chain(mismatches().map(|(deck, mismatch)| self.mismatch(deck, mismatch)));
        Group { title: "Failures", count: count as u128, items: Box::new(items) }
    }

    fn failure(&self, deck: &Checked, failure: &Failure) -> Item {
        let compiled = self.summary.compiled;
        let finding = explanation::diagnostic(
            compiled,
            failure.assertion,
            failure.step,
            &failure.explanation,
        );
        let trail = Trail::along(&compiled.program, &failure.path, finding.span);
        let title = format!("assertion {}", compiled.assertions.get(failure.assertion).name);
        let mut item = self.finding(deck, title, finding, trail);
        item.note = format!("first at step {}, ×{}", failure.step, failure.count);
        item.trail.assertion = Some(failure.assertion);
        if let Some((path, travel)) = failing_path(self.conditions, &self.summary.coverage, failure)
        {
            let condition = condition(compiled, self.conditions, path, Some(travel));
            (item.trail.path, item.panel) = (path.clone(), html! { (item.panel) (condition) });
        }
        item
    }

    fn failed_use(&self, deck: &Checked, failed: &FailedUse) -> Item {
        let finding = failed_use(self.summary.compiled, failed);
        let trail = Trail::along(&self.summary.compiled.program, &failed.path, finding.span);
        self.finding(deck, "a use of a lemma".to_owned(), finding, trail)
    }

    fn trap(&self, deck: &Checked, trap: &Diagnostic) -> Item {
        let program = &self.summary.compiled.program;
        let trail = Trail::along(program, &deck.unfinished, trap.span).with_last_instruction();
        self.finding(deck, format!("trap: {}", trap.message), trap.clone(), trail)
    }

    fn mismatch(&self, deck: &Checked, mismatch: &Mismatch) -> Item {
        let (program, step) = (&self.summary.compiled.program, mismatch.step);
        let span = self.summary.compiled.source_map.span(mismatch.point);
        let mut finding = Diagnostic::error(
            "",
            span,
            format!("a condition disagrees with the run at step {step}"),
        )
        .with_note(format!("the term {}: {}.", mismatch.term, mismatch.reason))
        .with_note("this is a fault of the conditions, not of the program.");
        finding.label = explanation::values(&mismatch.values);
        let title = format!("mismatch at {}", program.point_name(mismatch.point));
        self.finding(deck, title, finding, Trail::along(program, &mismatch.path, span))
    }

    fn finding(
        &self,
        deck: &Checked,
        title: String,
        mut finding: Diagnostic,
        trail: Trail,
    ) -> Item {
        if self.summary.decks.len() > 1 {
            finding.notes.push(format!("on the deck {}", deck.name));
        }
        let panel = callout(self.source, Status::Failed, &finding);
        Item { status: Status::Failed, title, note: String::new(), trail, panel }
    }

    fn travelled(&self) -> Group<'_> {
        let (compiled, coverage) = (self.summary.compiled, &self.summary.coverage);
        let mut paths: Vec<_> = coverage.paths.iter().collect();
        let mut title = "Paths travelled";
        if paths.len() > FEW_PATHS {
            title = "Paths: the failed, then the most travelled";
            paths.sort_by_key(|(_, travel)| {
                let has_values = travel.first.is_some() || travel.first_failed.is_some();
                (travel.failed == 0, Reverse(travel.count), !has_values)
            });
        }
        let count = if coverage.has_more_paths { u128::MAX } else { paths.len() as u128 };
        let item = |(path, travel)| path_item(compiled, self.conditions, path, Some(travel));
        Group { title, count, items: Box::new(paths.into_iter().map(item)) }
    }

    fn infeasible(&self) -> Group<'_> {
        let items =
            self.conditions.paths().filter(|path| self.is_infeasible(path)).map(|path| Item {
                status: Status::Plain,
                note: "infeasible".to_owned(),
                ..path_item(self.summary.compiled, self.conditions, &path, None)
            });
        let count = self.infeasible_count();
        Group {
            title: "Infeasible: proved to be beyond every run",
            count: count as u128,
            items: Box::new(items.take(count)),
        }
    }

    fn infeasible_count(&self) -> usize {
        self.summary.infeasible.as_ref().map_or(0, HashSet::len)
    }

    fn is_infeasible(&self, path: &Path) -> bool {
        self.summary.infeasible.as_ref().is_some_and(|all| all.contains(path))
    }

    fn untravelled(&self) -> Group<'_> {
        let Summary { compiled, coverage, conditions, .. } = self.summary;
        let count = match *conditions {
            // Those that are not remembered may have been travelled all the same.
            _ if coverage.has_more_paths => 0,
            u128::MAX => u128::MAX,
            all => all - (coverage.paths.len() + self.infeasible_count()) as u128,
        };
        let paths = self
            .conditions
            .paths()
            .filter(|path| !coverage.paths.contains_key(path) && !self.is_infeasible(path));
        let items = paths.take(MOST_UNTRAVELLED).map(|path| Item {
            status: Status::NeverReached,
            ..path_item(compiled, self.conditions, &path, None)
        });
        Group { title: "Not travelled, so not checked", count, items: Box::new(items) }
    }
}
