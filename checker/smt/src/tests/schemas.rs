//! The lemma schemas, each applied to new symbols.

use super::harness::{Case, holds};
use super::world::World;
use crate::lemmas::products::Product;
use crate::lemmas::quantifiers::Rising;
use crate::lemmas::sums::{Relation, Scaled};
use crate::lemmas::{Lemma, arrays, definitions, division, products, quantifiers, sums};
use crate::logic::{Body, Function, FunctionId, Interval, Polynomial, Series, Sort, Term};

/// Declares a test for each name and way to make a lemma.
macro_rules! schemas {
    ($($name:ident: $make:expr;)*) => {
        $(#[test] fn $name() { is_true($make) })*
    };
}

fn is_true(make: fn(&mut World) -> Option<Lemma>) {
    holds(|world| {
        let formula = make(world).expect("the schema applies").formula();
        let mut witnesses = world.logic.subterms(&[formula], |_| true);
        let is_declared = |name: &str| name == "witness" || name == "reached";
        witnesses.retain(|&each| world.logic.symbol(each).is_some_and(|it| is_declared(&it.name)));
        Case { formula, witnesses }
    });
}

schemas! {
    read_over_write: |world| {
        let ([stored, value, subscript], array) = (world.symbols(), world.array());
        let array = world.logic.store(array, stored, value);
        let cell = world.logic.apply(Function::Select(array), &[subscript]);
        arrays::read_over_write(&mut world.logic, cell)
    };
    deck_ends: |world| {
        let [record] = world.symbols();
        arrays::deck_ends(&mut world.logic, record)
    };
    instance: |world| {
        let ([limit, index], array) = (world.symbols(), world.array());
        let quantifier = all_at_most(world, array, limit);
        quantifiers::instance(&mut world.logic, quantifier, index)
    };
    witness: |world| {
        let (limit, array) = (world.symbol(), world.array());
        let quantifier = all_at_most(world, array, limit);
        Some(quantifiers::witness(&mut world.logic, quantifier)?.0)
    };
    by_branches: |world| {
        let ([a, b], test, array) = (world.symbols(), world.truth(), world.array());
        let limit = world.logic.ite(test, a, b);
        let (quantifier, value) = (all_at_most(world, array, limit), world.number(0, 1) == 1);
        quantifiers::by_branches(&mut world.logic, quantifier, &[(test, value)])
    };
    telescope: |world| {
        // The ends lie near each other, or the premises would seldom all hold.
        let ([low, step], array) = (world.symbols(), world.array());
        let [from, high, to] = [(-1, 1), (0, 1), (1, 3)].map(|(least, most)| {
            let distance = world.number(least, most);
            world.logic.offset(low, distance)
        });
        let value = cell(world, array);
        quantifiers::telescope(&mut world.logic, Rising { value, level: 0, step }, [low, high], [from, to])
    };
    as_prefixes: |world| {
        let ([low, high], series) = (world.symbols(), series(world));
        let sum = series.sum(&mut world.logic, low, high);
        sums::as_prefixes(&mut world.logic, sum)
    };
    step: |world| {
        let (index, series) = (world.symbol(), series(world));
        sums::step(&mut world.logic, &series, index)
    };
    termwise_order: |world| termwise(world, Relation::AtMost);
    termwise_equality: |world| termwise(world, Relation::Equal);
    by_cases: |world| {
        let (test, arrays) = (world.truth(), [world.array(), world.array()]);
        let array = world.logic.ite(test, arrays[0], arrays[1]);
        let sum = sum_of_cells(world, array);
        sums::by_cases(&mut world.logic, sum, test)
    };
    apart_from: |world| {
        let ([stored, value], array) = (world.symbols(), world.array());
        let array = world.logic.store(array, stored, value);
        let sum = sum_of_cells(world, array);
        sums::apart_from(&mut world.logic, sum, stored)
    };
    multiply_out: |world| {
        let symbols = world.symbols::<2>();
        let factors = [world.sum_of(&symbols), world.sum_of(&symbols)];
        let product = world.logic.product(factors[0], factors[1]);
        products::multiply_out(&mut world.logic, product)
    };
    multiply_equation: |world| {
        let (p, q) = term_and_polynomial(world);
        products::multiply_equation(&mut world.logic, p, &q)
    };
    small_multiple: |world| {
        let (d, q) = term_and_polynomial(world);
        products::small_multiple(&mut world.logic, d, &q)
    };
    constant_factor: |world| {
        let (product, x) = (product(world), world.number(-2, 2));
        products::constant_factor(&mut world.logic, product, x.into())
    };
    bounded_factor: |world| {
        let (product, x) = (product(world), world.number(0, 3));
        products::bounded_factor(&mut world.logic, product, x.into())
    };
    tangent_plane: |world| {
        let (product, point) = (product(world), [(); 2].map(|()| world.number(-2, 2).into()));
        products::tangent_plane(&mut world.logic, product, point)
    };
    shared_factor: |world| {
        let (pair, n) = ([product(world), product(world)], world.number(-1, 1));
        products::shared_factor(&mut world.logic, pair, n)
    };
    monotone: |world| {
        let pair = [product(world), product(world)];
        products::monotone(&mut world.logic, pair)
    };
    division_definition: |world| {
        let operands = operands(world);
        division::definition(&mut world.logic, operands)
    };
    quotient_bounds: |world| {
        let operands = operands(world);
        division::quotient_bounds(&mut world.logic, operands)
    };
    easy_cases: |world| {
        let operands = operands(world);
        division::easy_cases(&mut world.logic, operands)
    };
    near_dividends: |world| {
        let ([a, b], [c, d]) = (operands(world), operands(world));
        let d = world.pick(&[b, d]);
        division::near_dividends(&mut world.logic, [a, b], [c, d])
    };
    near_multiple: |world| {
        let (operands, product) = (operands(world), product(world));
        division::near_multiple(&mut world.logic, operands, product)
    };
    divisor_of_divisor: |world| {
        let (first, second) = (operands(world), world.symbols());
        division::divisor_of_divisor(&mut world.logic, first, second)
    };
    unfold: |world| {
        let array = world.array();
        let function = [Function::Value, Function::Defined][world.number(0, 1) as usize];
        let call = call(world, function, array);
        definitions::unfold(&mut world.logic, call)
    };
    cause_of_undefined: |world| {
        let array = world.array();
        let call = call(world, Function::Defined, array);
        definitions::cause_of_undefined(&mut world.logic, call)
    };
    frame: |world| {
        let ([stored, value], array) = (world.symbols(), world.array());
        let changed = world.logic.store(array, stored, value);
        let (call, other) = (call(world, Function::Value, array), total_of_cells(world, changed));
        definitions::frame(&mut world.logic, call, other)
    };
}

/// `array[k]`, for the index of level 0.
fn cell(world: &mut World, array: Term) -> Term {
    let index = world.logic.index(0);
    world.logic.select(array, index)
}

fn all_at_most(world: &mut World, array: Term, limit: Term) -> Term {
    let ([low, high], cell) = (world.symbols(), cell(world, array));
    let body = world.logic.at_most(cell, limit);
    world.logic.forall(0, low, high, body)
}

fn sum_of_cells(world: &mut World, array: Term) -> Term {
    let ([low, high], cell) = (world.symbols(), cell(world, array));
    world.logic.sum(0, low, high, cell)
}

/// The cells of an array, or a count of them.
fn series(world: &mut World) -> Series {
    let (limit, array) = (world.symbol(), world.array());
    let cell = cell(world, array);
    let is_small = world.logic.at_most(cell, limit);
    let bodies = [cell, world.logic.number(is_small)];
    let body = world.pick(&bodies);
    Series::new(&mut world.logic, 0, body)
}

fn termwise(world: &mut World, relation: Relation) -> Option<Lemma> {
    let ([limit, shift, from, to], both) = (world.symbols(), [series(world), series(world)]);
    let parts =
        [Scaled::new(&both[0], 1), Scaled { shift, ..Scaled::new(&both[1], world.number(-2, 2)) }];
    sums::termwise(&mut world.logic, (limit, relation), &parts, [from, to])
}

/// A product of two symbols, with any signs and in either order.
fn product(world: &mut World) -> Product {
    let [a, b] = world.symbols();
    let term = world.logic.product(a, b);
    let mut product = Product::of(&world.logic, term).unwrap();
    for _ in 0..world.number(0, 3) {
        product = product.negated(&mut world.logic).swapped();
    }
    product
}

fn term_and_polynomial(world: &mut World) -> (Term, Polynomial) {
    let symbols = world.symbols::<2>();
    let [term, other] = [world.sum_of(&symbols), world.sum_of(&symbols)];
    (term, Polynomial::of(&world.logic, other))
}

/// A dividend that reaches a few times as far as its divisor, and that divisor.
fn operands(world: &mut World) -> [Term; 2] {
    [world.logic.fresh("x", Sort::Integer, Interval::new(-7, 9)), world.symbol()]
}

fn call(world: &mut World, function: fn(FunctionId) -> Function, array: Term) -> Term {
    let (id, arguments) = (total_of_cells(world, array), world.symbols::<2>());
    world.logic.apply(function(id), &arguments)
}

/// `f(n, x) = ite(n ≤ 0, x, array[n] + f(n - 1, x))`, which is undefined where a cell is 0.
fn total_of_cells(world: &mut World, array: Term) -> FunctionId {
    let logic = &mut world.logic;
    let id = logic.declare_function(0, Sort::Integer, Interval::ALL);
    let [n, x] = [0, 1].map(|position| logic.parameter(position, Sort::Integer));
    let (is_last, next, cell) =
        (logic.at_most(n, Term::ZERO), logic.offset(n, -1), logic.select(array, n));
    let [rest, is_defined] =
        [Function::Value(id), Function::Defined(id)].map(|it| logic.apply(it, &[next, x]));
    let (total, is_there) = (logic.add(cell, rest), logic.differ(cell, Term::ZERO));
    let goes_on = logic.and(is_there, is_defined);
    let (value, defined) = (logic.ite(is_last, x, total), logic.or(is_last, goes_on));
    let drift = Some(vec![Interval::new(-1, 0), Interval::new(0, 0)]);
    logic.define_function(id, Body { value, defined, is_total: false, is_recursive: true, drift });
    id
}
