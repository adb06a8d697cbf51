//! `prove --json`

use nucleus_compiler::Compiled;
use nucleus_prove::{
    Arrival, Branch, Claim, Countermodel, Finding, Obligation, Place, Report, StandardUnit,
};
use serde_json::{Map, Value, json};

use super::{advice, explain, summary};
use crate::diagnostic;
use crate::loaded::Loaded;
use crate::source::Source;

pub fn report(Loaded { source, compiled }: &Loaded, report: &Report, unroll: Option<u32>) -> Value {
    let prose = compiled.assertions.all().iter().filter(|each| each.is_prose());
    let warnings = [&compiled.warnings[..], &report.warnings].concat();
    let assumptions =
        report.assumptions.iter().map(|&id| compiled.assertions.get(id).name.as_str());
    let unit = |it: &StandardUnit| json!({ "name": it.name, "proved_again": it.is_proved_again });
    let counts = summary::cross_checks(report);
    let cross_check = counts.iter().any(|&(_, count)| count > 0).then(|| {
        Map::from_iter(counts.map(|(result, count)| (result.name().to_owned(), count.into())))
    });
    json!({
        "verdict": report.verdict().name(),
        "terminates": report.terminates(),
        "assumptions": Value::from_iter(assumptions),
        "unroll": unroll,
        "cross_check": cross_check,
        "standard_units": Value::from_iter(report.standard_units.iter().map(unit)),
        "prose": Value::from_iter(prose.map(|each| each.name.as_str())),
        "warnings": diagnostic::list_json(source, &warnings),
        "obligations": Value::from_iter(report.obligations.iter().map(|each| obligation(compiled, source, each))),
    })
}

fn obligation(compiled: &Compiled, source: &Source, obligation: &Obligation) -> Value {
    let program = &compiled.program;
    let name = |id| compiled.assertions.get(id).name.as_str();
    let mut value = json!({
        "kind": obligation.kind(compiled), "point": program.point_name(obligation.point),
        "verdict": obligation.verdict().name(),
    });
    source.locate(obligation.span).add_to(&mut value);
    value["seconds"] = (obligation.time.as_millis() as f64 / 1000.0).into();
    match obligation.claim {
        Claim::Assertion(id) | Claim::Decreases(id) => value["assertion"] = name(id).into(),
        Claim::Definition(id) => {
            value[obligation.kind(compiled)] =
                compiled.assertions.definition(id).name.as_str().into()
        }
        Claim::NoTrap(_) => {}
    }
    match obligation.arrival {
        Arrival::Any => {}
        Arrival::First => value["arrival"] = "first".into(),
        Arrival::Again => value["arrival"] = "again".into(),
        Arrival::Start => value["arrival"] = "start".into(),
        Arrival::Call(_) if obligation.claim.assertion().is_none() => {
            value["arrival"] = "use".into()
        }
        Arrival::Call(point) => {
            (value["arrival"], value["caller"]) = ("call".into(), program.point_name(point).into())
        }
    }
    if let Some(result) = obligation.cross_check {
        value["cross_check"] = result.name().into();
    }
    if !obligation.branches.is_empty() {
        let branch = |each: &Branch| json!({ "from": program.point_name(each.from), "to": program.point_name(each.to) });
        value["branches"] = obligation.branches.iter().map(branch).collect();
    }
    match &obligation.finding {
        Finding::Proved { assuming: Some(id) } => value["assuming"] = name(*id).into(),
        Finding::Refuted(witness) => {
            (value["deck"], value["step"]) = (witness.deck.as_str().into(), witness.step.into());
            value["ends"] = witness.ends.into();
            value["prose_assumptions"] = explain::prose_assumptions(compiled).into();
        }
        Finding::Unproved(model) => value["state"] = state(compiled, model),
        Finding::Unknown(reason) => {
            value["reason"] = advice::reason(reason).into();
            value["difficulty"] = advice::difficulty(compiled, obligation).into();
            value["help"] = advice::help(compiled, obligation, reason).into();
        }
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
