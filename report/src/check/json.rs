//! `check --json`

use nucleus_axioms::{Outcome, Point, Trap};
use serde_json::{Value, json};

use super::deck::{Checked, End};
use super::summary::Summary;
use crate::status::Status;

pub fn report(summary: &Summary<'_>) -> Value {
    let (compiled, outcome) = (summary.compiled, summary.outcome());
    let points = |path: &[Point]| {
        Value::from_iter(path.iter().map(|&point| compiled.program.point_name(point)))
    };
    let values = |values: &[(String, String)]| Value::from_iter(values.iter().cloned());
    let failures = summary.failures.iter().map(|(deck, each)| {
        json!({
            "assertion": compiled.assertions.get(each.assertion).name, "step": each.step, "count": each.count,
            "reason": each.explanation.reason, "values": values(&each.explanation.values),
            "path": points(&each.path), "deck": deck.name,
        })
    });
    let failed_uses = summary.failed_uses.iter().map(|(deck, each)| {
        let used = &compiled.assertions.uses()[each.index];
        json!({
            "lemma": compiled.assertions.definition(used.lemma).name, "point": compiled.program.point_name(used.point),
            "step": each.step, "count": each.count,
            "reason": each.explanation.reason, "values": values(&each.explanation.values),
            "path": points(&each.path), "deck": deck.name,
        })
    });
    let mismatches = summary.mismatches().map(|(deck, each)| {
        json!({
            "point": compiled.program.point_name(each.point), "step": each.step, "count": each.count,
            "term": each.term, "reason": each.reason, "values": values(&each.values),
            "path": points(&each.path), "deck": deck.name,
        })
    });
    let conditions = json!({
        "total": u64::try_from(summary.conditions).map_or(json!(summary.conditions as f64), Value::from),
        "travelled": summary.coverage.paths.len(),
        "more_travelled": summary.coverage.has_more_paths,
        "untravelled": Value::from_iter(summary.untravelled.iter().map(|path| points(&path.points))),
    });
    json!({
        "outcome": outcome.map(Outcome::name),
        "trap": outcome.and_then(Outcome::trap).map(Trap::name),
        "paths": summary.coverage.passages,
        "prose": summary.names(Status::Prose),
        "mismatches": Value::from_iter(mismatches),
        "failures": Value::from_iter(failures),
        "failed_uses": Value::from_iter(failed_uses),
        "held": summary.names(Status::Held),
        "unreached": summary.names(Status::NeverReached),
        "conditions": (!summary.assertions_only).then_some(conditions),
        "decks": Value::from_iter(summary.decks.iter().map(|each| deck(summary, each))),
    })
}

fn deck(summary: &Summary<'_>, deck: &Checked) -> Value {
    match &deck.end {
        End::Whole { outcome, point, steps, .. } => json!({
            "deck": deck.name, "outcome": outcome.name(), "trap": outcome.trap().map(Trap::name),
            "point": summary.compiled.program.point_name(*point), "steps": steps, "failures": deck.failures.len(),
        }),
        End::Trouble(message) => json!({ "deck": deck.name, "error": message }),
        End::Interrupted(_) => json!({ "deck": deck.name, "error": "interrupted" }),
    }
}
