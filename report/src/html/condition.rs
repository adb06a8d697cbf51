//! The condition of a path, with the values that a run gave to each term.

use maud::{Markup, html};
use nucleus_check::{Coverage, Failure, Passage, TermValues, Travel};
use nucleus_compiler::conditions::{Claim, Conditions, Line, Path};
use nucleus_compiler::{AssertionId, Compiled, Notation};

use super::items::{Item, Trail};
use crate::status::Status;
use crate::words::clipped;

/// In each part, not counting those that are false.
const MOST_TERMS: usize = 150;
const MOST_FALSE_TERMS: usize = 20;
const MOST_TERM_CHARACTERS: usize = 500;
const MOST_VALUE_CHARACTERS: usize = 90;

/// A path to choose. Without `travel` no run is known to have taken it.
pub fn path_item(
    compiled: &Compiled,
    conditions: &Conditions,
    path: &Path,
    travel: Option<&Travel>,
) -> Item {
    let (status, note) = match travel {
        Some(Travel { count, failed: 0, .. }) => (Status::Held, format!("×{count}")),
        Some(Travel { count, failed, .. }) => {
            (Status::Failed, format!("failed {failed} of {count}"))
        }
        None => (Status::Plain, String::new()),
    };
    let focus = compiled.source_map.span(path.points[0]);
    Item {
        status,
        title: compiled.spell_path(&path.points),
        note,
        trail: Trail { path: path.clone(), assertion: None, focus },
        panel: condition(compiled, conditions, path, travel),
    }
}

/// The path whose first failed passage shows this failure, if one was kept.
pub fn failing_path<'c>(
    conditions: &Conditions,
    coverage: &'c Coverage,
    failure: &Failure,
) -> Option<(&'c Path, &'c Travel)> {
    let begins_alike =
        |path: &Path| !failure.path.is_empty() && path.points.starts_with(&failure.path);
    let candidates = coverage.paths.iter().filter(|(path, _)| begins_alike(path));
    let passages =
        candidates.filter_map(|(path, travel)| Some((path, travel, travel.first_failed.as_ref()?)));
    let later = passages.filter(|(_, _, passage)| passage.step >= failure.step);
    let (path, travel, passage) = later.min_by_key(|(_, _, passage)| passage.step)?;
    let condition = conditions.condition(path);
    let terms = condition.assumes.iter().chain(&condition.terms).chain(&condition.concludes);
    let shows_it = |(term, found): (&Line, &TermValues)| {
        copied(term) == Some(failure.assertion) && found.holds == Some(false)
    };
    terms.zip(&passage.terms).any(shows_it).then_some((path, travel))
}

pub fn condition(
    compiled: &Compiled,
    conditions: &Conditions,
    path: &Path,
    travel: Option<&Travel>,
) -> Markup {
    let (condition, columns) = (conditions.condition(path), travel.map_or(Vec::new(), columns));
    let (table, assumed) = (Table { compiled, columns }, condition.assumes.len());
    html! {
        h3 { "Condition of the path " code { (clipped(&compiled.spell_path(&path.points), 200)) } }
        @if travel.is_some() && table.columns.is_empty() {
            p.left-out { "So many paths came before it that its values were not kept." }
        }
        table.condition {
            @if !table.columns.is_empty() {
                thead { tr {
                    td colspan="2" {}
                    @for (title, passage) in &table.columns {
                        th scope="col" { (title) small { "to step " (passage.step) } }
                    }
                } }
            }
            (table.part("A", "assuming", &condition.assumes, 0))
            (table.part("B", "along the path", &condition.terms, assumed))
            (table.part("C", "it follows that", &condition.concludes, assumed + condition.terms.len()))
        }
        @if condition.terms.iter().any(is_overflow) {
            label.unfold { input type="checkbox"; " Show the terms that rule out overflow" }
        }
    }
}

fn columns(travel: &Travel) -> Vec<(&'static str, &Passage)> {
    match (&travel.first, &travel.first_failed) {
        (Some(first), Some(failed)) if first == failed => {
            vec![("First passage, which failed", first)]
        }
        (first, failed) => [("First passage", first), ("First that failed", failed)]
            .into_iter()
            .filter_map(|(title, passage)| Some((title, passage.as_ref()?)))
            .collect(),
    }
}

struct Table<'a> {
    compiled: &'a Compiled,
    columns: Vec<(&'static str, &'a Passage)>,
}

impl Table<'_> {
    /// `first` is the index of its first term among all of the condition's.
    fn part(&self, letter: &str, meaning: &str, terms: &[Line], first: usize) -> Markup {
        let (early, late) = (0..terms.len().min(MOST_TERMS), MOST_TERMS..terms.len());
        let late = late.filter(|index| self.is_false(first + index)).take(MOST_FALSE_TERMS);
        let shown: Vec<_> = early.chain(late).collect();
        let width = 2 + self.columns.len();
        html! {
            tbody {
                tr.part { th colspan=(width) scope="rowgroup" { b { (letter) } (meaning) } }
                @for &index in &shown { (self.row(&terms[index], first + index)) }
                @if terms.is_empty() { tr { td {} td colspan=(width - 1) { code { "TRUE" } } } }
                @if shown.len() < terms.len() {
                    tr { td.left-out colspan=(width) { "Left out: " (terms.len() - shown.len()) " more." } }
                }
            }
        }
    }

    fn is_false(&self, index: usize) -> bool {
        let is_false = |found: &TermValues| found.holds == Some(false);
        self.columns.iter().any(|(_, passage)| passage.terms.get(index).is_some_and(is_false))
    }

    fn row(&self, term: &Line, index: usize) -> Markup {
        let (program, assertions) = (&self.compiled.program, &self.compiled.assertions);
        let assertion = copied(term).map(|id| assertions.get(id));
        let is_prose = assertion.is_some_and(|each| each.is_prose());
        let text = self.compiled.spell_claim(&term.claim, Notation::Glyphs);
        html! {
            tr.bad[self.is_false(index)].prose[is_prose].overflow[is_overflow(term)] {
                td.at title=[assertion.map(|each| clipped(&each.name, MOST_VALUE_CHARACTERS))] {
                    (program.point_number(term.point))
                    @if let Some(own) = assertion.filter(|each| each.point == term.point) { "." (own.number) }
                }
                td {
                    @if term.prove { abbr title="to be proved from the terms above it" { "PRV" } " " }
                    code { (clipped(&text, MOST_TERM_CHARACTERS)) }
                }
                @for (_, passage) in &self.columns { td.values { (values(passage.terms.get(index))) } }
            }
        }
    }
}

fn values(found: Option<&TermValues>) -> Markup {
    let Some(found) = found else { return html! {} };
    html! {
        @match found.holds {
            Some(true) => b.good role="img" aria-label="true" { (Status::Held.sign()) },
            Some(false) => b.bad { (Status::Failed.sign()) " false" },
            None => b.prose { (Status::Prose.sign()) " prose" },
        }
        @for (name, value) in &found.values {
            " " var { (clipped(name, MOST_VALUE_CHARACTERS)) " = " b { (clipped(value, MOST_VALUE_CHARACTERS)) } }
        }
    }
}

fn is_overflow(term: &Line) -> bool {
    matches!(term.claim, Claim::InRange { .. })
}

fn copied(term: &Line) -> Option<AssertionId> {
    if let Claim::Copy { assertion, .. } = term.claim { Some(assertion) } else { None }
}
