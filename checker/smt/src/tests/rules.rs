//! The rewrite rules. Each test gives a rule operands of the form that it looks for.

use super::harness::holds;
use super::world::World;
use crate::logic::{Bounds, Function, Interval, Kind, Logic, Polynomial, Sort, Term};

/// Tests that simplifying a term keeps its value, and that some of the terms do get simpler.
fn keeps_value(mut make: impl FnMut(&mut World) -> Term) {
    keeps_value_by(|world| {
        let given = make(world);
        let operands = world.logic.operands(given).to_vec();
        (given, world.logic.rebuild(given, &operands))
    });
}

/// The same, for a term and what a rule made of it.
fn keeps_value_by(mut make: impl FnMut(&mut World) -> (Term, Term)) {
    let mut has_changed = false;
    holds(|world| {
        let (given, simplified) = make(world);
        has_changed |= given != simplified;
        world.raw_equal(given, simplified)
    });
    assert!(has_changed, "the rule never applied");
}

/// Declares a test of [`keeps_value`] for each name and way to make a term.
macro_rules! rules {
    ($($name:ident: $make:expr;)*) => {
        $(#[test] fn $name() { keeps_value($make) })*
    };
}

rules! {
    not: |world| connective::<1>(world, Kind::Not);
    and: |world| connective::<2>(world, Kind::And);
    equivalence: |world| connective::<2>(world, Kind::Equal);
    ite: |world| connective::<3>(world, Kind::Ite);
    sums_are_gathered: |world| {
        let [x, y] = world.symbols();
        let parts = [world.sum_of(&[x, y]), world.constant(), x];
        world.sum_of(&parts)
    };
    inequality_is_normalised: |world| comparison(world, Kind::AtMost, World::symbol);
    inequality_is_decided_by_bounds: |world| comparison(world, Kind::AtMost, World::bounded);
    equation_is_normalised: |world| comparison(world, Kind::Equal, World::symbol);
    equation_is_decided_by_bounds: |world| comparison(world, Kind::Equal, World::bounded);
    choice_of_constants_is_compared: |world| {
        let operands = [world.truth(), world.constant(), world.constant()];
        let sides = [world.raw(Kind::Ite, &operands), world.pick(&operands[1..])];
        world.raw(Kind::Equal, &sides)
    };
    product_by_a_constant: |world| by_constant(world, Function::Multiply);
    quotient_by_a_constant: |world| by_constant(world, Function::Quotient);
    remainder_by_a_constant: |world| by_constant(world, Function::Remainder);
    quotient_times_its_divisor: |world| {
        let [a, b, c] = world.symbols();
        let factors = [world.logic.quotient(a, b), world.pick(&[a, b, c])];
        world.logic.apply(Function::Multiply, &factors)
    };
    floor: |world| rounded(world, Kind::Floor);
    modulo: |world| rounded(world, Kind::Modulo);
    forall_over_a_bounded_range: |world| {
        let (index, array) = (world.logic.index(0), world.array());
        let cell = world.logic.select(array, index);
        let operands = [world.bounded(), world.bounded(), world.logic.at_most(cell, Term::ONE)];
        world.raw(Kind::Forall(0), &operands)
    };
    forall_of_a_linear_bound: |world| {
        let ([low, high, x], index) = (world.symbols(), world.logic.index(0));
        let line = world.sum_of(&[index, x]);
        let body = world.logic.at_most(line, Term::ZERO);
        world.raw(Kind::Forall(0), &[low, high, body])
    };
}

/// A connective of constants, two symbols and their negations.
fn connective<const N: usize>(world: &mut World, kind: Kind) -> Term {
    let (p, q) = (world.truth(), world.truth());
    let all = [Term::TRUE, Term::FALSE, p, q, world.logic.not(p), world.logic.not(q)];
    let operands = [(); N].map(|()| world.pick(&all));
    world.raw(kind, &operands)
}

fn comparison(world: &mut World, kind: Kind, symbol: fn(&mut World) -> Term) -> Term {
    let (x, y) = (symbol(world), symbol(world));
    let other = world.pick(&[x, y]);
    let sides = [world.sum_of(&[x]), world.sum_of(&[other])];
    world.raw(kind, &sides)
}

fn by_constant(world: &mut World, function: Function) -> Term {
    let x = world.bounded();
    let operands = [world.sum_of(&[x]), world.constant()];
    world.logic.apply(function, &operands)
}

fn rounded(world: &mut World, kind: fn(num_bigint::BigInt) -> Kind) -> Term {
    let (x, divisor) = (world.bounded(), world.number(1, 4));
    let dividend = world.sum_of(&[x]);
    world.raw(kind(divisor.into()), &[dividend])
}

/// Tests that tracing a cell back through a change to an array keeps its value.
fn selects(change: fn(&mut World, Term) -> Term) {
    keeps_value_by(|world| {
        let (array, subscript) = (world.array(), world.bounded());
        let array = change(world, array);
        (
            world.logic.apply(Function::Select(array), &[subscript]),
            world.logic.select(array, subscript),
        )
    });
}

#[test]
fn select_of_a_constant_array() {
    selects(|world, _| {
        let value = world.symbol();
        world.logic.constant_array(value)
    });
}

#[test]
fn select_of_an_ite() {
    selects(|world, array| {
        let (test, other) = (world.truth(), world.array());
        world.logic.ite(test, array, other)
    });
}

#[test]
fn select_of_stores() {
    selects(|world, array| {
        (0..2).fold(array, |array, _| {
            let (subscript, value) = (world.bounded(), world.symbol());
            world.logic.store(array, subscript, value)
        })
    });
}

#[test]
fn select_of_a_read() {
    selects(|world, array| {
        let record = world.symbol();
        world.logic.read(array, record, 2)
    });
}

/// The same, for the mark or a column of a record of the write file.
fn looks_up(change: fn(&mut World, Term) -> Term) {
    keeps_value_by(|world| {
        let file = world.logic.fresh("file", Sort::File, Interval::ALL);
        let (file, arguments) = (change(world, file), world.symbols::<2>());
        let (function, arguments) = match world.number(0, 1) {
            0 => (Function::WrittenEnd(file), &arguments[..1]),
            _ => (Function::WrittenColumn(file), &arguments[..]),
        };
        (world.logic.apply(function, arguments), world.logic.look_up(function, arguments))
    });
}

#[test]
fn record_of_a_write() {
    looks_up(|world, file| {
        let operands = [file, world.symbol(), world.truth(), world.array()];
        world.logic.write(operands, 2)
    });
}

#[test]
fn record_of_an_extended_file() {
    looks_up(|world, old| {
        let (head, new) = (world.symbol(), world.logic.fresh("file", Sort::File, Interval::ALL));
        world.logic.extended(old, head, new)
    });
}

#[test]
fn a_sum_adds_its_summands() {
    keeps_value_by(|world| {
        let ([low, x], array, index) = (world.symbols(), world.array(), world.logic.index(0));
        let subscript = world.logic.add(index, x);
        let cell = world.logic.select(array, subscript);
        let line = world.sum_of(&[cell, x, index]);
        let tests = [world.logic.at_most(line, x), world.logic.equal(cell, x)];
        let bodies = [x, line, world.logic.number(tests[0]), world.logic.ite(tests[1], x, cell)];
        let (body, length) = (world.pick(&bodies), world.number(-1, 3));
        let summand = |step| {
            let at = world.logic.offset(low, step);
            (world.logic.substitute(body, 0, at), 1.into())
        };
        let summands: Vec<_> = (0..length).map(summand).collect();
        let high = world.logic.offset(low, length - 1);
        (world.logic.linear(summands, 0.into()), world.logic.sum(0, low, high, body))
    });
}

#[test]
fn substitution_spares_an_inner_index_of_the_same_level() {
    keeps_value_by(|world| {
        let ([low, x], array, index) = (world.symbols(), world.array(), world.logic.index(0));
        let cell = world.logic.select(array, index);
        let body = world.logic.at_most(cell, Term::ONE);
        let inner = world.logic.forall(0, low, index, body);
        (world.raw(Kind::Forall(0), &[x, x, inner]), world.logic.substitute(inner, 0, x))
    });
}

#[test]
fn a_polynomial_keeps_its_value() {
    keeps_value_by(|world| {
        let symbols = world.symbols::<2>();
        let product = (0..2).fold(world.sum_of(&symbols), |product, _| {
            let factor = world.sum_of(&symbols);
            world.logic.product(product, factor)
        });
        (product, Polynomial::of(&world.logic, product).to_term(&mut world.logic))
    });
}

#[test]
fn a_join_is_the_disjunction_and_tells_its_arms_apart() {
    holds(|world| {
        let (before, test, other) = (world.truth(), world.truth(), world.truth());
        let (second, opposite) = (world.pick(&[before, other]), world.logic.not(test));
        let (left, right) = (world.logic.and(before, test), world.logic.and(second, opposite));
        let (either, told) = world.logic.join(left, right);
        let expected = world.raw(Kind::Ite, &[left, Term::TRUE, right]);
        let (is_either, is_told) = (world.raw_equal(either, expected), world.raw_equal(told, left));
        let tells = world.raw_implies(either, is_told);
        world.raw(Kind::And, &[is_either, tells])
    });
}

/// Declares a test that the value of each such term lies within the bounds that it is given.
macro_rules! ranges {
    ($($name:ident: $make:expr;)*) => {
        $(#[test] fn $name() { stays_in_range($make) })*
    };
}

ranges! {
    range_of_a_sum: |world, [a, b]| world.sum_of(&[a, b]);
    range_of_a_product: |world, [a, b]| world.logic.product(a, b);
    range_of_a_quotient: |world, [a, b]| world.logic.quotient(a, b);
    range_of_a_remainder: |world, [a, b]| world.logic.remainder(a, b);
    range_of_a_floor: |world, [a, _]| world.raw(Kind::Floor(2.into()), &[a]);
    range_of_a_modulo: |world, [a, _]| world.raw(Kind::Modulo(3.into()), &[a]);
    range_of_an_ite: |world, [a, b]| {
        let test = world.truth();
        world.logic.ite(test, a, b)
    };
    range_of_a_cell: |world, [a, b]| {
        let ([stored, subscript], array) = (world.symbols(), world.logic.constant_array(a));
        let array = world.logic.store(array, stored, b);
        world.logic.apply(Function::Select(array), &[subscript])
    };
    range_of_a_fold: |world, [low, high]| {
        let array = world.logic.fresh("a", Sort::IntegerArray, Interval::new(1, 2));
        let index = world.logic.index(0);
        let cell = world.logic.select(array, index);
        world.logic.sum(0, low, high, cell)
    };
}

fn stays_in_range(make: fn(&mut World, [Term; 2]) -> Term) {
    holds(|world| {
        let operands = [world.bounded(), world.bounded()];
        let term = make(world, operands);
        let Interval { low, high } = world.logic.range(term);
        let [low, high] = [low, high].map(|end| end.map(|it| world.logic.integer(it)));
        let sides = [low.map(|low| [low, term]), high.map(|high| [term, high])];
        let both = sides.map(|each| each.map_or(Term::TRUE, |it| world.raw(Kind::AtMost, &it)));
        world.raw(Kind::And, &both)
    });
}

#[test]
fn what_bounds_show_follows_from_the_facts() {
    holds(|world| {
        let symbols = [world.bounded(), world.bounded()];
        let inequality = |world: &mut World| {
            let count = world.number(1, 2) as usize;
            let sum = world.sum_of(&symbols[..count]);
            world.logic.at_most(sum, Term::ZERO)
        };
        let facts = [inequality(world), inequality(world)];
        let claims = [(); 20].map(|()| inequality(world));
        let mut bounds = Bounds::new(&world.logic, &facts);
        let shown: Vec<_> = claims.into_iter().filter(|&each| bounds.show(each)).collect();
        let (given, shown) = (world.logic.conjunction(facts), world.logic.conjunction(shown));
        world.raw_implies(given, shown)
    });
}

#[test]
fn every_spelling_of_a_comparison_is_one_term() {
    let logic = &mut Logic::new();
    let [a, b] = ["a", "b"].map(|name| logic.fresh(name, Sort::Integer, Interval::ALL));
    let (next, gap) = (logic.offset(a, 1), logic.subtract(b, a));
    let twice = logic.scale(gap, 2);
    let spellings =
        [logic.at_most(next, b), logic.less(Term::ZERO, gap), logic.at_most(Term::ONE, twice)];
    assert_eq!(spellings, [logic.less(a, b); 3]);
    assert_eq!(logic.equal(twice, Term::ZERO), logic.equal(a, b));
}
