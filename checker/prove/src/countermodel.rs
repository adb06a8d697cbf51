//! A solver's model, in the program's own terms.

use std::collections::BTreeMap;

use nucleus_axioms::Point;
use nucleus_compiler::Sort;
use nucleus_smt::logic::{Function, Kind, Logic, Term};
use nucleus_smt::solver::Model;
use num_bigint::BigInt;
use num_traits::ToPrimitive;

use crate::job::Job;
use crate::report::{Countermodel, Place, Snapshot};
use crate::translate::Origins;

/// The most values that are shown for one place.
const MOST_VALUES: usize = 16;

/// Shows the unknowns that the goal and the tests before it read.
pub(super) fn describe(
    job: &Job<'_>,
    logic: &Logic,
    origins: &Origins,
    model: &Model,
    [goal, guard]: [Term; 2],
    is_exact: bool,
) -> Countermodel {
    let sources = |root| -> Vec<Term> {
        let all = logic.subterms(&[root], |_| true).into_iter();
        all.flat_map(|each| sources(logic, each)).collect()
    };
    let (in_goal, in_guard) = (sources(goal), sources(guard));
    let origin = |source: Term| origins.get(&source).copied();
    let latest = |all: &[Term]| {
        all.iter()
            .filter_map(|&each| Some((each, origin(each)?.0)))
            .max_by_key(|&(each, place)| (!matches!(place, Place::Entry(_)), each))
    };
    let weak_place = latest(&in_goal).or_else(|| latest(&in_guard)).map(|(_, place)| place);
    let read: rustc_hash::FxHashSet<Term> = in_goal.into_iter().chain(in_guard).collect();
    let reads_deck = logic.subterms(&[goal, guard], |_| true).iter().any(|&each| {
        matches!(logic.kind(each), Kind::Apply(Function::ReadEnd | Function::ReadColumn))
    });
    let mut places = BTreeMap::<Place, BTreeMap<(String, Vec<&BigInt>), (String, String)>>::new();
    for &atom in &model.atoms {
        let arguments: Option<Vec<&BigInt>> =
            logic.operands(atom).iter().map(|&each| model.value(each)).collect();
        let Some((arguments, value)) = arguments.zip(model.value(atom)) else { continue };
        let list = arguments.iter().map(ToString::to_string).collect::<Vec<_>>().join(", ");
        let of = |source: Term| {
            logic
                .symbol(source)
                .filter(|_| read.contains(&source))
                .and_then(|each| Some((&each.name, origin(source)?)))
        };
        let (name, (place, sort)) = match *logic.kind(atom) {
            Kind::Apply(Function::ReadEnd) if reads_deck => {
                (format!(":REOF({list})"), (Place::Deck, Sort::Boolean))
            }
            Kind::Apply(Function::ReadColumn) if reads_deck => {
                (format!(":RDFL({list})"), (Place::Deck, Sort::Character))
            }
            Kind::Apply(Function::WrittenEnd(file)) if let Some((_, (place, _))) = of(file) => {
                (format!(":WEOF({list})"), (place, Sort::Boolean))
            }
            Kind::Apply(Function::WrittenColumn(file)) if let Some((name, origin)) = of(file) => {
                (format!("{name}({list})"), origin)
            }
            Kind::Apply(Function::Select(table)) if let Some((name, origin)) = of(table) => {
                (format!("{name}[{list}]"), origin)
            }
            _ if let Some((name, origin)) = of(atom) => (name.clone(), origin),
            _ => continue,
        };
        let stem = name
            .split(['[', '('])
            .next()
            .filter(|_| !arguments.is_empty())
            .map(|stem| format!("~{stem}"));
        let key = (stem.unwrap_or_else(|| name.clone()), arguments);
        places.entry(place).or_default().insert(key, (name, spell(job, sort, value)));
    }
    let snapshot = |(place, values): (Place, BTreeMap<_, _>)| Snapshot {
        place,
        values: values.into_values().take(MOST_VALUES).collect(),
    };
    let mut snapshots: Vec<_> = places.into_iter().map(snapshot).collect();
    snapshots.sort_by_key(|each| match each.place {
        Place::Entry(point) | Place::Loop(point) | Place::Return(point) => point.index(),
        Place::Deck => usize::MAX,
    });
    Countermodel { snapshots, weak_place, is_exact }
}

/// The symbols, of values and of tables, that a term reads by itself.
fn sources(logic: &Logic, term: Term) -> Vec<Term> {
    let table =
        |term| if let Kind::Apply(function) = logic.kind(term) { function.array() } else { None };
    match *logic.kind(term) {
        Kind::Symbol(_) => vec![term],
        Kind::Apply(Function::Sum(template)) => {
            logic.subterms(&[template], |_| true).into_iter().filter_map(table).collect()
        }
        _ => table(term).into_iter().collect(),
    }
}

fn spell(job: &Job<'_>, sort: Sort, value: &BigInt) -> String {
    let program = &job.compiled.program;
    match (sort.ty(), value.to_i64(), value.to_usize()) {
        (Some(ty), Some(value), _) => ty.spell(value),
        (None, _, Some(index)) if index < program.instructions.len() => {
            program.point_name(Point::new(index))
        }
        _ => value.to_string(),
    }
}
