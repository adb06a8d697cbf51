//! Polynomial identities and divisibility. A term is reduced by the equations that a model rests
//! on. If what is left has another value, the multiples of the equations that were used refute it.

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::effort::ByEffort;
use super::equations::{equations_near, variables};
use super::groebner::{Basis, Combination};
use super::relevance::{Relevant, value_of};
use super::state::{Origin, Search};
use crate::lemmas::products;
use crate::logic::{Function, Polynomial, Term};
use crate::solver::Model;

/// How many models algebra may refute. It takes about one for each path through a loop's body.
const MOST_MODELS: ByEffort = ByEffort([0, 32, 48, 64, 0]);

/// A check for overflow seldom needs algebra, and each use of it makes more products to bound.
const MOST_OVERFLOW_MODELS: ByEffort = ByEffort([0, 2, 0, 0, 0]);

/// For how many models products are rewritten. Each time makes new products to rewrite.
const MOST_REWRITTEN_MODELS: ByEffort = ByEffort([0, 3, 6, 9, 0]);

/// How many terms are reduced for one model. Those nearest the goal come first.
const MOST_TARGETS: usize = 24;

/// So few comparisons and products are reduced by all equations, so that those gathered are the goal's.
const NEAREST_TARGETS: usize = 3;

/// One refutation of a model is enough, and a few save models.
const MOST_REFUTATIONS: usize = 3;

/// How many divisors get a basis of their own for one model, each with how many remainders.
const MOST_DIVISORS: ByEffort = ByEffort([0, 4, 8, 8, 0]);
const MOST_REMAINDERS: usize = 12;

/// A term that was reduced: `scale · term = rest`, wherever the equations of `used` hold.
struct Reduced {
    term: Term,
    scale: BigInt,
    rest: Polynomial,
    used: Combination,
}

impl Search<'_> {
    /// Refutes a model by a term that comes to one of another value, or by divisibility.
    pub fn refute_by_algebra(&mut self, model: &mut Model, relevant: &Relevant) {
        let most =
            if self.is_about_overflow { MOST_OVERFLOW_MODELS } else { MOST_MODELS }.at(self.effort);
        if model.has_true_products || self.spent.algebra_models >= most {
            return;
        }
        let before = self.assertions.len();
        let all = self.relevant_comparisons(relevant);
        let (nonlinear, differences) = self.nonlinear(&all);
        // Linear equations are often beside the point, and substituting them swells a polynomial.
        self.reduce_terms(&differences, &nonlinear, 1, model, relevant);
        if self.assertions.len() == before {
            let kinds = [differences, self.relevant_products(relevant)];
            let targets: Vec<_> =
                kinds.into_iter().flat_map(|each| each.into_iter().take(NEAREST_TARGETS)).collect();
            self.reduce_terms(&targets, &all, 1, model, relevant);
        }
        let mut divisors = Vec::new();
        for &remainder in relevant.applications(Function::Remainder) {
            let divisor = self.logic.operands(remainder)[1];
            if divisors.len() < MOST_DIVISORS.at(self.effort) && !divisors.contains(&divisor) {
                divisors.push(divisor);
                self.reduce_remainders(divisor, model, relevant);
            }
        }
        self.spent.algebra_models += usize::from(self.assertions.len() > before);
    }

    /// Rewrites products by the equations, whatever they come to. That may bring in new products.
    pub fn reduce_products(&mut self, model: &mut Model, relevant: &Relevant) {
        let is_allowed = self.spent.rewritten_models < MOST_REWRITTEN_MODELS.at(self.effort);
        // An overflow needs bounds on products, and rewriting them only makes more.
        if is_allowed && !model.has_true_products && !self.is_about_overflow {
            let before = self.assertions.len();
            let products = self.relevant_products(relevant);
            let given = self.relevant_comparisons(relevant);
            self.reduce_terms(&products, &given, usize::MAX, model, relevant);
            self.spent.rewritten_models += usize::from(self.assertions.len() > before);
        }
    }

    fn relevant_comparisons(&self, relevant: &Relevant) -> Vec<Term> {
        self.found.comparisons.iter().copied().filter(|&each| relevant.has(each)).collect()
    }

    fn relevant_products(&self, relevant: &Relevant) -> Vec<Term> {
        self.found.products.iter().copied().filter(|&each| relevant.has(each)).collect()
    }

    /// The comparisons that are not linear, and the difference between the sides of each.
    fn nonlinear(&mut self, comparisons: &[Term]) -> (Vec<Term>, Vec<Term>) {
        let with_difference = |&each: &Term| {
            let difference = self.logic.compared(each)?;
            (degree(&Polynomial::of(self.logic, difference)) > 1).then_some((each, difference))
        };
        comparisons.iter().filter_map(with_difference).unzip()
    }

    /// Tells the solver what the nonlinear terms come to by the given comparisons, if the model
    /// disagrees, or if it has no value for that and the degree is no more than this.
    fn reduce_terms(
        &mut self,
        terms: &[Term],
        given: &[Term],
        most_degree: usize,
        model: &mut Model,
        relevant: &Relevant,
    ) {
        let targets = terms.iter().map(|&term| (term, Polynomial::of(self.logic, term)));
        let targets: Vec<_> =
            targets.filter(|(_, each)| degree(each) > 1).take(MOST_TARGETS).collect();
        if targets.is_empty() {
            return;
        }
        let basis = self.basis(&targets, given, model, relevant);
        let mut room = MOST_REFUTATIONS;
        for (term, polynomial) in targets {
            let reduced = reduce(&basis, term, polynomial);
            let is_useful = match self.error(&reduced, model) {
                Some(error) => !error.is_zero(),
                None => degree(&reduced.rest) <= most_degree,
            };
            if room > 0 && is_useful {
                let rest = reduced.rest.to_term(self.logic);
                self.notice(rest, Origin::ASIDE);
                room -= usize::from(self.explain(&reduced));
            }
        }
    }

    /// Works modulo a divisor, by taking it for 0. What then reduces to nothing is a multiple of it.
    fn reduce_remainders(&mut self, divisor: Term, model: &mut Model, relevant: &Relevant) {
        let all = relevant.applications(Function::Remainder).iter().copied();
        let own = all.filter(|&each| self.logic.operands(each)[1] == divisor).take(MOST_REMAINDERS);
        let own: Vec<_> = own.map(|each| (each, Polynomial::of(self.logic, each))).collect();
        let Some(size) = model.value(divisor).map(BigInt::abs) else { return };
        let mut basis = self.basis(&own, &self.relevant_comparisons(relevant), model, relevant);
        basis.extend([Combination::given(divisor, Polynomial::of(self.logic, divisor))]);
        let mut all: Vec<_> =
            own.into_iter().map(|(term, each)| reduce(&basis, term, each)).collect();
        for later in 0..all.len() {
            if let Some(earlier) = all[..later].iter().find(|each| each.rest == all[later].rest) {
                let gap = self.logic.subtract(all[later].term, earlier.term);
                all.push(reduce(&basis, gap, Polynomial::of(self.logic, gap)));
            }
        }
        for mut reduced in all.into_iter().filter(|each| degree(&each.rest) <= 1) {
            let Some(multiple) = self.error(&reduced, model).map(|each| each.abs()) else {
                continue;
            };
            if let Some(cofactor) = reduced.used.cofactors.remove(&divisor)
                && !multiple.is_zero()
                && multiple != size
                && multiple < &size * 2
            {
                let lemma = products::small_multiple(self.logic, divisor, &cofactor);
                self.assert(lemma);
                self.explain(&reduced);
            }
        }
    }

    fn basis(
        &mut self,
        targets: &[(Term, Polynomial)],
        given: &[Term],
        model: &mut Model,
        relevant: &Relevant,
    ) -> Basis {
        // The first comparison is the goal's, and leads to the calls whose bodies have the products.
        let goal = given.first().and_then(|&each| self.logic.compared(each));
        let goal = goal.map(|each| Polynomial::of(self.logic, each));
        let seeds =
            goal.iter().chain(targets.iter().map(|(_, each)| each)).flat_map(variables).collect();
        let mut equations = equations_near(self.logic, model, relevant, given, seeds);
        equations.sort_by_key(|(_, each)| degree(each));
        let highest = equations.iter().chain(targets).map(|(_, each)| degree(each)).max();
        let mut basis = Basis::new(highest.unwrap_or(0) + 1);
        basis.extend(equations.into_iter().map(|(term, each)| Combination::given(term, each)));
        basis
    }

    /// `scale · term - rest` in the model.
    fn error(&mut self, reduced: &Reduced, model: &mut Model) -> Option<BigInt> {
        let rest = reduced.rest.to_term(self.logic);
        let [term, rest] = [reduced.term, rest].map(|each| value_of(self.logic, model, each));
        Some(term? * &reduced.scale - rest?)
    }

    /// Asserts the lemmas from which the reduction follows by linear arithmetic, and says whether
    /// any is new.
    fn explain(&mut self, reduced: &Reduced) -> bool {
        if !reduced.used.is_small() {
            return false;
        }
        let mut lemmas = vec![products::multiply_out(self.logic, reduced.term)];
        for (&equation, cofactor) in &reduced.used.cofactors {
            lemmas.push(match degree(cofactor) {
                0 => products::multiply_out(self.logic, equation),
                _ => products::multiply_equation(self.logic, equation, cofactor),
            });
        }
        lemmas.into_iter().filter(|&lemma| self.assert(lemma)).count() > 0
    }
}

fn reduce(basis: &Basis, term: Term, polynomial: Polynomial) -> Reduced {
    // The term may be one of the equations, so its own cofactor is kept under a key that none has.
    let mut used = basis.reduce(Combination::given(Term::TRUE, polynomial));
    let scale = used.cofactors.remove(&Term::TRUE).unwrap_or_default();
    let scale = scale.monomials().map(|(_, factor)| factor).sum();
    Reduced { term, scale, rest: std::mem::take(&mut used.polynomial), used }
}

fn degree(polynomial: &Polynomial) -> usize {
    polynomial.monomials().next().map_or(0, |(monomial, _)| monomial.factors().len())
}
