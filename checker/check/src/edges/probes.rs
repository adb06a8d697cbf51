//! The values to show beside a term.

use nucleus_axioms::Part;
use nucleus_compiler::conditions::{Claim, Reference};
use nucleus_compiler::{AssertionId, Compiled, Content, Formula, FormulaKind, Notation, Sort};
use nucleus_formula::code::Code;
use nucleus_formula::{translate, worth_showing};

use super::bindings::{Bindings, Renamed};
use crate::frame::View;

/// More values than this would not fit on the line of their term.
const MAX_PROBES: usize = 8;

/// Something that a term names, and the code for its value.
pub struct Probe {
    pub label: String,
    pub sort: Sort,
    pub code: Code<View>,
}

pub fn probes(compiled: &Compiled, bindings: &Bindings<'_>, claim: &Claim) -> Vec<Probe> {
    let mut probes: Vec<Probe> = Vec::new();
    let mut add = |label: String, part: &Formula, code: &dyn Fn() -> Code<View>| {
        if probes.len() < MAX_PROBES && probes.iter().all(|known| known.label != label) {
            probes.push(Probe { label, sort: part.sort, code: code() });
        }
    };
    if let Claim::Copy { assertion, renaming } = claim {
        for part in formula_of(compiled, *assertion)
            .into_iter()
            .flat_map(|whole| worth_showing(compiled, whole, 0))
        {
            let label = compiled.spell_renamed(part, renaming, Notation::Glyphs);
            let is_simple = matches!(part.kind, FormulaKind::State { subscript: None, .. });
            let label = if is_simple { label.trim_matches(['(', ')']).to_owned() } else { label };
            add(label, part, &|| translate(compiled, &Renamed(bindings, renaming), part));
        }
    }
    visit_formulas(claim, &mut |whole| {
        for part in worth_showing(compiled, whole, 0) {
            add(compiled.spell(part, Notation::Glyphs), part, &|| {
                translate(compiled, bindings, part)
            });
        }
    });
    probes
}

/// What an assertion evaluates, unless it is prose.
pub fn formula_of(compiled: &Compiled, assertion: AssertionId) -> Option<&Formula> {
    match &compiled.assertions.get(assertion).content {
        Content::Formula(formula) | Content::Decreases(formula) => Some(formula),
        Content::Prose(_) => None,
    }
}

fn visit_formulas(claim: &Claim, visit: &mut dyn FnMut(&Formula)) {
    match claim {
        Claim::Holds(formula) | Claim::Among { value: formula, .. } => visit(formula),
        Claim::InRange { formula, operations, .. } => match &formula.kind {
            FormulaKind::Chain(first, rest) => {
                visit(first);
                rest.iter()
                    .take(MAX_PROBES.min(*operations))
                    .for_each(|(_, operand)| visit(operand));
            }
            _ => visit(formula),
        },
        Claim::Update { new: Reference { part, version }, subscript, value, .. } => {
            let kind = FormulaKind::State {
                part: *part,
                version: *version,
                subscript: Some(Box::new(subscript.clone())),
            };
            if *part != Part::ReturnPoints {
                visit(&Formula { kind, ..*value });
            }
            visit(subscript);
            visit(value);
        }
        Claim::When { test, then } => {
            visit(test);
            then.iter().for_each(|claim| visit_formulas(claim, visit));
        }
        Claim::Copy { .. }
        | Claim::Unchanged { .. }
        | Claim::Columns { .. }
        | Claim::Filled { .. }
        | Claim::Each(_) => {}
    }
}
