//! Short ways to make the formulas of the templates.

use nucleus_axioms::{Character, Operator};
use nucleus_text::Span;

use super::line::Reference;
use crate::assertions::{Formula, FormulaKind, Function, Local, Sort};

pub(super) fn integer(value: impl Into<i64>) -> Formula {
    constant(value.into(), Sort::Integer)
}

pub(super) fn character(character: Character) -> Formula {
    constant(character.code().into(), Sort::Character)
}

pub(super) fn constant(value: i64, sort: Sort) -> Formula {
    node(FormulaKind::Constant(value), sort)
}

/// `$`, the subscript that a template ranges over.
pub(super) fn dollar() -> Formula {
    node(FormulaKind::Local(Local { name: "$".into(), slot: 0 }), Sort::Integer)
}

pub(super) fn state(
    Reference { part, version }: Reference,
    subscript: Option<Formula>,
    sort: Sort,
) -> Formula {
    node(FormulaKind::State { part, version, subscript: subscript.map(Box::new) }, sort)
}

/// `:RDHD`, `:LVL` and the like.
pub(super) fn counter(reference: Reference) -> Formula {
    state(reference, None, Sort::Integer)
}

pub(super) fn binary(left: Formula, operator: Operator, right: Formula) -> Formula {
    let sort = if operator.is_arithmetic() { Sort::Integer } else { Sort::Boolean };
    node(FormulaKind::operations(Box::new(left), vec![(operator, right)]), sort)
}

pub(super) fn equal(left: Formula, right: Formula) -> Formula {
    binary(left, Operator::Equal, right)
}

pub(super) fn plus(left: Formula, amount: u32) -> Formula {
    binary(left, Operator::Add, integer(amount))
}

/// `0≤value≤most`
pub(super) fn at_most(value: Formula, most: u32) -> Formula {
    let rest = vec![(Operator::LessOrEqual, value), (Operator::LessOrEqual, integer(most))];
    node(FormulaKind::Compare(Box::new(integer(0)), rest), Sort::Boolean)
}

pub(super) fn not(operand: Formula) -> Formula {
    node(FormulaKind::Not(Box::new(operand)), Sort::Boolean)
}

pub(super) fn apply<const N: usize>(function: Function, arguments: [Formula; N]) -> Formula {
    node(FormulaKind::Apply(function, arguments.into()), function.signature().2)
}

fn node(kind: FormulaKind, sort: Sort) -> Formula {
    Formula { kind, sort, span: Span::default() }
}
