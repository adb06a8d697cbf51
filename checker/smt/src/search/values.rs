//! Lemmas about the very values of a model, for when nothing general is left to say. They settle
//! products of bounded factors, and definitions over a small range of arguments.

use std::collections::BTreeSet;

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use super::guide::Reliance;
use super::instances::functions;
use super::{Origin, Search};
use crate::logic::{Function, Kind, Sort, Term};
use crate::solver::Model;

/// A factor or an argument of this many bits is small enough to be taken case by case.
const SMALL_BITS: u64 = 7;

/// How many models are answered by their products. A solver's own methods come after that.
const MOST_PRODUCT_ROUNDS: usize = 16;

const LONGEST_SUM: u32 = 1000;

const ORIGIN: Origin = Origin { is_focus: false, depth: 1, generation: 100 };

impl Search<'_> {
    pub(super) fn pin_products(&mut self, model: &Model, reliance: &Reliance) {
        if model.has_true_products || self.found.product_rounds == MOST_PRODUCT_ROUNDS {
            return;
        }
        self.found.product_rounds += 1;
        // A factor's true bound is most likely one of the query's numbers.
        let constants = self.found.seen.keys().filter_map(|&each| self.logic.constant(each));
        let limits: BTreeSet<BigInt> = constants.map(BigInt::abs).collect();
        for &product in reliance.applications.get(&Function::Multiply).into_iter().flatten() {
            let [left, right] = self.logic.parts(product);
            let values = [product, left, right].map(|each| model.value(each));
            let [Some(value), Some(a), Some(b)] = values else { continue };
            for (factor, own, other, theirs) in [(left, a, right, b), (right, b, left, a)] {
                let power = BigInt::from(1) << own.bits();
                let above = limits.range(own.abs()..power.clone()).next();
                let limit = above.cloned().unwrap_or(power);
                if value.abs() > &limit * theirs.abs() {
                    self.limit_product(product, [factor, other], limit);
                } else if *value != a * b && own.bits() <= SMALL_BITS {
                    let own = self.logic.integer(own.clone());
                    let multiple = self.logic.multiply(own, other);
                    let (is_so, follows) =
                        (self.logic.equal(factor, own), self.logic.equal(product, multiple));
                    self.add_if(is_so, follows, ORIGIN);
                }
            }
        }
    }

    pub(super) fn limit_product(
        &mut self,
        product: Term,
        [factor, other]: [Term; 2],
        limit: BigInt,
    ) {
        let logic = &mut *self.logic;
        let [product, factor, other] = [product, factor, other].map(|each| logic.absolute(each));
        let limit = logic.integer(limit);
        let most = logic.multiply(limit, other);
        let (is_so, follows) = (logic.at_most(factor, limit), logic.at_most(product, most));
        self.add_if(is_so, follows, ORIGIN);
    }

    /// Writes out each sum that reads no table, over the model's range.
    pub(super) fn pin_sums(&mut self, model: &Model, reliance: &Reliance) {
        for (sum, origin) in self.found.sums.clone() {
            let (body, ends) = (self.body(sum), self.logic.parts::<2>(sum));
            let [Some(low), Some(high)] = ends.map(|each| model.value(each)?.to_i32()) else {
                continue;
            };
            let is_plain =
                functions(self.logic, body).iter().all(|&each| each == Function::Multiply);
            if origin.depth > 0
                || !is_plain
                || !reliance.has(sum)
                || low.abs_diff(high) > LONGEST_SUM
            {
                continue;
            }
            let logic = &mut *self.logic;
            let summand = |index| {
                let index = logic.integer(index);
                (logic.summand(sum, index), 1.into())
            };
            let summands: Vec<_> = (low..=high).map(summand).collect();
            let total = logic.linear(summands, 0.into());
            let values = [low, high].map(|each| logic.integer(each));
            let are_so = [0, 1].map(|end| logic.equal(ends[end], values[end]));
            let (is_so, follows) = (logic.conjunction(are_so), logic.equal(sum, total));
            if logic.constant(total).is_some_and(|total| model.value(sum) != Some(total)) {
                self.add_if(is_so, follows, ORIGIN);
            }
        }
    }

    /// Brings in each call of the query at the model's arguments, which unfolding then works out.
    pub(super) fn pin_calls(&mut self, model: &Model, reliance: &Reliance) {
        for (call, _) in self.found.calls.clone() {
            let Kind::Apply(function) = *self.logic.kind(call) else { continue };
            let small = |&each: &Term| model.value(each).filter(|value| value.bits() <= SMALL_BITS);
            let values: Option<Vec<_>> = self.logic.operands(call).iter().map(small).collect();
            let are_numbers = |&each: &Term| self.logic.sort(each) == Sort::Integer;
            if let Some(values) = values
                && reliance.has(call)
                && self.logic.operands(call).iter().all(are_numbers)
            {
                let arguments: Vec<Term> =
                    values.into_iter().map(|value| self.logic.integer(value.clone())).collect();
                let pinned = self.logic.apply(function, &arguments);
                if !self.found.seen.contains_key(&pinned) {
                    self.found.product_rounds = 0;
                    self.notice(pinned, Origin { depth: 2, ..ORIGIN });
                }
            }
        }
        self.settle();
    }
}
