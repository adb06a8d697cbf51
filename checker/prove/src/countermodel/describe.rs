//! Values with which a goal fails, in the program's own terms.

use std::collections::{BTreeMap, BTreeSet};

use nucleus_axioms::{Point, Program};
use nucleus_compiler::Sort;
use nucleus_smt::Evaluator;
use nucleus_smt::logic::{Function, Kind, Logic, Term};
use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use super::valuation::{Unknown, Valuation};
use crate::report::{Countermodel, Place, Snapshot};
use crate::translate::Origins;

/// The most cells that are shown. Those that the goal reads last are the ones that decide it.
const MOST_CELLS: usize = 16;

/// These values have been evaluated once already, within less work.
const WORK: usize = 1_000_000;

/// Shows the unknowns that evaluation of the goal, and of the tests before it, reads.
pub(crate) fn describe(
    program: &Program,
    logic: &Logic,
    origins: &Origins,
    mut valuation: Valuation,
    [goal, guard]: [Term; 2],
) -> Countermodel {
    let zero = &mut || 0;
    let mut guesser = valuation.guessing(logic, zero);
    for term in [guard, goal] {
        Evaluator::new(logic, &mut guesser, WORK).value(term);
    }
    let (mut places, mut cells) = (BTreeMap::<_, BTreeMap<_, _>>::new(), BTreeSet::new());
    for (unknown, value) in guesser.read.iter().rev() {
        let Some(Spelling { name, arguments, place, sort }) =
            spelling(program, logic, origins, unknown)
        else {
            continue;
        };
        let is_cell = !arguments.is_empty();
        if !is_cell || cells.len() < MOST_CELLS && cells.insert(unknown) {
            let shown = (with_arguments(name, arguments), spell(program, sort, value));
            places.entry(place).or_default().insert((is_cell, name, arguments), shown);
        }
    }
    let snapshot = |(place, values): (Place, BTreeMap<_, _>)| Snapshot {
        place,
        values: values.into_values().collect(),
    };
    let mut snapshots: Vec<_> = places.into_iter().map(snapshot).collect();
    snapshots.sort_by_key(|each| match each.place {
        Place::Entry(point) | Place::Loop(point) | Place::Return(point) => point.index(),
        Place::Deck => usize::MAX,
    });
    let weak_place = [goal, guard].into_iter().find_map(|it| latest_place(logic, origins, it));
    Countermodel { snapshots, weak_place, is_exact: true }
}

struct Spelling<'a> {
    name: &'a str,
    arguments: &'a [BigInt],
    place: Place,
    sort: Sort,
}

/// `None` for an unknown of the prover's own, and for a cell or a record that does not exist.
fn spelling<'a>(
    program: &Program,
    logic: &'a Logic,
    origins: &Origins,
    unknown: &'a Unknown,
) -> Option<Spelling<'a>> {
    let of = |symbol: Term| Some((logic.symbol(symbol)?.name.as_str(), *origins.get(&symbol)?));
    let (function, arguments) = match unknown {
        Unknown::Symbol(symbol) => {
            let (name, (place, sort)) = of(*symbol)?;
            return Some(Spelling { name, arguments: &[], place, sort });
        }
        Unknown::Cell(function, arguments) => (*function, arguments),
    };
    let (name, (place, sort)) = match function {
        Function::ReadEnd => (":REOF", (Place::Deck, Sort::Boolean)),
        Function::ReadColumn => (":RDFL", (Place::Deck, Sort::Character)),
        Function::WrittenEnd(file) => (":WEOF", (of(file)?.1.0, Sort::Boolean)),
        _ => of(function.array()?)?,
    };
    let exists = match function {
        Function::Select(_) => {
            let bound = program.variables.iter().find(|it| it.name == name).and_then(|it| it.bound);
            !arguments[0].is_negative() && bound.is_none_or(|bound| arguments[0] <= bound.into())
        }
        _ => arguments.iter().all(Signed::is_positive),
    };
    exists.then_some(Spelling { name, arguments, place, sort })
}

fn with_arguments(name: &str, arguments: &[BigInt]) -> String {
    let list = arguments.iter().map(ToString::to_string).collect::<Vec<_>>().join(", ");
    match name {
        _ if arguments.is_empty() => name.to_owned(),
        ":REOF" | ":RDFL" | ":WEOF" | ":WTFL" => format!("{name}({list})"),
        _ => format!("{name}[{list}]"),
    }
}

/// The last place at which something that the term reads was given an unknown value.
fn latest_place(logic: &Logic, origins: &Origins, term: Term) -> Option<Place> {
    let all = logic.subterms(&[term], |_| true).into_iter().flat_map(|each| symbols(logic, each));
    let places = all.filter_map(|symbol| Some((symbol, origins.get(&symbol)?.0)));
    let latest = places.max_by_key(|&(symbol, place)| (!matches!(place, Place::Entry(_)), symbol));
    latest.map(|(_, place)| place)
}

/// The symbols, of values and of arrays, that a term reads by itself.
fn symbols(logic: &Logic, term: Term) -> Vec<Term> {
    let array =
        |term| if let Kind::Apply(function) = logic.kind(term) { function.array() } else { None };
    match *logic.kind(term) {
        Kind::Symbol(_) => vec![term],
        Kind::Apply(Function::Sum(template)) => {
            logic.subterms(&[template], |_| true).into_iter().filter_map(array).collect()
        }
        _ => array(term).into_iter().collect(),
    }
}

fn spell(program: &Program, sort: Sort, value: &BigInt) -> String {
    match (sort.ty(), value.to_i64(), value.to_usize()) {
        (Some(ty), Some(value), _) => ty.spell(value),
        (None, _, Some(index)) if index < program.instructions.len() => {
            program.point_name(Point::new(index))
        }
        _ => value.to_string(),
    }
}
