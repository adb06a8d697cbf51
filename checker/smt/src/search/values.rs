//! Lemmas about the very values of a model, for when nothing general is left to say. They settle
//! products of bounded factors, and definitions and sums over a small range.

use std::collections::BTreeSet;

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use super::relevance::{Relevant, value_of};
use super::state::{Origin, Search, Sum};
use super::triggers::functions;
use crate::lemmas::products::{self, Product};
use crate::logic::{Function, Kind, Sort, Term};
use crate::solver::Model;

/// A factor or an argument of this many bits is small enough to be taken case by case.
const SMALL_BITS: u64 = 7;

/// How many models are answered by their products. A solver's own methods come after that.
const MOST_PINNED_MODELS: usize = 16;

/// The longest sum that is written out. Each summand costs a lemma.
const LONGEST_SUM: u32 = 1000;

/// What is made here is never matched, but a call is still unfolded.
const PINNED: Origin = Origin { depth: 2, ..Origin::ASIDE };

impl Search<'_> {
    /// Bounds each product that is too large in the model, or fixes it at a small factor's value.
    pub fn pin_products(&mut self, model: &Model, relevant: &Relevant) {
        if model.has_true_products || self.spent.pinned_models == MOST_PINNED_MODELS {
            return;
        }
        self.spent.pinned_models += 1;
        let limits = self.likely_limits();
        for &term in relevant.applications(Function::Multiply) {
            let product =
                Product::of(self.logic, term).filter(|_| self.found.seen.contains_key(&term));
            for product in product.into_iter().flat_map(|each| [each, each.swapped()]) {
                self.pin_factor(product, &limits, model);
            }
        }
    }

    /// Writes out each sum that reads no array, over the model's range.
    pub fn pin_sums(&mut self, model: &mut Model, relevant: &Relevant) {
        for Sum { term, series, ends, origin } in self.found.sums.clone() {
            let [Some(low), Some(past)] =
                ends.map(|each| value_of(self.logic, model, each)?.to_i32())
            else {
                continue;
            };
            let body = series.body(self.logic);
            let is_plain =
                functions(self.logic, body).iter().all(|&each| each == Function::Multiply);
            if origin.depth > 0
                || !is_plain
                || !relevant.has(term)
                || low.abs_diff(past) > LONGEST_SUM
            {
                continue;
            }
            let indices: Vec<_> = (low..past).map(|index| self.logic.integer(index)).collect();
            let summands: Vec<_> =
                indices.iter().map(|&each| (series.at(self.logic, each), 1.into())).collect();
            let total = self.logic.linear(summands, 0.into());
            if self.logic.constant(total).is_some_and(|total| model.value(term) != Some(total)) {
                indices
                    .into_iter()
                    .for_each(|index| _ = self.unfold_at(&series, index, Origin::ASIDE));
            }
        }
    }

    /// Brings in each call at the model's arguments, which unfolding then works out.
    pub fn pin_calls(&mut self, model: &Model, relevant: &Relevant) {
        for (call, _) in self.found.calls.clone() {
            let small = |&each: &Term| {
                let is_integer = self.logic.sort(each) == Sort::Integer;
                model.value(each).filter(|value| is_integer && value.bits() <= SMALL_BITS)
            };
            let values: Option<Vec<_>> = self.logic.operands(call).iter().map(small).collect();
            let (Some(values), Some(function)) = (values, self.logic.applied(call)) else {
                continue;
            };
            let arguments: Vec<_> =
                values.into_iter().map(|each| self.logic.integer(each.clone())).collect();
            let pinned = self.logic.apply(function, &arguments);
            if relevant.has(call) && !self.found.seen.contains_key(&pinned) {
                self.spent.pinned_models = 0;
                self.notice(pinned, PINNED);
            }
        }
        self.describe_all();
    }

    fn pin_factor(&mut self, product: Product, limits: &BTreeSet<BigInt>, model: &Model) {
        let [a, b] = product.factors().map(|each| model.value(each));
        let (Some(a), Some(b), Some(ab)) = (a, b, model.value(product.value())) else { return };
        let power = BigInt::from(1) << a.bits();
        let limit = limits.range(a.abs()..power.clone()).next().unwrap_or(&power);
        if ab.abs() > limit * b.abs() {
            let lemma = products::bounded_factor(self.logic, product, limit.clone());
            self.add(lemma, Origin::ASIDE);
        } else if *ab != a * b && a.bits() <= SMALL_BITS {
            let lemma = products::constant_factor(self.logic, product, a.clone());
            self.add(lemma, Origin::ASIDE);
        }
    }

    /// A factor's true bound is most likely one of the query's numbers. The normal form writes
    /// `-9 ≤ x` as `¬(x ≤ -10)`, so each number counts with its successor.
    fn likely_limits(&self) -> BTreeSet<BigInt> {
        let sides = self.found.comparisons.iter().map(|&each| self.logic.operands(each)[1]);
        let constants = sides.filter_map(|each| match self.logic.kind(each) {
            Kind::Integer(constant) | Kind::Linear(_, constant) => Some(constant),
            _ => None,
        });
        constants.flat_map(|each| [each.abs(), (each + 1_u8).abs()]).collect()
    }
}
