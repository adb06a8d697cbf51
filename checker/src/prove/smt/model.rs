//! A solver's model, which is checked and never trusted.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Zero;
use rustc_hash::FxHashMap;

use super::Script;
use crate::prove::logic::{Function, Kind, Logic, Term};

/// A value for each term of a query. A truth value is 0 or 1.
pub(in crate::prove) struct Model {
    values: FxHashMap<Term, BigInt>,
    /// The terms whose values the solver chose, in order.
    pub atoms: Vec<Term>,
    /// Whether each product, quotient and remainder has its true value.
    pub has_true_products: bool,
}

impl Model {
    /// `None` unless these values of the script's atoms make all its assertions true.
    pub(super) fn new(logic: &Logic, script: &Script, chosen: Vec<BigInt>) -> Option<Model> {
        let atoms: Vec<Term> = script.atoms.iter().map(|(term, _)| *term).collect();
        (atoms.len() == chosen.len()).then_some(())?;
        let values = atoms.iter().copied().zip(chosen).collect();
        let mut model = Model { values, atoms, has_true_products: true };
        for term in
            logic.within_terms(&script.assertions, |each| !matches!(logic.kind(each), Kind::All(_)))
        {
            if let Some(value) = model.compute(logic, term) {
                let given = model.values.entry(term).or_insert_with(|| value.clone());
                model.has_true_products &= *given == value;
            }
        }
        let holds = |each: &Term| model.value(*each).is_some_and(|value| !value.is_zero());
        script.assertions.iter().all(holds).then_some(model)
    }

    pub fn value(&self, term: Term) -> Option<&BigInt> {
        self.values.get(&term)
    }

    /// The value that its operands give a term, if they do.
    fn compute(&self, logic: &Logic, term: Term) -> Option<BigInt> {
        let operands: Vec<&BigInt> =
            logic.operands(term).iter().map(|&each| self.value(each)).collect::<Option<_>>()?;
        let truth = |value: bool| BigInt::from(u8::from(value));
        Some(match (logic.kind(term), &operands[..]) {
            (Kind::Integer(value), _) => value.clone(),
            (Kind::Boolean(value), _) => truth(*value),
            (Kind::Linear(factors, constant), _) => {
                factors.iter().zip(operands).map(|(factor, value)| factor * value).sum::<BigInt>()
                    + constant
            }
            (Kind::Floor(divisor), [value]) => value.div_floor(divisor),
            (Kind::AtMost, [left, right]) => truth(left <= right),
            (Kind::Equal, [left, right]) => truth(left == right),
            (Kind::Not, [value]) => truth(value.is_zero()),
            (Kind::And, [left, right]) => truth(!left.is_zero() && !right.is_zero()),
            (Kind::Choose, &[test, then, other]) => {
                if test.is_zero() { other } else { then }.clone()
            }
            (Kind::Apply(Function::Multiply), &[left, right]) => left * right,
            (Kind::Apply(Function::Quotient), [_, right]) if right.is_zero() => BigInt::ZERO,
            (Kind::Apply(Function::Remainder), &[left, right]) if right.is_zero() => left.clone(),
            (Kind::Apply(Function::Quotient), &[left, right]) => left / right,
            (Kind::Apply(Function::Remainder), &[left, right]) => left % right,
            _ => return None,
        })
    }
}
