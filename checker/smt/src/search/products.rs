//! Products, quotients and remainders of unknowns. These lemmas are linear in them, so that most
//! proofs need none of a solver's nonlinear arithmetic, which differs much between solvers.

use num_bigint::BigInt;
use num_traits::Zero;
use rustc_hash::FxHashSet;

use super::{Effort, Origin, Search};
use crate::logic::{Function, Kind, Logic, Term};
use crate::solver::Model;

/// What is made here is never matched, and leads to no more of its kind.
const ASIDE: Origin = Origin { is_focus: false, depth: usize::MAX / 2, generation: 100 };

/// A product of two such factors can be summed many times without overflow.
const MODEST_FACTOR: i64 = 1 << 20;

impl Search<'_> {
    pub(super) fn describe_product(&mut self, term: Term, function: Function, origin: Origin) {
        self.found.products.push(term);
        let [left, right] = self.logic.parts(term);
        let lemmas = match function {
            Function::Multiply => product(self.logic, term, left, right),
            Function::Remainder => division(self.logic, left, right),
            _ => return self.notice_remainder(left, right),
        };
        lemmas.into_iter().for_each(|lemma| self.add(lemma, ASIDE));
        if function == Function::Multiply && self.found.is_about_overflow {
            for factors in [[left, right], [right, left]] {
                self.limit_product(term, factors, MODEST_FACTOR.into());
            }
        }
        if function == Function::Multiply && origin.depth < ASIDE.depth {
            let expanded = expand(self.logic, term);
            self.add_equation(term, expanded, ASIDE);
            self.multiply_by_quotients(left, right);
            self.multiply_by_quotients(right, left);
        }
    }

    /// Relates a multiple of `x / 2`, say, to that of `x`.
    fn multiply_by_quotients(&mut self, factor: Term, other: Term) {
        let logic = &mut *self.logic;
        let (is_natural, floor) = match (logic.kind(factor), logic.operands(factor)) {
            (Kind::Ite, &[test, then, _]) => (test, then),
            _ => (Term::TRUE, factor),
        };
        let Kind::Floor(divisor) = logic.kind(floor).clone() else { return };
        let [dividend] = logic.parts(floor);
        let rest = logic.modulo(dividend, divisor.clone());
        let product = logic.multiply(factor, other);
        let [whole, rest] = [dividend, rest].map(|each| {
            let product = logic.multiply(each, other);
            expand(logic, product)
        });
        let parts = logic.linear([(product, divisor), (rest, 1.into())], 0.into());
        let follows = logic.equal(whole, parts);
        self.add_if(is_natural, follows, ASIDE);
    }

    fn notice_remainder(&mut self, dividend: Term, divisor: Term) {
        let remainder = self.logic.remainder(dividend, divisor);
        self.notice(remainder, ASIDE);
    }

    /// With a model, and the terms that it relies on, only the lemmas that it does not satisfy.
    pub(super) fn compare_products(&mut self, guide: Option<(&mut Model, &FxHashSet<Term>)>) {
        let (mut model, relied_on) = guide.unzip();
        let of = |function, most| -> Vec<Term> {
            let all = self
                .found
                .products
                .iter()
                .copied()
                .filter(|each| relied_on.is_none_or(|set| set.contains(each)));
            all.filter(|&each| *self.logic.kind(each) == Kind::Apply(function)).take(most).collect()
        };
        let products = of(Function::Multiply, self.effort.pick([4, 6, 10, 12, 0]));
        let remainders = of(Function::Remainder, self.effort.pick([3, 16, 30, 40, 0]));
        let mut lemmas = self.substitutions(&products);
        let logic = &mut *self.logic;
        for (&first, &second) in pairs(&products) {
            let ([a, b], [c, d]) = (logic.parts(first), logic.parts(second));
            for factors in [[a, b, c, d], [a, b, d, c], [b, a, c, d], [b, a, d, c]] {
                lemmas.extend(two_products(logic, first, second, factors));
            }
        }
        for (&first, &second) in pairs(&remainders) {
            let ([_, divisor], [dividend, other_divisor]) =
                (logic.parts(first), logic.parts(second));
            if divisor == other_divisor || self.effort > Effort::Focused {
                lemmas.push(two_divisions(logic, first, second));
            }
            if divisor == dividend || self.effort > Effort::Wide {
                lemmas.extend(divisor_of_divisor(logic, first, second, &remainders));
            }
        }
        let few = &remainders[..remainders.len().min(self.effort.pick([0, 0, 7, 7, 0]))];
        for (&first, &second) in pairs(few) {
            lemmas.extend(
                few.iter().filter_map(|&third| common_divisor(logic, [first, second, third])),
            );
        }
        for (&remainder, &product) in
            remainders.iter().flat_map(|a| products.iter().map(move |b| (a, b)))
        {
            let [a, b] = logic.parts(product);
            lemmas.extend(
                [[a, b], [b, a]].map(|factors| near_multiple(logic, remainder, product, factors)),
            );
        }
        for lemma in lemmas {
            let truth = model.as_mut().and_then(|model| {
                model.extend_to(self.logic, lemma);
                model.truth(lemma)
            });
            if truth != Some(true) {
                self.add(lemma, ASIDE);
            }
        }
    }

    /// Where an equation gives a factor as a sum of products, the product multiplied out with it.
    fn substitutions(&mut self, products: &[Term]) -> Vec<Term> {
        let (logic, mut lemmas) = (&mut *self.logic, Vec::new());
        let is_nonlinear = |logic: &Logic, side: Term| {
            let is_product = |&each: &Term| *logic.kind(each) == Kind::Apply(Function::Multiply);
            is_product(&side)
                || matches!(logic.kind(side), Kind::Linear(..))
                    && logic.operands(side).iter().any(is_product)
        };
        for &equation in self.found.equations.iter().filter(|_| !products.is_empty()) {
            let [left, right] = logic.parts(equation);
            for (name, value) in [(left, right), (right, left)] {
                for &product in products {
                    let [a, b] = logic.parts(product);
                    if (name == a || name == b) && is_nonlinear(logic, value) {
                        let [a, b] = [a, b].map(|each| if each == name { value } else { each });
                        let substituted = logic.multiply(a, b);
                        let expanded = expand(logic, substituted);
                        let follows = logic.equal(product, expanded);
                        lemmas.push(logic.implies(equation, follows));
                    }
                }
            }
        }
        lemmas
    }
}

fn pairs(terms: &[Term]) -> impl Iterator<Item = (&Term, &Term)> {
    terms.iter().flat_map(move |a| terms.iter().map(move |b| (a, b))).filter(|(a, b)| a != b)
}

fn rule<const P: usize, const C: usize>(
    logic: &mut Logic,
    premises: [Term; P],
    conclusions: [Term; C],
) -> Term {
    let (premise, conclusion) = (logic.conjunction(premises), logic.conjunction(conclusions));
    logic.implies(premise, conclusion)
}

fn product(logic: &mut Logic, product: Term, left: Term, right: Term) -> Vec<Term> {
    let mut lemmas = Vec::new();
    for (a, b) in [(left, right), (right, left)] {
        for constant in [Term::ZERO, Term::ONE] {
            let value = logic.multiply(constant, b);
            let (is_so, follows) = (logic.equal(a, constant), logic.equal(product, value));
            lemmas.push(logic.implies(is_so, follows));
        }
        let two = logic.integer(2);
        for least in [Term::ONE, two] {
            let premises = [logic.at_most(least, a), logic.at_most(Term::ZERO, b)];
            let bound = logic.multiply(least, b);
            let conclusion = logic.at_most(bound, product);
            lemmas.push(rule(logic, premises, [conclusion]));
        }
    }
    if left == right {
        let size = logic.absolute(left);
        lemmas.push(logic.at_most(size, product));
    }
    lemmas
}

/// A small polynomial multiplied out, with the factors of each product in order.
fn expand(logic: &mut Logic, term: Term) -> Term {
    let Some(monomials) = monomials(logic, term, 5) else { return term };
    let mut summands = Vec::new();
    for (mut factors, coefficient) in monomials {
        factors.sort();
        summands.push((
            factors.into_iter().fold(Term::ONE, |all, each| logic.multiply(all, each)),
            coefficient,
        ));
    }
    logic.linear(summands, 0.into())
}

/// The factors and the coefficient of each, unless there are too many.
fn monomials(logic: &Logic, term: Term, depth: u32) -> Option<Vec<(Vec<Term>, BigInt)>> {
    const MOST: usize = 24;
    let all = match (logic.kind(term), logic.operands(term)) {
        (Kind::Linear(coefficients, constant), operands) if depth > 0 => {
            let mut all =
                Vec::from_iter((!constant.is_zero()).then(|| (Vec::new(), constant.clone())));
            for (&operand, coefficient) in operands.iter().zip(coefficients) {
                let own = monomials(logic, operand, depth - 1)?;
                all.extend(own.into_iter().map(|(factors, each)| (factors, each * coefficient)));
            }
            all
        }
        (Kind::Apply(Function::Multiply), &[left, right]) if depth > 0 => {
            let (left, right) =
                (monomials(logic, left, depth - 1)?, monomials(logic, right, depth - 1)?);
            let pairs = left.iter().flat_map(|a| right.iter().map(move |b| (a, b)));
            pairs.map(|(a, b)| ([&a.0[..], &b.0].concat(), &a.1 * &b.1)).collect()
        }
        _ => vec![(vec![term], 1.into())],
    };
    (all.len() <= MOST).then_some(all)
}

fn division(logic: &mut Logic, a: Term, b: Term) -> Vec<Term> {
    let (quotient, remainder) = (logic.quotient(a, b), logic.remainder(a, b));
    let whole = logic.multiply(quotient, b);
    let total = logic.add(whole, remainder);
    let [size_a, size_b, size_q, size_r] =
        [a, b, quotient, remainder].map(|each| logic.absolute(each));
    let (is_by_zero, is_none) = (logic.equal(b, Term::ZERO), logic.equal(quotient, Term::ZERO));
    let (is_small, is_short) = (logic.less(size_r, size_b), logic.less(size_a, size_b));
    let (is_natural, is_positive) = (logic.at_most(Term::ZERO, a), logic.at_most(Term::ONE, b));
    let (above, below) =
        (logic.between(Term::ZERO, remainder, a), logic.between(a, remainder, Term::ZERO));
    let (rest, is_one) = (logic.subtract(a, b), logic.equal(quotient, Term::ONE));
    let is_once = [logic.at_most(Term::ZERO, rest), logic.less(rest, b)];
    let is_quotient_natural = logic.at_most(Term::ZERO, quotient);
    let (is_several, is_smaller) = (logic.less(Term::ONE, size_b), logic.less(size_q, size_a));
    let (is_not_zero, is_same) = (logic.differ(a, Term::ZERO), logic.equal(a, b));
    let (is_by_one, is_exact) =
        (logic.equal(size_b, Term::ONE), logic.equal(remainder, Term::ZERO));
    vec![
        logic.equal(a, total),
        logic.ite(is_by_zero, is_none, is_small),
        logic.ite(is_natural, above, below),
        logic.at_most(size_q, size_a),
        rule(logic, [is_short], [is_none]),
        rule(logic, is_once, [is_one]),
        rule(logic, [is_natural, is_positive], [is_quotient_natural]),
        rule(logic, [is_several, is_not_zero], [is_smaller]),
        rule(logic, [is_same], [is_exact]),
        rule(logic, [is_by_one], [is_exact]),
    ]
}

/// `first` is `a * b`, and `second` is `c * d`.
fn two_products(
    logic: &mut Logic,
    first: Term,
    second: Term,
    [a, b, c, d]: [Term; 4],
) -> [Term; 3] {
    let (next, more) = (logic.offset(a, 1), logic.add(first, b));
    let (is_same, is_next) = (logic.equal(b, d), logic.equal(c, next));
    let (is_equal, is_more) = (logic.equal(first, second), logic.equal(second, more));
    let is_also_same = logic.equal(a, c);
    let grow = [logic.between(Term::ZERO, next, c), logic.between(Term::ZERO, b, d)];
    let is_at_least_more = logic.at_most(more, second);
    [
        rule(logic, [is_same, is_also_same], [is_equal]),
        rule(logic, [is_same, is_next], [is_more]),
        rule(logic, grow, [is_at_least_more]),
    ]
}

/// Two dividends that are at most one divisor apart.
fn two_divisions(logic: &mut Logic, first: Term, second: Term) -> Term {
    let ([a, b], [c, d]) = (logic.parts(first), logic.parts(second));
    let (gap, quotients) = (logic.subtract(c, a), [logic.quotient(a, b), logic.quotient(c, d)]);
    let premises = [
        logic.equal(b, d),
        logic.at_most(Term::ONE, b),
        logic.at_most(Term::ZERO, a),
        logic.between(Term::ZERO, gap, b),
    ];
    let moved = logic.add(first, gap);
    let (carries, wrapped) = (logic.at_most(b, moved), logic.subtract(moved, b));
    let (remainder, carry) = (logic.ite(carries, wrapped, moved), logic.number(carries));
    let quotient = logic.add(quotients[0], carry);
    let conclusions = [logic.equal(second, remainder), logic.equal(quotients[1], quotient)];
    rule(logic, premises, conclusions)
}

/// What divides a divisor of a number divides the number.
fn divisor_of_divisor(
    logic: &mut Logic,
    first: Term,
    second: Term,
    known: &[Term],
) -> Option<Term> {
    let ([a, b], [c, d]) = (logic.parts(first), logic.parts(second));
    let third = logic.remainder(a, d);
    (b == c || known.contains(&third)).then(|| {
        let premises =
            [logic.equal(b, c), logic.equal(first, Term::ZERO), logic.equal(second, Term::ZERO)];
        let conclusion = logic.equal(third, Term::ZERO);
        rule(logic, premises, [conclusion])
    })
}

/// Where `a` is `b + c`, or leaves `c` on division by `b`: what divides `b` divides both `a` and
/// `c`, or neither.
fn common_divisor(logic: &mut Logic, remainders: [Term; 3]) -> Option<Term> {
    let [[a, divisor], [b, second], [c, third]] = remainders.map(|each| logic.parts(each));
    (divisor == second && divisor == third && a != c && b != c).then_some(())?;
    let is_left =
        (logic.kind(c), logic.operands(c)) == (&Kind::Apply(Function::Remainder), &[a, b]);
    let sum = logic.add(b, c);
    let is_so = if is_left { Term::TRUE } else { logic.equal(a, sum) };
    let [divides_a, divides_b, divides_c] = remainders.map(|each| logic.equal(each, Term::ZERO));
    let alike = logic.equal(divides_a, divides_c);
    Some(rule(logic, [is_so, divides_b], [alike]))
}

/// A dividend that lies just above `product`, which is `times * factor`, where that is the divisor.
fn near_multiple(
    logic: &mut Logic,
    remainder: Term,
    product: Term,
    [times, factor]: [Term; 2],
) -> Term {
    let [a, b] = logic.parts(remainder);
    let (gap, quotient) = (logic.subtract(a, product), logic.quotient(a, b));
    let premises = [
        logic.equal(factor, b),
        logic.at_most(Term::ZERO, times),
        logic.at_most(Term::ZERO, gap),
        logic.less(gap, b),
    ];
    let conclusions = [logic.equal(remainder, gap), logic.equal(quotient, times)];
    rule(logic, premises, conclusions)
}
