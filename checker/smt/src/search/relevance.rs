//! The terms that are relevant to a model: those on which it depends to make the assertions true.
//! A false conjunction needs only one false operand, and an `ite` only one arm.

use std::collections::VecDeque;

use num_bigint::BigInt;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::logic::{Function, Kind, Logic, Term};
use crate::solver::Model;

#[derive(Default)]
pub(super) struct Relevant {
    /// The quantifiers and applications among them, those of the goal first.
    pub opaque: Vec<Term>,
    all: FxHashSet<Term>,
    applications: FxHashMap<Function, Vec<Term>>,
}

impl Relevant {
    pub fn new(logic: &Logic, assertions: &[Term], model: &Model) -> Relevant {
        let mut relevant = Relevant::default();
        for &assertion in assertions {
            let mut pending = VecDeque::from([assertion]);
            while let Some(term) = pending.pop_front() {
                if relevant.all.insert(term) {
                    relevant.open(logic, model, term, &mut pending);
                }
            }
        }
        relevant
    }

    pub fn has(&self, term: Term) -> bool {
        self.all.contains(&term)
    }

    pub fn applications(&self, function: Function) -> &[Term] {
        self.applications.get(&function).map_or(&[], Vec::as_slice)
    }

    fn open(&mut self, logic: &Logic, model: &Model, term: Term, pending: &mut VecDeque<Term>) {
        match (logic.kind(term), logic.operands(term)) {
            (Kind::Forall(_), _) => self.opaque.push(term),
            (Kind::And, operands) if model.truth(term) == Some(false) => {
                let causes = operands.iter().filter(|&&each| model.truth(each) == Some(false));
                pending.extend(causes.min_by_key(|&&each| !self.has(each)));
            }
            (Kind::Ite, &[test, then, other]) => {
                pending.extend([test, if model.truth(test) == Some(true) { then } else { other }]);
            }
            (kind, operands) => {
                if let Kind::Apply(function) = kind {
                    self.opaque.push(term);
                    self.applications.entry(*function).or_default().push(term);
                }
                pending.extend(operands);
            }
        }
    }
}

/// The value that the model gives a ground term, if it decides one. The term may be a new one.
pub(super) fn value_of(logic: &Logic, model: &mut Model, term: Term) -> Option<BigInt> {
    model.extend_to(logic, term);
    model.value(term).cloned()
}

/// Whether the model gives these terms the same values as those.
pub(super) fn agree(model: &Model, these: &[Term], those: &[Term]) -> bool {
    let are_equal = |(&a, &b): (&Term, &Term)| {
        a == b || model.value(a).is_some_and(|it| model.value(b) == Some(it))
    };
    these.len() == those.len() && these.iter().zip(those).all(are_equal)
}
