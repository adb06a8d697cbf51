//! What the requirements so far have shown, so that none is tested twice.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::code::Operand::Constant;
use crate::code::{Operand, Operation, Orderings};

#[derive(Default)]
pub(crate) struct Facts {
    /// A union-find forest of the operands that have been required to be equal.
    parents: FxHashMap<Operand, Operand>,
    relations: FxHashSet<(Orderings, Operand, Operand)>,
    ranges: FxHashSet<(Operand, i64, i64)>,
}

impl Facts {
    /// Notes that a jump is required to be taken. Gives false if that was sure already.
    pub fn learn<V>(&mut self, jump: &Operation<V>) -> bool {
        match *jump {
            Operation::JumpIf { orderings, left, right, .. } => {
                self.learn_relation(orderings, self.root(left), self.root(right))
            }
            Operation::JumpIfWithin { wanted: true, value, least, most, .. } => {
                match self.root(value) {
                    Constant(value) => !(least..=most).contains(&value),
                    value => self.ranges.insert((value, least, most)),
                }
            }
            _ => true,
        }
    }

    pub fn are_equal(&self, left: Operand, right: Operand) -> bool {
        self.root(left) == self.root(right)
    }

    fn learn_relation(&mut self, orderings: Orderings, left: Operand, right: Operand) -> bool {
        match (left, right) {
            (Constant(left), Constant(right)) => !orderings.contains(left.cmp(&right)),
            _ if left == right => !orderings.contains(std::cmp::Ordering::Equal),
            _ if orderings == Orderings::EQUAL => {
                // A constant stays a root, so that a false equation cannot give it another value.
                let (child, parent) =
                    if matches!(left, Constant(_)) { (right, left) } else { (left, right) };
                self.parents.insert(child, parent);
                true
            }
            _ => self.relations.insert((orderings, left, right)),
        }
    }

    fn root(&self, mut operand: Operand) -> Operand {
        while let Some(&parent) = self.parents.get(&operand) {
            operand = parent;
        }
        operand
    }
}
