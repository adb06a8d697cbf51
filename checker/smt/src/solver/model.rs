//! A solver's model, which is checked and never trusted.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Zero;
use rustc_hash::FxHashMap;

use super::script::Script;
use crate::logic::{Function, Kind, Logic, Term};

/// A value for each term of a query, and for those other terms that these decide. A truth value
/// is 0 or 1.
pub struct Model {
    values: FxHashMap<Term, Option<BigInt>>,
    /// Each function, at the arguments that the query gives it.
    graphs: FxHashMap<(Function, Vec<BigInt>), BigInt>,
    /// The terms whose values the solver chose.
    pub atoms: Vec<Term>,
    /// Whether each product, quotient and remainder has its true value.
    pub has_true_products: bool,
}

impl Model {
    /// `None` unless these values of the script's atoms make all its assertions true.
    pub(super) fn new(logic: &Logic, script: &Script, chosen: Vec<BigInt>) -> Option<Model> {
        (script.atoms.len() == chosen.len()).then_some(())?;
        let values = script.atoms.iter().copied().zip(chosen.into_iter().map(Some)).collect();
        let (graphs, atoms) = (FxHashMap::default(), script.atoms.clone());
        let mut model = Model { values, graphs, atoms, has_true_products: true };
        let is_open = |each| !matches!(logic.kind(each), Kind::Forall(_));
        for term in logic.subterms(&script.assertions, is_open) {
            let Some(value) = model.value(term).cloned() else {
                model.values.insert(term, model.compute(logic, term));
                continue;
            };
            if let Kind::Apply(function) = *logic.kind(term) {
                let arguments = model.arguments(logic, term)?;
                model.has_true_products &=
                    calculate(function, &arguments).is_none_or(|true_value| true_value == value);
                (*model.graphs.entry((function, arguments)).or_insert(value.clone()) == value)
                    .then_some(())?;
            }
        }
        script.assertions.iter().all(|&each| model.truth(each) == Some(true)).then_some(model)
    }

    pub fn value(&self, term: Term) -> Option<&BigInt> {
        self.values.get(&term)?.as_ref()
    }

    pub fn truth(&self, term: Term) -> Option<bool> {
        self.value(term).map(|value| !value.is_zero())
    }

    /// Gives a ground term, and those within it, the values that the model decides.
    pub fn extend_to(&mut self, logic: &Logic, root: Term) {
        if self.values.contains_key(&root) {
            return;
        }
        let is_new =
            |each| !self.values.contains_key(&each) && !matches!(logic.kind(each), Kind::Forall(_));
        for term in logic.subterms(&[root], is_new) {
            if !self.values.contains_key(&term) {
                self.values.insert(term, self.compute(logic, term));
            }
        }
    }

    fn arguments(&self, logic: &Logic, term: Term) -> Option<Vec<BigInt>> {
        logic.operands(term).iter().map(|&each| self.value(each).cloned()).collect()
    }

    fn compute(&self, logic: &Logic, term: Term) -> Option<BigInt> {
        let operands = logic.operands(term);
        let (value, truth) = (
            |index: usize| self.value(operands[index]),
            |index: usize| self.truth(operands[index]),
        );
        let number = |value: bool| BigInt::from(u8::from(value));
        Some(match logic.kind(term) {
            Kind::Integer(value) => value.clone(),
            Kind::Boolean(value) => number(*value),
            Kind::Linear(factors, constant) => {
                let products =
                    factors.iter().enumerate().map(|(index, factor)| Some(factor * value(index)?));
                products.sum::<Option<BigInt>>()? + constant
            }
            Kind::Floor(divisor) => value(0)?.div_floor(divisor),
            Kind::Modulo(divisor) => value(0)?.mod_floor(divisor),
            Kind::AtMost => number(value(0)? <= value(1)?),
            Kind::Equal => number(value(0)? == value(1)?),
            Kind::Not => number(!truth(0)?),
            Kind::And if truth(0) == Some(false) || truth(1) == Some(false) => number(false),
            Kind::And => number(truth(0)? && truth(1)?),
            Kind::Ite => value(if truth(0)? { 1 } else { 2 })?.clone(),
            Kind::Apply(function) => {
                self.graphs.get(&(*function, self.arguments(logic, term)?))?.clone()
            }
            _ => return None,
        })
    }
}

fn calculate(function: Function, arguments: &[BigInt]) -> Option<BigInt> {
    Some(match (function, arguments) {
        (Function::Multiply, [left, right]) => left * right,
        (Function::Quotient, [_, right]) if right.is_zero() => BigInt::ZERO,
        (Function::Remainder, [left, right]) if right.is_zero() => left.clone(),
        (Function::Quotient, [left, right]) => left / right,
        (Function::Remainder, [left, right]) => left % right,
        _ => return None,
    })
}
