//! Which lemmas products, quotients and remainders get, alone and in pairs.

use num_traits::Signed;

use super::effort::{ByEffort, Effort};
use super::relevance::{Relevant, value_of};
use super::state::{Origin, Search};
use crate::lemmas::products::{self, Product};
use crate::lemmas::{Lemma, division};
use crate::logic::{Function, Logic, Term};
use crate::solver::Model;

/// How many products are compared in pairs. Each pair has twelve lemmas.
const COMPARED_PRODUCTS: ByEffort = ByEffort([4, 6, 10, 12, 0]);

/// How many remainders are compared in pairs. Each pair has two at most, and quantifiers make many.
const COMPARED_REMAINDERS: ByEffort = ByEffort([3, 16, 30, 40, 0]);

/// A product of two such factors can be summed many times without overflow.
const MODEST_FACTOR: i64 = 1 << 20;

impl Search<'_> {
    pub fn describe_product(&mut self, term: Term, origin: Origin) {
        let Some(product) = Product::of(self.logic, term) else { return };
        self.found.products.push(term);
        let mut lemmas = Vec::new();
        for product in [product, product.swapped()] {
            lemmas.extend([0, 1].map(|x| products::constant_factor(self.logic, product, x.into())));
            lemmas.extend(growth(self.logic, product));
            if self.is_about_overflow {
                lemmas.push(products::bounded_factor(self.logic, product, MODEST_FACTOR.into()));
            }
        }
        if product == product.swapped() {
            // A square is the same for a negative root.
            let mirrored = product.negated(self.logic).swapped().negated(self.logic);
            lemmas.extend(growth(self.logic, mirrored));
        }
        if !origin.is_aside() {
            lemmas.push(products::multiply_out(self.logic, term));
        }
        lemmas.into_iter().for_each(|lemma| _ = self.add(lemma, Origin::ASIDE));
    }

    /// A quotient is described along with its remainder.
    pub fn describe_division(&mut self, term: Term) {
        let operands @ [dividend, divisor] = self.logic.parts(term);
        let remainder = self.logic.remainder(dividend, divisor);
        if term != remainder {
            return self.notice(remainder, Origin::ASIDE);
        }
        self.found.products.push(term);
        for schema in [division::definition, division::quotient_bounds, division::easy_cases] {
            let lemma = schema(self.logic, operands);
            self.add(lemma, Origin::ASIDE);
        }
    }

    /// Compares products and remainders in pairs, with no model to go by.
    pub fn compare_products(&mut self) {
        let (products, remainders) = self.first_products(|_| true);
        let lemmas = product_pairs(self.logic, &products, |_| true);
        for lemma in [lemmas, self.division_pairs(&products, &remainders)].concat() {
            self.add(lemma, Origin::ASIDE);
        }
    }

    /// Compares the relevant ones, and adds only the lemmas that the model does not satisfy. The
    /// schemas speak of positive factors, so each product is also taken with the model's signs.
    pub fn compare_products_against(&mut self, model: &mut Model, relevant: &Relevant) {
        let (products, remainders) = self.first_products(|term| relevant.has(term));
        let mut lemmas = product_pairs(self.logic, &products, |pair| may_break(model, pair));
        lemmas.extend(self.division_pairs(&products, &remainders));
        let positive: Vec<_> =
            products.iter().map(|&each| made_positive(self.logic, model, each)).collect();
        if positive != products {
            lemmas.extend(product_pairs(self.logic, &positive, |pair| may_break(model, pair)));
            for product in positive.into_iter().flat_map(|each| [each, each.swapped()]) {
                lemmas.extend(growth(self.logic, product));
            }
        }
        for lemma in lemmas {
            self.add_against(model, lemma, Origin::ASIDE);
        }
    }

    fn first_products(&self, is_wanted: impl Fn(Term) -> bool) -> (Vec<Product>, Vec<[Term; 2]>) {
        let wanted = || self.found.products.iter().copied().filter(|&each| is_wanted(each));
        let products = wanted().filter_map(|each| Product::of(self.logic, each));
        let remainders =
            wanted().filter(|&each| self.logic.applied(each) == Some(Function::Remainder));
        let remainders = remainders.map(|each| self.logic.parts(each));
        (
            products.take(COMPARED_PRODUCTS.at(self.effort)).collect(),
            remainders.take(COMPARED_REMAINDERS.at(self.effort)).collect(),
        )
    }

    /// Each remainder is given as its dividend and divisor.
    fn division_pairs(
        &mut self,
        products: &[Product],
        remainders: &[[Term; 2]],
    ) -> Vec<Option<Lemma>> {
        let (logic, mut lemmas) = (&mut *self.logic, Vec::new());
        for (first, second) in pairs(remainders) {
            if first[1] == second[1] || self.effort > Effort::Focused {
                lemmas.push(division::near_dividends(logic, first, second));
            }
            let ([a, b], [c, d]) = (first, second);
            if b == c || self.effort > Effort::Wide && remainders.contains(&[a, d]) {
                lemmas.push(division::divisor_of_divisor(logic, first, second));
            }
        }
        for &remainder in remainders {
            for product in products.iter().flat_map(|each| [*each, each.swapped()]) {
                lemmas.push(division::near_multiple(logic, remainder, product));
            }
        }
        lemmas
    }
}

/// The lemmas of each wanted pair, with the factors of both in either order.
fn product_pairs(
    logic: &mut Logic,
    all: &[Product],
    is_wanted: impl Fn([Product; 2]) -> bool,
) -> Vec<Option<Lemma>> {
    let mut lemmas = Vec::new();
    for (first, second) in pairs(all) {
        let orders = [first, first.swapped()].map(|it| [[it, second], [it, second.swapped()]]);
        for pair in orders.into_iter().flatten().filter(|&pair| is_wanted(pair)) {
            lemmas.extend([0, 1].map(|step| products::shared_factor(logic, pair, step)));
            lemmas.push(products::monotone(logic, pair));
        }
    }
    lemmas
}

/// Whether the model may break a lemma of the pair. Asking is far quicker than making the lemmas.
fn may_break(model: &Model, pair: [Product; 2]) -> bool {
    let values = pair.map(|each| {
        let [a, b] = each.factors();
        Some([model.value(a)?, model.value(b)?, model.value(each.value())?])
    });
    let [Some([a, b, ab]), Some([c, d, cd])] = values else { return true };
    let (next, more) = (a + 1_u8, ab + b);
    let breaks_sharing = b == d && (a == c && ab != cd || next == *c && more != *cd);
    let are_in_order = !next.is_negative() && next <= *c && !b.is_negative() && b <= d;
    breaks_sharing || are_in_order && more > *cd
}

/// `1 ≤ a ∧ 0 ≤ b  →  b ≤ ab`, and the same for 2.
fn growth(logic: &mut Logic, product: Product) -> [Option<Lemma>; 2] {
    [1, 2].map(|least| products::tangent_plane(logic, product, [least.into(), 0.into()]))
}

/// The product with each factor negated that is negative in the model.
fn made_positive(logic: &mut Logic, model: &mut Model, mut product: Product) -> Product {
    for _ in 0..2 {
        if value_of(logic, model, product.factors()[0]).is_some_and(|value| value.is_negative()) {
            product = product.negated(logic);
        }
        product = product.swapped();
    }
    for part in [product.factors()[0], product.factors()[1], product.value()] {
        model.extend_to(logic, part);
    }
    product
}

fn pairs<T: Copy + PartialEq>(items: &[T]) -> impl Iterator<Item = (T, T)> {
    items.iter().flat_map(move |&a| items.iter().map(move |&b| (a, b))).filter(|(a, b)| a != b)
}
