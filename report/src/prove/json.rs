//! `prove --json`

use nucleus_compiler::Compiled;
use nucleus_prove::{Arrival, Claim, Countermodel, Finding, Obligation, Place, Report};
use serde_json::{Map, Value, json};

use super::explain;
use crate::diagnostic;
use crate::loaded::Loaded;
use crate::source::Source;

pub fn report(Loaded { source, compiled }: &Loaded, report: &Report, unroll: Option<u32>) -> Value {
    let prose = compiled.assertions.all().iter().filter(|each| each.is_prose());
    let warnings = [&compiled.warnings[..], &report.warnings].concat();
    json!({
        "verdict": report.verdict().name(),
        "terminates": report.terminates(),
        "unroll": unroll,
        "prose": Value::from_iter(prose.map(|each| each.name.as_str())),
        "warnings": diagnostic::list_json(source, &warnings),
        "obligations": Value::from_iter(report.obligations.iter().map(|each| obligation(compiled, source, each))),
    })
}

fn obligation(compiled: &Compiled, source: &Source, obligation: &Obligation) -> Value {
    let program = &compiled.program;
    let name = |id| compiled.assertions.get(id).name.as_str();
    let mut value = json!({
        "kind": obligation.claim.kind(), "point": program.point_name(obligation.point),
        "verdict": obligation.verdict().name(),
    });
    source.locate(obligation.span).add_to(&mut value);
    value["seconds"] = (obligation.time.as_millis() as f64 / 1000.0).into();
    match obligation.claim {
        Claim::Assertion(id) | Claim::Decreases(id) => value["assertion"] = name(id).into(),
        Claim::Definition(id) => {
            value["definition"] = compiled.assertions.definition(id).name.as_str().into()
        }
        Claim::NoTrap(_) => {}
    }
    match obligation.arrival {
        Arrival::Any => {}
        Arrival::First => value["arrival"] = "first".into(),
        Arrival::Again => value["arrival"] = "again".into(),
        Arrival::Start => value["arrival"] = "start".into(),
        Arrival::Call(point) => {
            (value["arrival"], value["caller"]) = ("call".into(), program.point_name(point).into())
        }
    }
    match &obligation.finding {
        Finding::Proved { assuming: Some(id) } => value["assuming"] = name(*id).into(),
        Finding::Refuted(witness) => {
            (value["deck"], value["step"]) = (witness.deck.as_str().into(), witness.step.into());
            value["ends"] = witness.ends.into();
        }
        Finding::Unproved(model) => value["state"] = state(compiled, model),
        Finding::Unknown(reason) => value["reason"] = explain::reason(reason).into(),
        Finding::Proved { assuming: None } | Finding::Vacuous | Finding::Prose => {}
    }
    value
}

fn state(compiled: &Compiled, model: &Countermodel) -> Value {
    let place = |place| match place {
        Place::Entry(point) => {
            json!({ "place": "entry", "point": compiled.program.point_name(point) })
        }
        Place::Loop(point) => {
            json!({ "place": "loop", "point": compiled.program.point_name(point) })
        }
        Place::Return(point) => {
            json!({ "place": "return", "point": compiled.program.point_name(point) })
        }
        Place::Deck => json!({ "place": "deck" }),
    };
    let snapshots = model.snapshots.iter().map(|snapshot| {
        let mut entry = place(snapshot.place);
        let values =
            snapshot.values.iter().map(|(name, value)| (name.clone(), value.as_str().into()));
        entry["values"] = Map::from_iter(values).into();
        entry
    });
    json!({ "exact": model.is_exact, "weak": model.weak_place.map(place), "snapshots": Value::from_iter(snapshots) })
}
